"""What the kernels need to know of each window of one channel, in the two orders that they read.

With centred covariance `cov`, windows i and j have the key

    zed     BIAS[i] + cov * WEIGHT[j], where the weight is negative
    ed      BIAS[i] + ENERGY[i] + ENERGY[j] - 2 cov + (LEVEL[i] - LEVEL[j])²
    cosine  the same, with cov * WEIGHT[i] * WEIGHT[j]
    cid     BIAS[i] + the Euclidean part * the larger ratio of ROUGH[i] and ROUGH[j]

and the distance (key - FLOOR[i]) * FACTOR[i]. The bias keeps keys positive and rounds the noise off
exact copies, so that they tie. Bias, weight and energy are NaN for unusable windows. SMOOTH is the
reciprocal of ROUGH, DF and DG are the terms of the SCAMP update, and TAG names the column.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from lama.engine.kernels.distances import CID, COSINE, ZED
from lama.engine.kernels.jit import bare_kernel, part_of_kernel
from lama.engine.kernels.simd import LANES, NARROW, as_tag, untagged

BIAS, FLOOR, FACTOR, TAG, DF, DG, WEIGHT, ENERGY, LEVEL, ROUGH, SMOOTH = range(11)

# Keys lie this far above zero, relative to the query's energy. Tagged, they then resolve 1e-11:
# finer than any real difference, and coarser than the noise that would break ties between copies.
_FLOOR = 2.0**-13


class Columns(NamedTuple):
    """The windows, padded to `tiles` tiles of LANES, which form NARROW strips of equal width.

    `woven` and `striped` have a row for each term. In `woven` each tile is a woven vector. In
    `striped` each narrow vector holds one step along the strips: the same column of every strip.
    Covariances start afresh at the `fresh` columns. `next_fresh` tells, for each step, the first
    from there on that has one, and `has_fresh` which tiles have.
    """

    values: NDArray[np.float64]
    mean: NDArray[np.float64]
    woven: NDArray[np.float64]
    striped: NDArray[np.float64]
    fresh: NDArray[np.bool_]
    next_fresh: NDArray[np.int64]
    has_fresh: NDArray[np.bool_]
    tiles: int
    length: int
    metric: int

    @classmethod
    def of(cls, count: int, length: int, metric: int) -> "Columns":
        """Room for `count` windows, which `describe` fills for one channel after another."""
        tiles = -(-count // (LANES * NARROW)) * NARROW
        size, terms = (tiles + 1) * LANES, (WEIGHT if metric == ZED else SMOOTH) + 1
        woven, striped = aligned(2 * terms * size).reshape(2, terms, size)
        marks = np.zeros(size, np.bool_), np.empty(size // NARROW, np.int64), np.empty(tiles, bool)
        return cls(
            np.zeros(size + length), np.zeros(size), woven, striped, *marks, tiles, length, metric
        )


def aligned(size: int, fill: float | None = None, kind: type = np.float64) -> NDArray[Any]:
    """An array that starts on a cache line."""
    array: NDArray[Any] = np.empty(size + 64, kind)
    array = array[-array.ctypes.data % 64 // array.itemsize :][:size]
    if fill is not None:
        array.fill(fill)
    return array


@part_of_kernel
def weave(column: int) -> int:
    """Where a column lies in a woven array, and the reverse."""
    return column & -LANES | (column & 7) << 3 | column >> 3 & 7


@part_of_kernel
def stripe(tiles: int, tile: int) -> int:
    """Where a tile's first column lies in a striped array. The others follow NARROW apart."""
    strip, along = divmod(np.uint32(tile), np.uint32(tiles // NARROW))
    return int(along) * LANES * NARROW + int(strip)


@bare_kernel
def describe(
    c: Columns,
    values: NDArray[np.float64],
    means: NDArray[np.float64],
    energies: NDArray[np.float64],
    usable: NDArray[np.bool_],
    fresh: NDArray[np.bool_],
    roughness: NDArray[np.float64],
    level: float,
) -> None:
    """Fill in the columns. `level` is what normalising took off the channel."""
    count, length, terms = len(means), c.length, c.woven
    for t in range(len(values)):
        c.values[t] = values[t]
    for j in range(terms.shape[1]):
        at, mean, energy, df, dg = np.uintp(weave(j)), 0.0, np.nan, 0.0, 0.0
        if j < count:
            mean, energy = means[j], energies[j] if usable[j] else np.nan
            c.mean[j], c.fresh[j] = mean, fresh[j]
        if j + 1 < count:
            new, old = values[j + length], values[j]
            df, dg = (new - old) / 2, (new - means[j + 1]) + (old - mean)
        terms[TAG, at], terms[DF, at], terms[DG, at] = as_tag(j), df, dg
        if c.metric == ZED:
            norm = np.sqrt(energy)
            terms[WEIGHT, at], terms[FACTOR, at] = -1 / norm, 2 * length / norm
            terms[FLOOR, at] = untagged(_FLOOR * norm)
            terms[BIAS, at] = terms[FLOOR, at] + norm
            continue
        weight, terms[FACTOR, at] = 1.0, 1.0
        if c.metric == COSINE:
            mean += level
            weight, terms[FACTOR, at] = 1 / np.sqrt(energy + length * mean * mean), 0.5
        terms[WEIGHT, at], terms[ENERGY, at] = weight, energy * weight * weight
        terms[FLOOR, at] = terms[BIAS, at] = untagged(_FLOOR * terms[ENERGY, at])
        terms[LEVEL, at] = np.sqrt(length) * mean * weight
        rough = roughness[j] if c.metric == CID and j < count else 1.0
        terms[ROUGH, at], terms[SMOOTH, at] = rough, 1 / rough

    steps = c.tiles // NARROW * LANES
    for step in range(steps + 1):
        c.next_fresh[step] = steps
    for tile in range(c.tiles):
        first, c.has_fresh[tile] = stripe(c.tiles, tile), False
        for lane in range(LANES):
            column, place = tile * LANES + lane, first + lane * NARROW
            for term in range(TAG, len(terms)):
                c.striped[term, np.uintp(place)] = terms[term, np.uintp(weave(column))]
            if c.fresh[column]:
                c.has_fresh[tile], c.next_fresh[place // NARROW] = True, place // NARROW
    for step in range(steps - 1, -1, -1):
        c.next_fresh[step] = min(c.next_fresh[step], c.next_fresh[step + 1])
