"""The curves of the motif shown, and the motifs picked on them."""

from __future__ import annotations

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, Any

import lama
from lama import Estimate, ExtentCurve, LengthCurve, Motif, Recording
from lama.settings import SHORTEST, default_lengths
from lama_app.state.jobs import Job

if TYPE_CHECKING:
    from lama_app.state.session import Session

__all__ = ["Curves"]

# Each is a field of the session, a function of the library and a job. They are drawn in this order.
_TITLES = {
    "extent_curve": "Drawing the EF",
    "channel_curve": "Trying each f",
    "length_curve": "Drawing the AU-EF",
}
# A curve expected to take longer than this is drawn on request only.
_SLOW_SECONDS = 45.0
# A growing curve is redrawn this often. The browser needs the same cores for that.
_GROWTH_SECONDS = 0.6
# The EF runs this far past the motif's own k, so that the rise after an elbow shows.
_K_MARGIN = 4
_K_LEAST, _K_MOST = 10, 64
# An elbow is marked if the step after it is this share of the EF's whole rise.
_LEAST_JUMP, _MOST_ELBOWS = 0.1, 3
# Each f costs a scan, so the curve over f stops here, or some steps on if the motif's f is near.
_F_USUAL, _F_MARGIN, _F_STEP = 24, 4, 8


@dataclass(frozen=True)
class _Drawn:
    """The curves of a reading that is not shown, and what each was drawn for."""

    curves: dict[str, Any]
    drawn_for: dict[str, object]


class Curves:
    """Computes one curve at a time, after the search: all of them want every core.

    `slow` has the estimated seconds of the curves that would take too long to draw unasked.
    """

    def __init__(self, session: Session) -> None:
        self.slow: dict[str, float] = {}
        self._asked: set[str] = set()
        self._session = session
        self._arguments: dict[str, Any] = {}
        self._labelled: tuple[tuple[float, float], ...] = ()
        self._other_readings: dict[Recording | None, _Drawn] = {}
        self._drawn_for: dict[str, object] = {}
        self._drawing: object = None
        self._wish: Callable[[], None] | None = None

    @property
    def outdated(self) -> bool:
        """Whether a search now would cover other places, as after a change to the labels."""
        session = self._session
        return session.settings.scope == "unlabelled" and self._labelled != session.labelled

    def blank(self) -> dict[str, None]:
        """The session's fields before any curve."""
        self._drawn_for.clear()
        return dict.fromkeys(_TITLES)

    def restart(self) -> None:
        """The settings have changed. Only the curve over f outlasts another f, k or length."""
        self._session.jobs.cancel("pick", *_TITLES)
        self._labelled = self._session.labelled
        self._other_readings.clear()
        before, self._arguments = self._arguments, self._session.common_arguments()
        kept = "channel_curve" if before == self._arguments else None
        self._drawn_for = {name: key for name, key in self._drawn_for.items() if name == kept}
        self.slow.clear()
        self._asked.clear()
        self._wish = None

    def turn_to(self, reading: Recording | None) -> dict[str, Any]:
        """Put the curves away for another reading's, and return the session's fields for those."""
        session = self._session
        session.jobs.cancel("pick", *_TITLES)
        curves = {name: getattr(session, name) for name in _TITLES}
        self._other_readings[session.recording] = _Drawn(curves, self._drawn_for)
        drawn = self._other_readings.pop(reading, _Drawn(dict.fromkeys(_TITLES), {}))
        self._drawn_for, self._arguments = drawn.drawn_for, {}
        self.slow.clear()
        self._asked.clear()
        self._wish = None
        return drawn.curves

    def draw(self, name: str) -> None:
        """Compute this curve, however long it takes."""
        self._asked.add(name)
        self.slow.pop(name, None)
        self.advance()

    def follow(self) -> None:
        """Another motif is shown, which overrides any pick that is still on its way."""
        self._session.jobs.cancel("pick")
        self._wish = None
        self.advance()

    def is_current(self, name: str) -> bool:
        """Whether the session's curve of this name belongs to the motif shown."""
        motif = self._session.motif
        return motif is not None and self._drawn_for.get(name) == self._key(name, motif)

    def motif_with(self, *, k: int | None = None, f: int | None = None) -> Motif | None:
        """The motif with this k or f, from a curve that was drawn under the present settings."""
        by_k, by_f = self._session.extent_curve, self._session.channel_curve
        if by_k and k in by_k.ks and "extent_curve" in self._drawn_for:
            return by_k.motifs[by_k.ks.index(k)]
        if by_f and f in by_f.fs and "channel_curve" in self._drawn_for:
            return by_f.motifs[by_f.fs.index(f)]
        return None

    def pick_k(self, k: int) -> None:
        """Show the EF's motif with this many repeats, as soon as the EF is drawn."""
        if not self.is_current("extent_curve"):
            self._wait_for("extent_curve", partial(self.pick_k, k))
        elif motif := self.motif_with(k=k):
            self._session.show_motif(motif, f"k = {k} on the EF")

    def pick_f(self, f: int) -> None:
        """Show the motif with this many channels. The AU-EF is drawn again for them."""
        if not self.is_current("channel_curve"):
            self._wait_for("channel_curve", partial(self.pick_f, f))
        elif motif := self.motif_with(f=f):
            self._session.jobs.cancel("length_curve")
            self._drawn_for.pop("length_curve", None)
            self._session.show_motif(motif, f"f = {f} on its curve")

    def pick_length(self, length: int) -> None:
        """Show the motif at the last elbow of this length's EF."""
        session = self._session
        recording, motif = session.recording, session.motif
        if recording is None or motif is None:
            return
        words = recording.format_length(length)

        def done(curve: ExtentCurve) -> None:
            found = {k: each for k, each in zip(curve.ks, curve.motifs, strict=True) if each}
            if not found:
                session.notify(f"Nothing repeats at a length of {words}.")
                self.advance()
                return
            picked = found[max((k for k in curve.elbows if k in found), default=min(found))]
            self._drawn_for["extent_curve"] = self._key("extent_curve", picked)
            session.show_motif(picked, "from the AU-EF")
            session.change(extent_curve=curve)

        session.jobs.cancel(*_TITLES)
        work = self._work(
            "extent_curve", True, True, length=length, f=motif.f, k_max=self._k_max(motif)
        )
        session.jobs.run("pick", work, done=done, title=f"Searching at {words}")

    def advance(self, at_once: bool = False) -> None:
        """Start on the first curve that does not belong to the motif shown.

        Unless `at_once`, the page first gets a moment to draw that motif.
        """
        session = self._session
        motif = session.motif
        if motif is None or session.jobs.running("search") or session.jobs.running("pick"):
            return
        due = (name for name in _TITLES if not self.is_current(name) and name not in self.slow)
        name = next(due, None)
        if name and session.jobs.running(name) and self._drawing == self._key(name, motif):
            return
        session.jobs.cancel(*_TITLES)
        if name is None:
            return

        def settle(curve: Any) -> None:
            if isinstance(curve, Estimate):
                self.slow[name] = curve.seconds
                curve = None
            else:
                self._drawn_for[name] = self._key(name, motif)
            self.advance(at_once=self._wish is None)
            session.change(**{name: curve})
            wish, self._wish = self._wish, None
            if wish:
                wish()

        def failed(message: str) -> None:
            session.notify(message, "warning")
            settle(None)

        self._drawing = self._key(name, motif)
        work = self._work(name, name in self._asked, at_once, **self._own_arguments(name, motif))
        session.jobs.run(name, work, done=settle, failed=failed, title=_TITLES[name])

    def _wait_for(self, name: str, pick: Callable[[], None]) -> None:
        self._wish = pick
        self.draw(name)

    def _k_max(self, motif: Motif) -> int:
        return min(self._session.settings.k_max or max(motif.k + _K_MARGIN, _K_LEAST), _K_MOST)

    def _fs(self, motif: Motif) -> tuple[int, int] | None:
        recording, searched = self._session.recording, self._session.reading_settings.channels
        last = max(_F_USUAL, math.ceil((motif.f + _F_MARGIN) / _F_STEP) * _F_STEP)
        return (1, last) if recording and len(searched or recording.channels) > last else None

    def _lengths(self, motif: Motif) -> int | tuple[int, int] | None:
        """The AU-EF's lengths: the user's, or the usual ones widened to the reading's motifs."""
        session = self._session
        asked, recording = session.reading_settings.searching()["length"], session.recording
        if asked or recording is None:
            return asked
        first, stop = session.reading_settings.common(recording, ())["within"] or (
            0,
            recording.frames,
        )
        own = [it for each in session.lists if each.recording is recording for it in each.motifs]
        usual = default_lengths(stop - first)
        lengths = [*usual, *(max(it.length, SHORTEST) for it in (motif, *own))]
        return None if (min(lengths), max(lengths)) == usual else (min(lengths), max(lengths))

    def _key(self, name: str, motif: Motif) -> object:
        """What a curve depends on. The AU-EF costs a search, so it outlasts every pick on it."""
        if name == "extent_curve":
            return motif.length, motif.f
        if name == "length_curve":
            return {"length": self._lengths(motif)}
        return self._own_arguments(name, motif)

    def _own_arguments(self, name: str, motif: Motif) -> dict[str, Any]:
        if name == "channel_curve":
            return {
                "length": motif.length,
                "k": min(max(motif.k, 2), _K_MOST),
                "f": self._fs(motif),
            }
        return {
            "length": motif.length if name == "extent_curve" else self._lengths(motif),
            "f": motif.f,
            "k_max": self._k_max(motif),
        }

    def _work(self, name: str, asked: bool, at_once: bool, **own: Any) -> Callable[[Job], Any]:
        """Work that gives a curve, or only its estimate if it is slow and nobody asked for it."""
        session = self._session
        recording = session.recording
        # The labels of the moment of the search, so that the curves agree with its motifs.
        self._arguments = session.reading_settings.common(recording, self._labelled)
        arguments = {**self._arguments, **own}
        # A first AU-EF grows on screen. A later one replaces the old curve when it is whole.
        grows = name == "length_curve" and session.length_curve is None

        def work(job: Job) -> Any:
            shown = time.monotonic()

            def update(curve: LengthCurve) -> None:
                nonlocal shown
                if time.monotonic() - shown > _GROWTH_SECONDS:
                    shown = time.monotonic()
                    job.post(lambda: session.change(length_curve=curve))

            if not (asked or at_once):
                job.let_the_page_draw()
            # A sketch of the AU-EF has a fixed budget, however long the recording.
            if not asked and (name != "length_curve" or arguments.get("exact")):
                estimate = lama.estimate(recording, method="paper", **arguments)
                if estimate.seconds > _SLOW_SECONDS:
                    return estimate
            extra = {"on_update": update} if grows else {}
            draw = getattr(lama, name)
            curve = draw(recording, **arguments, **extra, progress=job.progress, cancel=job.cancel)
            return _with_clear_elbows(curve) if name == "extent_curve" else curve

        return work


def _with_clear_elbows(curve: ExtentCurve) -> ExtentCurve:
    """The paper's rule takes every ripple of a smooth EF for an elbow. Keep the real jumps."""
    finite = [extent for extent in curve.extents if math.isfinite(extent)]
    extents = dict(zip(curve.ks, curve.extents, strict=True))
    jumps = {k: extents[k + 1] - extents[k] for k in curve.elbows}
    least = _LEAST_JUMP * (max(finite, default=0) - min(finite, default=0))
    clear = sorted((k for k in jumps if jumps[k] >= least), key=jumps.__getitem__)[-_MOST_ELBOWS:]
    return replace(curve, elbows=tuple(sorted(clear)))
