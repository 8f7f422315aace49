"""The kernels: averaging onto a grid, subsequence time warping, and choosing among spans."""

import numpy as np
from numpy.typing import NDArray

from lama.engine.kernels.jit import bare_kernel

Floats = NDArray[np.float32]

# Columns that are swept together, so that their channels stay in the processor's cache.
_TILE = 256
LONGEST_STEP = 4
UNREACHED = 1e20


def average(
    sums: NDArray[np.float64], lows: NDArray[np.float64], highs: NDArray[np.float64]
) -> Floats:
    """Means of each row from `lows` to `highs`, in frames, given its cumulative `sums`."""
    means = np.empty((len(sums), len(lows)), np.float32)
    _average(sums, lows, highs, means)
    return means


def sweep(
    grid: Floats, shape: Floats, weights: Floats, tempo_cost: float
) -> tuple[Floats, NDArray[np.int8]]:
    """The mean distance of the best match of `shape` that ends at each column, and its steps.

    `grid` has two columns for each point of `shape`. From one point to the next a match advances
    by one to four columns, which is from twice as fast to half as fast.
    """
    points, columns = shape.shape[1], grid.shape[1]
    costs, steps = np.empty(columns, np.float32), np.empty((points, columns), np.int8)
    totals = np.full((points, _TILE + LONGEST_STEP), UNREACHED, np.float32)
    distances = np.empty(_TILE, np.float32)
    grid, shape = np.ascontiguousarray(grid), np.ascontiguousarray(shape)
    _sweep(grid, shape, weights, np.float32(tempo_cost), totals, distances, costs, steps)
    return costs / points, steps


def trace(steps: NDArray[np.int8], ends: NDArray[np.intp]) -> NDArray[np.intp]:
    """The column of each point, shape (matches, points), for the matches with these `ends`."""
    paths = np.empty((len(ends), len(steps)), np.intp)
    _trace(steps, ends, paths)
    return paths


def apart(
    spans: NDArray[np.float64], scores: NDArray[np.floating], overlap: float
) -> NDArray[np.intp]:
    """Indices, best first, of the spans that share at most `overlap` with any better one kept."""
    by_start = np.argsort(spans[:, 0], kind="stable")
    starts, stops = spans[by_start].T.copy()
    order = np.argsort(-scores[by_start], kind="stable")
    kept = np.ones(len(spans), np.bool_)
    _suppress(starts, stops, order, float((stops - starts).max(initial=0)), overlap, kept)
    return by_start[order[kept[order]]]


@bare_kernel
def _average(
    sums: NDArray[np.float64], lows: NDArray[np.float64], highs: NDArray[np.float64], means: Floats
) -> None:
    last = sums.shape[1] - 2
    for j in range(len(lows)):
        low, high = lows[j], highs[j]
        a, b = min(int(low), last), min(int(high), last)
        share = 1 / (high - low)
        for row in range(len(sums)):
            before = sums[row, a] + (low - a) * (sums[row, a + 1] - sums[row, a])
            after = sums[row, b] + (high - b) * (sums[row, b + 1] - sums[row, b])
            means[row, j] = (after - before) * share


@bare_kernel
def _sweep(
    grid: Floats,
    shape: Floats,
    weights: Floats,
    tempo_cost: np.float32,
    totals: Floats,
    distances: Floats,
    costs: Floats,
    steps: NDArray[np.int8],
) -> None:
    points = shape.shape[1]
    fast, slow, slowest = tempo_cost, tempo_cost * np.float32(0.5), tempo_cost * np.float32(1.5)
    for first in range(0, grid.shape[1], _TILE):
        width = min(_TILE, grid.shape[1] - first)
        for i in range(points):
            for j in range(width):
                distances[j] = 0
            for row in range(len(grid)):
                weight, value, values = weights[row], shape[row, i], grid[row, first:]
                if weight > 0:
                    for j in range(width):
                        distances[j] += weight * (values[j] - value) * (values[j] - value)
            # Each row of totals begins with the last columns of the tile before.
            now, before, taken = totals[i], totals[i - 1], steps[i, first:]
            for j in range(LONGEST_STEP):
                now[j] = now[_TILE + j]
            for j in range(width):
                best, step = before[j + 2], 2
                if before[j + 3] + fast < best:
                    best, step = before[j + 3] + fast, 1
                if before[j + 1] + slow < best:
                    best, step = before[j + 1] + slow, 3
                if before[j] + slowest < best:
                    best, step = before[j] + slowest, 4
                now[j + LONGEST_STEP] = np.sqrt(distances[j]) + (best if i else np.float32(0))
                taken[j] = step
        for j in range(width):
            costs[first + j] = totals[points - 1, j + LONGEST_STEP]


@bare_kernel
def _trace(steps: NDArray[np.int8], ends: NDArray[np.intp], paths: NDArray[np.intp]) -> None:
    for match in range(len(ends)):
        column = ends[match]
        for i in range(len(steps) - 1, -1, -1):
            paths[match, i] = column
            column = max(column - steps[i, column], 0)


@bare_kernel
def _suppress(
    starts: NDArray[np.float64],
    stops: NDArray[np.float64],
    order: NDArray[np.intp],
    longest: float,
    overlap: float,
    kept: NDArray[np.bool_],
) -> None:
    for i in order:
        if kept[i]:
            j = i
            while j > 0 and starts[j - 1] > starts[i] - longest:
                j -= 1
            while j < len(starts) and starts[j] < stops[i]:
                shared = min(stops[i], stops[j]) - max(starts[i], starts[j])
                if j != i and shared > overlap * min(stops[i] - starts[i], stops[j] - starts[j]):
                    kept[j] = False
                j += 1
