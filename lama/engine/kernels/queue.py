"""The tiles of a band that are not open yet, in the order of their bounds for each row.

An entry is a whole number: the bits of a bound in float32, which are in the same order as the
bounds, with the tile in place of the last few. That rounds the bound down.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from lama.engine.kernels.columns import HALF, SIDE, aligned
from lama.engine.kernels.jit import part_of_kernel
from lama.engine.kernels.simd import (
    apart,
    as_bits,
    below,
    larger,
    smaller,
    store,
    where_below,
    whole,
)
from lama.engine.kernels.tiles import load_side

# The bits of infinity, for a tile that is taken or has no usable cell, and a number just below it.
_DONE, _LARGEST = np.int32(0x7F800000), 1e38
_CHILDREN = 16


class Queue(NamedTuple):
    """A tree, laid out as a heap. Each of its `nodes` is a vector with an entry for each row.

    The leaves are the tiles, from node `first` on, and every other node is the least of its
    children. `mask` has the bits of an entry that name the tile.
    """

    nodes: NDArray[np.int32]
    first: int
    tiles: int
    mask: int

    @classmethod
    def of(cls, tiles: int) -> "Queue":
        first = 1 + (tiles - 2) // (_CHILDREN - 1)
        first += (1 - first) % _CHILDREN  # so that no tile has the sibling of an inner node
        nodes = aligned(((first * _CHILDREN + 1) * SIDE,), np.int32)
        nodes.fill(_DONE)
        return cls(nodes, first, tiles, 2 ** tiles.bit_length() - 1)


@part_of_kernel
def entries(q: Queue, bounds: Any, tiles: Any) -> Any:
    return larger(as_bits(bounds), 0) & ~q.mask | tiles


@part_of_kernel
def arrange(q: Queue) -> None:
    """Compute the inner nodes, once the leaves are written."""
    for node in range((q.first + q.tiles - 2) // _CHILDREN, -1, -1):
        _gather(q, node)


@part_of_kernel
def unsure(q: Queue, distances: Any, diagonals: Any) -> int:
    """The rows, as bits, in which a queued tile may have a cell that comes before these."""
    limits = as_bits(smaller(larger(distances, 0.0), _LARGEST)) | q.mask
    # No distance is below zero, and the earlier diagonal wins a tie.
    limits = where_below(distances, 1e-300, whole(diagonals * (1 / SIDE)), limits)
    return ~below(limits, load_side(q.nodes, 0))


@part_of_kernel
def front(q: Queue, r: int) -> tuple[int, bool]:
    """A row's tile of least bound, and whether that bound is zero."""
    entry = q.nodes[np.uintp(r)]
    return entry & q.mask, entry <= q.mask


@part_of_kernel
def take(q: Queue, tile: int) -> None:
    """Take a tile off the queue."""
    at = (q.first + tile) * SIDE
    store(q.nodes, at, larger(load_side(q.nodes, at), _DONE))
    _mend(q, q.first + tile)


@part_of_kernel
def drop(q: Queue, tile: int, picks: Any, reach: float) -> None:
    """For each row, drop this tile and its siblings if their middle is within reach of its pick."""
    eldest = tile & -_CHILDREN
    for each in range(eldest, eldest + _CHILDREN):
        gone = where_below(apart(picks, each * SIDE + HALF), reach, _DONE, np.int32(0))
        at = (q.first + each) * SIDE
        store(q.nodes, at, larger(load_side(q.nodes, at), gone))
    _mend(q, q.first + tile)


@part_of_kernel
def _mend(q: Queue, node: int) -> None:
    while node:
        node = (node - 1) // _CHILDREN
        _gather(q, node)


@part_of_kernel
def _gather(q: Queue, node: int) -> None:
    eldest = node * _CHILDREN + 1
    least = load_side(q.nodes, eldest * SIDE)
    for younger in range(1, _CHILDREN):
        least = smaller(load_side(q.nodes, (eldest + younger) * SIDE), least)
    store(q.nodes, node * SIDE, least)
