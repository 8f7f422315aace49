"""Neighbours under a distance that joins several channels, a few rows of the matrix at a time.

The engine's table keeps each channel apart. The competitors add channels up before they pick
neighbours, so they need a pass of their own.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from lama.engine.kernels.distances import CID, COSINE, ZED
from lama.engine.kernels.jit import kernel
from lama.engine.kernels.windows import measure_roughness, windows
from lama.engine.problem import Matching
from lama.engine.run.context import Context
from lama.engine.series import Series

# What is known of each window of a channel.
_MEAN, _DF, _DG, _WEIGHT, _ENERGY, _LEVEL, _ROUGH, _FRESH = range(8)
_UNIT_CELLS = 2**26
_UNIT_ROWS = 128
_BATCH = 8  # rows that share a channel's operands while these are in the processor's cache
_BLOCK = 128  # columns that share one remembered minimum
_NEVER = 0x7F800000  # the bits of infinity; distances are compared as integers, which vectorises


@dataclass(frozen=True, eq=False)
class Neighbours:
    """Each query's k neighbours, itself first, and the last one's distance; infinite if too few."""

    starts: NDArray[np.int32]
    radii: NDArray[np.float32]


def joint_neighbours(
    series: Series,
    matching: Matching,
    k: int,
    context: Context,
    *,
    summed: Sequence[int],
    optional: Sequence[int] = (),
    keep: int = 0,
) -> Neighbours:
    """A pair's distance adds all `summed` channels and its `keep` nearest `optional` ones."""
    channels = [*summed, *optional]
    clear = series.open_starts(matching.length)
    values = np.nan_to_num(series.values[channels])
    columns = np.empty((len(channels), _FRESH + 1, len(clear)))
    for row, channel in context.checked(enumerate(channels)):
        _describe(series, channel, matching, clear, columns[row])
    factors = series.units(matching.metric)[channels]
    # Distances are float32, whose range the user's units could exceed.
    unit = factors.max()
    factors = factors / unit * {ZED: matching.length, COSINE: 0.5}.get(matching.metric, 1.0)

    starts = np.full((len(clear), k), -1, dtype=np.int32)
    radii = np.full(len(clear), np.inf, dtype=np.float32)
    rows = max(_UNIT_CELLS // columns[:, 0].size, _UNIT_ROWS)

    def run(first: int) -> None:
        part = slice(first, first + rows)
        settings = (matching.metric, matching.gap, len(summed), keep)
        _search(values, columns, factors, *settings, first, starts[part], radii[part])

    context.map(run, range(0, len(clear), rows))
    return Neighbours(starts, radii * unit)


def _describe(
    series: Series,
    channel: int,
    matching: Matching,
    clear: NDArray[np.bool_],
    out: NDArray[np.float64],
) -> None:
    """Fill in the terms of the one formula in `_distances` that gives all four distances."""
    length = matching.length
    w = windows(series.values[channel], length, clear)
    new, old = w.values[length:], w.values[:-length]
    energy = np.where(w.usable, w.energy, 1.0)
    level = w.mean + (series.levels[channel] if matching.metric == COSINE else 0.0)
    weight = np.ones(len(clear))
    if matching.metric in (ZED, COSINE):
        weight = 1 / np.sqrt(energy + (matching.metric == COSINE) * length * level**2)
    out[_MEAN] = w.mean
    out[_DF] = np.append(0.0, (new - old) / 2)
    out[_DG] = np.append(0.0, (new - w.mean[1:]) + (old - w.mean[:-1]))
    out[_WEIGHT] = weight
    out[_ENERGY] = np.where(w.usable, energy * weight**2, np.inf)
    out[_LEVEL] = np.sqrt(length) * level * weight
    out[_ROUGH] = 1.0
    if matching.metric == CID:
        measure_roughness(w, length, len(clear))
        out[_ROUGH] = w.rough
    out[_FRESH] = w.fresh


@kernel
def _search(
    values: NDArray[np.float64],
    columns: NDArray[np.float64],
    factors: NDArray[np.float64],
    metric: int,
    gap: int,
    summed: int,
    keep: int,
    first: int,
    starts: NDArray[np.int32],
    radii: NDArray[np.float32],
) -> None:
    channels, _, count = columns.shape
    rows = len(radii)
    # One covariance per diagonal; each row sees it through a window that slides by one.
    diagonals = np.zeros((channels, count + rows))
    fresh = [np.flatnonzero(columns[c, _FRESH]) for c in range(channels)]
    # For each row of a batch: the `keep` least optional distances in order, then the sum.
    joined = np.empty((_BATCH, keep + 1, count), dtype=np.float32)
    row = np.empty(count, dtype=np.float32)
    for batch in range(0, rows, _BATCH):
        size = min(_BATCH, rows - batch)
        joined[:, :keep] = np.inf
        joined[:, keep] = 0.0
        for c in range(channels):
            for r in range(batch, batch + size):
                covariances = diagonals[c, rows - r : rows - r + count]
                _advance(values[c], columns[c], fresh[c], first + r, r == 0, covariances)
                _distances(columns[c], covariances, first + r, metric, factors[c], row)
                if c < summed:
                    _add(joined[r - batch, keep], row)
                else:
                    for place in range(keep):
                        _order(joined[r - batch, place], row)
        for r in range(batch, batch + size):
            total = joined[r - batch, keep]
            for place in range(keep):
                _add(total, joined[r - batch, place])
            radii[r] = _pick(total, first + r, gap, starts[r])


@kernel
def _advance(
    row: NDArray[np.float64],
    column: NDArray[np.float64],
    fresh: NDArray[np.int64],
    query: int,
    restart: bool,
    covariances: NDArray[np.float64],
) -> None:
    """Step every diagonal to this query, and compute afresh those that begin or follow a spike."""
    df, dg, mean = column[_DF], column[_DG], column[_MEAN]
    length = len(row) - len(mean) + 1
    centred = row[query : query + length] - mean[query]
    if restart or column[_FRESH, query]:
        fresh = np.arange(len(mean))
    else:
        own_df, own_dg = df[query], dg[query]
        for j in range(len(mean)):
            covariances[j] += own_df * dg[j] + df[j] * own_dg
    for j in fresh:
        window, level, total = row[j : j + length], mean[j], 0.0
        for t in range(length):
            total += centred[t] * (window[t] - level)
        covariances[j] = total


@kernel
def _distances(
    column: NDArray[np.float64],
    covariances: NDArray[np.float64],
    query: int,
    metric: int,
    factor: float,
    out: NDArray[np.float32],
) -> None:
    weight, energy, level, rough = column[_WEIGHT], column[_ENERGY], column[_LEVEL], column[_ROUGH]
    twice, own, own_level, own_rough = 2 * weight[query], energy[query], level[query], rough[query]
    if metric == ZED:
        for j in range(len(out)):
            out[j] = factor * abs(own + energy[j] - twice * weight[j] * covariances[j])
        return
    for j in range(len(out)):
        shape = abs(own + energy[j] - twice * weight[j] * covariances[j])
        ratio = max(own_rough, rough[j]) / min(own_rough, rough[j])
        out[j] = factor * ratio * (shape + (own_level - level[j]) ** 2)


@kernel
def _add(total: NDArray[np.float32], row: NDArray[np.float32]) -> None:
    for j in range(len(row)):
        total[j] += row[j]


@kernel
def _order(low: NDArray[np.float32], high: NDArray[np.float32]) -> None:
    """Swap elements so that `low` holds the lesser of each pair."""
    for j in range(len(low)):
        a, b = low[j], high[j]
        low[j], high[j] = min(a, b), max(a, b)


@kernel
def _pick(distances: NDArray[np.float32], query: int, gap: int, out: NDArray[np.int32]) -> float:
    """Take the query, then the nearest windows that keep the gap. Return the last distance."""
    keys = distances.view(np.int32)
    if keys[query] >= _NEVER:
        return np.inf
    minima = np.empty(-(-len(keys) // _BLOCK), dtype=np.int32)
    taken, radius = query, 0.0
    for n in range(len(out)):
        if n:
            block = int(np.argmin(minima))
            if minima[block] >= _NEVER:
                return np.inf
            taken = block * _BLOCK + int(np.argmin(keys[block * _BLOCK : (block + 1) * _BLOCK]))
            radius = distances[taken]
        out[n] = taken
        low, high = max(taken - gap + 1, 0), min(taken + gap, len(keys))
        keys[low:high] = _NEVER
        changed = range(low // _BLOCK, (high - 1) // _BLOCK + 1) if n else range(len(minima))
        for b in changed:
            minima[b] = _least(keys[b * _BLOCK : (b + 1) * _BLOCK])
    return radius


@kernel
def _least(keys: NDArray[np.int32]) -> int:
    least = keys[0]
    for j in range(len(keys)):
        least = min(least, keys[j])
    return least
