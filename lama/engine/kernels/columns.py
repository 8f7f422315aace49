"""What the kernels need to know of each window of one channel: exactly, and in float32.

With centred covariance `cov`, windows i and j have the key

    zed     cov * WEIGHT[j], where the weight is negative
    ed      ENERGY[i] + ENERGY[j] - 2 cov + (LEVEL[i] - LEVEL[j])²
    cosine  the same, with cov * WEIGHT[i] * WEIGHT[j]
    cid     the Euclidean part * the larger ratio of ROUGH[i] and ROUGH[j]

and the distance (key + BIAS[i] - FLOOR[i]) * FACTOR[i]. The bias keeps keys positive and rounds the
noise off exact copies, so that they tie. Bias, weight and energy are NaN for unusable windows.
SMOOTH is the reciprocal of ROUGH, and DF and DG are the terms of the SCAMP update.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from lama.engine.kernels.distances import CID, COSINE, ZED
from lama.engine.kernels.jit import part_of_kernel
from lama.engine.kernels.simd import NARROW, larger, load_like, untagged
from lama.engine.kernels.windows import Windows, measure, measure_roughness

BIAS, FLOOR, FACTOR, DF, DG, WEIGHT, ENERGY, LEVEL, ROUGH, SMOOTH = range(10)

# A tile is this many diagonals of the matrix, in a band of this many rows. Diagonals enter a band
# from the left, so as many unusable windows come before a channel's own, as rows and as columns.
SIDE = 16
# From the middle of a tile to its first and last diagonal.
HALF = (SIDE - 1) / 2

# Keys lie this far above zero, relative to the query's energy. Tagged, they then resolve 1e-11:
# finer than any real difference, and coarser than the noise that would break ties between copies.
_FLOOR = 2.0**-13
# Magnitudes are at least the first, and infinite above the second. Terms in float32 lie between the
# other two, where no key of a finite magnitude overflows and no product of two terms underflows.
_FAINT, _HUGE, _TINY, _VAST = 1e-10, 1e8, 1e-18, 1e17
# In float32 an energy loses these shares of itself and of the squared level. With `bounds.MARGIN`
# that is more than rounding either can add to a key, as (d - e)² ≥ 0.999 d² - 1000 e².
_OF_ENERGY, _OF_LEVEL = 1e-6, 1e-11


class Columns(NamedTuple):
    """The windows, padded to `tiles` times SIDE, which form NARROW strips of equal width.

    `exact`, `coarse` and `striped` have a row for each term, the last two in float32. In `striped`
    each narrow vector holds the same column of every strip, and a strip runs on into the next for
    SIDE columns. `slots` has each tile's place in that order. `has_fresh` tells the tiles that
    reach a fresh window, and `clear` the windows that touch no cut.

    The product of two windows' `magnitudes` is at least their covariance, also in the middle of
    its update. It is infinite where float32 cannot follow. `peaks` has the largest that each tile
    reaches, at its slot.
    """

    windows: Windows
    clear: NDArray[np.bool_]
    exact: NDArray[np.float64]
    coarse: NDArray[np.float32]
    striped: NDArray[np.float32]
    slots: NDArray[np.uint32]
    magnitudes: NDArray[np.float32]
    peaks: NDArray[np.float32]
    has_fresh: NDArray[np.bool_]
    tiles: int
    length: int
    metric: int

    @classmethod
    def of(cls, clear: NDArray[np.bool_], length: int, metric: int) -> "Columns":
        """Room for these windows, which `describe` fills for one channel after another."""
        tiles = -(-(SIDE + len(clear)) // (SIDE * NARROW)) * NARROW
        size, terms = (tiles + 2) * SIDE, (WEIGHT if metric == ZED else SMOOTH) + 1
        return cls(
            windows=Windows.of(size, length),
            clear=np.concatenate((np.zeros(SIDE, np.bool_), clear)),
            exact=aligned((terms, size)),
            coarse=aligned((terms, size), np.float32),
            striped=aligned((terms, (tiles + NARROW) * SIDE), np.float32),
            slots=np.arange(tiles, dtype=np.uint32).reshape(-1, NARROW).T.ravel(),
            magnitudes=np.empty(size, np.float32),
            peaks=np.empty(tiles, np.float32),
            has_fresh=np.empty(tiles, np.bool_),
            tiles=tiles,
            length=length,
            metric=metric,
        )


def aligned(shape: tuple[int, ...], kind: type = np.float64) -> NDArray[Any]:
    """An array that starts on a cache line."""
    size = math.prod(shape)
    array: NDArray[Any] = np.empty(size + 64, kind)
    return array[-array.ctypes.data % 64 // array.itemsize :][:size].reshape(shape)


@part_of_kernel
def keys(
    metric: int, cov: Any, columns: NDArray[Any], at: int, rows: NDArray[Any], row: int
) -> Any:
    """A row's keys, for a vector of its covariances with the columns from `at` on."""
    if metric == ZED:
        return cov * load_like(cov, columns[WEIGHT], at)
    own, shared = rows[:, np.uintp(row)], cov * 2.0
    if metric == COSINE:
        shared = shared * load_like(cov, columns[WEIGHT], at) * own[WEIGHT]
    levels = load_like(cov, columns[LEVEL], at) - own[LEVEL]
    key = load_like(cov, columns[ENERGY], at) + own[ENERGY] - shared + levels * levels
    if metric == CID:
        rougher = load_like(cov, columns[ROUGH], at) * own[SMOOTH]
        key = key * larger(rougher, load_like(cov, columns[SMOOTH], at) * own[ROUGH])
    return key


@part_of_kernel
def next_row(cov: Any, columns: NDArray[Any], at: int, rows: NDArray[Any], row: int) -> Any:
    """The covariances one step further along their diagonals."""
    cov = cov + load_like(cov, columns[DG], at) * rows[DF, np.uintp(row)]
    return cov + load_like(cov, columns[DF], at) * rows[DG, np.uintp(row)]


@part_of_kernel
def describe(c: Columns, channel: NDArray[np.float64], level: float) -> None:
    """Fill in the columns. `level` is what normalising took off the channel."""
    w, count, length, terms = c.windows, len(c.clear), c.length, c.exact
    for t in range(SIDE + len(channel)):
        w.values[t] = channel[np.uintp(max(t - SIDE, 0))]
    measure(w, length, c.clear)
    if c.metric == CID:
        measure_roughness(w, length, count)
    for j in range(terms.shape[1]):
        mean, energy, df, dg = w.mean[j], w.energy[j] if w.usable[j] else np.nan, 0.0, 0.0
        if j + 1 < count:
            new, old = w.values[j + length], w.values[j]
            df, dg = (new - old) / 2, (new - w.mean[j + 1]) + (old - mean)
        terms[DF, j], terms[DG, j] = df, dg
        squares = w.energy[j] + df * df + dg * dg + _FAINT**2
        is_tame = squares + length * mean * mean < _HUGE**2 and not w.fresh[j]
        c.magnitudes[j] = np.sqrt(np.float32(squares)) if is_tame else np.inf
        if c.metric == ZED:
            norm = np.sqrt(energy)
            terms[WEIGHT, j], terms[FACTOR, j] = -1 / norm, 2 * length / norm
            terms[FLOOR, j] = untagged(_FLOOR * norm)
            terms[BIAS, j] = terms[FLOOR, j] + norm
            continue
        weight, terms[FACTOR, j] = 1.0, 1.0
        if c.metric == COSINE:
            mean += level
            weight, terms[FACTOR, j] = 1 / np.sqrt(energy + length * mean * mean), 0.5
        terms[WEIGHT, j], terms[ENERGY, j] = weight, energy * weight * weight
        terms[FLOOR, j] = terms[BIAS, j] = untagged(_FLOOR * terms[ENERGY, j])
        terms[LEVEL, j] = np.sqrt(length) * mean * weight
        rough = w.rough[j] if c.metric == CID and w.usable[j] else 1.0
        terms[ROUGH, j], terms[SMOOTH, j] = rough, 1 / rough
    _coarsen(c)
    for tile in range(c.tiles):
        peak, has_fresh = np.float32(0), False
        for j in range(tile * SIDE, (tile + 2) * SIDE):
            peak = max(peak, c.magnitudes[np.uintp(j)])
            has_fresh |= w.fresh[np.uintp(j)]
        c.peaks[c.slots[tile]], c.has_fresh[tile] = peak, has_fresh


@part_of_kernel
def _coarsen(c: Columns) -> None:
    """Copy the terms to `coarse` and `striped`."""
    width = c.tiles // NARROW * SIDE
    for term in range(FACTOR, len(c.exact)):
        exact, coarse, striped = c.exact[term], c.coarse[term], c.striped[term]
        for j in range(len(exact)):
            value = exact[j]
            if term == ENERGY:
                value -= _OF_ENERGY * value + _OF_LEVEL * c.exact[LEVEL, j] ** 2
            size = _VAST if abs(value) > _VAST else _TINY if abs(value) < _TINY else abs(value)
            coarse[j] = np.copysign(size, value)
        for step in range(width + SIDE if term >= DF else 0):
            for strip in range(NARROW):
                striped[np.uintp(step * NARROW + strip)] = coarse[np.uintp(strip * width + step)]
