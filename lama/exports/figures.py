"""The report's drawings: the timeline, occurrences overlaid, and the curves."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from html import escape

import numpy as np
from numpy.typing import NDArray

from lama.exports.svg import Scale, drawing, line, round_step, text, time_ticks
from lama.recording import Recording
from lama.results import Motif, Occurrence

Span = tuple[float, float]

_WIDTH, _GUTTER, _MARGIN = 1100, 140, 12
_LANE, _CHANNEL, _WAVE, _AXIS = 22, 38, 64, 26
_MOST_CHANNELS = 16
_MOST_OVERLAID = 40


@dataclass(frozen=True)
class Lane:
    """Named intervals in own time."""

    name: str
    spans: Sequence[Span]
    colour: str


def lanes_only(recording: Recording, lanes: Sequence[Lane], view: Span) -> str:
    """The whole recording's lanes, with a frame around the stretch in view."""
    x = Scale(0, recording.duration, _GUTTER, _WIDTH - _MARGIN)
    height = _LANE * len(lanes)
    parts = [_axis(recording, x, height)]
    parts += [_lane(recording, lane, x, _LANE * row) for row, lane in enumerate(lanes)]
    parts.append(_box(x, view, 0.5, height, 'class="view"'))
    return drawing(_WIDTH, height + _AXIS, "The whole recording", parts)


def timeline(
    recording: Recording, lanes: Sequence[Lane], motif: Motif | None, colour: str, view: Span
) -> str:
    """The sound, the lanes, the motif's channels with its occurrences, then other channels."""
    x = Scale(*view, _GUTTER, _WIDTH - _MARGIN)
    first, stop = recording.frame_span(*view)
    xs = np.clip(x(recording.to_time(np.arange(first, stop))), x.start, x.end)
    parts, top = [], 0
    if recording.sound and recording.sound.envelope is not None:
        samples = recording.sound.envelope[:, first:stop].T.ravel()
        ys = Scale.fitting(samples, _WAVE - 4, 4)(samples)
        parts += [_name("Sound", _WAVE / 2), line(xs.repeat(2), ys, 'class="wave"')]
        top += _WAVE
    for lane in lanes:
        parts.append(_lane(recording, lane, x, top))
        top += _LANE

    carrying = motif_rows(recording, motif) if motif else []
    rows = list(dict.fromkeys([*carrying, *range(len(recording.channels))]))
    drawn = rows[: max(_MOST_CHANNELS, len(carrying))]
    occurrences = [(it.start, it.length) for it in motif.occurrences] if motif else []
    pauses = [pause - first for pause in recording.pauses if first < pause < stop]
    for row in drawn:
        values = recording.values[row, first:stop]
        ys = Scale.fitting(values, top + _CHANNEL - 3, top + 5)(values)
        parts.append(_name(recording.channels[row], top + _CHANNEL / 2))
        pieces = zip(np.split(xs, pauses), np.split(ys, pauses), strict=True)
        parts += [line(*piece, 'class="trace"') for piece in pieces]
        for start, length in occurrences if row in carrying else ():
            span = recording.time_span(start, length)
            part = slice(max(start - first, 0), max(start + length - first, 0))
            if len(xs[part]):
                parts.append(_box(x, span, top + 2, _CHANNEL - 2, f'fill="{colour}" opacity=".14"'))
                parts.append(line(xs[part], ys[part], f'stroke="{colour}" stroke-width="1.4"'))
        top += _CHANNEL
    if len(rows) > len(drawn):
        parts.append(_name(f"and {len(rows) - len(drawn)} more", top + 8))
        top += 18
    return drawing(_WIDTH, top + _AXIS, "Timeline", [_axis(recording, x, top), *parts])


def motif_rows(recording: Recording, motif: Motif) -> list[int]:
    """The rows of the motif's channels, in its own order."""
    return list(motif.channel_indices) or [
        name if isinstance(name, int) else recording.channels.index(name) for name in motif.channels
    ]


def overlay(recording: Recording, motif: Motif, row: int, colour: str) -> str:
    """The occurrences in one channel, z-normalised, under their mean."""
    width, height = 200, 76
    windows = stretched(
        recording, motif.occurrences[:: -(-motif.k // _MOST_OVERLAID)], row, motif.length
    )
    xs, y = np.linspace(1, width - 1, motif.length), Scale.fitting(windows, height - 2, 2)
    parts = [line(xs, y(window), f'stroke="{colour}" opacity=".4"') for window in windows]
    parts.append(line(xs, y(windows.mean(axis=0)), 'class="mean"'))
    return drawing(width, height, f"Occurrences in {recording.channels[row]}", parts)


def stretched(
    recording: Recording, occurrences: Sequence[Occurrence], row: int, length: int
) -> NDArray[np.float64]:
    """One channel of each occurrence, stretched to `length` frames and z-normalised."""
    windows = np.array(
        [
            np.interp(
                np.linspace(0, it.length - 1, length),
                np.arange(it.length),
                recording.values[row, it.start : it.stop],
            )
            for it in occurrences
        ]
    )
    windows -= windows.mean(axis=1, keepdims=True)
    spreads = windows.std(axis=1, keepdims=True)
    return np.divide(windows, spreads, out=np.zeros_like(windows), where=spreads > 0)


def curve(
    places: Sequence[int], values: Sequence[float], marked: Sequence[int], *, caption: str
) -> str:
    """A curve over whole numbers, with rings around the `marked` ones."""
    width, height, left, bottom = 520, 200, 58, 160
    at, ys = np.array(places), np.where(np.isfinite(values), values, np.nan)
    # Lengths are spaced geometrically, and would crowd at the left.
    warp = np.log if at[-1] > 15 * at[0] else np.asarray
    x, y = Scale.fitting(warp(at), left + 10, width - 16), Scale.fitting(ys, bottom - 8, 12)
    xs = x(warp(at))
    parts = [text((left + width) / 2, height - 4, caption, most=80)]
    if y.high > y.low:
        step = round_step((y.high - y.low) / 6)
        for tick in np.arange(np.ceil(y.low / step), np.floor(y.high / step) + 1) * step:
            parts.append(f'<path class="grid" d="M{left} {y(tick):.1f}H{width}"/>')
            parts.append(text(left - 6, y(tick) + 4, f"{tick:z,.5g}", "end"))
    parts.append(line(xs, y(ys), 'class="curve"'))
    labelled = -np.inf
    for place, px, py in zip(places, xs, y(ys), strict=True):
        if px - labelled > 36:
            parts.append(text(px, bottom + 14, f"{place:,}"))
            labelled = px
        if np.isfinite(py):
            style = 'class="ring" r="5.5"' if place in marked else 'class="dot" r="2.2"'
            parts.append(f'<circle {style} cx="{px:.1f}" cy="{py:.1f}"/>')
    return drawing(width, height, caption, parts)


def _name(words: str, middle: float) -> str:
    return text(_GUTTER - 8, middle + 4, words, "end", most=20)


def _box(x: Scale, span: Span, top: float, height: float, style: str, title: str = "") -> str:
    left, right = np.clip(x(span), x.start, x.end)
    return (
        f'<rect x="{left:.1f}" y="{top:g}" width="{max(right - left - 0.5, 1.2):.1f}" '
        f'height="{height:g}" rx="2" {style}>{title and f"<title>{escape(title)}</title>"}</rect>'
    )


def _lane(recording: Recording, lane: Lane, x: Scale, top: float) -> str:
    boxes = (
        _box(x, span, top + 4, _LANE - 8, f'fill="{lane.colour}"', _span_text(recording, span))
        for span in lane.spans
        if span[1] >= x.low and span[0] <= x.high
    )
    return _name(lane.name, top + _LANE / 2) + "".join(boxes)


def _span_text(recording: Recording, span: Span) -> str:
    return " – ".join(map(recording.format_time, span))


def _axis(recording: Recording, x: Scale, bottom: float) -> str:
    ticks = time_ticks(recording, x.low, x.high, 6 if recording.origin else 10)
    words = [recording.format_time(tick) for tick in ticks.tolist()]
    if all("." in word and not word.rpartition(".")[2].strip("0") for word in words):
        words = [word.rpartition(".")[0] for word in words]
    parts = []
    for px, word in zip(x(ticks), words, strict=True):
        parts.append(f'<path class="grid" d="M{px:.1f} 0V{bottom + 4}"/>')
        parts.append(text(px, bottom + 18, word, "end" if px > _WIDTH - 60 else "middle", most=30))
    return "".join(parts)
