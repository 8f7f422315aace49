"""The sections of the report, in their order."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from html import escape
from pathlib import PurePath
from typing import TYPE_CHECKING

import lama
from lama.exports import pictures
from lama.exports.charts import extent_chart, length_chart
from lama.exports.command import command
from lama.exports.listing import Listing, Searched
from lama.exports.pictures import Entry, Lane, Span
from lama.exports.report import drawings
from lama.exports.report.markup import bullets, heading, moment, phrase, table
from lama.exports.report.motifs import motif_section, size_text
from lama.exports.report.style import STYLE
from lama.exports.style import motif_colour
from lama.labels import Label, Scores
from lama.labels.scores import best_name, score
from lama.results import ExtentCurve, LengthCurve, Motif, Result

if TYPE_CHECKING:
    from lama.summary import Summary

_MOST_FILES = 24
_POLICY = "default-src 'none'; style-src 'unsafe-inline'; media-src data:; img-src data:"


def report_html(
    recording: Searched,
    result: Result,
    *,
    scale: int | None = None,
    shown: Motif | None = None,
    view: Span | None = None,
    labels: Iterable[Label] = (),
    label_colours: Mapping[str, str] | None = None,
    score_against: str | None = None,
    scores: Scores | None = None,
    summary: Summary | None = None,
    extent_curve: ExtentCurve | None = None,
    length_curve: LengthCurve | None = None,
) -> str:
    """The timeline, the scales, the scores, the summary, every motif with its occurrences to listen
    to, the curves and the settings.

    The motifs are those of `scale`, counted from 1, or else the result's own; `shown` and the
    curves are in their frames. The timeline covers `view`, in own time, and highlights `shown`.
    These default to the whole recording and the first motif. Each motif is scored against the name
    among the `labels` that it fits best; `shown` against `score_against`, and with `scores` if they
    are known. Of several recordings, `view`, `labels` and `summary` are about the first.
    """
    listing, scales = Listing.of(recording, result, scale), Listing.of_scales(recording, result)
    loaded, labels = Listing.of_motifs(recording, ()), tuple(labels)
    entries = pictures.entries(listing, shown)
    current = next((entry for entry in entries if shown in (None, entry.motif)), None)
    lanes = pictures.motif_lanes(listing, entries) + pictures.label_lanes(
        labels, label_colours or {}
    )
    sections = [
        _timeline(listing, lanes, current, view, result.notes),
        _files(listing, entries),
        _scales(scales, listing.number),
        _scores(listing, entries, labels, {current: (score_against, scores)}),
        _summary(loaded, summary) if summary else "",
        *(motif_section(listing, entry, len(entries)) for entry in entries),
        _curves(listing, scales, current, extent_curve, length_curve),
        _settings(recording, result, listing),
    ]
    name = escape(f"{len(loaded.files)} recordings" if loaded.together else loaded.recording.name)
    facts = " · ".join(filter(None, (listing.recording.describe(), listing.features_text)))
    facts = ", ".join(listing.files) if listing.together else facts
    return (
        '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">'
        f"<title>What repeats in {name}</title><style>{STYLE}</style></head>\n<body>"
        f"<header><h1>What repeats in {name}</h1><p>{escape(facts)}</p></header>\n"
        + "".join(f"<section>{section}</section>\n" for section in sections if section)
        + f"<footer>Made with LAMA Explorer {lama.__version__}, after Schäfer and Leser, "
        "“Discovering Leitmotifs in Multidimensional Time Series”.</footer></body></html>\n"
    )


def _timeline(
    listing: Listing,
    lanes: Sequence[Lane],
    current: Entry | None,
    view: Span | None,
    notes: Sequence[str],
) -> str:
    recording = listing.recording
    view = pictures.inside(recording, view)
    zoomed = view[1] - view[0] < 0.99 * recording.duration
    title = f"Timeline of {listing.files[0]}" if listing.together else "Timeline"
    return (
        heading(title, f"{current.name} is highlighted in its channels" if current else "")
        + bullets(notes)
        + (drawings.lanes_only(recording, lanes, view) if zoomed and lanes else "")
        + drawings.timeline(recording, lanes, current, view)
    )


def _files(listing: Listing, entries: Sequence[Entry]) -> str:
    if not (listing.together and entries):
        return ""
    parts = [heading("Files")]
    for file, recording in enumerate(listing.recordings[:_MOST_FILES]):
        lanes = [lane for lane in pictures.motif_lanes(listing, entries, file) if lane.spans]
        parts.append(f"<h3>{escape(listing.files[file])}</h3>")
        parts.append(drawings.lanes_only(recording, lanes) if lanes else "<p>No motif.</p>")
    if more := len(listing.recordings[_MOST_FILES:]):
        parts.append(f"<p>The occurrences in {more} more files are listed with each motif.</p>")
    return "".join(parts)


def _scales(scales: Sequence[Listing], reported: int | None) -> str:
    parts = []
    for scale in scales:
        count = sum(motif.k for motif in scale.motifs)
        facts = [
            f"{count:,} occurrences",
            scale.features_text,
            "listed below" * (scale.number == reported),
        ]
        remark = escape(" · ".join(filter(None, facts)))
        parts.append(f"<h3>Scale {scale.number}: {scale.describe()}<small>{remark}</small></h3>")
        lanes = pictures.motif_lanes(scale, pictures.entries(scale))
        parts.append(drawings.lanes_only(scale.recording, lanes))
    remark = "the sizes at which it repeats, the likeliest first"
    if scales and scales[0].together:
        remark += f", drawn for {scales[0].files[0]}"
    return heading("Scales", remark) + "".join(parts) if parts else ""


def _scores(
    listing: Listing,
    entries: Sequence[Entry],
    labels: Sequence[Label],
    given: Mapping[Entry | None, tuple[str | None, Scores | None]],
) -> str:
    truth: dict[str, list[Span]] = {}
    for label in labels:
        truth.setdefault(label.name, []).append((label.start, label.end))
    rows = []
    for entry in entries if truth else ():
        found = listing.spans(entry.motif)
        name, scores = given.get(entry, (None, None))
        if name is None or name not in truth:
            name, scores = best_name(found, truth), None
        scores = scores or score(found, truth[name])
        shares = (f"{it:.0%}" for it in (scores.precision, scores.recall, scores.coverage))
        counts = (
            f"{len(scores.misses)} of {len(truth[name])}",
            f"{len(scores.false_hits)} of {len(found)}",
        )
        rows.append([phrase(entry.name, entry.colour), name, *shares, *counts])
    heads = ["Motif", "Against", "Precision", "Recall", "Coverage", "Labels missed", "False hits"]
    remark = "an occurrence matches a label if they overlap by half of the shorter one"
    return heading("Scores", remark) + table(heads, rows) if rows else ""


def _summary(listing: Listing, summary: Summary) -> str:
    recording, rows, lanes = listing.recording, [], []
    for rank, segment in enumerate(summary.segments):
        span, motif = (
            recording.time_span(segment.start, segment.stop - segment.start),
            segment.motif,
        )
        name, colour = f"Segment {rank + 1}", motif_colour(rank)
        lanes.append(Lane(name, listing.spans(motif) if motif else [], colour))
        times = (moment(recording.format_time(time)) for time in span)
        channels = ", ".join(map(str, motif.channels)) if motif else ""
        size = size_text(listing, motif) if motif else "none"
        rows.append([phrase(name, colour), *times, phrase(size), channels, segment.note])
    noted = any(segment.note for segment in summary.segments)
    boundaries = recording.to_time(summary.boundaries).tolist()
    return (
        heading("Summary", "one motif for each segment")
        + bullets(summary.notes)
        + drawings.lanes_only(recording, lanes, boundaries=boundaries)
        + table(["Segment", "Start", "End", "Motif", "Channels", "Note" * noted], rows)
    )


def _curves(
    listing: Listing,
    scales: Sequence[Listing],
    current: Entry | None,
    extents: ExtentCurve | None,
    lengths: LengthCurve | None,
) -> str:
    recording, motif = listing.recording, current.motif if current else None
    charts = []
    if lengths and lengths.lengths:
        chart = length_chart(recording, lengths, motif, scales)
        charts.append((chart, "◆ is a length at which something repeats cleanly."))
    if extents and extents.ks:
        chart = extent_chart(recording, extents, motif)
        charts.append((chart, "◆ is an elbow: one more repeat fits much worse."))
    body = "".join(
        f"<figure><figcaption><b>{chart.title}</b>. {legend} {escape(chart.remark)}</figcaption>"
        f"{drawings.curve(chart, current.colour if current else '')}</figure>"
        for chart, legend in charts
    )
    remark = f"the ring is {current.name}" if current else ""
    return body and f'{heading("Curves", remark)}<div class="pair">{body}</div>'


def _settings(searched: Searched, result: Result, listing: Listing) -> str:
    # A report is passed on, and the reader has no use for the author's folders.
    settings = {**Listing.of_motifs(searched, ()).recording.options, **result.settings}
    settings |= {"scale": listing.number} if listing.number else {}
    if "skeleton" in settings:
        settings["skeleton"] = PurePath(settings["skeleton"]).name
    again = command("find", searched, settings, folders=False)
    terms = "".join(
        f"<dt>{escape(key)}</dt><dd>"
        f"{escape(', '.join(map(str, value)) if isinstance(value, list | tuple) else str(value))}"
        "</dd>"
        for key, value in settings.items()
    )
    return (
        heading("Settings", "whatever is not listed was chosen from the data")
        + f"<dl>{terms}</dl>{f'<pre>{escape(again)}</pre>' if again else ''}"
        + bullets(listing.notes)
    )
