"""The search, and which of its motifs is shown."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Any

from param.parameterized import batch_call_watchers

import lama
from lama import Estimate, Motif, Result
from lama_app.state.jobs import Job

if TYPE_CHECKING:
    from lama_app.state.session import Session

__all__ = ["Searcher"]

# A search expected to take longer than this waits for the user's word.
_LONG_WAIT_SECONDS = 120.0


class Searcher:
    """Shows the best motif so far, until the user chooses another.

    `stale` tells that the listed motifs are from earlier settings, and `compiling` that the search
    waits for its one-time compilation.
    """

    def __init__(self, session: Session) -> None:
        self.stale = self.compiling = False
        self._session = session
        self._last_rank = 0
        self._chosen = False

    def blank(self) -> dict[str, Any]:
        """The session's fields before any search."""
        self._chosen = self.stale = False
        return {
            **dict.fromkeys(("result", "motif", "rank", "occurrence")),
            **self._session.curves.blank(),
            "origin": "",
            "failure": "",
            "stopped": False,
            "proposed": False,
        }

    def start(self, *, confirmed: bool = False, preview: Motif | None = None) -> None:
        """Search. Until the first new motif arrives, `preview` is shown, or else the old one."""
        session = self._session
        recording = session.recording
        if recording is None:
            return
        session.curves.restart()
        self._chosen, self.stale = False, True
        arguments = session.search_arguments()

        def work(job: Job) -> Result | None:
            # Imported here, so that the first screen does not wait for numba.
            from lama.warmup import is_compiled

            if preview:
                job.let_the_page_draw()
            estimate = lama.estimate(recording, **{**arguments, "exact": False})
            seconds = estimate.exact_seconds if arguments["exact"] else estimate.seconds
            job.post(self._estimated, estimate, not is_compiled())
            if seconds > _LONG_WAIT_SECONDS and not confirmed:
                job.post(lambda: session.change(**{**self.blank(), "proposed": True}))
                return None
            return lama.find(
                recording,
                **arguments,
                progress=job.progress,
                cancel=job.cancel,
                on_update=lambda result: job.post(self._update, result),
            )

        session.jobs.run(
            "search",
            work,
            done=self._finish,
            failed=lambda message: session.change(**{**self.blank(), "failure": message}),
            cancelled=lambda: session.change(stopped=True),
            title="Searching",
        )
        shown = {"motif": preview, "rank": None, "occurrence": None, "origin": "a first look"}
        session.change(
            estimate=None, proposed=False, failure="", stopped=False, **(shown if preview else {})
        )

    def confirm(self, *, exact: bool) -> None:
        """Search exactly or the faster way, however long it takes."""
        self._session.change(settings=replace(self._session.settings, exact=exact))
        self.start(confirmed=True)

    def show(self, motif: Motif | None, *, rank: int | None = None, origin: str = "") -> None:
        """Show a motif, and bring the curves into line with it."""
        session = self._session
        if session.rank is not None:
            self._last_rank = session.rank
        self._chosen = True
        occurrence = session.occurrence if motif == session.motif else None
        # The views hear of the motif once its curves are on their way.
        with batch_call_watchers(session):
            session.change(motif=motif, rank=rank, origin=origin, occurrence=occurrence)
            session.curves.follow()

    def leave_pick(self) -> None:
        """Show the listed motif that was shown last."""
        motifs = self._session.result.motifs if self._session.result else ()
        rank = min(self._last_rank, len(motifs) - 1) if motifs else None
        self.show(None if rank is None else motifs[rank], rank=rank)

    def _estimated(self, estimate: Estimate, compiling: bool) -> None:
        self.compiling = compiling
        self._session.change(estimate=estimate)

    def _update(self, result: Result) -> None:
        if result.motifs:
            self.stale = self.compiling = False
            self._session.change(result=result, **self._selection(result))

    def _finish(self, result: Result | None) -> None:
        if result is None:
            return
        self.stale = self.compiling = False
        curves = {} if result.motifs else self._session.curves.blank()
        with batch_call_watchers(self._session):
            self._session.change(result=result, **self._selection(result), **curves)
            self._session.curves.advance()

    def _selection(self, result: Result) -> dict[str, Any]:
        session = self._session
        if self._chosen and session.rank is None:
            return {}
        rank = min(session.rank or 0, len(result.motifs) - 1) if self._chosen else 0
        if self._chosen and session.motif in result.motifs:
            rank = result.motifs.index(session.motif)
        motif = result.motifs[rank] if result.motifs else None
        return {
            "motif": motif,
            "rank": rank if motif else None,
            "origin": "",
            "occurrence": session.occurrence if motif == session.motif else None,
        }
