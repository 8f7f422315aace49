"""The exact keys of one tile: SIDE diagonals of a channel's matrix, in a band of SIDE rows.

A diagonal is named by its column in the band's top row. It keeps one centred covariance, in
float64, which the SCAMP update moves down a row. The same diagonals are the next tile in the next
band, so a match that goes on is followed, and only a new one is computed from its windows.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from lama.engine.kernels.columns import BIAS, FLOOR, SIDE, Columns, aligned, keys, next_row
from lama.engine.kernels.jit import part_of_kernel
from lama.engine.kernels.simd import (
    constant,
    load_like,
    loader,
    smaller,
    store,
    tagged,
    where_below,
)

# Keys below this times the floor are those of copies, and tie.
_COPY = 1 + 1e-6

load_side, counting, _zeros = loader(SIDE), constant(range(SIDE)), constant([0] * SIDE)


class Carry(NamedTuple):
    """The covariances in the top row of some tiles: two places for each, which bands take in turn.

    `rows` tells which row each place holds.
    """

    cov: NDArray[np.float64]
    rows: NDArray[np.int64]

    @classmethod
    def of(cls, tiles: int) -> "Carry":
        return cls(aligned((2 * (tiles + 1) * SIDE,)), np.empty(2 * (tiles + 1), np.int64))


@part_of_kernel
def covariances(c: Columns, row: int, column: int, zeros: Any) -> Any:
    """Of window `row` with as many columns as there are `zeros`, from the windows themselves."""
    w = c.windows
    window, mean, residue = w.values[row:], w.mean[row], 0.0
    for t in range(c.length):
        residue += window[t] - mean
    even = odd = zeros
    for t in range(c.length // 2):
        at = np.uintp(2 * t)
        even = even + load_like(zeros, w.values, column + 2 * t) * (window[at] - mean)
        odd = odd + load_like(zeros, w.values, column + 2 * t + 1) * (window[1:][at] - mean)
    if c.length % 2:
        last = c.length - 1
        even = even + load_like(zeros, w.values, column + last) * (window[last] - mean)
    return even + odd - load_like(zeros, w.mean, column) * residue


@part_of_kernel
def _refresh(c: Columns, row: int, first: int, cov: NDArray[np.float64]) -> None:
    """Compute anew those of a row's covariances, from column `first` on, whose column is fresh."""
    w = c.windows
    for d in range(SIDE):
        if w.fresh[first + d]:
            a, b, total = w.values[row:], w.values[first + d :], 0.0
            mean_a, mean_b = w.mean[row], w.mean[first + d]
            for t in range(c.length):
                total += (a[t] - mean_a) * (b[t] - mean_b)
            cov[d] = total


@part_of_kernel
def fill(
    c: Columns, carry: Carry, top: int, wanted: int, tile: int, out: NDArray[np.float64]
) -> int:
    """Write the keys of the `wanted` rows, row after row, with bias and tagged with their diagonal.

    Returns where the carry holds the covariances of the row below the band.
    """
    first, turn, terms = tile * SIDE, top // SIDE & 1, c.exact
    if carry.rows[np.uintp(2 * tile + turn)] == top:
        cov = load_side(carry.cov, (2 * tile + turn) * SIDE)
    else:
        cov = covariances(c, top, first, _zeros())
    place, diagonals = 2 * tile + 3 - turn, counting() + float(first)
    below = carry.cov[place * SIDE :]
    for r in range(SIDE):
        if wanted >> r & 1:
            bias, floor = terms[BIAS, np.uintp(top + r)], terms[FLOOR, np.uintp(top + r)]
            key = keys(c.metric, cov, terms, first + r, terms, top + r) + bias
            key = where_below(key, floor * _COPY, floor, key)
            store(out, r * SIDE, smaller(tagged(key, diagonals), np.inf))
        cov = next_row(cov, terms, first + r, terms, top + r)
        if c.has_fresh[np.uintp(tile)]:
            store(below, 0, cov)
            _refresh(c, top + r + 1, first + r + 1, below)
            cov = load_side(below, 0)
    store(below, 0, cov)
    carry.rows[np.uintp(place)] = top + SIDE
    return place * SIDE
