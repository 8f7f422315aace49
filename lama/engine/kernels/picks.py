"""What the rows of a band have picked, and the keys that are left in the tiles that they opened.

Vectors have a lane for each row. Picks are diagonals, which are as far apart as their columns.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from lama.engine.kernels.columns import HALF, SIDE, aligned
from lama.engine.kernels.jit import part_of_kernel
from lama.engine.kernels.simd import (
    apart,
    below,
    constant,
    larger,
    lowest_bit,
    smaller,
    smallest,
    store,
    where_below,
)
from lama.engine.kernels.tiles import counting, load_side

nothing = constant([np.inf] * SIDE)


class Picks(NamedTuple):
    """`taken` has a vector for each rank. A pick excludes the diagonals less than `gap` from it.

    An open tile has a place, with its `keys`, the `least` of each row, and its `middle` diagonal.
    Excluded keys are infinite. `places` lists those in use first.
    """

    taken: NDArray[np.float64]
    gap: float
    keys: NDArray[np.float64]
    least: NDArray[np.float64]
    middle: NDArray[np.float64]
    places: NDArray[np.int64]

    @classmethod
    def of(cls, tiles: int, depth: int, gap: int) -> "Picks":
        return cls(
            taken=aligned((depth * SIDE,)),
            gap=float(gap),
            keys=aligned((tiles * SIDE * SIDE,)),
            least=aligned((tiles * SIDE,)),
            middle=np.empty(tiles),
            places=np.arange(tiles, dtype=np.int64),
        )


@part_of_kernel
def closest(p: Picks, ranks: int, tile: int) -> Any:
    """Each row's pick that is closest to the middle of a tile."""
    away = picks = nothing()
    for rank in range(ranks):
        taken = load_side(p.taken, rank * SIDE)
        own = apart(taken, tile * SIDE + HALF)
        picks, away = where_below(own, away, taken, picks), smaller(own, away)
    return picks


@part_of_kernel
def _exclude(p: Picks, place: int, rank: int, r: int) -> float:
    """Rule out a row's keys within the gap of one of its picks. Returns the least that is left."""
    diagonals, at = counting() + (p.middle[np.uintp(place)] - HALF), (place * SIDE + r) * SIDE
    away = apart(diagonals, p.taken[np.uintp(rank * SIDE + r)])
    keys = larger(load_side(p.keys, at), where_below(away, p.gap, np.inf, 0.0))
    store(p.keys, at, keys)
    return smallest(keys)


@part_of_kernel
def admit(p: Picks, place: int, tile: int, rows: int, ranks: int) -> None:
    """Take in a tile whose `rows` were filled, heeding the picks of so many ranks."""
    middle = p.middle[np.uintp(place)] = tile * SIDE + HALF
    for rank in range(ranks):
        near = rows & below(apart(load_side(p.taken, rank * SIDE), middle), p.gap + HALF)
        while near:
            _exclude(p, place, rank, lowest_bit(near))
            near &= near - 1
    store(p.least, place * SIDE, nothing())
    while rows:
        at, rows = place * SIDE + lowest_bit(rows), rows & rows - 1
        p.least[np.uintp(at)] = smallest(load_side(p.keys, at * SIDE))


@part_of_kernel
def least_of(p: Picks, i: int) -> Any:
    """Each row's least key in the `i`-th place in use."""
    return load_side(p.least, p.places[np.uintp(i)] * SIDE)


@part_of_kernel
def heed(p: Picks, rank: int, used: int) -> tuple[Any, int]:
    """Apply one rank's picks to the open tiles, and close those that have nothing left.

    Returns each row's least key, and how many places are still in use.
    """
    best, kept, taken = nothing(), 0, load_side(p.taken, rank * SIDE)
    for i in range(used):
        place = p.places[i]
        away, least = apart(taken, p.middle[np.uintp(place)]), load_side(p.least, place * SIDE)
        rows = below(away, p.gap + HALF)
        if rows:
            least = where_below(away, p.gap - HALF, np.inf, least)
            rows &= below(least, np.inf)
            while rows:
                r, rows = lowest_bit(rows), rows & rows - 1
                own = _exclude(p, place, rank, r)
                least = where_below(apart(counting(), float(r)), 0.5, own, least)
            store(p.least, place * SIDE, least)
        best = smaller(least, best)
        p.places[i], p.places[np.uintp(kept)] = p.places[np.uintp(kept)], place
        kept += below(least, np.inf) != 0
    return best, kept
