"""Where an example recurs at any tempo, and how given spans line up with it."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import uniform_filter1d

from lama.engine.examples import constants
from lama.engine.examples.track import Spans, Track, lengths
from lama.engine.examples.warping import LONGEST_STEP, UNREACHED, Floats, apart, sweep, trace

# Columns that a grid reaches beyond each end of its track, for a template's margin.
_BEYOND = 2 * constants.MARGIN + 2
_AROUND = 2 * constants.SCAN_POINTS
_BATCH = 32
_WALL = 1e9


@dataclass(frozen=True, eq=False)
class Template:
    """An example as points `step` frames apart, with `margin` more on each side.

    `levels` has shape (rows, points). `shapes` is the same, relative to its surroundings.
    """

    step: float
    margin: int
    levels: Floats
    shapes: Floats

    @classmethod
    def of(cls, track: Track, span: NDArray[np.float64], margin: int = 0) -> Template:
        length = span[1] - span[0]
        # Steps come from a short ladder, so that templates can share a grid.
        step = 2 ** (max(round(2 * np.log2(length / constants.SCAN_POINTS)), 0) / 2)
        points = max(round(length / step), 2)
        columns = np.arange(-_AROUND, 2 * points + _AROUND)
        grid = track.sample(span[0] + (columns + 1) * length / (2 * points), step)
        own = slice(_AROUND - 2 * margin, _AROUND + 2 * (points + margin), 2)
        return cls(step, margin, grid[:, own].copy(), _relative(grid)[:, own].copy())


@dataclass(frozen=True, eq=False)
class Found:
    """Spans, where each point of the template lies in them, and the rows at those points."""

    spans: Spans
    positions: NDArray[np.float64]
    levels: Floats


class Scanner:
    """Scans one track. Templates of the same step are best scanned in a row."""

    def __init__(self, track: Track) -> None:
        self.track = track
        self._step = 0.0
        self._grids: list[Floats] = []

    def scan(
        self, template: Template, weights: Floats, *, by_shape: bool, most: int | None = None
    ) -> Found:
        """The places that match better than those beside them, with level kept or `by_shape`."""
        grid = self._grid(template.step, by_shape)
        shape = template.shapes if by_shape else template.levels
        rows = weights.sum(axis=0)
        costs, steps = sweep(grid, shape, rows, _tempo_cost(grid, shape, rows))
        around = np.pad(costs, 1, constant_values=np.inf)
        reached = costs < UNREACHED / 1e6
        ends = np.flatnonzero((costs <= around[:-2]) & (costs < around[2:]) & reached)
        paths = trace(steps, ends)
        half = template.step / 2
        positions = (paths - _BEYOND).astype(np.float64) * half
        own = positions[:, [template.margin, -1 - template.margin]]
        spans, whole = self.track.confine(own + np.array([-half, half]))
        kept = np.flatnonzero(whole)
        kept = kept[apart(spans[kept], -costs[ends[kept]], constants.SAME_PLACE)[:most]]
        return Found(spans[kept], positions[kept], self._grids[0].take(paths[kept], axis=1))

    def _grid(self, step: float, by_shape: bool) -> Floats:
        if step != self._step:
            columns = np.arange(-_BEYOND, int(2 * self.track.frames / step) + _BEYOND + 1)
            self._step, self._grids = step, [self.track.sample(columns * step / 2, step)]
        if by_shape and len(self._grids) == 1:
            self._grids.append(_relative(self._grids[0]))
        return self._grids[by_shape]


def align(
    track: Track,
    spans: Spans,
    model: Floats,
    weights: Floats,
    *,
    slack: float = constants.SLACK,
    level: NDArray[np.bool_] | None = None,
) -> Found:
    """Warp each span onto `model`, shape (rows, points). Its ends may move out by a share `slack`.

    Offsets do not count: the mean of the points marked in `level`, or of all, is taken off.
    """
    points = model.shape[1]
    marked = np.arange(points) if level is None else np.flatnonzero(level)
    first_point, stop_point = marked[0], marked[-1] + 1
    reach = max(int(np.ceil(2 * points * slack)), 1)
    columns = np.arange(1 - reach, 2 * points + reach + LONGEST_STEP)
    # Roughness is noisy, and a warp that chased it would bend the channels out of line.
    rows = weights.sum(axis=0)
    rows[track.channels :] *= constants.ROUGH_WARP
    shape = model - model[:, first_point:stop_point].mean(axis=1, keepdims=True)
    tempo_cost = _tempo_cost(shape, shape, rows)
    halves = lengths(spans)[:, None] / (2 * points)
    paths = np.empty((len(spans), points), np.intp)
    for first in range(0, len(spans), _BATCH):
        batch = slice(first, first + _BATCH)
        grids = track.sample(spans[batch, :1] + columns * halves[batch], 2 * halves[batch])
        own = slice(reach + 2 * first_point, reach + 2 * stop_point - 1)
        grids -= grids[..., own].mean(axis=2, keepdims=True)
        # One sweep serves them all, with a wall between them that no match gets over.
        grids[..., -LONGEST_STEP:] = _WALL
        costs, steps = sweep(grids.reshape(len(grids), -1), shape, rows, tempo_cost)
        origins = np.arange(grids.shape[1]) * len(columns)
        ends = costs.reshape(-1, len(columns)).argmin(axis=1) + origins
        paths[batch] = trace(steps, ends) - origins[:, None]
    positions = spans[:, :1] + columns[paths] * halves
    bounds = positions[:, [0, -1]] + [-1, 1] * halves
    return Found(bounds, positions, track.sample(positions, 2 * halves))


def _tempo_cost(grid: Floats, shape: Floats, rows: Floats) -> float:
    """The price of warping follows the usual distance between the shape and the grid."""
    some = grid[:, :: max(grid.shape[1] // 1000, 1)]
    offset = (some.mean(axis=1) - shape.mean(axis=1)) ** 2
    return constants.TEMPO_COST * float(
        np.sqrt(rows @ (some.var(axis=1) + shape.var(axis=1) + offset))
    )


def _relative(grid: Floats) -> Floats:
    """Each row less its moving mean, in units of its moving deviation."""
    centred = grid - uniform_filter1d(grid, _AROUND, axis=1)
    power = uniform_filter1d(centred * centred, _AROUND, axis=1).clip(min=0)
    return centred / np.sqrt(power + np.float32(constants.FLAT))
