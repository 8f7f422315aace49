"""A lower bound of each row's distances in each tile of a band, from a sweep in float32.

Each diagonal keeps a number that is at least its covariance. The SCAMP update moves it down, and
each band first adds more than rounding can take off it there. Every key falls as the covariance
rises, so the keys of these numbers are lower bounds. They loosen from band to band, until one lets
its tile be filled, whose exact covariances then replace the numbers.

The sweep walks along NARROW strips at once, one in each lane.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from lama.engine.kernels import queue
from lama.engine.kernels.columns import FACTOR, SIDE, Columns, aligned, keys, next_row
from lama.engine.kernels.distances import ZED
from lama.engine.kernels.jit import any_int, part_of_kernel
from lama.engine.kernels.queue import Queue
from lama.engine.kernels.simd import (
    NARROW,
    constant,
    folded,
    load_like,
    loader,
    smaller,
    store,
    store_lanes,
)
from lama.engine.kernels.tiles import covariances

# Each row rounds two sums, and the two factors of its products. Each of these four errors is at
# most 2⁻²⁴ of the product of the windows' magnitudes. A fifth is for the keys and for float64.
_SLACK = np.float32(5 * SIDE * 2.0**-24)
# The last steps of a key round too, so a bound may be up to this times its distance.
MARGIN = 1.002
# A covariance may overflow float32 upwards only.
_LOWEST = -1e38

# A tile of each strip. Half of that is as many registers as keep the CPU's multipliers busy. The
# keys of all distances but zed need more registers themselves, and are taken in quarters.
_STEP = SIDE * NARROW
_HALF, _QUARTER = _STEP // 2, _STEP // 4
_load_half, _load_quarter = loader(_HALF), loader(_QUARTER)
_load_narrow, _load_square = loader(NARROW), loader(NARROW * NARROW)
_zeros = constant([0] * 2 * SIDE)


class Bounds(NamedTuple):
    """`cov` has each diagonal's number, striped. It is a ring that turns by a step in each band.

    `tiles` tells the tile at each slot. The rest is room for one step, and for one pair of tiles.
    """

    cov: NDArray[np.float32]
    tiles: NDArray[np.int32]
    keys: NDArray[np.float32]
    entries: NDArray[np.int32]
    pair: NDArray[np.float64]

    @classmethod
    def of(cls, tiles: int) -> "Bounds":
        return cls(
            cov=aligned((tiles * SIDE,), np.float32),
            tiles=np.arange(tiles, dtype=np.int32).reshape(NARROW, -1).T.ravel(),
            keys=aligned((_STEP,), np.float32),
            entries=aligned((_STEP,), np.int32),
            pair=aligned((2 * SIDE,)),
        )


@part_of_kernel
def seed(c: Columns, b: Bounds, top: int) -> None:
    """Begin with band 0 at this row, from the windows themselves."""
    for tile in range(c.tiles):
        if tile % 2 == 0:
            store(b.pair, 0, covariances(c, top, tile * SIDE, _zeros()))
        restart(c, b, any_int(0), tile, b.pair[tile % 2 * SIDE :])


@part_of_kernel
def restart(c: Columns, b: Bounds, band: int, tile: int, cov: NDArray[np.float64]) -> None:
    """Take these exact covariances for a tile's top row."""
    step, strip = divmod(any_int(c.slots[np.uintp(tile)]), NARROW)
    first = _home(c, band, step) + strip
    for d in range(SIDE):
        b.cov[np.uintp(first + d * NARROW)] = max(cov[d], _LOWEST)


@part_of_kernel
def sweep(c: Columns, b: Bounds, q: Queue, band: int, top: int, stop: int, wanted: int) -> None:
    """Advance all diagonals by a band, and queue its tiles for the `wanted` rows.

    The covariances hold for the rows before `stop`, which is at most one row below the band.
    """
    peak = np.float32(0)
    for row in range(top, stop):
        peak = max(peak, c.magnitudes[np.uintp(row)])
    place = band, top, wanted, _SLACK * peak
    half, quarter = (_load_half(b.cov, 0), _HALF), (_load_quarter(b.cov, 0), _QUARTER)
    # With a constant metric LLVM makes a loop of its own, without branches.
    if c.metric == ZED:
        _walk(c, b, q, place, half, any_int(ZED))
    else:
        _walk(c, b, q, place, quarter, c.metric)
    queue.arrange(q)
    # What left each strip enters the next. Nothing is known of what enters the first.
    entering = b.cov[_home(c, band + 1, any_int(0)) :]
    for at in range(_STEP - 1, 0, -1):
        entering[np.uintp(at)] = entering[np.uintp(at - 1)]
    for d in range(SIDE):
        entering[d * NARROW] = np.inf


@part_of_kernel
def _walk(c: Columns, b: Bounds, q: Queue, place: Any, parts: Any, metric: int) -> None:
    """Each step is taken in `parts`: a vector of their type, and its lanes."""
    (band, top, wanted, slack), (like, lanes) = place, parts
    columns, rows, steps = c.striped, c.coarse, c.tiles // NARROW
    home, offset = _home(c, band, any_int(0)), np.float32(2 * c.length if metric == ZED else 0)
    for step in range(steps):
        raised = _load_narrow(c.peaks, step * NARROW) * slack
        tiles = _load_narrow(b.tiles, step * NARROW)
        for part in range(0, _STEP, lanes):
            cov = load_like(like, b.cov, home + part) + raised
            for r in range(SIDE):
                at = step * _STEP + part + r * NARROW
                if wanted >> r & 1:
                    key = folded(keys(metric, cov, columns, at, rows, top + r))
                    if part:
                        key = smaller(key, _load_narrow(b.keys, r * NARROW))
                    if part + lanes == _STEP:
                        bound = key * rows[FACTOR, np.uintp(top + r)] + offset
                        store(b.entries, r * NARROW, queue.entries(q, bound, tiles))
                    else:
                        store(b.keys, r * NARROW, key)
                cov = next_row(cov, columns, at, rows, top + r)
            store(b.cov, home + part, cov)
        for r in range(0, SIDE, NARROW):
            square = _load_square(b.entries, r * NARROW)
            store_lanes(q.nodes, (q.first + step) * SIDE + r, steps * SIDE, square)
        home = home + _STEP if home + _STEP < len(b.cov) else 0


@part_of_kernel
def _home(c: Columns, band: int, step: int) -> int:
    """Where the ring holds the tiles that are this far along their strips."""
    steps = c.tiles // NARROW
    home = step - band % steps
    return (home + steps if home < 0 else home) * _STEP
