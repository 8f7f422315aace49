"""Motifs and summaries as JSON, with seconds and dates beside the frames."""

from __future__ import annotations

import json
import math
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from lama.exports.command import command, find_command
from lama.exports.listing import Listing, Searched, file_count
from lama.recording import Recording
from lama.results import Motif, Result

if TYPE_CHECKING:
    from lama.summary import Segment, Summary

# Raised when a key changes its meaning or goes. Keys may be added at any time.
VERSION = 1


def result_dict(recording: Searched, result: Result, *, scale: int | None = None) -> dict[str, Any]:
    """Motifs, best first, and every scale, with the settings and the command that give them again.

    With `scale`, counted from 1, the motifs at the top are that scale's, and so are `frames` and
    `rate`. Keys that end in `seconds` are null where the rate is unknown, those in `dates` where
    the recording has none.
    """
    listing = Listing.of(recording, result, scale)
    scales = [
        _scale(each, found.options)
        for each, found in zip(Listing.of_scales(recording, result), result.scales, strict=True)
        if scale in (None, each.number)
    ]
    body = {"motifs": _motifs(listing), "scales": scales, "approximate": result.approximate}
    again = find_command(recording, result, scale=scale)
    return _document(recording, listing, body, result.notes, result.settings) | {"command": again}


def summary_dict(recording: Recording, summary: Summary) -> dict[str, Any]:
    """Segments in order, each with its motif or null, in the form of `result_dict`."""
    listing = Listing.of_motifs(recording, ())
    segments = [_segment(listing, segment) for segment in summary.segments]
    body = {"boundaries": list(summary.boundaries), "segments": segments}
    document = _document(recording, listing, body, summary.notes, summary.settings)
    return document | {"command": command("summarize", recording, summary.settings)}


def result_json(recording: Searched, result: Result, *, scale: int | None = None) -> str:
    """`result_dict` as text."""
    return _text(result_dict(recording, result, scale=scale))


def summary_json(recording: Recording, summary: Summary) -> str:
    """`summary_dict` as text."""
    return _text(summary_dict(recording, summary))


def place(recording: Recording, first: int, stop: int) -> dict[str, Any]:
    """Where frames [first, stop) lie in seconds and in dates; None for what is unknown."""
    start, end = recording.time_span(first, stop - first)
    dates = [recording.to_date(time) for time in (start, end)]
    return {
        "start_seconds": _timed(recording, start),
        "end_seconds": _timed(recording, end),
        "start_date": dates[0].isoformat() if dates[0] else None,
        "end_date": dates[1].isoformat() if dates[1] else None,
    }


def _document(
    searched: Searched,
    listing: Listing,
    body: Mapping[str, Any],
    notes: Sequence[str],
    settings: Mapping[str, Any],
) -> dict[str, Any]:
    return {
        "version": VERSION,
        "file": listing.files[0],
        **_reading(listing),
        **body,
        "notes": [*notes, *listing.notes],
        "settings": dict(settings),
        "options": dict(Listing.of_motifs(searched, ()).recording.options),
    }


def _reading(listing: Listing) -> dict[str, Any]:
    """What the frames of a listing refer to."""
    recording = listing.recording
    files = [
        {"file": name, "frames": each.frames, "rate": each.rate}
        for name, each in zip(listing.files, listing.recordings, strict=True)
    ]
    reading = {"frames": recording.frames, "rate": recording.rate, "features": listing.features}
    return reading | ({"files": files} if listing.together else {})


def _scale(listing: Listing, options: Mapping[str, Any]) -> dict[str, Any]:
    return {
        "scale": listing.number,
        "length": listing.length,
        "length_seconds": _timed(listing.recording, listing.duration()),
        "options": dict(options),
        **_reading(listing),
        "motifs": _motifs(listing),
    }


def _motifs(listing: Listing) -> list[dict[str, Any]]:
    return [_motif(listing, motif) for motif in listing.motifs]


def _motif(listing: Listing, motif: Motif) -> dict[str, Any]:
    occurrences = motif.occurrences
    places = [place(listing.recordings[it.recording], it.start, it.stop) for it in occurrences]

    def column(key: str) -> list[Any] | None:
        values = [row[key] for row in places]
        return values if any(value is not None for value in values) else None

    files = {
        "recordings": [it.recording for it in occurrences],
        "files": [listing.files[it.recording] for it in occurrences],
        "file_count": file_count(motif),
    }
    return {
        "length": motif.length,
        "starts": list(motif.starts),
        "stops": list(motif.stops),
        **(files if listing.together else {}),
        "channels": list(motif.channels),
        "extent": _finite(motif.extent),
        "length_seconds": _timed(listing.recording, listing.duration(motif)),
        "start_seconds": column("start_seconds"),
        "end_seconds": column("end_seconds"),
        "start_dates": column("start_date"),
        "end_dates": column("end_date"),
        "shares": [_finite(round(share, 4)) for share in motif.shares],
        "likeness": [_finite(round(likeness, 4)) for likeness in motif.likeness],
        "convincing": motif.convincing,
    }


def _segment(listing: Listing, segment: Segment) -> dict[str, Any]:
    recording, period = listing.recording, segment.period
    cycles = range(segment.start, segment.stop - period + 1, period) if period else ()
    return {
        "start": segment.start,
        "stop": segment.stop,
        **place(recording, segment.start, segment.stop),
        "period": period,
        "period_seconds": period and _timed(recording, recording.duration_of(period, cycles)),
        "motif": _motif(listing, segment.motif) if segment.motif else None,
        "note": segment.note,
    }


def _timed(recording: Recording, time: float) -> float | None:
    return _seconds(time) if recording.rate else None


def _seconds(time: float) -> float:
    """Without the noise of binary fractions, but fine enough for any rate."""
    return float(f"{time:.13g}")


def _finite(value: float) -> float | None:
    """JSON has neither NaN nor infinity."""
    return float(value) if math.isfinite(value) else None


def _text(document: Mapping[str, Any]) -> str:
    return json.dumps(document, indent=2, allow_nan=False)
