"""The report's drawings: the timeline, occurrences overlaid, and the curves."""

from __future__ import annotations

import base64
import io
from collections.abc import Sequence
from html import escape

import numpy as np
from PIL import Image

from lama.exports import pictures
from lama.exports.charts import Chart
from lama.exports.listing import Listing
from lama.exports.pictures import Entry, Lane, Span
from lama.exports.report.svg import Axis, drawing, line, round_step, text, time_ticks
from lama.recording import Recording

_WIDTH, _GUTTER, _MARGIN = 1100, 140, 12
_LANE, _CHANNEL, _WAVE, _SPECTROGRAM, _AXIS = 22, 38, 48, 160, 26
_MOST_CHANNELS = 16
# From quiet to loud, rising evenly in lightness.
_LEVELS = np.array([(8, 6, 24), (74, 20, 116), (176, 54, 120), (248, 134, 96), (252, 248, 190)])


def lanes_only(
    recording: Recording,
    lanes: Sequence[Lane],
    view: Span | None = None,
    boundaries: Sequence[float] = (),
) -> str:
    """The whole recording's lanes, with a frame around the stretch in view."""
    x = Axis(0, recording.duration, _GUTTER, _WIDTH - _MARGIN)
    height = _LANE * len(lanes)
    parts = [_axis(recording, x, height)]
    parts += [_lane(recording, lane, x, _LANE * row) for row, lane in enumerate(lanes)]
    parts += [f'<path class="boundary" d="M{px:.1f} 0V{height}"/>' for px in x(boundaries)]
    parts += [_box(x, view, 0.5, height, 'class="view"')] if view else []
    return drawing(_WIDTH, height + _AXIS, "The whole recording", parts)


def timeline(recording: Recording, lanes: Sequence[Lane], shown: Entry | None, view: Span) -> str:
    """The sound, the lanes, the motif's channels with its occurrences, then other channels."""
    motif, colour = (shown.motif, shown.colour) if shown else (None, "")
    x = Axis(*view, _GUTTER, _WIDTH - _MARGIN)
    first, stop = recording.frame_span(*view)
    xs = np.clip(x(recording.to_time(np.arange(first, stop))), x.start, x.end)
    parts, top = [], 0
    if recording.sound and recording.sound.envelope is not None:
        samples = recording.sound.envelope[:, first:stop].T.ravel()
        ys = Axis.fitting(samples, _WAVE - 4, 4)(samples)
        parts += [_name("Sound", _WAVE / 2), line(xs.repeat(2), ys, 'class="wave"')]
        top += _WAVE
    if picture := _spectrogram(recording, x, top):
        parts.append(picture)
        top += _SPECTROGRAM + 4
    for lane in lanes:
        parts.append(_lane(recording, lane, x, top))
        top += _LANE

    carrying = list(pictures.motif_rows(recording, motif)) if motif else []
    rows = list(dict.fromkeys([*carrying, *range(len(recording.channels))]))
    drawn = rows[: max(_MOST_CHANNELS, len(carrying))]
    occurrences = [it for it in motif.occurrences if it.recording == 0] if motif else []
    pauses = [pause - first for pause in recording.pauses if first < pause < stop]
    for row in drawn:
        values = recording.values[row, first:stop]
        ys = Axis.fitting(values, top + _CHANNEL - 3, top + 5)(values)
        parts.append(_name(recording.channels[row], top + _CHANNEL / 2))
        pieces = zip(np.split(xs, pauses), np.split(ys, pauses), strict=True)
        parts += [line(*piece, 'class="trace"') for piece in pieces]
        for it in occurrences if row in carrying else ():
            span = recording.time_span(it.start, it.length)
            part = slice(max(it.start - first, 0), max(it.stop - first, 0))
            if len(xs[part]):
                parts.append(_box(x, span, top + 2, _CHANNEL - 2, f'fill="{colour}" opacity=".14"'))
                parts.append(line(xs[part], ys[part], f'stroke="{colour}" stroke-width="1.4"'))
        top += _CHANNEL
    if len(rows) > len(drawn):
        parts.append(_name(f"and {len(rows) - len(drawn)} more", top + 8))
        top += 18
    return drawing(_WIDTH, top + _AXIS, "Timeline", [_axis(recording, x, top), *parts])


def overlay(listing: Listing, entry: Entry, row: int) -> str:
    """The occurrences in one channel, z-normalised, under their mean."""
    width, height = 200, 76
    windows = pictures.overlaid(listing, entry.motif, row)
    xs, y = np.linspace(1, width - 1, windows.shape[1]), Axis.fitting(windows, height - 2, 2)
    parts = [line(xs, y(window), f'stroke="{entry.colour}" opacity=".4"') for window in windows]
    parts.append(line(xs, y(pictures.mean_shape(windows)), 'class="mean"'))
    return drawing(width, height, f"Occurrences in {listing.recording.channels[row]}", parts)


def curve(chart: Chart, colour: str) -> str:
    """A curve with diamonds on its marked points and a ring, in this colour, on the motif."""
    width, height, left, bottom = 520, 210, 58, 170
    warp = np.log if chart.logarithmic else np.asarray
    x = Axis.fitting(warp(chart.xs), left + 14, width - 24)
    y = Axis.fitting(chart.ys, bottom - 12, 26)
    xs, ys = x(warp(chart.xs)), y(chart.ys)
    parts = [text((left + width) / 2, height - 4, chart.across, most=80)]
    if y.high > y.low:
        step = round_step((y.high - y.low) / 6)
        for tick in np.arange(np.ceil(y.low / step), np.floor(y.high / step) + 1) * step:
            parts.append(f'<path class="grid" d="M{left} {y(tick):.1f}H{width}"/>')
            parts.append(text(left - 6, y(tick) + 4, f"{tick:z,.5g}", "end"))
    for number, place in chart.scales.items():
        parts.append(f'<path class="boundary" d="M{x(warp(place)):.1f} 14V{bottom}"/>')
        parts.append(text(x(warp(place)), 10, f"scale {number}"))
    parts.append(line(xs, ys, 'class="curve"'))
    labelled = -np.inf
    for place, px, py, marked in zip(chart.xs, xs, ys, chart.marked, strict=True):
        if px - labelled > 40:
            parts.append(text(px, bottom + 14, f"{float(f'{place:.3g}'):,g}"))
            labelled = px
        if marked and np.isfinite(py):
            parts.append(f'<path class="diamond" d="M{px:.1f} {py - 6:.1f}l5 6l-5 6l-5 -6z"/>')
        elif np.isfinite(py):
            parts.append(f'<circle class="dot" r="2.2" cx="{px:.1f}" cy="{py:.1f}"/>')
    if chart.ring:
        centre = f'cx="{x(warp(chart.ring[0])):.1f}" cy="{y(chart.ring[1]):.1f}"'
        parts.append(f'<circle class="ring" r="9" stroke="{colour}" {centre}/>')
    return drawing(width, height, chart.title, parts)


def _spectrogram(recording: Recording, x: Axis, top: float) -> str:
    levels = pictures.spectrogram(recording, (x.low, x.high), round(2 * (x.end - x.start)))
    if levels is None:
        return ""
    image = Image.fromarray(levels[::-1].copy())
    anchors = np.linspace(0, 255, len(_LEVELS))
    ramp = np.column_stack([np.interp(np.arange(256), anchors, part) for part in _LEVELS.T])
    image.putpalette(ramp.astype(np.uint8).tobytes())
    image.save(png := io.BytesIO(), "PNG")
    ticks = pictures.frequency_ticks(recording)
    return (
        f'<image x="{x.start}" y="{top}" width="{x.end - x.start}" height="{_SPECTROGRAM}" '
        'preserveAspectRatio="none" aria-label="Spectrogram" '
        f'href="data:image/png;base64,{base64.b64encode(png.getvalue()).decode()}"/>'
    ) + "".join(_name(words, top + _SPECTROGRAM * (1 - height)) for height, words in ticks)


def _name(words: str, middle: float) -> str:
    return text(_GUTTER - 8, middle + 4, words, "end", most=20)


def _box(x: Axis, span: Span, top: float, height: float, style: str, title: str = "") -> str:
    left, right = np.clip(x(span), x.start, x.end)
    return (
        f'<rect x="{left:.1f}" y="{top:g}" width="{max(right - left - 0.5, 1.2):.1f}" '
        f'height="{height:g}" rx="2" {style}>{title and f"<title>{escape(title)}</title>"}</rect>'
    )


def _lane(recording: Recording, lane: Lane, x: Axis, top: float) -> str:
    boxes = (
        _box(x, span, top + 4, _LANE - 8, f'fill="{lane.colour}"', _span_text(recording, span))
        for span in lane.spans
        if span[1] >= x.low and span[0] <= x.high
    )
    return _name(lane.name, top + _LANE / 2) + "".join(boxes)


def _span_text(recording: Recording, span: Span) -> str:
    return " – ".join(map(recording.format_time, span))


def _axis(recording: Recording, x: Axis, bottom: float) -> str:
    ticks = time_ticks(recording, x.low, x.high, 5 if recording.origin else 10)
    words = [recording.format_time(tick) for tick in ticks.tolist()]
    if all("." in word and not word.rpartition(".")[2].strip("0") for word in words):
        words = [word.rpartition(".")[0] for word in words]
    if recording.origin:
        # A day is named once, at its first tick.
        days = [word.partition(" ")[0] for word in words]
        words = [
            word.partition(" ")[2] if day == before else word
            for word, day, before in zip(words, days, ["", *days], strict=False)
        ]
    parts = []
    for px, word in zip(x(ticks), words, strict=True):
        parts.append(f'<path class="grid" d="M{px:.1f} 0V{bottom + 4}"/>')
        parts.append(text(px, bottom + 18, word, "end" if px > _WIDTH - 60 else "middle", most=30))
    return "".join(parts)
