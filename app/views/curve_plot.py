"""A small curve that is also a control: a click picks one of its points."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import holoviews as hv
import holoviews.plotting.bokeh
import numpy as np
import panel as pn
from bokeh.events import Tap
from bokeh.models import ColumnDataSource, CustomJSTickFormatter, FixedTicker, HoverTool

from lama_app.views.theme import colours, style_figure

__all__ = ["CurvePlot", "Points"]

# A click this near a marked point, as a share of the curve's width, is meant for it.
_SNAP = 0.025
_MOST_TICKS = 6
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


class CurvePlot:
    """HoloViews draws the points. The motif's own place is a ring, which moves without a redraw."""

    def __init__(self, name: str, pick: Callable[[int], None], *, logarithmic: bool) -> None:
        self.points = Points()
        self._name, self._pick, self._logarithmic = name, pick, logarithmic
        self._dark = False
        self._figure: Any = None
        self._ring = ColumnDataSource({"x": [], "y": [], "colour": []})
        self._targets = ColumnDataSource({"x": [], "y": [], "tip": []})
        self._pipe = hv.streams.Pipe(data=self.points)
        self.pane = pn.pane.HoloViews(
            hv.DynamicMap(self._draw, streams=[self._pipe]),
            backend="bokeh",
            linked_axes=False,
            margin=0,
            sizing_mode="stretch_both",
        )

    def show(self, points: Points, dark: bool) -> None:
        """Draw these points, unless they are there already."""
        if (points, dark) != (self.points, self._dark):
            self.points, self._dark = points, dark
            self._pipe.send(points)

    def ring(self, x: float | None, colour: str) -> None:
        """Mark the curve at x, which may lie between two points."""
        xs, ys = self._drawn()
        inside = [x] if x is not None and len(xs) and xs[0] <= x <= xs[-1] else []
        heights = [float(np.interp(self._along(x), self._along(xs), ys)) for x in inside]
        self._ring.data = {"x": inside, "y": heights, "colour": [colour] * len(inside)}

    def _drawn(self) -> tuple[Any, Any]:
        ys = np.array(self.points.ys, dtype=float)
        return np.array(self.points.xs)[np.isfinite(ys)], ys[np.isfinite(ys)]

    def _along(self, x: Any) -> Any:
        return np.log(x) if self._logarithmic else x

    def _draw(self, data: Points) -> hv.Overlay:
        colour = colours(self._dark)
        drawn = self._drawn()
        low, high = (float(min(drawn[1])), float(max(drawn[1]))) if data.possible else (0.0, 1.0)
        room = (high - low or abs(high) or 1) * 0.12
        xs = np.array(data.xs, dtype=float)
        ys = np.array([low - room / 2 if y is None else y for y in data.ys], dtype=float)
        marked, impossible = np.isin(data.keys, data.marked), ~np.isin(data.keys, data.possible)
        self._targets.data = {"x": xs, "y": ys, "tip": list(data.tips)}
        common = {"backend": "bokeh", "framewise": True, "default_tools": []}
        layers = [
            hv.Curve(drawn).opts(color=colour.trace, line_width=1.5, **common),
            hv.Scatter(drawn).opts(color=colour.muted, size=3 if len(xs) < 40 else 1, **common),
            hv.Scatter((xs[marked], ys[marked])).opts(
                color=colour.accent, marker="diamond", size=11, **common
            ),
            hv.Scatter((xs[impossible], ys[impossible])).opts(
                color=colour.muted, marker="x", size=5, **common
            ),
        ]
        return hv.Overlay(layers).opts(
            responsive=True,
            logx=self._logarithmic,
            xlim=self._limits(),
            ylim=(low - room, high + room),
            ylabel="",
            yticks=3,
            toolbar=None,
            show_legend=False,
            shared_axes=False,
            hooks=[self._dress],
            backend="bokeh",
        )

    def _limits(self) -> tuple[float, float]:
        low, high = (self.points.xs[0], self.points.xs[-1]) if self.points.xs else (1.0, 2.0)
        if self._logarithmic:
            room = max((high / low) ** 0.06, 1.01)
            return low / room, high * room
        room = max((high - low) * 0.06, 0.4)
        return low - room, high + room

    def _dress(self, plot: Any, _element: Any) -> None:
        figure = plot.state
        if figure is not self._figure:
            self._figure = figure
            self._equip(figure)
        style_figure(figure, self._dark)
        figure.xaxis.axis_label = self.points.x_label
        figure.xaxis[0].ticker.ticks = self._ticks()

    def _equip(self, figure: Any) -> None:
        dots = figure.scatter(source=self._targets, size=18, alpha=0)
        hover = HoverTool(tooltips="@tip", renderers=[dots], limit=1, attachment="vertical")
        figure.update(name=self._name, min_border=2, min_border_right=8, context_menu=None)
        # HoloViews asks for WebGL, which is slower than a canvas for so few points.
        figure.output_backend = "canvas"
        figure.styles = {"cursor": "pointer"}
        figure.add_tools(hover)
        figure.scatter(
            source=self._ring, size=15, fill_color=None, line_color="colour", line_width=2.5
        )
        figure.xaxis.ticker = FixedTicker()
        figure.axis.formatter = CustomJSTickFormatter(code=_TICK_TEXT)
        figure.on_event(Tap, lambda event: self._tap(event.x))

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

    def _tap(self, x: float | None) -> None:
        points = self.points
        if x is None or not points.possible:
            return
        low, high = self._along(np.array(self._limits()))
        shares = np.abs(self._along(np.array(points.xs)) - self._along(x)) / (high - low)
        away = dict(zip(points.keys, shares, strict=True))
        near = [key for key in points.marked if away[key] < min(_SNAP, shares.min() + _SNAP / 2)]
        self._pick(min(near or points.possible, key=away.__getitem__))
