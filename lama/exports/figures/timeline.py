"""The recording over time, and the occurrences on top of each other."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import holoviews as hv
import numpy as np

from lama.exports import pictures
from lama.exports.figures.common import (
    INK,
    TRACE,
    WIDTH,
    as_title,
    dated,
    on_axis,
    sized,
    stroked,
    styled,
    time_dimension,
)
from lama.exports.listing import Listing
from lama.exports.pictures import Entry, Lane, Span
from lama.recording import Recording

_COLUMNS, _BORDER = 2000, 120
_MOST_CHANNELS, _MOST_OVERLAYS = 6, 12
_LANE, _CHANNEL, _SPECTROGRAM = 20, 64, 150


def timeline_figure(
    recording: Recording, lanes: Sequence[Lane], rows: Sequence[int], shown: Lane | None, view: Span
) -> hv.Layout:
    """The spectrogram, the lanes, and the first of these channels under the lane that is shown."""
    parts = [(_lanes(recording, lanes), _LANE * len(lanes) + 8)] if lanes else []
    if (picture := pictures.spectrogram(recording, view, _COLUMNS)) is not None:
        parts.insert(0, (_spectrogram(recording, picture, view), _SPECTROGRAM))
    parts += [(_channel(recording, row, shown, view), _CHANNEL) for row in rows[:_MOST_CHANNELS]]
    limits = tuple(on_axis(recording, view))
    strips = [
        sized(part, WIDTH, height, xlim=limits, xaxis="bottom" if number == len(parts) else None)
        for number, (part, height) in enumerate(parts, 1)
    ]
    # Bokeh cuts the end off a strip whose ticks are narrower than its neighbours'.
    border = {"backend_opts": {"plot.min_border_left": _BORDER, "plot.min_border_right": 30}}
    return _grid(
        [dated(styled(strip, border, {}), recording) for strip in strips], 1, WIDTH / 100, 0.5
    )


def overlays_figure(listing: Listing, entry: Entry) -> hv.Layout:
    """For each of the motif's channels, its occurrences under their mean."""
    recording, motif = listing.recording, entry.motif
    size, unit = recording.unit_for(listing.duration(motif))
    across = hv.Dimension("offset", label="From the start", unit=unit)
    value = hv.Dimension("z", label="z-score")
    panels = []
    for row, share in list(pictures.motif_rows(recording, motif).items())[:_MOST_OVERLAYS]:
        windows = pictures.overlaid(listing, motif, row)
        xs = np.linspace(0, listing.duration(motif) / size, windows.shape[1], endpoint=False)
        each = hv.Path([np.column_stack([xs, window]) for window in windows], [across, value])
        mean = hv.Curve((xs, pictures.mean_shape(windows)), across, value)
        title = recording.channels[row] + ("" if share is None else f" · {share:.0%}")
        both = stroked(each, entry.colour, 1, alpha=0.4) * stroked(mean, INK, 1.5)
        panels.append(sized(both, 220, 120, title=as_title(title)))
    return _grid(panels, 3, 3, 0.8)


def _grid(parts: list[Any], columns: int, inches: float, gap: float) -> hv.Layout:
    on_paper = {
        "sublabel_format": "",
        "fig_inches": inches,
        "aspect_weight": 1,
        "vspace": gap,
        "hspace": 0.35,
    }
    return styled(hv.Layout(parts).cols(columns), {}, on_paper)


def _spectrogram(recording: Recording, picture: Any, view: Span) -> hv.Image:
    axes = [time_dimension(recording), hv.Dimension("band", label="Frequency")]
    start, end = on_axis(recording, view)
    image = hv.Image(picture[::-1], axes, "level", bounds=(start, 0, end, 1))
    return styled(image, {}, {}, cmap="magma", yticks=pictures.frequency_ticks(recording))


def _lanes(recording: Recording, lanes: Sequence[Lane]) -> hv.Rectangles:
    heights = np.array([-row for row, lane in enumerate(lanes) for _ in lane.spans], dtype=float)
    starts, ends = on_axis(recording, [s for lane in lanes for s in lane.spans]).reshape(-1, 2).T
    colours = [lane.colour for lane in lanes for _ in lane.spans]
    corners = [time_dimension(recording), "lane", "end", "lane_top"]
    return styled(
        hv.Rectangles((starts, heights - 0.35, ends, heights + 0.35, colours), corners, "colour"),
        # The outline keeps a short occurrence visible in a long recording.
        {"fill_color": "colour", "line_color": "colour", "fill_alpha": 0.6},
        {"facecolor": "colour", "edgecolor": "colour", "alpha": 0.7},
        yticks=[(-row, lane.name[:18]) for row, lane in enumerate(lanes)],
        ylim=(0.4 - len(lanes), 0.6),
        ylabel="",
    )


def _channel(recording: Recording, row: int, shown: Lane | None, view: Span) -> hv.Overlay:
    first, stop = recording.frame_span(*view)
    times, values = recording.to_time(np.arange(first, stop)), recording.values[row, first:stop]
    marked = np.full(len(values), np.nan)
    for span in shown.spans if shown else ():
        part = slice(*(max(frame - first, 0) for frame in recording.frame_span(*span)))
        marked[part] = values[part]
    pauses = recording.to_time([pause - 0.5 for pause in recording.pauses if first < pause < stop])
    axes = time_dimension(recording), hv.Dimension(f"row_{row}", label=recording.channels[row])
    curves = []
    for ys, colour in ((values, TRACE), (marked, shown.colour if shown else TRACE)):
        xs, ys = pictures.thinned(times, ys, _COLUMNS)
        breaks = np.searchsorted(xs, pauses)
        points = on_axis(recording, np.insert(xs, breaks, pauses)), np.insert(ys, breaks, np.nan)
        curves.append(stroked(hv.Curve(points, *axes), colour, 1))
    named = {"title": as_title(recording.channels[row]), "ylabel": "", "fontsize": {"title": 9}}
    return styled(hv.Overlay(curves), {}, {}, yticks=3, **named)
