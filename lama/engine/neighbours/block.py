"""The neighbours of a block of queries, in a few channels, at one length.

They are a pure function of the channels, so any thread or another machine can compute them.
"""

from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from lama.engine.kernels.columns import Columns, describe
from lama.engine.kernels.distances import CID
from lama.engine.kernels.nearest import Picks, nearest
from lama.engine.kernels.tiles import Band
from lama.engine.kernels.windows import Windows, cliffs, moments, windows
from lama.engine.problem import Matching
from lama.engine.series import FrameSpan, average, open_starts


@dataclass(frozen=True)
class Block:
    """`levels`, one for each channel, `step` and `cuts` are those of the series."""

    levels: tuple[float, ...]
    step: int
    cuts: tuple[FrameSpan, ...]
    matching: Matching
    depth: int
    queries: tuple[range, ...]


def block_neighbours(
    channels: NDArray[np.float64], block: Block
) -> tuple[NDArray[np.int32], NDArray[np.float32]]:
    """Starts and normalised distances, shape (channels, depth, queries).

    They are -1 and infinity where a query has run out of neighbours.
    """
    length, gap, metric = block.matching.length, block.matching.gap, block.matching.metric
    rows = average(channels, block.step)
    clear = open_starts(rows.shape[1], length, block.cuts, block.step)
    starts = np.full((len(rows), block.depth, sum(map(len, block.queries))), -1, np.int32)
    distances = np.full(starts.shape, np.inf, np.float32)
    columns = Columns.of(len(clear), length, metric)
    memory = (columns, Band.of(columns.tiles), Picks.of(columns.tiles))
    for c, (row, level) in enumerate(zip(rows, block.levels, strict=True)):
        w = windows(row, length, clear)
        fresh = cliffs(w.energy, w.usable)
        roughness = _roughness(w, length) if metric == CID else w.energy[:0]
        describe(columns, w.values, w.mean, w.energy, w.usable, fresh, roughness, level)
        for done, run in _runs(block.queries, fresh.nonzero()[0].tolist()):
            if w.usable[run.start] or w.usable[run.start : run.stop : run.step].any():
                where = (run.start, run[-1] + 1, run.step, done)
                nearest(*memory, gap, *where, starts[c], distances[c])
    return starts, distances


def _runs(queries: tuple[range, ...], fresh: list[int]) -> Iterator[tuple[int, range]]:
    """The queries, cut where covariances start afresh, each part after the number before it."""
    done = 0
    for part in queries:
        cuts = {0, *(bisect_left(part, start) for start in fresh), len(part)}
        for a, b in pairwise(sorted(cuts)):
            yield done + a, part[a:b]
        done += len(part)


def _roughness(w: Windows, length: int) -> NDArray[np.float64]:
    """The root of each window's summed squared steps, which is the complexity of `cid`."""
    slope, wobble = moments(np.diff(w.values), length - 1)
    return np.sqrt(np.where(w.usable, wobble + (length - 1) * slope**2, 1.0))
