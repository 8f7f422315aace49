"""The zoomable timeline: strips that share one range of the recording's own time."""

from __future__ import annotations

from datetime import UTC
from typing import Any

import param
from bokeh.models import Range1d
from panel.custom import Child, Children

from lama import Recording
from lama_app.state.labels.corrections import Corrections
from lama_app.state.session import Session
from lama_app.state.timeline.viewport import Viewport
from lama_app.state.wording import span_text
from lama_app.views.component import Component, script, styles
from lama_app.views.timeline.channel_strip import ChannelStrip
from lama_app.views.timeline.motif_lanes import MotifLanes
from lama_app.views.timeline.overview import Overview
from lama_app.views.timeline.sound_strip import SoundStrip

__all__ = ["Timeline"]

# Pixels for the names to the left of every strip's plot. The figure of a take needs room too.
_LEAST_GUTTER = 128
_MOST_GUTTER = {"table": 216, "motion": 156}
_SOUND_GUTTER = 144
_FEWEST_FRAMES = 10


class Timeline(Component):
    """From the top: the overview, the sound, the motifs, other views' lanes, and the channels."""

    transport = Child()
    overview = Child()
    strips = Children()
    footer = Child()
    x_range = param.Parameter()
    wanted = param.Dict(default={"id": 0})

    _esm = script("timeline/timeline.js")
    _stylesheets = styles("timeline/timeline.css")

    def __init__(self, session: Session, corrections: Corrections) -> None:
        super().__init__(
            {
                "view": self._moved,
                "select": self._select,
                "search_here": lambda: session.set_scope("stretch"),
            },
            x_range=Range1d(start=0, end=1, tags=[1, 1], name="view"),
            sizing_mode="stretch_both",
        )
        self._session = session
        session.on(self._request_view, "loaded", "focus")
        session.on(self._show, "recording", "stretch", "settings")
        self.overview = Overview(session).strip
        self.strips = [
            SoundStrip(session, self.x_range),
            MotifLanes(session, corrections, self.x_range),
            ChannelStrip(session, self.x_range).strip,
        ]

    def add(self, view: Any) -> None:
        """Place a view above the channels. It leaves --lama-gutter and --lama-margin free."""
        self.strips = [*self.strips[:-1], view, self.strips[-1]]

    def _select(self, span: list[float] | None) -> None:
        self._session.select_stretch((span[0], span[1]) if span else None)

    def _moved(self, request: int, start: float, end: float, pixels: int) -> None:
        # A report that crossed a newer request on its way is about a view that is gone.
        if request == self.wanted["id"] and end > start:
            self._session.change(viewport=Viewport(start, end, pixels))

    def _request_view(self) -> None:
        """The browser sets the range: its ends and its limits must change in one step."""
        recording, viewport = self._session.recording, self._session.viewport
        duration = recording.duration if recording else 1.0
        narrowest = recording.duration_of(_FEWEST_FRAMES) if recording else 1.0
        self.wanted = {
            "id": self.wanted["id"] + 1,
            "range": {
                "start": viewport.start,
                "end": viewport.end,
                "tags": [duration, min(narrowest, duration)],
            },
        }

    def _show(self) -> None:
        session = self._session
        recording, stretch = session.recording, session.stretch
        self.state = {
            "axis": _axis(recording),
            "gutter": _gutter(recording) if recording else _LEAST_GUTTER,
            "playable": bool(recording and recording.kind != "table"),
            "stretch": stretch,
            "stretch_text": span_text(recording, *stretch) if recording and stretch else "",
            "searching_stretch": session.settings.scope == "stretch",
        }


def _gutter(recording: Recording) -> int:
    if recording.sound:
        return _SOUND_GUTTER
    wanted = 60 + 7 * max(map(len, recording.channels))
    return min(max(wanted, _LEAST_GUTTER), _MOST_GUTTER[recording.kind])


def _axis(recording: Recording | None) -> dict[str, Any]:
    origin = recording.to_date(0) if recording and recording.rate else None
    return {
        "timed": bool(recording and recording.rate),
        # The axis shows the dates as the file wrote them, whatever the browser's time zone.
        "origin": origin and origin.replace(tzinfo=UTC).timestamp(),
    }
