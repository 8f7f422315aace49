"""Where work runs, how far it has come, and whether it is still wanted."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from dataclasses import dataclass, replace
from itertools import islice
from threading import Event
from typing import Any, TypeVar

from lama.engine.run.dask import cluster_workers
from lama.engine.run.workers import Workers
from lama.errors import Cancelled
from lama.progress import Progress, ProgressCallback

_Item = TypeVar("_Item")
_Out = TypeVar("_Out")
_POLL_SECONDS = 0.05


@dataclass(frozen=True)
class Context:
    """One call's workers, its slice of the progress bar, and its cancel flag."""

    workers: Workers
    progress: ProgressCallback | None = None
    cancel: Event | None = None
    low: float = 0.0
    high: float = 1.0
    message: str = "Searching"

    @classmethod
    def of(
        cls,
        executor: Any = None,
        scheduler: str | None = None,
        progress: ProgressCallback | None = None,
        cancel: Event | None = None,
    ) -> Context:
        """Run on threads, on an executor, on a Dask client, or on the cluster at an address."""
        if scheduler is None and (executor is None or isinstance(executor, Executor)):
            return cls(Workers(executor), progress, cancel)
        return cls(cluster_workers(executor, scheduler), progress, cancel)

    def check(self) -> None:
        if self.cancel is not None and self.cancel.is_set():
            raise Cancelled

    def checked(self, items: Iterable[_Item]) -> Iterator[_Item]:
        """The items, for as long as the work is wanted."""
        for item in items:
            self.check()
            yield item

    def report(self, fraction: float, message: str | None = None) -> None:
        self.check()
        if self.progress is not None:
            self.progress(Progress(self._at(fraction), message or self.message))

    def part(self, low: float, high: float, message: str | None = None) -> Context:
        message = message or self.message
        return replace(self, low=self._at(low), high=self._at(high), message=message)

    def map(self, function: Callable[[_Item], _Out], items: Iterable[_Item]) -> list[_Out]:
        """`function` of each item, in order, computed on this machine's threads."""
        calls = [(item,) for item in items]
        done = dict(replace(self, workers=Workers()).run(function, calls))
        return [done[i] for i in range(len(calls))]

    def run(
        self, function: Callable[..., _Out], calls: list[tuple[Any, ...]]
    ) -> Iterator[tuple[int, _Out]]:
        """Yield the number and result of each call, as the workers finish them."""
        waiting = enumerate(calls)
        running: dict[Future[_Out], int] = {}
        finished = 0
        try:
            while finished < len(calls):
                self.check()
                for number, args in islice(waiting, self.workers.in_flight - len(running)):
                    running[self.workers.submit(function, *args)] = number
                for future in wait(running, _POLL_SECONDS, FIRST_COMPLETED).done:
                    yield running.pop(future), self.workers.result(future)
                    finished += 1
                    self.report(finished / len(calls))
        finally:
            for future in running:
                future.cancel()

    def _at(self, fraction: float) -> float:
        return min(self.low + fraction * (self.high - self.low), self.high)
