"""A result as one HTML file that needs no network and runs no script."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from html import escape
from pathlib import PurePath

import lama
from lama.errors import LamaError
from lama.exports import figures
from lama.exports.clips import preview_url
from lama.exports.command import command
from lama.exports.figures import Lane, Span
from lama.exports.style import LABEL_COLOUR, MOTIF_COLOURS, PICKED_COLOUR, STYLE
from lama.labels import Label
from lama.recording import Recording
from lama.results import ExtentCurve, LengthCurve, Motif, Result

# Bounds on the size of the file.
_SOUND_SECONDS = 300
_MOST_LABEL_LANES = 12
_MOST_OVERLAYS = 12

_POLICY = "default-src 'none'; style-src 'unsafe-inline'; media-src data:"
_HEX_COLOUR = re.compile(r"#[0-9a-fA-F]{3,8}")


@dataclass(frozen=True)
class _Entry:
    name: str
    colour: str
    motif: Motif


def report_html(
    recording: Recording,
    result: Result,
    *,
    shown: Motif | None = None,
    view: Span | None = None,
    labels: Iterable[Label] = (),
    label_colours: Mapping[str, str] | None = None,
    extent_curve: ExtentCurve | None = None,
    length_curve: LengthCurve | None = None,
) -> str:
    """The timeline, every motif with its occurrences to listen to, the curves and the settings.

    The timeline covers `view`, in own time, and highlights `shown`. These default to the whole
    recording and the first motif.
    """
    entries = [
        _Entry(f"Motif {rank + 1}", MOTIF_COLOURS[rank % len(MOTIF_COLOURS)], motif)
        for rank, motif in enumerate(result.motifs)
    ]
    if shown and shown not in result.motifs:
        entries.insert(0, _Entry("Picked motif", PICKED_COLOUR, shown))
    current = next((entry for entry in entries if shown in (None, entry.motif)), None)
    lanes = [Lane(entry.name, _spans(recording, entry.motif), entry.colour) for entry in entries]
    lanes += _label_lanes(labels, label_colours or {})
    sections = [
        _timeline(recording, lanes, current, view, result.notes),
        *(_motif(recording, entry, _SOUND_SECONDS / len(entries)) for entry in entries),
        _curves(extent_curve, length_curve),
        _settings(recording, result),
    ]
    name = escape(recording.name)
    return (
        '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">'
        f"<title>What repeats in {name}</title><style>{STYLE}</style></head>\n<body>"
        f"<header><h1>What repeats in {name}</h1><p>{escape(recording.describe())}</p></header>\n"
        + "".join(f"<section>{section}</section>\n" for section in sections if section)
        + f"<footer>Made with LAMA Explorer {lama.__version__}, after Schäfer and Leser, "
        "“Discovering Leitmotifs in Multidimensional Time Series”.</footer></body></html>\n"
    )


def _spans(recording: Recording, motif: Motif) -> list[Span]:
    return [recording.time_span(it.start, it.length) for it in motif.occurrences]


def _label_lanes(labels: Iterable[Label], colours: Mapping[str, str]) -> Iterator[Lane]:
    spans: dict[str, list[Span]] = {}
    for label in labels:
        crowded = label.name not in spans and len(spans) >= _MOST_LABEL_LANES
        spans.setdefault("Other labels" if crowded else label.name, []).append(
            (label.start, label.end)
        )
    for name, own in spans.items():
        colour = colours.get(name, "")
        yield Lane(name, own, colour if _HEX_COLOUR.fullmatch(colour) else LABEL_COLOUR)


def _timeline(
    recording: Recording,
    lanes: Sequence[Lane],
    current: _Entry | None,
    view: Span | None,
    notes: Sequence[str],
) -> str:
    whole = (0.0, recording.duration)
    view = (max(view[0], 0.0), min(view[1], recording.duration)) if view else whole
    if view[1] <= view[0]:
        view = whole
    motif, colour = (current.motif, current.colour) if current else (None, "")
    caption = f"<small>{current.name} is highlighted in its channels</small>" if current else ""
    zoomed = view[1] - view[0] < 0.99 * recording.duration
    return (
        f"<h2>Timeline{caption}</h2>{_list(notes)}"
        + (figures.lanes_only(recording, lanes, view) if zoomed and lanes else "")
        + figures.timeline(recording, lanes, motif, colour, view)
    )


def _motif(recording: Recording, entry: _Entry, sound_seconds: float) -> str:
    motif = entry.motif
    length = recording.format_length(motif.length, motif.starts)
    facts = f"{motif.k} × {length} · {motif.f} of {len(recording.channels)} channels"
    facts += f" · extent {motif.extent:,.5g}" + ("" if motif.convincing else " · may be chance")
    rows = figures.motif_rows(recording, motif)
    shares = dict(zip(rows, motif.shares, strict=False))
    rows.sort(key=lambda row: -shares.get(row, 0))
    overlays = "".join(
        f"<figure><figcaption><b>{escape(recording.channels[row])}</b>"
        f"{f' {shares[row]:.0%}' if shares else ''}</figcaption>"
        f"{figures.overlay(recording, motif, row, entry.colour)}</figure>"
        for row in rows[:_MOST_OVERLAYS]
    )
    if others := [recording.channels[row] for row in rows[_MOST_OVERLAYS:]]:
        overlays += f"<small>Also in {escape(', '.join(others))}</small>"
    return (
        f'<h2><i style="background:{entry.colour}"></i>{entry.name}<small>{facts}</small></h2>'
        f'<div class="pair"><div class="overlays">{overlays}</div>'
        f'<div class="rows">{_occurrences(recording, motif, sound_seconds)}</div></div>'
    )


def _occurrences(recording: Recording, motif: Motif, sound_seconds: float) -> str:
    heads = ["#", "Start", "End", "Likeness", *(["Listen"] if recording.sound else [])]
    rows = ["".join(f"<th>{head}</th>" for head in heads)]
    for index, span in enumerate(_spans(recording, motif)):
        cells = [str(index + 1), *map(recording.format_time, span)]
        cells.append(f"{motif.likeness[index]:.2f}" if motif.likeness else "")
        if recording.sound:
            sound_seconds -= span[1] - span[0]
            cells.append(_player(recording, span) if sound_seconds >= 0 else "")
        rows.append("".join(f"<td>{cell}</td>" for cell in cells))
    return "<table>" + "".join(f"<tr>{row}</tr>" for row in rows) + "</table>"


def _player(recording: Recording, span: Span) -> str:
    assert recording.sound
    try:
        url = preview_url(recording.sound, *span)
    except LamaError:
        return "<small>The sound could not be read.</small>"
    label = f"Play from {recording.format_time(span[0])}"
    return f'<audio controls preload="metadata" aria-label="{label}" src="{url}"></audio>'


def _curves(extents: ExtentCurve | None, lengths: LengthCurve | None) -> str:
    drawn = []
    if lengths and lengths.lengths:
        drawn.append(
            "<figcaption><b>AU-EF</b> by length. Rings mark the lengths that repeat best."
            "</figcaption>"
            + figures.curve(
                lengths.lengths, lengths.areas, lengths.minima, caption="Length in frames"
            )
        )
    if extents and extents.ks:
        drawn.append(
            f"<figcaption><b>Extent (EF)</b> at length {extents.length:,} and f = {extents.f}. "
            "Rings mark elbows: one more repeat fits much worse.</figcaption>"
            + figures.curve(extents.ks, extents.extents, extents.elbows, caption="Repeats k")
        )
    body = "".join(f"<figure>{figure}</figure>" for figure in drawn)
    return body and f'<h2>Curves</h2><div class="pair">{body}</div>'


def _settings(recording: Recording, result: Result) -> str:
    # A report is passed on, and the reader has no use for the author's folders.
    settings = {**recording.options, **result.settings}
    if "skeleton" in settings:
        settings["skeleton"] = PurePath(settings["skeleton"]).name
    again = command("find", recording, settings, folders=False)
    terms = "".join(
        f"<dt>{escape(key)}</dt><dd>"
        f"{escape(', '.join(map(str, value)) if isinstance(value, list | tuple) else str(value))}"
        "</dd>"
        for key, value in settings.items()
    )
    return (
        f"<h2>Settings<small>whatever is not listed was chosen from the data</small></h2>"
        f"<dl>{terms}</dl>{f'<pre>{escape(again)}</pre>' if again else ''}{_list(recording.notes)}"
    )


def _list(notes: Sequence[str]) -> str:
    items = "".join(f"<li>{escape(note)}</li>" for note in notes)
    return items and f"<ul>{items}</ul>"
