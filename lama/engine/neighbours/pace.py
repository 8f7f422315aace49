"""How long work takes on this machine. Only estimates use it, so no result depends on it."""

import math
import time
from functools import lru_cache, partial
from statistics import fmean

import numpy as np

from lama.engine.kernels.distances import ZED
from lama.engine.kernels.jit import is_ready
from lama.engine.kernels.nearest import nearest
from lama.engine.neighbours.block import Block, block_neighbours
from lama.engine.neighbours.table import effort
from lama.engine.problem import Matching
from lama.engine.run.context import Context
from lama.engine.run.workers import cores

# Seconds per cell swept, on one core with AVX2.
_USUAL = 0.25e-9
# A shorter wait is not worth the tenth of a second that a trial takes.
_NOTABLE_SECONDS = 10
# A machine's speed changes with its heat, its power plan and what shares its cores.
_KEPT_SECONDS = 60
# A search's speed goes with this power of the trial's: much of it gains less from wide vectors,
# and loses less on a shared core, than the kernel does.
_FOLLOWS = 2 / 3
_FRAMES, _LENGTH, _DEPTH, _ROUNDS = 4000, 40, 12, 8


def seconds_per_cell(cells: float) -> float:
    """With all cores at work. It is measured if this many cells make a long wait."""
    usual = _USUAL / cores()
    if cells * usual < _NOTABLE_SECONDS or not is_ready(nearest):
        return usual
    return usual * math.pow(_measured(time.monotonic() // _KEPT_SECONDS) / _USUAL, _FOLLOWS)


@lru_cache(maxsize=1)
def _measured(_period: float) -> float:
    """On one core, while all are busy. The first round may load the kernel, and is left out."""
    count = _FRAMES - _LENGTH + 1
    block = Block((0.0,), 1, (), Matching(_LENGTH, _LENGTH // 2, ZED), _DEPTH, (range(count),))
    seconds = Context.of().map(partial(_trial, block), range(_ROUNDS * cores()))[cores() :]
    return fmean(seconds) / effort(block.queries, count, _LENGTH, _DEPTH)


def _trial(block: Block, seed: int) -> float:
    """Processor time, as the page is often being drawn beside the trial."""
    channel = np.random.default_rng(seed).normal(size=(1, _FRAMES))
    start = time.thread_time()
    block_neighbours(channel, block)
    return time.thread_time() - start
