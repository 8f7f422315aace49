"""One channel's distance matrix, a band of ROWS rows at a time, in tiles of LANES columns.

Each diagonal keeps one centred covariance, in float64, which the SCAMP update moves down a row.
Within a tile the covariances slide one lane per row, so that every operand is read from the same
aligned address. `sweep` advances a whole band and keeps only a lower bound of each tile's
distances, which costs half as much as the distances. `fill` computes those for one tile.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from lama.engine.kernels.distances import CID, COSINE, ZED
from lama.engine.kernels.jit import inlined
from lama.engine.kernels.simd import (
    LANES,
    larger,
    last,
    load,
    shift,
    smallest,
    store,
    store_keys,
    woven,
    zeros,
)

ROWS = 8
# A bound has this share of the bias, which lowers it far more than rounding can have raised it.
_SAFE = 1 - 1e-6


# A row's weight, energy, lowest and highest level, rough and smooth. zed needs none of them.
_Row = tuple[float, float, float, float, float, float]


class Columns(NamedTuple):
    """Per window, padded. With centred covariance `cov`, windows i and j have the key

    zed     bias[i] + cov * weight[j], where the weight is negative
    ed      bias[i] + energy[i] + energy[j] - 2 cov + (level[i] - level[j])²
    cosine  the same, with cov * weight[i] * weight[j]
    cid     bias[i] + the Euclidean part * the larger ratio of rough[i] and rough[j]

    `bias` keeps keys positive and rounds the noise off exact copies, so that they tie. `weight`
    and `energy` are NaN for unusable windows. All but `values` and `mean` are woven. `fresh` are
    the columns where covariances start afresh, and `fresh_from` tells each tile's first of them.
    """

    values: NDArray[np.float64]
    mean: NDArray[np.float64]
    df: NDArray[np.float64]
    dg: NDArray[np.float64]
    bias: NDArray[np.float64]
    weight: NDArray[np.float64]
    energy: NDArray[np.float64]
    level: NDArray[np.float64]
    rough: NDArray[np.float64]
    smooth: NDArray[np.float64]
    fresh: NDArray[np.int64]
    fresh_from: NDArray[np.int64]


class Band(NamedTuple):
    """A kernel's memory.

    `cov` has two halves, which take turns to hold the covariances of the band's first row and of
    the next band's. `carry` is what slides into each tile in each row, and `least` each tile's
    lower bound, without the rows' bias. `steps` are the rows' df and dg; `spare` holds a vector.
    """

    cov: NDArray[np.float64]
    carry: NDArray[np.float64]
    least: NDArray[np.float64]
    steps: NDArray[np.float64]
    spare: NDArray[np.float64]

    @classmethod
    def of(cls, tiles: int) -> "Band":
        sizes = (2 * tiles * LANES, (tiles + 1) * ROWS, tiles + LANES, 2 * ROWS, LANES)
        return cls(*map(aligned, sizes, (0.0, 0.0, np.inf, 0.0, 0.0)))


def aligned(size: int, fill: float | None = None, kind: type = np.float64) -> NDArray[Any]:
    """An array that starts on a cache line."""
    array: NDArray[Any] = np.empty(size + 64, kind)
    array = array[-array.ctypes.data % 64 // array.itemsize :][:size]
    if fill is not None:
        array.fill(fill)
    return array


@inlined
def weave(column: int) -> int:
    """Where a column lies in a woven array, and the reverse."""
    return column & -LANES | (column & 7) << 3 | column >> 3 & 7


@inlined
def seed(c: Columns, band: Band, length: int, row: int) -> None:
    """Covariances of window `row` with every column, from the windows themselves."""
    residue = 0.0
    for t in range(row, row + length):
        residue += c.values[t] - c.mean[row]
    for lane in range(0, len(band.cov) // 2, LANES):
        total = zeros()
        for t in range(length):
            total = total + load(c.values, lane + t) * (c.values[row + t] - c.mean[row])
        store(band.cov, lane, woven(total - load(c.mean, lane) * residue))


@inlined
def _refreshed(c: Columns, band: Band, length: int, row: int, tile: int, cov: Any) -> Any:
    """`cov`, with the tile's fresh columns computed from the windows themselves."""
    store(band.spare, 0, cov)
    for at in range(c.fresh_from[tile], c.fresh_from[tile + 1]):
        column, total = c.fresh[at], 0.0
        a, b = c.values[row : row + length], c.values[column : column + length]
        mean_a, mean_b = c.mean[row], c.mean[column]
        for t in range(length):
            total += (a[t] - mean_a) * (b[t] - mean_b)
        band.spare[weave(column % LANES)] = total
    return load(band.spare, 0)


@inlined
def _height(c: Columns, tile: int) -> int:
    """A tile with a fresh column goes one row at a time."""
    return ROWS if c.fresh_from[np.uintp(tile)] == c.fresh_from[np.uintp(tile + 1)] else 1


@inlined
def _stepped(c: Columns, band: Band, lane: int, r: int, cov: Any) -> Any:
    """The covariances of the band's next row, before they slide."""
    df, dg = band.steps[np.uintp(r)], band.steps[np.uintp(ROWS + r)]
    return cov + load(c.dg, lane) * df + load(c.df, lane) * dg


@inlined
def _key(c: Columns, metric: int, lane: int, cov: Any, row: _Row) -> Any:
    """The keys without their bias. A range of levels gives the least key for any of them."""
    weight, energy, low, high, rough, smooth = row
    if metric == ZED:
        return cov * load(c.weight, lane)
    shared = cov * load(c.weight, lane) * (2.0 * weight) if metric == COSINE else cov * 2.0
    level = load(c.level, lane)
    apart = larger(larger(low - level, level - high), zeros())
    key = load(c.energy, lane) + energy - shared + apart * apart
    if metric == CID:
        key = key * larger(load(c.rough, lane) * smooth, load(c.smooth, lane) * rough)
    return key


@inlined
def _row(c: Columns, metric: int, row: int) -> _Row:
    i = np.uintp(weave(row))
    if metric == ZED:
        return 0.0, 0.0, 0.0, 0.0, 0.0, 0.0
    rough, smooth = (c.rough[i], c.smooth[i]) if metric == CID else (0.0, 0.0)
    return c.weight[i], c.energy[i], c.level[i], c.level[i], rough, smooth


@inlined
def _closest_row(c: Columns, metric: int, top: int, stride: int) -> _Row:
    """A row that is at least as close to every column as any wanted row of the band."""
    weight, energy, low, high, rough, smooth = 0.0, np.inf, np.inf, -np.inf, np.inf, np.inf
    for row in range(top, top if metric == ZED else top + ROWS, stride):
        own_weight, own_energy, level, _, own_rough, own_smooth = _row(c, metric, row)
        if own_energy > 0:
            weight, energy = max(weight, own_weight), min(energy, own_energy)
            low, high = min(low, level), max(high, level)
            rough, smooth = min(rough, own_rough), min(smooth, own_smooth)
    return weight, energy, low, high, rough, smooth


@inlined
def sweep(
    c: Columns, band: Band, metric: int, length: int, top: int, stride: int, half: int
) -> None:
    """Advance all diagonals by ROWS rows from `top`, and bound every `stride`-th row's keys.

    The covariances of row `top` begin at `half`.
    """
    size = len(band.cov) // 2
    closest = _closest_row(c, metric, top, stride)
    for r in range(ROWS):
        band.steps[r], band.steps[ROWS + r] = c.df[weave(top + r)], c.dg[weave(top + r)]
    for tile in range(size // LANES):
        lane, height = tile * LANES, _height(c, tile)
        cov, most = load(band.cov, half + lane), zeros()
        for first in range(0, ROWS, height):
            if height == 1:
                cov = _refreshed(c, band, length, top + first, tile, cov)
            for r in range(first, first + height):
                if r & (stride - 1) == 0:
                    most = larger(cov, most)
                cov = _stepped(c, band, lane, r, cov)
                at = np.uintp(tile * ROWS + r)
                band.carry[at + np.uintp(ROWS)] = last(cov)
                cov = shift(cov, band.carry[at])
        store(band.cov, size - half + lane, cov)
        band.least[np.uintp(tile)] = smallest(_key(c, metric, lane, most, closest))


@inlined
def bound(c: Columns, band: Band, row: int, keys: NDArray[np.uint32], at: int) -> None:
    """Write a key for each tile that none of this row's keys in the tile is below."""
    bias = c.bias[weave(row)] * _SAFE
    for tile in range(0, len(band.least) - LANES, LANES):
        least = load(band.least, tile)
        store_keys(keys, at + tile, larger(least + bias, zeros()))


@inlined
def fill(
    c: Columns,
    band: Band,
    metric: int,
    length: int,
    top: int,
    stride: int,
    half: int,
    tile: int,
    keys: NDArray[np.uint32],
    at: int,
) -> None:
    """After `sweep`, write one tile's keys, woven, row after row from `keys[at]`."""
    lane, height = tile * LANES, _height(c, tile)
    cov = load(band.cov, half + lane)
    for first in range(0, ROWS, height):
        if height == 1:
            cov = _refreshed(c, band, length, top + first, tile, cov)
        for r in range(first, first + height):
            if r & (stride - 1) == 0:
                key = _key(c, metric, lane, cov, _row(c, metric, top + r))
                store_keys(keys, at + r * LANES, key + c.bias[np.uintp(weave(top + r))])
            cov = shift(_stepped(c, band, lane, r, cov), band.carry[np.uintp(tile * ROWS + r)])
