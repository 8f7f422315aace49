"""Background work whose callbacks run on the tab's own thread."""

from __future__ import annotations

import logging
import queue
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

from lama import Cancelled, LamaError, Progress

__all__ = ["Activity", "Job", "Jobs", "Post", "explain"]

Post = Callable[[Callable[[], None]], None]

_log = logging.getLogger(__name__)
# Engines report far more often than a progress bar is worth redrawing.
_PROGRESS_SECONDS = 0.2
_REDRAW_SECONDS = 0.2


@dataclass(frozen=True)
class Activity:
    """What a running job has to say. `fraction` is None until it first reports."""

    name: str
    title: str
    fraction: float | None = None
    message: str = ""


class Job:
    """What running work holds: its cancel flag, and the way back to the tab."""

    def __init__(
        self,
        jobs: Jobs,
        name: str,
        title: str | None,
        cancelled: Callable[[], None] | None,
        lasting: bool,
    ) -> None:
        self.name, self.lasting = name, lasting
        self.ended = False
        # While the job is set aside, what it has to say waits here.
        self.missed: list[Callable[[], None]] | None = None
        self.cancel = threading.Event()
        self.activity = Activity(name, title) if title else None
        self.cancelled = cancelled
        self._jobs = jobs
        self._reported = 0.0

    def post(self, callback: Callable[..., object], *arguments: Any) -> None:
        """Call back on the tab's thread, unless the job has been cancelled by then."""

        def deliver() -> None:
            if self.missed is not None:
                self.missed.append(deliver)
            elif not self.cancel.is_set():
                callback(*arguments)

        if not self.cancel.is_set():
            self._jobs.post(deliver)

    def progress(self, progress: Progress) -> None:
        """Report from any thread, as often as you like."""
        now = time.monotonic()
        if self.activity and self.missed is None and now - self._reported >= _PROGRESS_SECONDS:
            self._reported = now
            self.post(self._show, progress)

    def let_the_page_draw(self) -> None:
        """Wait a moment before taking every core, while the browser draws what just changed."""
        if self.cancel.wait(_REDRAW_SECONDS):
            raise Cancelled

    def _show(self, progress: Progress) -> None:
        if self.activity:
            name, title = self.activity.name, self.activity.title
            self.activity = Activity(name, title, progress.fraction, progress.message)
            self._jobs.announce()


class Jobs:
    """Named jobs. A new one cancels the one of its name, which is never heard from again.

    `post` schedules a call on the tab's thread. Without it, calls queue until `wait` runs them.
    """

    def __init__(
        self,
        post: Post | None = None,
        *,
        on_activity: Callable[[tuple[Activity, ...]], None],
        on_error: Callable[[str], None],
    ) -> None:
        self._queue: queue.SimpleQueue[Callable[[], None]] = queue.SimpleQueue()
        self.post: Post = post or self._queue.put
        self._on_activity = on_activity
        self._on_error = on_error
        self._jobs: dict[str, Job] = {}
        self._aside: Job | None = None
        self._closed = self._untold = False

    def run(
        self,
        name: str,
        work: Callable[[Job], Any],
        *,
        done: Callable[[Any], object] | None = None,
        failed: Callable[[str], object] | None = None,
        cancelled: Callable[[], None] | None = None,
        title: str | None = None,
        lasting: bool = False,
    ) -> None:
        """Run `work` on a thread, then `done` with its result or `failed` with a message.

        `cancelled` is called if the job is cancelled rather than replaced. A `lasting` job goes
        on when another recording is shown.
        """
        if self._closed:
            return
        if stale := self._jobs.pop(name, None):
            stale.cancel.set()
        job = self._jobs[name] = Job(self, name, title, cancelled, lasting)

        def finish(callback: Callable[[Any], object] | None, outcome: Any) -> None:
            del self._jobs[name]
            try:
                if callback:
                    callback(outcome)
            finally:
                self.announce()

        def target() -> None:
            try:
                job.post(partial(finish, done, work(job)))
            except Exception as error:
                if not (job.cancel.is_set() and isinstance(error, Cancelled)):
                    job.post(finish, failed or self._on_error, explain(error))
            job.ended = True

        # A daemon, so that Ctrl-C does not wait for a compilation.
        threading.Thread(target=target, name=f"lama-{name}", daemon=True).start()
        self.announce()

    @property
    def shown(self) -> tuple[Activity, ...]:
        """The jobs with a title that are running on the recording shown."""
        return tuple(
            job.activity for job in self._jobs.values() if job.activity and not job.lasting
        )

    @property
    def lasting(self) -> tuple[Activity, ...]:
        """Those that go on when another recording is shown."""
        return tuple(job.activity for job in self._jobs.values() if job.activity and job.lasting)

    def running(self, name: str) -> bool:
        """Whether a job of this name has yet to deliver."""
        return name in self._jobs

    def cancel(self, *names: str) -> None:
        """Cancel these jobs, or all of them."""
        for name in names or tuple(self._jobs):
            if job := self._jobs.pop(name, None):
                job.cancel.set()
                if job.cancelled and not self._closed:
                    job.cancelled()
        self.announce()

    def cancel_all_but_lasting(self) -> None:
        """Cancel the work on the recording shown."""
        if names := [name for name, job in self._jobs.items() if not job.lasting]:
            self.cancel(*names)

    def set_aside(self, name: str) -> Job | None:
        """Let a job run on unheard. Only one does so at a time: the one before is cancelled."""
        job = self._jobs.pop(name, None)
        if job:
            self._drop_aside()
            self._aside, job.missed = job, []
            self.announce()
        return job

    def resume(self, job: Job) -> bool:
        """Hear a job that was set aside again, from where it left off. False if it is gone."""
        if job.cancel.is_set():
            return False
        if job is self._aside:
            self._aside = None
        self._jobs[job.name] = job
        missed, job.missed = job.missed or [], None
        for deliver in missed:
            deliver()
        self.announce()
        return True

    def _drop_aside(self) -> None:
        if self._aside and not self._aside.ended:
            self._aside.cancel.set()
        self._aside = None

    def cancel_shown(self) -> None:
        """Cancel the jobs that have a title."""
        if names := [activity.name for activity in self.shown]:
            self.cancel(*names)

    def close(self) -> None:
        """Cancel everything and start nothing more."""
        self._closed = True
        self._drop_aside()
        self.cancel()

    def announce(self) -> None:
        """Tell the owner what is running, a moment later: one job often hands over to the next."""

        def tell() -> None:
            self._untold = False
            if not self._closed:
                self._on_activity(self.lasting + self.shown)

        if not (self._untold or self._closed):
            self._untold = True
            self.post(tell)

    def wait(self, timeout: float = 300.0, *, until: Callable[[], object] | None = None) -> None:
        """Run queued callbacks until no job is left, or `until` holds. For use without a page."""
        deadline = time.monotonic() + timeout
        while not (until() if until else not (self._jobs or self._untold)):
            try:
                callback = self._queue.get(timeout=max(deadline - time.monotonic(), 0))
            except queue.Empty:
                raise TimeoutError(f"Still running: {', '.join(self._jobs)}") from None
            callback()


def explain(error: Exception) -> str:
    """A sentence for the user. What is our own fault is also logged."""
    if isinstance(error, LamaError):
        return str(error)
    if isinstance(error, MemoryError):
        return "There is not enough memory for this. Try fewer channels or a shorter stretch."
    _log.error("Something went wrong", exc_info=error)
    return f"Something went wrong ({type(error).__name__}: {error}). The terminal has the details."
