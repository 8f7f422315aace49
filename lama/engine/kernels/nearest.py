"""The kernel that finds each query's neighbours in a channel without storing the matrix.

The rows of a band pick together, one in each lane. A row's least key in the open tiles is its next
neighbour if it is below the row's bound in every other tile. Otherwise the row opens its tile of
least bound, for all rows. Most tiles are never opened.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lama.engine.kernels import bounds, picks, queue
from lama.engine.kernels.bounds import MARGIN, Bounds
from lama.engine.kernels.columns import FACTOR, FLOOR, HALF, SIDE, Columns, aligned, describe
from lama.engine.kernels.jit import any_int, bare_kernel, part_of_kernel
from lama.engine.kernels.picks import Picks, nothing
from lama.engine.kernels.queue import Queue
from lama.engine.kernels.simd import apart, below, lowest_bit, smaller, store, tags_of, untagged
from lama.engine.kernels.tiles import Carry, fill, load_side

# The exact covariances of open tiles go back into the sweep in one of this many bands.
_RESTART = 8


class Memory(NamedTuple):
    """All that the kernel works in.

    For each rank, `found` has a vector of distances, and `rows` the lanes that hold one.
    """

    columns: Columns
    bounds: Bounds
    queue: Queue
    carry: Carry
    picks: Picks
    found: NDArray[np.float64]
    rows: NDArray[np.int64]

    @classmethod
    def of(cls, columns: Columns, depth: int, gap: int) -> "Memory":
        tiles = columns.tiles
        parts = Bounds.of(tiles), Queue.of(tiles), Carry.of(tiles), Picks.of(tiles, depth, gap)
        return cls(columns, *parts, aligned((depth * SIDE,)), np.empty(depth, np.int64))


@bare_kernel
def nearest(
    m: Memory,
    channels: NDArray[np.float64],
    levels: NDArray[np.float64],
    queries: NDArray[np.int64],
    starts: NDArray[np.int32],
    distances: NDArray[np.float32],
) -> None:
    """Find the neighbours of the windows in some ranges, each a row of start, stop and stride.

    `starts` and `distances` have shape (channels, depth, queries), and get -1 and infinity where
    there is no neighbour. A stride is a power of two, at most SIDE.
    """
    c = m.columns
    for n in range(len(channels)):
        describe(c, channels[n], levels[n])
        query = any_int(0)
        for i in range(len(queries)):
            top, stop, stride = queries[i, 0] + SIDE, queries[i, 1] + SIDE, queries[i, 2]
            band = any_int(0)
            while top < stop:
                rows, end = _band(c, top, stop, stride)
                if rows and band == 0:
                    m.carry.rows[:] = -1
                    bounds.seed(c, m.bounds, top)
                if rows:
                    bounds.sweep(c, m.bounds, m.queue, band, top, end, rows)
                _pick(m, band, top, rows)
                asked = len(range(top, min(end, top + SIDE), stride))
                _write(m, stride, starts[n], distances[n], query, asked)
                band = band + 1 if rows and end > top + SIDE else 0
                top, query = top + asked * stride, query + asked


@part_of_kernel
def _band(c: Columns, top: int, stop: int, stride: int) -> tuple[int, int]:
    """The wanted rows from `top` on, as bits, and the row before which covariances hold."""
    rows, end = 0, min(top + SIDE + 1, stop)
    for row in range(top, end):
        if row > top and c.windows.fresh[np.uintp(row)]:
            return rows, row
        if row < top + SIDE and (row - top) & (stride - 1) == 0:
            rows |= c.windows.usable[np.uintp(row)] << row - top
    return rows, end


@part_of_kernel
def _pick(m: Memory, band: int, top: int, rows: int) -> None:
    """After the sweep, find the neighbours of these rows, one rank after another."""
    p, terms = m.picks, m.columns.exact
    floor, factor = load_side(terms[FLOOR], top), load_side(terms[FACTOR], top)
    used = any_int(0)
    for rank in range(len(m.found) // SIDE):
        diagonals, distances = smaller(nothing(), float(top)), smaller(nothing(), 0.0)
        if rank and rows:
            best, used = picks.heed(p, rank - 1, used)
            while True:
                diagonals, distances = tags_of(best), (untagged(best) - floor) * factor
                distances = smaller(distances, np.inf)
                unsure = rows & queue.unsure(m.queue, distances * MARGIN, diagonals)
                if not unsure:
                    break
                if _open(m, band, top, rows, lowest_bit(unsure), rank, used):
                    best, used = smaller(picks.least_of(p, used), best), used + 1
            rows &= below(best, np.inf)
        store(p.taken, rank * SIDE, diagonals)
        store(m.found, rank * SIDE, distances)
        m.rows[rank] = rows


@part_of_kernel
def _open(m: Memory, band: int, top: int, rows: int, r: int, ranks: int, used: int) -> bool:
    """Open the first tile in the queue of row `r`, for all `rows`, unless that row excludes it."""
    c, p = m.columns, m.picks
    tile, is_zero = queue.front(m.queue, r)
    closest = picks.closest(p, ranks, tile)
    away = apart(closest, tile * SIDE + HALF)
    rows &= ~below(away, p.gap - HALF)
    if not rows >> r & 1:
        queue.drop(m.queue, tile, closest, p.gap - HALF)
        return False
    queue.take(m.queue, tile)
    place = p.places[np.uintp(used)]
    at = fill(c, m.carry, top, rows, tile, p.keys[place * SIDE * SIDE :])
    # A bound of zero may come from a covariance that float32 has lost.
    if tile + 1 < c.tiles and (is_zero or band % _RESTART == 0):
        bounds.restart(c, m.bounds, band + 1, tile + 1, m.carry.cov[at:])
    picks.admit(p, place, tile, rows, ranks if rows & below(away, p.gap + HALF) else 0)
    return True


@part_of_kernel
def _write(
    m: Memory,
    stride: int,
    starts: NDArray[np.int32],
    distances: NDArray[np.float32],
    query: int,
    count: int,
) -> None:
    """Copy the picks of `count` rows to the table's columns from `query` on."""
    for rank in range(len(starts)):
        for i in range(count):
            r = i * stride
            own, at = np.uintp(rank * SIDE + r), (rank, np.uintp(query + i))
            is_found = m.rows[rank] >> r & 1
            starts[at] = np.int32(m.picks.taken[own]) + r - SIDE if is_found else -1
            distances[at] = m.found[own] if is_found else np.inf
