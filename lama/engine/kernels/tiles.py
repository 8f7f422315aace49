"""One channel's distance matrix, a band of ROWS rows at a time, in tiles of LANES columns.

Each diagonal keeps one centred covariance, in float64, which the SCAMP update moves down a row.
`sweep` advances a whole band and keeps one key for each tile and row, tagged with a column. It
walks along several strips at once, one in each lane and with a register for each row, so that it
moves nothing between lanes. `fill` computes all the keys of one tile.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from lama.engine.kernels.columns import (
    BIAS,
    DF,
    DG,
    ENERGY,
    LEVEL,
    ROUGH,
    SMOOTH,
    TAG,
    WEIGHT,
    Columns,
    aligned,
    stripe,
    weave,
)
from lama.engine.kernels.distances import CID, COSINE, ZED
from lama.engine.kernels.jit import any_int, part_of_kernel
from lama.engine.kernels.simd import (
    LANES,
    NARROW,
    STACKED,
    evens,
    gather,
    larger,
    last,
    load,
    load_like,
    load_narrow,
    load_stack,
    odds,
    push,
    shift,
    smaller,
    store,
    tagged,
    zeros,
)

ROWS = STACKED
# A bound has this share of the bias, which lowers it far more than rounding can have raised it.
_SAFE = 1 - 1e-6
# What belongs to one step is a stack: a register for each row.
_STACK = ROWS * NARROW
# Where the stacks of `Band.stacks` begin: the rows' terms, then a walk's covariances and keys.
_DF, _DG, _BIAS, _COV, _LEAST, _END = range(0, 6 * _STACK, _STACK)

# A row's weight, energy, lowest and highest level, rough and smooth. zed needs none of them.
_Row = tuple[float, float, float, float, float, float]


class Band(NamedTuple):
    """A kernel's memory.

    The two rows of `cov` take turns to hold the covariances of the band's first row and of the next
    band's, striped. `carry` has those of the ROWS rows after the first, at the start of each tile
    along the strips. `least` has each row's key for each tile, at the tile's entry in `slots`.
    `spare` holds a vector.
    """

    cov: NDArray[np.float64]
    carry: NDArray[np.float64]
    least: NDArray[np.float64]
    slots: NDArray[np.uint64]
    stacks: NDArray[np.float64]
    spare: NDArray[np.float64]

    @classmethod
    def of(cls, tiles: int) -> "Band":
        return cls(
            aligned(2 * tiles * LANES).reshape(2, -1),
            aligned(tiles * ROWS + _STACK, 0.0),
            aligned(ROWS * -(-tiles // _STACK) * _STACK, np.inf).reshape(ROWS, -1),
            np.arange(tiles, dtype=np.uint64).reshape(-1, NARROW).T.ravel(),
            aligned(_END, 0.0),
            aligned(LANES),
        )


@part_of_kernel
def seed(c: Columns, band: Band, row: int) -> None:
    """Covariances of window `row` with every column, from the windows themselves."""
    window, mean, residue = c.values[row:], c.mean[row], 0.0
    for t in range(c.length):
        residue += window[t] - mean
    for tile in range(c.tiles):
        total, first = zeros(), stripe(c.tiles, tile)
        for t in range(c.length):
            total = total + load(c.values, tile * LANES + t) * (window[t] - mean)
        store(band.spare, 0, total - load(c.mean, tile * LANES) * residue)
        for lane in range(LANES):
            band.cov[0, np.uintp(first + lane * NARROW)] = band.spare[lane]


@part_of_kernel
def _covariance(c: Columns, row: int, column: int) -> float:
    """From the windows themselves."""
    a, b, total = c.values[row:], c.values[column:], 0.0
    mean_a, mean_b = c.mean[row], c.mean[column]
    for t in range(c.length):
        total += (a[t] - mean_a) * (b[t] - mean_b)
    return total


@part_of_kernel
def _key(terms: NDArray[np.float64], metric: int, at: int, cov: Any, row: _Row) -> Any:
    """The keys without their bias. A range of levels gives the least key for any of them."""
    weight, energy, low, high, rough, smooth = row
    if metric == ZED:
        return cov * load_like(cov, terms[WEIGHT], at)
    shared = cov * 2.0
    if metric == COSINE:
        shared = shared * load_like(cov, terms[WEIGHT], at) * weight
    level = load_like(cov, terms[LEVEL], at)
    apart = larger(larger(low - level, level - high), 0.0)
    key = load_like(cov, terms[ENERGY], at) + energy - shared + apart * apart
    if metric == CID:
        rougher = load_like(cov, terms[ROUGH], at) * smooth
        key = key * larger(rougher, load_like(cov, terms[SMOOTH], at) * rough)
    return key


@part_of_kernel
def _row(c: Columns, row: int) -> _Row:
    if c.metric == ZED:
        return 0.0, 0.0, 0.0, 0.0, 0.0, 0.0
    own = c.woven[:, np.uintp(weave(row))]
    return own[WEIGHT], own[ENERGY], own[LEVEL], own[LEVEL], own[ROUGH], own[SMOOTH]


@part_of_kernel
def _closest_row(c: Columns, top: int, stride: int) -> _Row:
    """A row that is at least as close to every column as any wanted row of the band."""
    weight, energy, low, high, rough, smooth = 0.0, np.inf, np.inf, -np.inf, np.inf, np.inf
    for row in range(top, top if c.metric == ZED else top + ROWS, stride):
        own_weight, own_energy, level, _, own_rough, own_smooth = _row(c, row)
        if own_energy > 0:
            weight, energy = max(weight, own_weight), min(energy, own_energy)
            low, high = min(low, level), max(high, level)
            rough, smooth = min(rough, own_rough), min(smooth, own_smooth)
    return weight, energy, low, high, rough, smooth


@part_of_kernel
def _walk(c: Columns, band: Band, turn: int, first: int, stop: int) -> None:
    """Take these steps, and lower each row's key in each strip to the least on the way."""
    above, below, terms = band.cov[turn], band.cov[1 - turn], c.striped
    cov, least = load_stack(band.stacks, _COV), load_stack(band.stacks, _LEAST)
    # The registers have room for one of the rows' terms; the others are loaded at every step.
    df = load_stack(band.stacks, _DF)
    for step in range(first, stop):
        at = step * NARROW
        store(below, at, last(cov))
        cov = push(cov, load_narrow(above, at))
        keys = cov * load_narrow(terms[WEIGHT], at) + load_stack(band.stacks, _BIAS)
        least = smaller(tagged(keys, load_narrow(terms[TAG], at)), least)
        cov = cov + df * load_narrow(terms[DG], at)
        cov = cov + load_stack(band.stacks, _DG) * load_narrow(terms[DF], at)
    store(band.stacks, _COV, cov)
    store(band.stacks, _LEAST, least)


@part_of_kernel
def _walk_loosely(
    c: Columns,
    band: Band,
    turn: int,
    first: int,
    stop: int,
    metric: int,
    stride: int,
    closest: _Row,
) -> None:
    """As `_walk`, with one bound for every `stride`-th row: the key of their largest covariance."""
    above, below, terms = band.cov[turn], band.cov[1 - turn], c.striped
    df, dg = load_stack(band.stacks, _DF), load_stack(band.stacks, _DG)
    cov, least = load_stack(band.stacks, _COV), larger(load_narrow(band.stacks, _LEAST), np.inf)
    for step in range(first, stop):
        at = step * NARROW
        store(below, at, last(cov))
        cov = push(cov, load_narrow(above, at))
        most = evens(evens(evens(cov)))
        if stride < 8:
            four = larger(evens(cov), odds(cov)) if stride < 2 else evens(cov)
            two = larger(evens(four), odds(four)) if stride < 4 else evens(four)
            most = larger(evens(two), odds(two))
        if metric == COSINE:
            most = larger(most, 0.0)
        least = smaller(_key(terms, metric, at, most, closest), least)
        cov = cov + df * load_narrow(terms[DG], at) + dg * load_narrow(terms[DF], at)
    store(band.stacks, _COV, cov)
    bounds = larger(least + load_stack(band.stacks, _BIAS) * _SAFE, 0.0)
    bounds = tagged(bounds, load_narrow(terms[TAG], first * NARROW))
    store(band.stacks, _LEAST, smaller(bounds, load_stack(band.stacks, _LEAST)))


@part_of_kernel
def _refresh_step(c: Columns, band: Band, top: int, turn: int, step: int) -> None:
    for strip in range(NARROW):
        column = strip * (c.tiles // NARROW) * LANES + step
        for r in range(ROWS if c.fresh[column] else 0):
            cov = _covariance(c, top + r, column)
            if r:
                band.stacks[_COV + (r - 1) * NARROW + strip] = cov
            else:
                band.cov[turn, step * NARROW + strip] = cov


@part_of_kernel
def sweep(c: Columns, band: Band, top: int, stride: int, turn: int, exactly: bool) -> None:
    """Advance all diagonals by ROWS rows from `top`, and fill in `band.least`.

    The covariances of row `top` are `band.cov[turn]`. Only every `stride`-th row is wanted. The
    keys are lower bounds, or `exactly` the least ones, which only zed with stride 1 can ask for.
    """
    closest, along, stacks = _closest_row(c, top, stride), c.tiles // NARROW, band.stacks
    for r in range(ROWS):
        own = c.woven[:, np.uintp(weave(top + r))]
        df, dg, bias = own[DF], own[DG], own[BIAS]
        for at in range(r * NARROW, (r + 1) * NARROW):
            stacks[_DF + at], stacks[_DG + at], stacks[_BIAS + at] = df, dg, bias
    # The last steps are also taken first: what leaves each strip enters the next.
    for tile in range(-1, along):
        step = tile * LANES if tile >= 0 else along * LANES - ROWS
        stop = (tile + 1 if tile >= 0 else along) * LANES
        store(stacks, _LEAST, larger(load_stack(stacks, _LEAST), np.inf))
        while step < stop:
            if c.next_fresh[step] == step:
                _refresh_step(c, band, top, turn, step)
            end = min(c.next_fresh[step + 1], stop)
            if exactly:
                _walk(c, band, turn, step, end)
            # With constant arguments LLVM makes a loop of its own, without branches.
            elif c.metric != ZED:
                _walk_loosely(c, band, turn, step, end, c.metric, stride, closest)
            elif stride == 1:
                _walk_loosely(c, band, turn, step, end, any_int(ZED), any_int(1), closest)
            else:
                _walk_loosely(c, band, turn, step, end, any_int(ZED), stride, closest)
            step = end
        if tile < 0:
            store(stacks, _COV, load_stack(stacks, _COV - 1))
        else:
            for r in range(ROWS):
                store(band.least[r], tile * NARROW, load_narrow(stacks, _LEAST + r * NARROW))
        store(band.carry, (tile + 1) * _STACK, load_stack(stacks, _COV))


@part_of_kernel
def fill(
    c: Columns, band: Band, top: int, stride: int, turn: int, tile: int, keys: NDArray[np.float64]
) -> None:
    """After `sweep`, write one tile's tagged keys, woven, row after row.

    The covariances slide one lane per row, so that every row has the same operands.
    """
    lane, terms = tile * LANES, c.woven
    along, strip = divmod(np.int64(band.slots[np.uintp(tile)]), NARROW)
    cov = gather(band.cov[turn], along * LANES * NARROW + strip)
    for r in range(ROWS - stride + 1):
        if r and c.has_fresh[np.uintp(tile)]:
            store(band.spare, 0, cov)
            for column in range(lane, lane + LANES):
                if c.fresh[column]:
                    band.spare[weave(column - lane)] = _covariance(c, top + r, column)
            cov = load(band.spare, 0)
        at = np.uintp(r * NARROW)
        if r & (stride - 1) == 0:
            bias = band.stacks[np.uintp(_BIAS) + at]
            if c.metric == ZED:
                key = cov * load(terms[WEIGHT], lane) + bias
            else:
                key = _key(terms, c.metric, lane, cov, _row(c, top + r)) + bias
            store(keys, r * LANES, smaller(tagged(key, load(terms[TAG], lane)), np.inf))
        df, dg = band.stacks[np.uintp(_DF) + at], band.stacks[np.uintp(_DG) + at]
        cov = cov + load(terms[DG], lane) * df + load(terms[DF], lane) * dg
        cov = shift(cov, band.carry[np.uintp(along * _STACK + strip) + at])
