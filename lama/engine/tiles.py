"""The kernel that finds each query's neighbours in one channel without storing the matrix.

Each diagonal of the matrix keeps one centred covariance, in float64, which the SCAMP update moves
down a row. The matrix is swept in tiles of ROWS rows by LANES columns. Within a tile the
covariances slide one lane per row, so that every operand is read from the same aligned address.
Distances are written as float32 keys, and neighbours are picked from the least of each LANES.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from lama.engine.distances import CID, ED, ZED
from lama.engine.jit import inlined, kernel
from lama.engine.simd import (
    LANES,
    erase_keys,
    find_key,
    larger,
    least_key,
    load,
    shift,
    store,
    store_keys,
    zeros,
)

ROWS = 8
_ERASED = np.uint32(0xFFFFFFFF)
_INFINITE = np.uint32(0x7F800000)


class Columns(NamedTuple):
    """Per window, padded. With centred covariance `cov`, windows i and j have the key

    zed     bias[i] - cov * weight[j]
    ed      bias[i] + energy[i] + energy[j] - 2 cov + (level[i] - level[j])²
    cosine  the same, with cov * weight[i] * weight[j]
    cid     bias[i] + the Euclidean part * the larger ratio of rough[i] and rough[j]

    `bias` keeps keys positive and rounds the noise off exact copies, so that they tie. `weight`
    and `energy` are NaN for unusable windows.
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


@inlined
def _aligned(array: NDArray[Any]) -> NDArray[Any]:
    """The part of `array` that starts on a cache line; allocate LANES more than needed."""
    return array[(-np.int64(array.ctypes.data) % 64) // array.itemsize :]


@inlined
def _seed(c: Columns, length: int, row: int, cov: NDArray[np.float64], lanes: int) -> None:
    """Covariances of window `row` with every column, from the windows themselves."""
    values, mean = c.values, c.mean
    residue = 0.0
    for t in range(length):
        residue += values[row + t] - mean[row]
    for lane in range(0, lanes, LANES):
        total = zeros()
        for t in range(length):
            total = total + load(values, lane + t) * (values[row + t] - mean[row])
        store(cov, lane, total - load(mean, lane) * residue)


@inlined
def _covariance(c: Columns, length: int, i: int, j: int) -> float:
    a, b = c.values[i : i + length], c.values[j : j + length]
    mean_a, mean_b = c.mean[i], c.mean[j]
    total = 0.0
    for t in range(length):
        total += (a[t] - mean_a) * (b[t] - mean_b)
    return total


@kernel
def _sweep(
    c: Columns,
    metric: int,
    length: int,
    top: int,
    skip: int,
    cov: NDArray[np.float64],
    keys: NDArray[np.uint32],
    minima: NDArray[np.uint32],
    blocks: int,
    groups: int,
) -> None:
    """Advance all diagonals by ROWS rows from `top`. Rows with `r & skip == 0` get their keys."""
    df, dg, bias, weight, energy = c.df, c.dg, c.bias, c.weight, c.energy
    level, rough, smooth, fresh = c.level, c.rough, c.smooth, c.fresh
    carry = np.zeros(ROWS)
    pending = 0
    for block in range(blocks):
        lane = block * LANES
        while fresh[pending] < lane:
            pending += 1
        # A tile that holds a column where covariances start afresh goes one row at a time.
        height = 1 if fresh[pending] < lane + LANES else ROWS
        for first in range(0, ROWS, height):
            at = pending
            while fresh[at] < lane + LANES:
                cov[fresh[at]] = _covariance(c, length, top + first, fresh[at])
                at += 1
            vector = load(cov, lane)
            for r in range(first, first + height):
                i = np.uintp(top + r)
                if r & skip == 0:
                    if metric == ZED:
                        key = bias[i] - vector * load(weight, lane)
                    else:
                        if metric in (ED, CID):
                            shared = vector * 2.0
                        else:
                            shared = vector * load(weight, lane) * (2.0 * weight[i])
                        apart = load(level, lane) - level[i]
                        key = load(energy, lane) + energy[i] - shared + apart * apart
                        if metric == CID:
                            ratio = load(rough, lane) * smooth[i]
                            key = key * larger(ratio, load(smooth, lane) * rough[i])
                        key = key + bias[i]
                    least = store_keys(keys, r * blocks * LANES + lane, key)
                    minima[np.uintp(r * groups * LANES + block)] = least
                vector = shift(vector + load(dg, lane) * df[i] + load(df, lane) * dg[i], carry, r)
            store(cov, lane, vector)


@inlined
def _exclude(
    keys: NDArray[np.uint32],
    minima: NDArray[np.uint32],
    keys_at: int,
    minima_at: int,
    blocks: int,
    lane: int,
    gap: int,
) -> None:
    """Erase the lanes less than `gap` from `lane`: whole blocks by their minimum alone."""
    first, count = lane - gap + 1, 2 * gap - 1
    low, high = max(first, 0) // LANES, min((lane + gap - 1) // LANES, blocks - 1)
    for block in (low, high):
        left = erase_keys(keys, keys_at + block * LANES, first - block * LANES, count)
        at = np.uintp(minima_at + block)
        minima[at] = max(minima[at], left)
    for block in range(low + 1, high):
        minima[np.uintp(minima_at + block)] = _ERASED


@kernel
def nearest(
    c: Columns,
    metric: int,
    length: int,
    gap: int,
    first: int,
    stop: int,
    stride: int,
    starts: NDArray[np.int32],
    found: NDArray[np.uint32],
) -> None:
    """Fill in the neighbours of the queries `range(first, stop, stride)`.

    `starts` and the keys `found` have shape (queries, depth), and keep what they hold where there
    is no neighbour. `stride` is a power of two, at most ROWS.
    """
    blocks = len(c.df) // LANES - 1
    groups = -(-blocks // LANES)
    keys = _aligned(np.empty((ROWS * blocks + 1) * LANES, np.uint32))
    minima = _aligned(np.full((ROWS * groups + 1) * LANES, _ERASED, np.uint32))
    cov = _aligned(np.empty((blocks + 1) * LANES))
    _seed(c, length, first, cov, blocks * LANES)

    for top in range(first, stop, ROWS):
        _sweep(c, metric, length, top, stride - 1, cov, keys, minima, blocks, groups)
        # The rows take turns, so that the CPU overlaps their long chains of dependent steps.
        for rank in range(starts.shape[1]):
            for r in range(0, min(ROWS, stop - top), stride):
                keys_at, minima_at = r * blocks * LANES, r * groups * LANES
                if rank == 0:
                    lane, key = top + r, np.uint32(0)
                else:
                    group, key = 0, least_key(minima, minima_at)
                    for other in range(1, groups):
                        least = least_key(minima, minima_at + other * LANES)
                        group, key = (other if least < key else group), min(key, least)
                    if key >= _INFINITE:
                        continue
                    block = group * LANES + find_key(minima, minima_at + group * LANES, key)
                    lane = block * LANES + find_key(keys, keys_at + block * LANES, key)
                query = np.uintp(top + r - first) // np.uintp(stride)
                starts[query, rank], found[query, rank] = lane, key
                _exclude(keys, minima, keys_at, minima_at, blocks, lane, gap)
