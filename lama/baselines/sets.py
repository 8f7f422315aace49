"""The competitors that find sets: K-Motifs, EMD*, and LAMA with channels chosen per pair.

K-Motifs takes all windows within a radius of a centre. Given k in place of the radius, as in the
paper's experiments, its answer is the centre that needs the least radius to hold k.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from lama.baselines.joint import joint_neighbours
from lama.engine.kernels.distances import distance
from lama.engine.kernels.jit import kernel
from lama.engine.problem import Found, Problem
from lama.engine.run.context import Context
from lama.engine.series import Series

_SETS_PER_CALL = 256


def kmotifs_first(problem: Problem, context: Context) -> Found | None:
    """K-Motifs on distances summed over the first f channels."""
    return _kmotifs(problem, _required_first(problem)[: problem.fs[0]], context)


def kmotifs_all(problem: Problem, context: Context) -> Found | None:
    """K-Motifs on distances summed over all channels."""
    return _kmotifs(problem, _required_first(problem), context)


def emd(problem: Problem, context: Context) -> Found | None:
    """K-Motifs on the first principal component; its f largest loadings name the channels."""
    series = problem.series
    live = np.flatnonzero(series.live)
    rows = series.values[live]
    standard = (rows - np.nanmean(rows, axis=1)[:, None]) / np.nanstd(rows, axis=1)[:, None]
    standard = np.nan_to_num(standard)
    loadings = np.linalg.eigh(standard @ standard.T).eigenvectors[:, -1]
    ranked = _required_first(problem, live[np.argsort(-np.abs(loadings), kind="stable")])
    component = loadings @ standard
    component[np.isnan(series.values[ranked[: problem.fs[0]]]).any(axis=0)] = np.nan
    starts = _least_radius(problem, Series.of(component[None], series.cuts), [0], context)
    return _found(problem, starts, ranked)


def per_pair(problem: Problem, context: Context) -> Found | None:
    """The set of least extent, where each pair of windows is compared in its own f best channels.

    Such a set has no channels of its own. Those reported are the f in which it is tightest.
    """
    series, length, always = problem.series, problem.lengths[0], len(problem.required)
    channels = _required_first(problem)
    f = min(problem.fs[0], len(channels))
    neighbours = joint_neighbours(
        series,
        problem.matching(length),
        problem.k or 2,
        context.part(0, 0.9),
        summed=channels[:always],
        optional=channels[always:],
        keep=f - always,
    )
    rows, levels = series.values[channels], series.levels[channels]
    units = series.units(problem.metric)[channels]
    order = np.argsort(neighbours.radii, kind="stable")
    least, starts = np.inf, ()
    for first in context.checked(range(0, len(order), _SETS_PER_CALL)):
        # The query is in its own set, so the radius is a lower bound of the extent.
        queries = order[first : first + _SETS_PER_CALL]
        sets = neighbours.starts[queries[neighbours.radii[queries] < least]]
        best, least = _tightest(rows, levels, units, sets, length, problem.metric, always, f, least)
        if best >= 0:
            starts = tuple(sorted(sets[best].tolist()))
    if not starts:
        return None
    spans = [(start, start + length) for start in starts]
    extents = [series.distances(spans, length, [c], problem.metric).max() for c in channels]
    ranked = np.array(channels)[np.argsort(extents, kind="stable")]
    return _found(problem, starts, _required_first(problem, ranked))


def _required_first(problem: Problem, ranked: NDArray[np.intp] | None = None) -> list[int]:
    ranked = np.flatnonzero(problem.series.live) if ranked is None else ranked
    return list(dict.fromkeys([*problem.required, *ranked.tolist()]))


def _kmotifs(problem: Problem, channels: Sequence[int], context: Context) -> Found | None:
    starts = _least_radius(problem, problem.series, channels, context)
    return Found(problem.lengths[0], starts, tuple(sorted(channels))) if starts else None


def _least_radius(
    problem: Problem, series: Series, channels: Sequence[int], context: Context
) -> tuple[int, ...]:
    matching = problem.matching(problem.lengths[0])
    neighbours = joint_neighbours(series, matching, problem.k or 2, context, summed=channels)
    centre = int(np.argmin(neighbours.radii))
    if np.isinf(neighbours.radii[centre]):
        return ()
    return tuple(sorted(neighbours.starts[centre].tolist()))


def _found(problem: Problem, starts: tuple[int, ...], ranked: Sequence[int]) -> Found | None:
    """The set on the first f of the `ranked` channels in which none of it is flat or missing."""
    if not starts:
        return None
    length = problem.lengths[0]
    usable = [c for c in ranked if problem.extent(Found(length, starts, (c,))) < np.inf]
    if not usable or not set(problem.required) <= set(usable):
        return None
    return Found(length, starts, tuple(sorted(usable[: problem.fs[0]])))


@kernel
def _tightest(
    rows: NDArray[np.float64],
    levels: NDArray[np.float64],
    units: NDArray[np.float64],
    sets: NDArray[np.int32],
    length: int,
    metric: int,
    always: int,
    f: int,
    least: float,
) -> tuple[int, float]:
    """The set with the least extent below `least`, or -1, and that extent."""
    best = -1
    each = np.empty(len(rows))
    for number, starts in enumerate(sets):
        extent = 0.0
        # The farthest neighbours come last, and are the likeliest to rule the set out.
        for i in range(len(starts) - 1, 0, -1):
            for j in range(i - 1, -1, -1):
                if extent < least:
                    a, b = starts[i], starts[j]
                    for c, row in enumerate(rows):
                        one, other = row[a : a + length], row[b : b + length]
                        each[c] = units[c] * distance(one, other, metric, levels[c])
                    each[always:].sort()
                    extent = max(extent, each[:f].sum())
        if extent < least:
            best, least = number, extent
    return best, least
