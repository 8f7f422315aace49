"""The kernel that finds each query's neighbours in one channel without storing the matrix.

Each row keeps a lower bound of its keys in every tile, and looks into the tile of least bound. That
either holds the next neighbour, or its bound rises. Most tiles are never looked into.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lama.engine.kernels.jit import bare_kernel, inlined
from lama.engine.kernels.simd import LANES, WEAVE, lanes_of, least_key, lowest_bit
from lama.engine.kernels.tiles import ROWS, Band, Columns, aligned, bound, fill, seed, sweep, weave

_INFINITE = np.uint32(0x7F800000)
_ERASED = np.uint32(0xFFFFFFFF)
_NONE = np.uint64(0)
# The bits of the first n columns of a woven tile.
_FIRST = np.array([sum(1 << at for at in WEAVE[:n]) for n in range(LANES + 1)], np.uint64)


class Picks(NamedTuple):
    """The state of a band's rows.

    `bounds` has a key for each row and tile, and `excluded` a bit for each tile, row and column.
    `keys` holds the tiles that were filled, each from its entry in `places`, which is else -1.
    `ranks` count each row's neighbours.
    """

    bounds: NDArray[np.uint32]
    excluded: NDArray[np.uint64]
    keys: NDArray[np.uint32]
    places: NDArray[np.int64]
    ranks: NDArray[np.int64]

    @classmethod
    def of(cls, tiles: int) -> "Picks":
        return cls(
            aligned(ROWS * -(-tiles // LANES) * LANES, kind=np.uint32),
            aligned(tiles * ROWS, kind=np.uint64),
            aligned(tiles * ROWS * LANES, kind=np.uint32),
            aligned(tiles, kind=np.int64),
            aligned(ROWS, kind=np.int64),
        )


@inlined
def _least_bound(p: Picks, r: int, width: int) -> tuple[int, np.uint32]:
    """The first tile of least bound, and that bound."""
    group, key = 0, least_key(p.bounds, r * width, _NONE)
    for other in range(LANES, width, LANES):
        least = least_key(p.bounds, r * width + other, _NONE)
        group, key = (other if least < key else group), min(key, least)
    return group + lowest_bit(lanes_of(p.bounds, r * width + group, key)), key


@inlined
def _tighten(p: Picks, r: int, width: int, tile: int) -> None:
    """Raise a row's bound in a filled tile to its least key that is not excluded."""
    at = np.uintp(r * width + tile)
    excluded = p.excluded[np.uintp(tile * ROWS + r)]
    least = least_key(p.keys, p.places[np.uintp(tile)] + r * LANES, excluded)
    p.bounds[at] = max(p.bounds[at], least)


@inlined
def _exclude(p: Picks, r: int, width: int, column: int, gap: int) -> None:
    """Rule out the columns less than `gap` from `column`: whole tiles by their bound alone."""
    first, stop = max(column - gap + 1, 0), min(column + gap, len(p.places) * LANES)
    low, high = first // LANES, (stop - 1) // LANES
    for tile in (low, high):
        a, b = max(first - tile * LANES, 0), min(stop - tile * LANES, LANES)
        p.excluded[np.uintp(tile * ROWS + r)] |= _FIRST[np.uintp(b)] & ~_FIRST[np.uintp(a)]
        if p.places[np.uintp(tile)] >= 0:
            _tighten(p, r, width, tile)
    for tile in range(low + 1, high):
        p.bounds[np.uintp(r * width + tile)] = _ERASED


@inlined
def _first_column(lanes: np.uint64) -> int:
    """The earliest of the columns that these bits of a woven tile stand for."""
    column = LANES
    while lanes:
        column = min(column, weave(lowest_bit(lanes)))
        lanes &= lanes - np.uint64(1)
    return column


@bare_kernel
def nearest(
    c: Columns,
    band: Band,
    p: Picks,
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
    width, depth = len(p.bounds) // ROWS, starts.shape[1]
    seed(c, band, length, first)
    half = query = 0
    for top in range(first, stop, ROWS):
        sweep(c, band, metric, length, top, stride, half)
        rows, filled, waiting = len(range(top, min(top + ROWS, stop), stride)), 0, 0
        p.places[:] = -1
        p.excluded[:] = 0
        for n in range(rows):
            r = n * stride
            bound(c, band, top + r, p.bounds, r * width)
            starts[query + n, 0], found[query + n, 0] = top + r, 0
            _exclude(p, r, width, top + r, gap)
            # An unusable window has the bias NaN, and no neighbours.
            p.ranks[n] = 1 if c.bias[weave(top + r)] > 0 else depth
            waiting += p.ranks[n] < depth
        # The rows take turns, so that the CPU overlaps their long chains of dependent steps.
        while waiting:
            for n in range(rows):
                r, rank = n * stride, p.ranks[n]
                if rank == depth:
                    continue
                tile, key = _least_bound(p, r, width)
                if key >= _INFINITE:
                    p.ranks[n], waiting = depth, waiting - 1
                    continue
                place = p.places[np.uintp(tile)]
                if place < 0:
                    p.places[np.uintp(tile)] = filled
                    fill(c, band, metric, length, top, stride, half, tile, p.keys, filled)
                    filled += ROWS * LANES
                    for each in range(rows):
                        _tighten(p, each * stride, width, tile)
                    continue
                lanes = lanes_of(p.keys, place + r * LANES, key)
                lanes &= ~p.excluded[np.uintp(tile * ROWS + r)]
                if not lanes:
                    _tighten(p, r, width, tile)
                    continue
                column = tile * LANES + _first_column(lanes)
                at = np.uintp(query + n), np.uintp(rank)
                starts[at], found[at] = column, key
                _exclude(p, r, width, column, gap)
                p.ranks[n], waiting = rank + 1, waiting - (rank + 1 == depth)
        half, query = len(band.cov) // 2 - half, query + rows
