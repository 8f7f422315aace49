"""The channels on the timeline: the motif's first, with its occurrences in colour."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from bokeh.models import ColumnDataSource, Range1d

from lama_app.state.session import Session
from lama_app.state.timeline.traces import channel_order, traces
from lama_app.state.wording import range_text
from lama_app.views.theme import colours
from lama_app.views.timeline.strip import Strip, occurrence_bars

__all__ = ["ChannelStrip"]

# Rows drawn beyond those in sight, to scroll into, and rows drawn before the browser has spoken.
_SPARE_ROWS = 2
_FIRST_ROWS = 10
_PADDING = 0.1
_PIXELS_PER_COLUMN = 1.4


class ChannelStrip:
    """Only the rows in sight are sent, and only at the resolution of the screen."""

    def __init__(self, session: Session, x_range: Range1d) -> None:
        self._session = session
        self._drawn = range(0)
        self.strip = Strip(
            "channels",
            x_range,
            {
                "click": lambda time, _row, pixel: session.click(time, 2 * pixel),
                "point": self._point,
            },
            scrolls=True,
            sizing_mode="stretch_both",
            min_height=40,
            styles={"flex": "1 1 40px"},
        )
        self.strip.y_range.start = _FIRST_ROWS
        plot = self.strip.figure
        self._bands = ColumnDataSource({**occurrence_bars(session), "bottom": [], "alpha": []})
        self._traces = ColumnDataSource({"xs": [], "ys": [], "colour": []}, name="traces")
        self._marked = ColumnDataSource({"xs": [], "ys": [], "colour": []}, name="marked")
        plot.quad(top=0, source=self._bands, color="colour", fill_alpha="alpha", line_alpha=0.25)
        for source in (self._traces, self._marked):
            plot.multi_line(source=source, line_color="colour", line_join="bevel")
        for side in ("start", "end"):
            self.strip.y_range.on_change(side, lambda attr, old, new: self._scrolled())
        session.on(self._name_rows, "recording", "motif", "rank")
        session.on(self._draw_bands, "recording", "motif", "rank", "occurrence")
        session.on(self._draw, "recording", "motif", "rank", "viewport", "dark")

    def _name_rows(self) -> None:
        recording, motif = self._session.recording, self._session.motif
        if recording is None:
            return
        shares = dict(zip(motif.channel_indices, motif.shares, strict=False)) if motif else {}
        rows = []
        for place, channel in enumerate(channel_order(recording, motif)):
            row: dict[str, Any] = {"name": recording.channels[channel]}
            if motif and place < motif.f:
                row |= {"colour": self._session.colour, "strong": True}
            if share := shares.get(channel):
                row |= {"note": f"{share:.0%}", "share": share / max(shares.values())}
            rows.append(row)
        self.strip.show_rows(rows)

    def _point(self, time: float) -> None:
        recording = self._session.recording
        if recording is None:
            return
        frame = min(recording.frame_span(time, time)[0], recording.frames - 1)
        order = channel_order(recording, self._session.motif)
        values = {place: recording.values[order[place], frame] for place in self._in_sight(0)}
        # A table's values are the user's own. Other channels are computed, with digits to spare.
        digits = 9 if recording.kind == "table" else 4
        self.strip.values = [
            [place, f"{value:.{digits}g}" if math.isfinite(value) else "missing"]
            for place, value in values.items()
        ]

    def _draw_bands(self) -> None:
        session = self._session
        k, f = (session.motif.k, session.motif.f) if session.motif else (0, 0)
        self._bands.data = {
            **occurrence_bars(session),
            "bottom": [f] * k,
            "alpha": [0.3 if index == session.occurrence else 0.12 for index in range(k)],
        }

    def _in_sight(self, spare: int) -> range:
        recording, rows = self._session.recording, self.strip.y_range
        count = len(recording.channels) if recording else 0
        stop = min(math.ceil(rows.start - 0.01) + spare, count)
        return range(max(min(math.floor(rows.end) - spare, stop - 1), 0), stop)

    def _scrolled(self) -> None:
        # The two ends arrive one after the other, and after a leap they cross in between.
        rows = self.strip.y_range
        if rows.start > rows.end and not set(self._in_sight(0)) <= set(self._drawn):
            self._draw()

    def _draw(self) -> None:
        session = self._session
        recording, motif, view = session.recording, session.motif, session.viewport
        if recording is None:
            return
        self._drawn = places = self._in_sight(_SPARE_ROWS)
        rows = channel_order(recording, motif)[places.start : places.stop]
        lines = traces(
            recording, rows, view.start, view.end, round(view.columns / _PIXELS_PER_COLUMN)
        )
        scales = map(range_text, *lines.limits(view.start, view.end))
        self.strip.scales = [""] * places.start + list(scales)
        heights = _PADDING + (1 - 2 * _PADDING) * lines.scaled(view.start, view.end)
        ys = (np.array(places)[:, None] + 1 - heights).astype(np.float32)
        colour = colours(session.dark)
        self._traces.data = _one_line(lines.times, ys, colour.trace if motif else colour.muted)
        inside = np.zeros(len(lines.times), dtype=bool)
        for first, stop in np.searchsorted(lines.times, np.reshape(session.spans(), (-1, 2))):
            inside[first : max(stop, first + 2)] = True
        # One point after each occurrence stays, as the gap that ends its line.
        kept = inside | np.roll(inside, 1)
        carrying = ys[: max((motif.f if motif else 0) - places.start, 0)]
        marked = np.where(inside, carrying, np.float32("nan"))[:, kept]
        self._marked.data = _one_line(lines.times[kept], marked, session.colour)


def _one_line(times: Any, rows: Any, colour: str) -> dict[str, list[Any]]:
    """All rows as one line with gaps: every array is a websocket message of its own."""
    if rows.size == 0:
        return {"xs": [], "ys": [], "colour": []}
    xs = np.tile(np.append(times, times[-1]), len(rows))
    ys = np.pad(rows, ((0, 0), (0, 1)), constant_values=np.nan).ravel()
    return {"xs": [xs[:-1]], "ys": [ys[:-1]], "colour": [colour]}
