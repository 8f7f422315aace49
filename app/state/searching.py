"""The search and the curves that follow it, and the motifs picked on those curves."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import lama
from lama import ExtentCurve, Motif, Result
from lama_app.state.jobs import Job
from lama_app.state.wording import length_text

if TYPE_CHECKING:
    from lama_app.state.session import Session

__all__ = ["LONG_WAIT_SECONDS", "Searcher"]

# A search expected to take longer than this waits for the user's word.
LONG_WAIT_SECONDS = 120.0
# Curves expected to take longer than this are drawn on request only.
_CURVE_SECONDS = 30.0
# The EF runs this far past the motif's own k, so that the rise after an elbow shows.
_K_MARGIN = 4
_K_LEAST, _K_MOST = 10, 64
_CURVE_JOBS = ("extent_curve", "channel_curve", "length_curve")


class Searcher:
    """Runs one step at a time: motifs, then EF, then extent over f, then AU-EF.

    The steps share the cores, so each waits for the one that the user looks at sooner. `stale`
    tells that the motifs on screen are from earlier settings, and `compiling` that the search
    waits for its one-time compilation. `draws_curves` is False where curves would take long.
    """

    def __init__(self, session: Session) -> None:
        self._session = session
        self._arguments: dict[str, Any] = {}
        self._last_rank = 0
        self._chosen = False
        self.stale = self.compiling = False
        self.draws_curves = True
        self._settled: dict[str, object] = {}

    def blank(self) -> dict[str, Any]:
        """The session's fields before any search."""
        self._settled.clear()
        self._chosen = self.stale = False
        return {
            **dict.fromkeys(("result", "motif", "rank", "occurrence", *_CURVE_JOBS)),
            "origin": "",
            "failure": "",
            "stopped": False,
            "proposed": False,
        }

    def start(self, *, confirmed: bool = False) -> None:
        """Search. The motifs on screen stay until the first new one arrives."""
        session = self._session
        recording = session.recording
        if recording is None:
            return
        session.jobs.cancel("search", "pick", *_CURVE_JOBS)
        self._arguments = session.common_arguments()
        self._settled.clear()
        self._chosen, self.stale = False, True
        arguments = session.search_arguments()

        def work(job: Job) -> Result | None:
            # Imported here, so that the first screen does not wait for numba.
            from lama.engine.warmup import is_compiled

            estimate = lama.estimate(recording, **{**arguments, "exact": False})
            seconds = estimate.exact_seconds if arguments["exact"] else estimate.seconds
            job.post(self._estimated, estimate, seconds, not is_compiled())
            if seconds > LONG_WAIT_SECONDS and not confirmed:
                job.post(lambda: session.change(**{**self.blank(), "proposed": True}))
                return None
            return lama.find(
                recording,
                **arguments,
                progress=job.progress,
                cancel=job.cancel,
                on_update=lambda result: job.post(self._update, result),
            )

        session.change(estimate=None, proposed=False, failure="", stopped=False)
        session.jobs.run(
            "search",
            work,
            done=self._finish,
            failed=lambda message: session.change(**{**self.blank(), "failure": message}),
            cancelled=lambda: session.change(stopped=True),
            title="Searching",
        )

    def confirm(self, *, exact: bool) -> None:
        """Run the search that was proposed, exactly or the faster way."""
        self._session.change(settings=replace(self._session.settings, exact=exact))
        self.start(confirmed=True)

    def _estimated(self, estimate: lama.Estimate, seconds: float, compiling: bool) -> None:
        self.compiling = compiling
        self.draws_curves = seconds <= _CURVE_SECONDS
        self._session.change(estimate=estimate)

    def _update(self, result: Result) -> None:
        if result.motifs:
            self.stale = self.compiling = False
            self._session.change(result=result, **self._selection(result))

    def _finish(self, result: Result | None) -> None:
        if result is None:
            return
        self.stale = self.compiling = False
        curves = {} if result.motifs else dict.fromkeys(_CURVE_JOBS)
        self._session.change(result=result, **self._selection(result), **curves)
        self._advance()

    def _selection(self, result: Result) -> dict[str, Any]:
        """Follow the best motif as results arrive, until the user chooses one."""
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

    def show(self, motif: Motif | None, *, rank: int | None = None, origin: str = "") -> None:
        """Show a motif, and bring the curves into line with it."""
        session = self._session
        if session.rank is not None:
            self._last_rank = session.rank
        self._chosen = True
        session.jobs.cancel("pick")
        occurrence = session.occurrence if motif == session.motif else None
        session.change(motif=motif, rank=rank, origin=origin, occurrence=occurrence)
        self._advance()

    def leave_pick(self) -> None:
        """Show the listed motif that was shown last."""
        motifs = self._session.result.motifs if self._session.result else ()
        rank = min(self._last_rank, len(motifs) - 1) if motifs else None
        self.show(None if rank is None else motifs[rank], rank=rank)

    def pick_k(self, k: int) -> None:
        """Show the EF's motif with this many repeats."""
        curve = self._session.extent_curve
        if curve and k in curve.ks and (motif := curve.motifs[curve.ks.index(k)]):
            self.show(motif, origin=f"k = {k} on the EF")

    def pick_f(self, f: int) -> None:
        """Show the motif with this many channels."""
        curve = self._session.channel_curve
        if curve and f in curve.fs and (motif := curve.motifs[curve.fs.index(f)]):
            self.show(motif, origin=f"f = {f} on the channel curve")

    def pick_length(self, length: int) -> None:
        """Show the motif at the last elbow of this length's EF."""
        session = self._session
        recording, motif = session.recording, session.motif
        if recording is None:
            return
        key = (length, motif.f if motif else session.settings.f)
        words = length_text(recording, length)

        def done(curve: ExtentCurve) -> None:
            found = {k: motif for k, motif in zip(curve.ks, curve.motifs, strict=True) if motif}
            if not found:
                session.notify(f"Nothing repeats at a length of {words}.")
                return
            k = max((k for k in curve.elbows if k in found), default=min(found))
            self._settled["extent_curve"] = (curve.length, curve.f)
            session.change(extent_curve=curve)
            self.show(found[k], origin=f"{words} on the AU-EF")

        session.jobs.cancel(*_CURVE_JOBS)
        work = self._work(lama.extent_curve, length=length, f=key[1], k_max=self._k_max())
        session.jobs.run("pick", work, done=done, title=f"Searching at {words}")

    def draw_curves(self) -> None:
        """Compute the curves, however long they take."""
        self.draws_curves = True
        self._advance()

    def is_current(self, name: str) -> bool:
        """Whether the session's curve of this name belongs to the motif shown."""
        motif = self._session.motif
        return motif is not None and self._settled.get(name) == _keys(motif)[name]

    def _k_max(self) -> int:
        motif = self._session.motif
        wanted = min(max((motif.k if motif else 0) + _K_MARGIN, _K_LEAST), _K_MOST)
        return self._session.settings.k_max or wanted

    def _work(self, curve: Callable[..., Any], **arguments: Any) -> Callable[[Job], Any]:
        recording, common = self._session.recording, self._arguments
        return lambda job: curve(
            recording, **arguments, **common, progress=job.progress, cancel=job.cancel
        )

    def _advance(self) -> None:
        """Start the first curve that does not belong to the motif shown."""
        session = self._session
        motif = session.motif
        if motif is None or session.jobs.running("search"):
            return
        keys = _keys(motif)
        stale = [name for name, key in keys.items() if self._settled.get(name) != key]
        if not self.draws_curves:
            session.change(**dict.fromkeys(stale))
        if not stale or not self.draws_curves:
            return
        name = stale[0]
        if name == "length_curve" and session.jobs.running(name):
            return

        def settle(curve: Any) -> None:
            self._settled[name] = keys[name]
            session.change(**{name: curve})
            self._advance()

        def failed(message: str) -> None:
            session.notify(message, "warning")
            settle(None)

        session.jobs.cancel(*_CURVE_JOBS)
        work, title = self._curve_work(name, motif)
        session.jobs.run(name, work, done=settle, failed=failed, title=title)

    def _curve_work(self, name: str, motif: Motif) -> tuple[Callable[[Job], Any], str]:
        session = self._session
        if name == "extent_curve":
            work = self._work(
                lama.extent_curve, length=motif.length, f=motif.f, k_max=self._k_max()
            )
            return work, "Drawing the EF"
        if name == "channel_curve":
            return self._work(lama.channel_curve, length=motif.length, k=motif.k), "Trying each f"
        length, k_max = session.search_arguments()["length"], self._k_max()

        def draw(job: Job) -> Any:
            def update(curve: lama.LengthCurve) -> None:
                job.post(lambda: session.change(length_curve=curve))

            arguments = {"length": length, "f": motif.f, "k_max": k_max, "on_update": update}
            return self._work(lama.length_curve, **arguments)(job)

        return draw, "Drawing the AU-EF"


def _keys(motif: Motif) -> dict[str, object]:
    """What each curve depends on, in the order in which they are drawn."""
    return {
        "extent_curve": (motif.length, motif.f),
        "channel_curve": (motif.length, motif.k),
        # The AU-EF costs a search, so it is drawn once and stays while the user explores.
        "length_curve": "drawn",
    }
