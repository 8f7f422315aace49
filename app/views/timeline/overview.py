"""The whole recording in one thin strip. The timeline draws its view on it."""

from __future__ import annotations

import numpy as np
from bokeh.models import ColumnDataSource, Range1d

from lama_app.state.session import Session
from lama_app.state.timeline.sound_picture import frame_picture
from lama_app.state.timeline.traces import channel_order, traces
from lama_app.views.theme import colours
from lama_app.views.timeline.strip import REDRAWN_ALONE, Strip, occurrence_bars

__all__ = ["Overview"]

_COLUMNS = 600


class Overview:
    """Shows the waveform, or else the motif's main channel."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self._traced: object = None
        self.strip = Strip("overview", Range1d(start=0, end=1), height=26)
        self.strip.show_rows([{"name": "Whole recording"}])
        plot = self.strip.figure
        self._wave = ColumnDataSource({"x": [], "y": []})
        self._line = ColumnDataSource({"x": [], "y": []})
        self._spans = ColumnDataSource(occurrence_bars(session))
        self._patch = plot.patch("x", "y", source=self._wave, line_color=None).glyph
        self._trace = plot.line("x", "y", source=self._line, line_join="bevel").glyph
        plot.quad(top=0.8, bottom=1, source=self._spans, color="colour", level=REDRAWN_ALONE)
        session.on(self._show, "recording", "motif", "rank")
        session.on(self._style, "dark")

    def _style(self) -> None:
        self._patch.fill_color = self._trace.line_color = colours(self._session.dark).trace

    def _show(self) -> None:
        session = self._session
        recording = session.recording
        if recording is None:
            return
        self.strip.x_range.end = recording.duration
        self._spans.data = occurrence_bars(session)
        row = channel_order(recording, session.motif)[0]
        traced = (recording, None if recording.sound else row)
        if traced == self._traced:
            return
        self._traced = traced
        picture = frame_picture(recording, 0, recording.duration, _COLUMNS)
        self._wave.data = picture.outline() if picture else {"x": [], "y": []}
        if picture:
            self._line.data = {"x": [], "y": []}
        else:
            line = traces(recording, [row], 0, recording.duration, _COLUMNS)
            y = 0.8 - 0.7 * line.scaled(0, recording.duration)[0]
            self._line.data = {"x": line.times, "y": y.astype(np.float32)}
