"""The neighbours of a block of queries, in one channel, at one length.

They are a pure function of the channel, so any thread or another machine can compute them.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from lama.engine.kernels.distances import CID, COSINE, ZED
from lama.engine.kernels.nearest import Picks, nearest
from lama.engine.kernels.simd import LANES
from lama.engine.kernels.tiles import Band, Columns, aligned
from lama.engine.kernels.windows import Windows, cliffs, moments, windows
from lama.engine.problem import Matching
from lama.engine.series import FrameSpan, average, open_starts

# Keys lie this far above zero, relative to the query's energy. As float32 they then resolve 1e-11:
# finer than any real difference, and coarser than the noise that would break ties between copies.
_BIAS = 2.0**-13
_COPY = 1e-6  # of the bias: distances below it are zero


@dataclass(frozen=True)
class Block:
    level: float
    step: int
    cuts: tuple[FrameSpan, ...]
    matching: Matching
    depth: int
    queries: tuple[range, ...]


def block_neighbours(
    channel: NDArray[np.float64], block: Block
) -> tuple[NDArray[np.int32], NDArray[np.float32]]:
    """Starts and normalised distances, shape (queries, depth); -1 and infinity where none is."""
    length, metric = block.matching.length, block.matching.metric
    row = average(channel, block.step)
    w = windows(row, length, open_starts(len(row), length, block.cuts, block.step))
    queries = np.concatenate([np.arange(q.start, q.stop, q.step) for q in block.queries])
    starts = np.full((len(queries), block.depth), -1, dtype=np.int32)
    keys = np.full(starts.shape, np.inf, dtype=np.float32)
    if not w.usable[queries].any():
        return starts, keys

    fresh = np.flatnonzero(cliffs(w.energy, w.usable))
    columns, floor, factor = _columns(w, length, metric, block.level, fresh)
    tiles, done = -(-len(w.mean) // LANES), 0
    operands = (columns, Band.of(tiles), Picks.of(tiles), metric, length, block.matching.gap)
    for queried in block.queries:
        inside = np.searchsorted(queries[done : done + len(queried)], fresh)
        for a, b in pairwise(np.unique([0, *inside, len(queried)])):
            run, part = queried[a:b], slice(done + a, done + b)
            if w.usable[queries[part]].any():
                where = (run.start, run[-1] + 1, run.step)
                found = keys[part].view(np.uint32)
                nearest(*operands, *where, starts[part], found)
        done += len(queried)

    floor = floor[queries, None].astype(np.float32)
    with np.errstate(invalid="ignore", over="ignore"):
        keys -= floor
        keys[keys < _COPY * floor] = 0.0
        keys *= factor[queries, None].astype(np.float32)
    unusable = ~w.usable[queries]
    starts[unusable], keys[unusable] = -1, np.inf
    return starts, keys


def _columns(
    w: Windows, length: int, metric: int, level: float, fresh: NDArray[np.intp]
) -> tuple[Columns, NDArray[np.float64], NDArray[np.float64]]:
    """The kernel's operands, then each query's key for a copy and its distance per unit of key."""
    size = (-(-len(w.mean) // LANES) + 1) * LANES

    def padded(
        values: NDArray[np.float64], fill: float = 0.0, extra: int = 0
    ) -> NDArray[np.float64]:
        out = aligned(size + extra, fill)
        out[: len(values)] = values
        return out

    def woven(values: NDArray[np.float64], fill: float = 0.0) -> NDArray[np.float64]:
        out = aligned(size)
        out.reshape(-1, 8, 8)[:] = padded(values, fill).reshape(-1, 8, 8).transpose(0, 2, 1)
        return out

    new, old = w.values[length:], w.values[:-length]
    energy = np.where(w.usable, w.energy, np.nan)
    mean = w.mean
    weight = factor = np.ones(len(mean))
    energies = levels = rough = smooth = np.empty(0)
    if metric == ZED:
        norm = np.sqrt(energy)
        weight = -1 / norm
        floor, bias, factor = _BIAS * norm, (1 + _BIAS) * norm, 2 * length / norm
    else:
        if metric == COSINE:
            mean = mean + level
            weight = 1 / np.sqrt(energy + length * mean**2)
            factor = factor / 2
        energy = energy * weight**2
        floor = bias = _BIAS * energy
        energies, levels = woven(energy, np.nan), woven(np.sqrt(length) * mean * weight)
    if metric == CID:
        slope, wobble = moments(np.diff(w.values), length - 1)
        complexity = np.sqrt(np.where(w.usable, wobble + (length - 1) * slope**2, 1.0))
        rough, smooth = woven(complexity), woven(1 / complexity)
    columns = Columns(
        values=padded(w.values, extra=length),
        mean=padded(w.mean),
        df=woven((new - old) / 2),
        dg=woven((new - w.mean[1:]) + (old - w.mean[:-1])),
        bias=woven(bias),
        weight=woven(weight, np.nan),
        energy=energies,
        level=levels,
        rough=rough,
        smooth=smooth,
        fresh=fresh.astype(np.int64),
        fresh_from=np.searchsorted(fresh, np.arange(0, size, LANES)).astype(np.int64),
    )
    return columns, floor, factor
