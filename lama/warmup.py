"""The one-time compilation of the kernels. `python -m lama.warmup` does it on all cores.

A kernel is compiled by using it on a tiny series. To cover a new one, add such a use to `_ROUNDS`.
"""

from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from threading import Lock

import numpy as np
from numpy.typing import NDArray

from lama.engine.kernels import least_extent, nearest
from lama.engine.kernels.jit import is_ready
from lama.engine.neighbours.table import neighbour_table
from lama.engine.problem import Found
from lama.engine.run.context import Context
from lama.engine.run.workers import cores
from lama.request import Request
from lama.search import find
from lama.similar import find_similar
from lama.summary import summarize

_lock = Lock()


def is_compiled() -> bool:
    """Whether the kernels are in memory or in the disk cache, so that a search starts at once."""
    return all(is_ready(kernel) for kernel in (nearest.nearest, least_extent.least_extent))


def warm_up() -> None:
    """Compile or load the kernels in this process, those of a first search first."""
    with _lock:
        for use in (_hands_off, _paper, _examples):
            use()


def compile_in_parallel() -> None:
    """Fill the disk cache with every kernel. numba compiles one at a time in each process."""
    with ProcessPoolExecutor(min(cores(), max(map(len, _ROUNDS))), get_context("spawn")) as pool:
        for uses in _ROUNDS:
            for future in [pool.submit(use) for use in uses]:
                future.result()


def _series() -> NDArray[np.float64]:
    """Six noisy bursts of one shape, with rests between them."""
    rng = np.random.default_rng(0)
    burst = np.pad(rng.normal(size=(2, 40)).cumsum(axis=1), ((0, 0), (10, 10)))
    return np.tile(burst, 6) + rng.normal(0, 0.05, (2, 360))


def _table() -> None:
    problem = Request.of(_series()).problem
    neighbour_table(problem.series, problem.matching(16), 2, Context.of())


def _reasons() -> None:
    Request.of(_series()).motif(Found(40, (10, 70), (0, 1)))


def _hands_off() -> None:
    find(_series())
    find(_series(), length=40)


def _paper() -> None:
    find(_series(), length=40, method="paper")


def _examples() -> None:
    find_similar(_series(), [(10, 50)])


def _summary() -> None:
    summarize(_series())


def _competitors() -> None:
    find(_series(), length=40, k=3, f=1, method="kmotifs-all")


# The uses of one round run side by side, the most urgent first. They share no kernel but those of
# an earlier round, or two processes would compile the same one.
_ROUNDS: tuple[tuple[Callable[[], None], ...], ...] = (
    (_table, _reasons),
    (_hands_off, _paper, _examples, _summary, _competitors),
)


if __name__ == "__main__":
    compile_in_parallel()
