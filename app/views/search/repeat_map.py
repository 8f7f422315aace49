"""The Map tab: the self-similarity matrix in the motif's channels."""

from __future__ import annotations

from typing import Any

import holoviews as hv
import panel as pn
from bokeh.events import DoubleTap, PressUp, Tap
from bokeh.models import LinearColorMapper, NoOverlap
from bokeh.util.serialization import convert_datetime_type, is_datetime_type
from panel.custom import Child

from lama.exports.figures.repeats import map_figure
from lama.exports.repeats import RepeatMap
from lama_app.state.analysis.repeats import Repeats
from lama_app.state.session import Session
from lama_app.state.wording import count_text, span_text
from lama_app.views.component import Actions, Component, script, styles
from lama_app.views.theme import colours, style_figure

__all__ = ["MapView"]


class MapView(Component):
    """HoloViews draws the figure anew for each map, which happens only while the tab is open."""

    plot = Child()

    _esm = script("map/map.js")
    _stylesheets = styles("map/map.css")

    def __init__(self, session: Session) -> None:
        self._session, self._repeats = session, Repeats(session)
        self._pane = pn.pane.Bokeh(margin=0, sizing_mode="stretch_both")
        actions: Actions = {"want": self._repeats.want, "play": self._repeats.play}
        super().__init__(actions, plot=self._pane, sizing_mode="stretch_both")
        session.watch(self._repeats, self._draw, "map")
        session.watch(session, self._draw, "dark")
        session.watch(self._repeats, self._describe, "map", "places", "problem")
        session.on(self._describe, "motif", "rank")

    def _draw(self) -> None:
        repeats = self._repeats.map
        self._pane.object = self._figure(repeats) if repeats else None

    def _figure(self, repeats: RepeatMap) -> Any:
        session = self._session
        overlay = map_figure(repeats, session.spans(), session.colour)
        bare: dict[str, Any] = {"frame_width": None, "frame_height": None, "toolbar": None}
        overlay = overlay.opts(**bare, responsive=True, title="", xlabel="", ylabel="")
        figure = hv.render(overlay, backend="bokeh")
        figure.update(name="map", tools=[], min_border=6, context_menu=None, title=None)
        figure.update(styles={"cursor": "pointer"}, output_backend="canvas")
        # Dates are too wide to stand side by side.
        figure.xaxis[0].ticker.desired_num_ticks = 2 if repeats.recording.origin else 4
        figure.xaxis[0].major_label_policy = NoOverlap()
        figure.yaxis[0].ticker.desired_num_ticks = 4
        style_figure(figure, session.dark)
        colour = colours(session.dark)
        for mapper in figure.select(LinearColorMapper):
            # Alike places stand out from the paper, whichever that is.
            mapper.palette = mapper.palette[::-1] if session.dark else mapper.palette
        for bar in figure.right:
            bar.update(
                title=None,
                width=8,
                padding=4,
                background_fill_color=None,
                bar_line_color=colour.grid,
            )
            bar.update(major_label_text_color=colour.muted, major_label_text_font_size="11px")
        low, high = map(_number, (figure.x_range.start, figure.x_range.end))
        start, end = repeats.view

        def tapped(event: Any) -> None:
            if event.x is not None and event.y is not None:
                x, y = (
                    start + (end - start) * (at - low) / (high - low) for at in (event.x, event.y)
                )
                with pn.io.hold():
                    self._repeats.compare(x, y)

        # Bokeh calls a click that follows another soon a double tap, and a slow one a press.
        for click in (Tap, DoubleTap, PressUp):
            figure.on_event(click, tapped)
        return figure

    def _describe(self) -> None:
        session, repeats = self._session, self._repeats
        recording, motif, drawn = session.recording, session.motif, repeats.map
        if recording is None or motif is None:
            self.state = {"empty": "No motif yet."}
            return
        length = recording.format_length(motif.length, motif.starts)
        self.state = {
            "empty": "" if drawn else repeats.problem or "On its way…",
            "title": f"Every {length} against every other",
            "about": f"in the {count_text(motif.f, 'channel')} of {session.motif_name}",
            "coarse": bool(drawn and drawn.coarse),
            "playable": recording.kind != "table",
            "places": [span_text(recording, *span) for span in repeats.places or ()],
        }


def _number(value: Any) -> float:
    """A place on an axis as a click gives it. For dates, that is in milliseconds."""
    return convert_datetime_type(value) if is_datetime_type(value) else float(value)
