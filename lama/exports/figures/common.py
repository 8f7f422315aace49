"""What the figures share: their time axis, and options for both of HoloViews' static backends."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial
from typing import Any

import holoviews as hv
import holoviews.plotting.bokeh
import numpy as np
from numpy.typing import ArrayLike, NDArray

from lama.recording import Recording

WIDTH = 760
TRACE, INK = "#98a2ad", "#1c232b"


def styled(
    element: Any, bokeh: Mapping[str, Any], matplotlib: Mapping[str, Any], **both: Any
) -> Any:
    """The element with options for Bokeh, and for Matplotlib if the user has loaded that."""
    element = element.opts(backend="bokeh", **both, **bokeh)
    if "matplotlib" in hv.Store.renderers:
        element = element.opts(backend="matplotlib", **both, **matplotlib)
    return element


def sized(element: Any, width: int, height: int, **both: Any) -> Any:
    """The element in a frame of so many pixels."""
    frame = {"frame_width": width, "frame_height": height, "active_tools": []}
    return styled(element, frame, {"aspect": width / height, "fig_inches": width / 100}, **both)


def stroked(element: Any, colour: str, width: float, **both: Any) -> Any:
    """A curve or a path in this colour."""
    return styled(element, {"line_width": width}, {"linewidth": width}, color=colour, **both)


def time_dimension(recording: Recording, name: str = "time", label: str = "Time") -> hv.Dimension:
    """Dates, seconds or frames. HoloViews zooms axes together if they have the same `label`."""
    unit = None if recording.origin else "s" if recording.rate else "frames"
    return hv.Dimension(name, label=label, unit=unit)


def as_title(text: str) -> str:
    """HoloViews would fill in the braces of a title."""
    return text.replace("{", "{{").replace("}", "}}")


def on_axis(recording: Recording, times: ArrayLike) -> NDArray[Any]:
    """Own times as values of `time_dimension`."""
    return recording.to_dates(times) if recording.origin else np.asarray(times, dtype=np.float64)


def dated(element: Any, recording: Recording, axes: str = "x") -> Any:
    """The element with what Matplotlib needs where these axes show dates."""
    return (
        styled(element, {}, {"hooks": [partial(_mend_dates, axes)]})
        if recording.origin
        else element
    )


def _mend_dates(axes: str, plot: Any, element: Any) -> None:
    """HoloViews spells every tick out in full, and leaves the dates of Rectangles unconverted."""
    from matplotlib import dates, patches

    for name in axes:
        axis = getattr(plot.handles["axis"], f"{name}axis")
        axis.set_major_formatter(dates.ConciseDateFormatter(axis.get_major_locator()))
    if isinstance(element, hv.Rectangles):
        left, low, right, high = map(element.dimension_values, range(4))
        corners = zip(dates.date2num(left), low, dates.date2num(right), high, strict=True)
        boxes = [patches.Rectangle((a, b), c - a, d - b) for a, b, c, d in corners]
        plot.handles["artist"].set_paths(boxes)
