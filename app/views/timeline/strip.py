"""One band of the timeline: a bare figure, with the names of its rows in the gutter."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import panel as pn
import param
from bokeh.models import Range1d
from bokeh.plotting import figure
from panel.custom import Child

from lama_app.state.session import Session
from lama_app.views.component import Actions, Component, script, styles

__all__ = ["REDRAWN_ALONE", "Lanes", "Strip", "bare_figure", "occurrence_bars"]

# Glyphs of this level have a canvas of their own, so changing them repaints nothing else.
REDRAWN_ALONE = "overlay"
_SQUEEZED_ROW = 13


def bare_figure(x_range: Range1d, y_range: Range1d) -> Any:
    """A figure that is all plot: no axes, tools, borders or background.

    Keep whatever changes with the data in its columns, colours too. Bokeh throws in the browser
    when one message changes both a glyph and the length of its source.
    """
    return figure(
        x_range=x_range,
        y_range=y_range,
        x_axis_type=None,
        y_axis_type=None,
        tools=[],
        toolbar_location=None,
        context_menu=None,
        min_border=0,
        background_fill_color=None,
        border_fill_color=None,
        outline_line_color=None,
        sizing_mode="stretch_both",
    )


def occurrence_bars(session: Session) -> dict[str, list[Any]]:
    """The columns left, right and colour of the occurrences of the motif shown."""
    spans = session.spans()
    return {
        "left": [start for start, _ in spans],
        "right": [end for _, end in spans],
        "colour": [session.colour] * len(spans),
    }


class Strip(Component):
    """Row i of `figure` spans y from i to i + 1, with row 0 on top.

    With a "click" action, a drag pans and a click gives it the time, the row and the time that
    one pixel spans. With `scrolls`, the browser sets `y_range` to the rows that it has room for,
    and shows the text of `scales` under the names of tall rows. With `row_heights`, the usual and
    the least, the browser sets the strip's height: through Bokeh, that would lay out the page anew.
    A "point" action is given the time under the pointer, and sets `values` to rows with their text.
    """

    plot = Child()
    label = param.String()
    x_range = param.Parameter()
    y_range = param.Parameter()
    scales = param.List()
    row_heights = param.List()
    scrolls = param.Boolean()
    clickable = param.Boolean()
    pointable = param.Boolean()
    values = param.List()

    _esm = script("timeline/strip.js")
    _stylesheets = styles("timeline/strip.css")

    def __init__(
        self,
        label: str,
        x_range: Range1d,
        actions: Actions | None = None,
        **params: Any,
    ) -> None:
        y_range = Range1d(start=1, end=0)
        plot = bare_figure(x_range, y_range)
        super().__init__(
            actions,
            label=label,
            plot=pn.pane.Bokeh(plot, margin=0, sizing_mode="stretch_both"),
            x_range=x_range,
            y_range=y_range,
            clickable="click" in (actions or {}),
            pointable="point" in (actions or {}),
            state={"rows": []},
            **params,
        )
        self.figure = plot

    def show_rows(self, rows: Sequence[Mapping[str, Any]]) -> None:
        """Name the rows. Each has a `name`, and may have `colour`, `strong`, `note` and `share`."""
        self.state = {"rows": list(rows)}
        if not self.scrolls:
            self.y_range.start = max(len(rows), 1)


class Lanes(Strip):
    """Rows of equal height, which give way when the timeline is short. Hidden while empty."""

    def __init__(self, label: str, x_range: Range1d, row_height: int, **params: Any) -> None:
        layout: dict[str, Any] = {"margin": (0, 0, 3, 0), "styles": {"flex": "0 1 auto"}}
        heights = [row_height, _SQUEEZED_ROW]
        super().__init__(
            label, x_range, visible=False, height=1, row_heights=heights, **layout, **params
        )

    def show_rows(self, rows: Sequence[Mapping[str, Any]]) -> None:
        super().show_rows(rows)
        self.visible = bool(rows)
