"""The map of repeats, with the occurrences marked."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import product

import holoviews as hv
import numpy as np

from lama.exports.figures.common import dated, on_axis, sized, stroked, styled, time_dimension
from lama.exports.pictures import Span
from lama.exports.repeats import RepeatMap

_SIDE = 480
_AXES = (("place", "Place"), ("other_place", "Other place"))
# Boxes for more pairs would hide the map, so then only those on the diagonal are drawn.
_MOST_PAIRED = 12


def map_figure(repeats: RepeatMap, spans: Sequence[Span], colour: str) -> hv.Overlay:
    """The matrix as an Image, under a Curve with a box where two of these occurrences meet."""
    recording, (start, end) = repeats.recording, repeats.view
    axes = [time_dimension(recording, *names) for names in _AXES]
    low, high = on_axis(recording, repeats.view)
    likeness = hv.Dimension("likeness", label="Likeness")
    image = hv.Image(repeats.likeness[::-1], axes, likeness, bounds=(low, low, high, high))
    known = repeats.likeness[np.isfinite(repeats.likeness)]
    # The best of many windows is always fairly alike, so the scale starts at the usual value.
    usual = min(float(np.median(known)), 0.9) if known.size else 0.0
    image = styled(image, {"tools": ["hover"]}, {}, cmap="gray_r", clim=(usual, 1), colorbar=True)

    shown = [span for span in spans if span[1] > start and span[0] < end]
    pairs = (
        product(shown, repeat=2) if len(shown) <= _MOST_PAIRED else zip(shown, shown, strict=True)
    )
    # One broken line, as Rectangles over an Image of dates fail under Matplotlib.
    corners = [((a, b, b, a, a, np.nan), (c, c, d, d, c, np.nan)) for (a, b), (c, d) in pairs]
    xs, ys = np.reshape(corners, (-1, 2, 6)).swapaxes(0, 1).reshape(2, -1)
    boxes = stroked(hv.Curve((on_axis(recording, xs), on_axis(recording, ys)), *axes), colour, 1.5)
    title = f"Repeats of {recording.format_length(repeats.length)}"
    title += "; too long to show every one" * repeats.coarse
    return sized(
        dated(image * boxes, recording, "xy"),
        _SIDE,
        _SIDE,
        title=title,
        xlim=(low, high),
        ylim=(low, high),
    )
