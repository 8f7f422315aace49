"""The three curves that explain the motif and pick another: AU-EF, EF, and extent over f."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import partial
from typing import Any, ClassVar

from lama import Motif, Recording
from lama_app.state.session import Session
from lama_app.state.wording import count_text, length_unit, wait_text
from lama_app.views.component import Actions
from lama_app.views.search.card import Card
from lama_app.views.search.curve_plot import CurvePlot, Guide, Points, Ring

__all__ = ["ChannelCard", "ExtentCard", "LengthCard"]


class _CurveCard(ABC):
    """Shows the session's field of the name `field`, and rings the motif's place on it."""

    field: ClassVar[str]
    caption: ClassVar[dict[str, Any]]
    logarithmic: ClassVar[bool] = False
    weight: ClassVar[float] = 1

    def __init__(self, session: Session) -> None:
        self._session = session
        self._plot = CurvePlot(self.field, self._pick, logarithmic=self.logarithmic)
        actions: Actions = {"step": self._step, "draw": lambda: session.curves.draw(self.field)}
        self.card = Card(self._plot.pane, self.caption, actions, self.weight)
        session.on(lambda: self._plot.style(session.dark), "dark")
        session.on(self._draw, self.field, "motif", "rank", "lists", "scale")
        session.on(self._describe, self.field, "motif", "activities")

    @abstractmethod
    def _points(self, recording: Recording, curve: Any) -> Points: ...

    @abstractmethod
    def _place(self, recording: Recording, motif: Motif) -> tuple[int, float, str]:
        """The motif's key and x on this curve, and its value in words."""

    @abstractmethod
    def _pick(self, key: int) -> None: ...

    def _draw(self) -> None:
        session = self._session
        recording, motif, curve = session.recording, session.motif, getattr(session, self.field)
        if recording is None or curve is None:
            return
        x = self._place(recording, motif)[1] if motif else None
        ring = None if x is None else Ring(x, self._own_extent(), session.colour)
        self._plot.show(self._points(recording, curve), ring, self._guides(recording))

    def _own_extent(self) -> float | None:
        """The motif's extent, where this curve is of extents and has a point to compare it with."""
        session = self._session
        if session.recording and session.motif and session.curves.is_current(self.field):
            key = self._place(session.recording, session.motif)[0]
            keys = self._keys(getattr(session, self.field))
            if key in keys and math.isfinite(session.motif.extent):
                return session.motif.extent
        return None

    def _keys(self, curve: Any) -> Sequence[int]:
        """The keys at which the curve has an extent."""
        return ()

    def _guides(self, recording: Recording) -> tuple[Guide, ...]:
        return ()

    def _extent_tip(self, what: str, extent: float, *, own: bool) -> str:
        """The curve has the tightest set of each size, which need not be the motif shown."""
        if not math.isfinite(extent):
            return f"{what}: unavailable"
        motif = self._own_extent() if own else None
        if motif is None or f"{motif:,.5g}" == f"{extent:,.5g}":
            return f"{what}: extent {extent:,.5g}"
        name = self._session.motif_name
        return f"{what}: {name} has extent {motif:,.5g}; the tightest set has {extent:,.5g}"

    def _note(self) -> str:
        """A sentence over the curve."""
        return ""

    def _neighbours(self) -> tuple[int | None, int | None]:
        session = self._session
        if not (session.recording and session.motif and getattr(session, self.field)):
            return None, None
        here, keys = self._place(session.recording, session.motif)[0], self._plot.points.possible
        below = max((key for key in keys if key < here), default=None)
        return below, min((key for key in keys if key > here), default=None)

    def _step(self, step: int) -> None:
        if (key := self._neighbours()[step > 0]) is not None:
            self._pick(key)

    def _describe(self) -> None:
        session = self._session
        recording, motif = session.recording, session.motif
        points, drawn = self._plot.points, getattr(session, self.field) is not None
        current = session.curves.is_current(self.field)
        seconds = session.curves.slow.get(self.field)
        offer = bool(motif and not current and (seconds or not session.jobs.shown))
        if offer:
            empty = f"This takes {wait_text(seconds)}." if seconds else "Not drawn yet."
        elif drawn or current:
            empty = "" if drawn and points.possible else "Too few repeats fit to draw this curve."
        else:
            empty = "On its way…" if session.jobs.shown else "No motif yet."
        tips = zip(points.keys, points.tips, strict=True)
        self.card.state = {
            "value": self._place(recording, motif)[2] if recording and motif else "",
            "steps": [key is not None for key in self._neighbours()],
            "stale": not current,
            "empty": empty,
            "offer": offer,
            "note": self._note() if drawn and current and not empty else "",
            "summary": "; ".join(tip for key, tip in tips if key in points.marked),
        }


def _finite(values: Sequence[float]) -> tuple[float | None, ...]:
    return tuple(value if math.isfinite(value) else None for value in values)


class LengthCard(_CurveCard):
    """AU-EF over length."""

    field = "length_curve"
    logarithmic = True
    weight = 1.16
    caption: ClassVar[dict[str, Any]] = {
        "title": "Length",
        "symbol": "AU-EF",
        "help": "The area under the EF at each length: a dip (◆) is a length at which something "
        "repeats cleanly. Click for an exact search at that length. Dashed lines are the scales.",
        "noun": ["a shorter length", "a longer length"],
    }

    def _unit(self, recording: Recording) -> tuple[float, str]:
        curve = self._session.length_curve
        lengths = curve.lengths if curve and curve.lengths else (1,)
        return length_unit(recording, math.sqrt(lengths[0] * lengths[-1]))

    def _points(self, recording: Recording, curve: Any) -> Points:
        size, unit = self._unit(recording)
        tips = (
            recording.format_length(length)
            + (": unavailable" if math.isnan(area) else ", suggested" * (length in curve.minima))
            + " (approximate)" * curve.approximate
            for length, area in zip(curve.lengths, curve.areas, strict=True)
        )
        xs = tuple(length / size for length in curve.lengths)
        ys = _finite(curve.areas)
        axes = f"{'≈ ' * curve.approximate}area over length, {unit}"
        return Points(curve.lengths, xs, ys, curve.minima, tuple(tips), axes)

    def _place(self, recording: Recording, motif: Motif) -> tuple[int, float, str]:
        x = motif.length / self._unit(recording)[0]
        return motif.length, x, recording.format_length(motif.length, motif.starts)

    def _guides(self, recording: Recording) -> tuple[Guide, ...]:
        session, size = self._session, self._unit(recording)[0]
        return tuple(
            Guide(
                recording.length_of(each.duration) / size,
                recording.format_duration(each.duration),
                place == session.scale,
                partial(session.select_scale, place),
            )
            for place, each in enumerate(session.lists)
            if each.number and each.duration > 0
        )

    def _pick(self, key: int) -> None:
        self._session.curves.pick_length(key)


class ExtentCard(_CurveCard):
    """The extent function, over k."""

    field = "extent_curve"
    caption: ClassVar[dict[str, Any]] = {
        "title": "Repeats",
        "symbol": "EF",
        "help": "How far apart the best k occurrences are: at an elbow (◆) one more would be a "
        "much worse match. Click to pick that many.",
        "noun": ["fewer repeats", "more repeats"],
    }

    def _points(self, recording: Recording, curve: Any) -> Points:
        own = self._session.motif and self._session.motif.k
        tips = (
            self._extent_tip(f"{k} repeats" + ", elbow" * (k in curve.elbows), extent, own=k == own)
            for k, extent in zip(curve.ks, curve.extents, strict=True)
        )
        ys = _finite(curve.extents)
        return Points(curve.ks, curve.ks, ys, curve.elbows, tuple(tips), "extent over repeats, k")

    def _place(self, recording: Recording, motif: Motif) -> tuple[int, float, str]:
        return motif.k, motif.k, f"k = {motif.k}"

    def _keys(self, curve: Any) -> Sequence[int]:
        return curve.ks if curve else ()

    def _note(self) -> str:
        motif, curve = self._session.motif, self._session.extent_curve
        if motif and curve and motif.k > curve.ks[-1]:
            return f"k = {motif.k:,} is off this chart, which ends at {curve.ks[-1]}."
        return ""

    def _pick(self, key: int) -> None:
        self._session.curves.pick_k(key)


class ChannelCard(_CurveCard):
    """Extent over f."""

    field = "channel_curve"
    weight = 0.92
    caption: ClassVar[dict[str, Any]] = {
        "title": "Channels",
        "help": "How far apart the occurrences are in the best f channels: it climbs steeply once "
        "channels that do not carry the motif are added. Click to pick that many.",
        "noun": ["fewer channels", "more channels"],
    }

    def _points(self, recording: Recording, curve: Any) -> Points:
        own = self._session.motif and self._session.motif.f
        tips = (
            self._extent_tip(count_text(f, "channel"), extent, own=f == own)
            for f, extent in zip(curve.fs, curve.extents, strict=True)
        )
        return Points(
            curve.fs, curve.fs, _finite(curve.extents), (), tuple(tips), "extent over channels, f"
        )

    def _place(self, recording: Recording, motif: Motif) -> tuple[int, float, str]:
        return motif.f, motif.f, f"f = {motif.f}"

    def _keys(self, curve: Any) -> Sequence[int]:
        motif = self._session.motif
        return curve.fs if curve and motif and curve.k == motif.k else ()

    def _pick(self, key: int) -> None:
        self._session.curves.pick_f(key)
