"""A small curve that is also a control: a click picks one of its points."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import holoviews as hv
import holoviews.plotting.bokeh
import numpy as np
import panel as pn
from bokeh.core.properties import value
from bokeh.events import DoubleTap, PressUp, Tap
from bokeh.models import ColumnDataSource, CustomJSTickFormatter, FixedTicker, HoverTool

from lama_app.views.theme import FONT, colours, style_figure
from lama_app.views.timeline.strip import REDRAWN_ALONE

__all__ = ["CurvePlot", "Guide", "Points", "Ring"]

# A click this near a marked point, as a share of the curve's width, is meant for it.
_SNAP = 0.025
# The width of a guide's name, as such a share.
_NAME = 0.3
_ROOM = 0.12
_MOST_TICKS = 6
_CROWDED = 40
_TICK_TEXT = """
const digits = (value) => Number(value.toPrecision(2))
return String(tick >= 1e6 || (tick > 0 && tick < 1e-3) ? digits(tick).toExponential()
  : tick >= 1000 ? `${digits(tick / 1000)}k` : tick >= 10 ? Math.round(tick) : digits(tick))
"""


@dataclass(frozen=True)
class Points:
    """`keys` are what a click picks, and `xs` where they lie. An impossible one has a y of None."""

    keys: tuple[int, ...] = ()
    xs: tuple[float, ...] = ()
    ys: tuple[float | None, ...] = ()
    marked: tuple[int, ...] = ()
    tips: tuple[str, ...] = ()
    x_label: str = ""

    @property
    def possible(self) -> list[int]:
        """The keys that can be picked."""
        return [key for key, y in zip(self.keys, self.ys, strict=True) if y is not None]


@dataclass(frozen=True)
class Ring:
    """Where the motif shown lies. Without a `y` it is put on the curve."""

    x: float
    y: float | None
    colour: str


@dataclass(frozen=True)
class Guide:
    """A named place across the plot. A click on it calls `choose`."""

    x: float
    text: str
    strong: bool
    choose: Callable[[], object] = field(compare=False)


class CurvePlot:
    """A line through the points, with diamonds on the marked ones and crosses for the impossible.

    HoloViews lays the figure out once, and its data sources are then updated in place: a
    DynamicMap takes a fifth of a second for each update, during which no tab is answered.
    """

    def __init__(self, name: str, pick: Callable[[int], None], *, logarithmic: bool) -> None:
        self.points = Points()
        self._guides: tuple[Guide, ...] = ()
        self._ringed: Ring | None = None
        self._pick, self._logarithmic = pick, logarithmic
        self._figure = figure = hv.render(_layers(logarithmic), backend="bokeh")
        self._line, self._marks = figure.renderers
        self._ring = figure.scatter(
            source={"x": [], "y": [], "ink": [], "marker": [], "angle": []},
            marker="marker",
            angle="angle",
            size=16,
            fill_color=None,
            line_color="ink",
            line_width=2.5,
            level=REDRAWN_ALONE,
        )
        guides = ColumnDataSource(
            {key: [] for key in ("x", "y", "text", "alpha", "align", "shift")},
            name=f"{name} guides",
        )
        self._lines = figure.vspan("x", source=guides, line_dash=[3, 2], line_alpha="alpha")
        self._names = figure.text(
            source=guides,
            text_alpha="alpha",
            text_align="align",
            y_offset="shift",
            text_baseline="top",
            text_font_size="10px",
            background_fill_alpha=0.85,
        )
        blank: dict[str, list[Any]] = {key: [] for key in ("x", "y", "size", "marker", "tip")}
        self._dots = figure.scatter(source=blank, size="size", marker="marker", hit_dilation=4)
        hover: dict[str, Any] = {"mode": "vline", "attachment": "vertical", "limit": 1}
        figure.tools = [HoverTool(tooltips="@tip", renderers=[self._dots], **hover)]
        figure.renderers = [
            self._lines,
            self._line,
            self._dots,
            self._marks,
            self._names,
            self._ring,
        ]
        figure.update(name=name, min_border=2, min_border_right=8, context_menu=None)
        figure.update(output_backend="canvas", styles={"cursor": "pointer"}, title=None)
        figure.xaxis.ticker = FixedTicker()
        figure.axis.formatter = CustomJSTickFormatter(code=_TICK_TEXT)
        # Bokeh calls a click that follows another soon a double tap, and a slow one a press.
        for click in (Tap, DoubleTap, PressUp):
            figure.on_event(click, lambda event: self._tap(event.x, event.y))
        self.pane = pn.pane.Bokeh(figure, margin=0, sizing_mode="stretch_both")

    def style(self, dark: bool) -> None:
        """Follow the page's theme."""
        colour = colours(dark)
        style_figure(self._figure, dark)
        self._line.glyph.line_color = colour.trace
        self._lines.glyph.line_color = self._names.glyph.text_color = colour.text
        self._names.glyph.update(background_fill_color=colour.paper, text_font=value(FONT))
        for layer, ink in ((self._dots, colour.muted), (self._marks, colour.accent)):
            layer.glyph.update(fill_color=ink, line_color=ink)

    def show(self, points: Points, ring: Ring | None, guides: tuple[Guide, ...] = ()) -> None:
        """Draw whatever of this is not there already."""
        moved = (points, guides) != (self.points, self._guides)
        before = self._heights()
        self.points, self._ringed, self._guides = points, ring, guides
        if moved or self._heights() != before:
            self._draw_points()
            self._draw_guides()
        self._draw_ring()

    def _heights(self) -> tuple[float, float]:
        """The ends of the y axis."""
        ys = self._drawn()[1].tolist()
        if self._ringed and self._ringed.y is not None:
            ys.append(self._ringed.y)
        low, high = min(ys, default=0.0), max(ys, default=1.0)
        room = (high - low or abs(high) or 1) * _ROOM
        return low - room, high + room * (4 if self._guides else 1)

    def _draw_points(self) -> None:
        points, figure = self.points, self._figure
        low, high = self._heights()
        floor = low + (high - low) * _ROOM * 0.4
        xs = np.array(points.xs, dtype=float)
        ys = np.array([floor if y is None else y for y in points.ys], dtype=float)
        possible, marked = (np.isin(points.keys, keys) for keys in (points.possible, points.marked))
        for layer, chosen in ((self._line, possible), (self._marks, marked)):
            layer.data_source.data = {"x": xs[chosen], "y": ys[chosen]}
        self._dots.data_source.data = {
            "x": xs,
            "y": ys,
            "size": np.where(possible, 4.0 if len(xs) < _CROWDED else 2.0, 5.0),
            "marker": ["circle" if each else "x" for each in possible],
            "tip": list(points.tips),
        }
        figure.x_range.start, figure.x_range.end = self._limits()
        figure.y_range.update(start=low, end=high)
        figure.xaxis.axis_label = points.x_label
        figure.xaxis[0].ticker.ticks = self._ticks()

    def _draw_guides(self) -> None:
        guides = sorted(self._guides, key=lambda guide: not guide.strong)
        places = [self._share(guide.x) for guide in guides]
        # Each name takes the first of two lines that has room. Without any, it is left out.
        lines: list[int | None] = []
        for at in places:
            near = {line for line, x in zip(lines, places, strict=False) if abs(x - at) < _NAME}
            lines.append(next((line for line in (0, 1) if line not in near), None))
        data = {
            "x": [guide.x for guide in guides],
            "y": [self._heights()[1]] * len(guides),
            "text": ["" if n is None else it.text for it, n in zip(guides, lines, strict=True)],
            "alpha": [1.0 if guide.strong else 0.7 for guide in guides],
            "align": ["left" if at < 0.12 else "right" if at > 0.88 else "center" for at in places],
            "shift": [11 * (line or 0) for line in lines],
        }
        if data != self._lines.data_source.data:
            self._lines.data_source.data = data

    def _draw_ring(self) -> None:
        """A motif beyond an end of the curve gets an arrowhead there."""
        ring, (xs, ys) = self._ringed, self._drawn()
        data: dict[str, list[Any]] = {key: [] for key in self._ring.data_source.data}
        if ring and len(xs):
            beyond = not 0 <= self._share(ring.x) <= 1
            x = float(np.clip(ring.x, xs[0], xs[-1])) if beyond else ring.x
            y = float(np.interp(self._along(x), self._along(xs), ys)) if ring.y is None else ring.y
            data = {
                "x": [x],
                "y": [y],
                "ink": [ring.colour],
                "marker": ["triangle" if beyond else "circle"],
                "angle": [math.copysign(math.pi / 2, x - ring.x)],
            }
        if data != self._ring.data_source.data:
            self._ring.data_source.data = data

    def _share(self, x: Any) -> Any:
        """How far along the x axis this lies, from 0 to 1."""
        low, high = self._along(np.array(self._limits()))
        return (self._along(x) - low) / (high - low)

    def _drawn(self) -> tuple[Any, Any]:
        ys = np.array(self.points.ys, dtype=float)
        return np.array(self.points.xs)[np.isfinite(ys)], ys[np.isfinite(ys)]

    def _along(self, x: Any) -> Any:
        return np.log(x) if self._logarithmic else x

    def _limits(self) -> tuple[float, float]:
        xs = (*self.points.xs, *(guide.x for guide in self._guides))
        low, high = min(xs, default=1.0), max(xs, default=2.0)
        if self._logarithmic:
            room = max((high / low) ** 0.06, 1.01)
            return low / room, high * room
        room = max((high - low) * 0.06, 0.4)
        return low - room, high + room

    def _ticks(self) -> list[float]:
        low, high = self._limits()
        if self._logarithmic and high > 4 * low:
            powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
            ladders = [
                [m * 10.0**p for p in powers for m in ms] for ms in ((1, 2, 5), (1, 3), (1,))
            ]
        else:
            least = (high - low) / _MOST_TICKS
            power = 10.0 ** math.floor(math.log10(least if self._logarithmic else max(least, 1)))
            steps = [m * power for m in (1, 2, 5, 10)]
            ladders = [np.arange(low // step * step, high, step).tolist() for step in steps]
        fitting = [[x for x in ladder if low <= x <= high] for ladder in ladders]
        return next((ticks for ticks in fitting if len(ticks) <= _MOST_TICKS), fitting[-1])

    def _tap(self, x: float | None, y: float | None) -> None:
        points = self.points
        if x is None or y is None or not points.possible:
            return
        here = self._share(x)
        shares = np.abs(self._share(np.array(points.xs)) - here)
        guide = min(self._guides, key=lambda it: abs(self._share(it.x) - here), default=None)
        # A guide's name is above the curve, and wider than its line.
        reach = 4 * _SNAP if y > self._drawn()[1].max() else _SNAP / 2
        if guide and abs(self._share(guide.x) - here) < max(reach, shares.min()):
            with pn.io.hold():
                guide.choose()
            return
        away = dict(zip(points.keys, shares, strict=True))
        near = [key for key in points.marked if away[key] < min(_SNAP, shares.min() + _SNAP / 2)]
        with pn.io.hold():
            self._pick(min(near or points.possible, key=away.__getitem__))


def _layers(logarithmic: bool) -> hv.Overlay:
    common = {"backend": "bokeh", "default_tools": []}
    line = hv.Curve([]).opts(line_width=1.5, **common)
    marks = hv.Scatter([]).opts(marker="diamond", size=12, **common)
    return (line * marks).opts(
        responsive=True,
        logx=logarithmic,
        xlim=(1, 2),
        ylabel="",
        yticks=3,
        toolbar=None,
        show_legend=False,
        backend="bokeh",
    )
