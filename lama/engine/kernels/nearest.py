"""The kernel that finds each query's neighbours in one channel without storing the matrix.

Each row keeps a lower bound of its keys in every tile. Excluding columns only raises a tile's least
key, so the bound holds, and the least of all bounds is the next neighbour if it is the key of a
column that is still free. Otherwise that tile is filled and its bound rises. Most never are.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lama.engine.kernels.columns import BIAS, FACTOR, FLOOR, Columns, aligned, weave
from lama.engine.kernels.distances import ZED
from lama.engine.kernels.jit import any_int, bare_kernel, part_of_kernel
from lama.engine.kernels.simd import (
    LANES,
    NARROW,
    WEAVE,
    load,
    load_stack,
    smaller,
    smallest,
    tag_of,
    untagged,
    without,
)
from lama.engine.kernels.tiles import ROWS, Band, fill, seed, sweep

_COPY = 1e-6  # of a copy's key: distances below it are zero
# An exact sweep spares most fills and is slower, the more so with fewer registers. It pays up to
# this many tiles for each neighbour.
_TILES_PER_PICK = 16 if NARROW == 8 else 7
# The bits of the first n columns of a woven tile.
_FIRST = np.array([sum(1 << at for at in WEAVE[:n]) for n in range(LANES + 1)], np.uint64)


class Picks(NamedTuple):
    """The state of a band's rows.

    `excluded` has a bit for each tile, row and column. `keys` holds the tiles that were filled,
    each from its entry in `places`, which is else -1. `ranks` count each row's neighbours.
    """

    excluded: NDArray[np.uint64]
    keys: NDArray[np.float64]
    places: NDArray[np.int64]
    ranks: NDArray[np.int64]

    @classmethod
    def of(cls, tiles: int) -> "Picks":
        return cls(
            np.empty(tiles * ROWS, np.uint64),
            aligned(tiles * ROWS * LANES),
            np.empty(tiles, np.int64),
            np.empty(ROWS, np.int64),
        )


@part_of_kernel
def _least(bounds: NDArray[np.float64]) -> float:
    least = load_stack(bounds, 0)
    for at in range(ROWS * NARROW, len(bounds), ROWS * NARROW):
        least = smaller(load_stack(bounds, at), least)
    return smallest(least)


@part_of_kernel
def _tighten(band: Band, p: Picks, r: int, tile: int) -> None:
    """Make a row's bound in a filled tile its least key that is not excluded."""
    at = np.uintp(r), band.slots[np.uintp(tile)]
    keys = load(p.keys, p.places[np.uintp(tile)] + r * LANES)
    least = smallest(without(keys, p.excluded[np.uintp(tile * ROWS + r)]))
    band.least[at] = least if band.least[at] < np.inf else np.inf


@part_of_kernel
def _exclude(band: Band, p: Picks, r: int, column: int, gap: int) -> None:
    """Rule out the columns less than `gap` from `column`: whole tiles by their bound alone."""
    first, stop = max(column - gap + 1, 0), min(column + gap, len(p.places) * LANES)
    low, high = first // LANES, (stop - 1) // LANES
    for tile in (low, high):
        a, b = max(first - tile * LANES, 0), min(stop - tile * LANES, LANES)
        p.excluded[np.uintp(tile * ROWS + r)] |= _FIRST[np.uintp(b)] & ~_FIRST[np.uintp(a)]
        if p.places[np.uintp(tile)] >= 0:
            _tighten(band, p, r, tile)
    for tile in range(low + 1, high):
        band.least[np.uintp(r), band.slots[np.uintp(tile)]] = np.inf


@part_of_kernel
def _distance(c: Columns, row: int, key: float) -> float:
    own = c.woven[:, np.uintp(weave(row))]
    above = untagged(key) - own[FLOOR]
    return above * own[FACTOR] if above > _COPY * own[FLOOR] else 0.0


@bare_kernel
def nearest(
    c: Columns,
    band: Band,
    p: Picks,
    gap: int,
    first: int,
    stop: int,
    stride: int,
    query: int,
    starts: NDArray[np.int32],
    distances: NDArray[np.float32],
) -> None:
    """Fill in the neighbours of the windows `range(first, stop, stride)`.

    `starts` and `distances` have shape (depth, queries). They are written from column `query` on,
    and keep what they hold where there is no neighbour. `stride` is a power of two, at most ROWS.
    """
    depth, turn = len(starts), any_int(0)
    exactly = c.metric == ZED and stride == 1 and c.tiles < _TILES_PER_PICK * depth
    seed(c, band, first)
    for top in range(first, stop, ROWS):
        sweep(c, band, top, stride, turn, exactly)
        rows, filled, waiting = len(range(top, min(top + ROWS, stop), stride)), 0, 0
        for tile in range(len(p.places)):
            p.places[tile] = -1
        for mask in range(len(p.excluded)):
            p.excluded[mask] = 0
        for n in range(rows):
            r, p.ranks[n] = n * stride, depth
            # An unusable window has the bias NaN, and no neighbours.
            if c.woven[BIAS, weave(top + r)] > 0:
                starts[0, query + n], distances[0, query + n], p.ranks[n] = top + r, 0.0, 1
                _exclude(band, p, r, top + r, gap)
                waiting += depth > 1
        # The rows take turns, so that the CPU overlaps their long chains of dependent steps.
        while waiting:
            for n in range(rows):
                r, rank = n * stride, p.ranks[n]
                if rank == depth:
                    continue
                key = _least(band.least[np.uintp(r)])
                if key == np.inf:
                    p.ranks[n], waiting = depth, waiting - 1
                    continue
                column = tag_of(key)
                tile, bit = column // LANES, np.uint64(1) << np.uint64(weave(column % LANES))
                is_free = exactly and not p.excluded[np.uintp(tile * ROWS + r)] & bit
                if not is_free and p.places[np.uintp(tile)] < 0:
                    p.places[np.uintp(tile)] = filled
                    fill(c, band, top, stride, turn, tile, p.keys[filled:])
                    filled += ROWS * LANES
                    for each in range(rows):
                        _tighten(band, p, each * stride, tile)
                    continue
                at = np.uintp(rank), np.uintp(query + n)
                starts[at], distances[at] = column, _distance(c, top + r, key)
                _exclude(band, p, r, column, gap)
                p.ranks[n], waiting = rank + 1, waiting - (rank + 1 == depth)
        turn, query = 1 - turn, query + rows
