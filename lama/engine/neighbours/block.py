"""The neighbours of a block of queries, in a few channels, at one length.

They are a pure function of the channels, so any thread or another machine can compute them.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from lama.engine.kernels.columns import Columns
from lama.engine.kernels.nearest import Memory, nearest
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
    # A worker may be handed a read-only array, for which numba would compile again.
    rows = np.require(average(channels, block.step), requirements=("C", "W"))
    clear = open_starts(rows.shape[1], length, block.cuts, block.step)
    queries = np.array([(q.start, q.stop, q.step) for q in block.queries], np.int64)
    size = (len(rows), block.depth, sum(map(len, block.queries)))
    starts, distances = np.empty(size, np.int32), np.empty(size, np.float32)
    memory = Memory.of(Columns.of(clear, length, metric), block.depth, gap)
    nearest(memory, rows, np.array(block.levels), queries, starts, distances)
    return starts, distances
