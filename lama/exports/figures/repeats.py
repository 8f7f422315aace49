"""The map of repeats, with the occurrences marked."""

from __future__ import annotations

from collections.abc import Sequence

import holoviews as hv
import numpy as np

from lama.exports.figures.common import on_axis, sized, styled, time_dimension
from lama.exports.pictures import Span
from lama.exports.repeats import RepeatMap

_SIDE = 480
_AXES = (("place", "Place"), ("other_place", "Other place"))
# Boxes for more pairs would hide the map, so then only those on the diagonal are drawn.
_MOST_PAIRED = 12


def map_figure(repeats: RepeatMap, spans: Sequence[Span], colour: str) -> hv.Overlay:
    """The matrix as an Image, under Rectangles where two of the occurrences at `spans` meet."""
    recording, (start, end) = repeats.recording, repeats.view
    axes = [time_dimension(recording, *names) for names in _AXES]
    low, high = on_axis(recording, repeats.view)
    likeness = hv.Dimension("likeness", label="Likeness")
    image = hv.Image(repeats.likeness[::-1], axes, likeness, bounds=(low, low, high, high))
    known = repeats.likeness[np.isfinite(repeats.likeness)]
    # The best of many windows is always fairly alike, so the scale starts at the usual value.
    usual = min(float(np.median(known)), 0.9) if known.size else 0.0
    image = styled(image, {"tools": ["hover"]}, {}, cmap="gray_r", clim=(usual, 1), colorbar=True)

    shown = on_axis(recording, [s for s in spans if s[1] > start and s[0] < end]).reshape(-1, 2)
    pairs = np.ones((len(shown),) * 2) if len(shown) <= _MOST_PAIRED else None
    i, j = np.nonzero(pairs) if pairs is not None else (np.arange(len(shown)),) * 2
    corners = (shown[i, 0], shown[j, 0], shown[i, 1], shown[j, 1])
    boxes = styled(
        hv.Rectangles(corners, [*axes, "place_end", "other_place_end"]),
        {"fill_color": None, "line_color": colour, "line_width": 1.5},
        {"facecolor": "none", "edgecolor": colour, "linewidth": 1},
    )
    title = f"Repeats of {recording.format_length(repeats.length)}"
    title += "; too long to show every one" * repeats.coarse
    return sized(image * boxes, _SIDE, _SIDE, title=title, xlim=(low, high), ylim=(low, high))
