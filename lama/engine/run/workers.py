"""What computes the tasks of a search on this machine: its threads, or the user's executor."""

import os
from collections.abc import Callable
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from functools import cache
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

_Out = TypeVar("_Out")


def cores() -> int:
    """The number of cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@cache
def _threads() -> ThreadPoolExecutor:
    return ThreadPoolExecutor(cores(), thread_name_prefix="lama")


if hasattr(os, "register_at_fork"):
    # A forked child inherits the pool but none of its threads.
    os.register_at_fork(after_in_child=_threads.cache_clear)


class Workers:
    """Runs tasks on an executor; by default on the threads that all searches share."""

    def __init__(self, executor: Executor | None = None) -> None:
        self.executor = executor or _threads()
        # Few tasks wait at a time, so that searches take turns and a cancelled one ends at once.
        self.in_flight = 2 * cores()

    def share(self, rows: NDArray[np.float64], digests: tuple[bytes, ...]) -> Any:
        """Something whose slices can be passed to a task in place of those of these channels."""
        return rows

    def submit(self, function: Callable[..., _Out], *args: Any) -> Future[_Out]:
        return self.executor.submit(function, *args)

    def result(self, future: Future[_Out]) -> _Out:
        return future.result()
