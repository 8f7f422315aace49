"""Motifs and summaries as JSON, with seconds and dates beside the frames."""

from __future__ import annotations

import json
import math
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from lama.exports.command import command
from lama.recording import Recording
from lama.results import Motif, Result

if TYPE_CHECKING:
    from lama.summary import Segment, Summary

# Raised when a key changes its meaning or goes. Keys may be added at any time.
VERSION = 1


def result_dict(recording: Recording, result: Result) -> dict[str, Any]:
    """Motifs, best first, with the settings and the command that give them again.

    Keys that end in `seconds` are null where the rate is unknown, those in `dates` where the
    recording has none.
    """
    motifs = [_motif(recording, motif) for motif in result.motifs]
    body = {"motifs": motifs, "approximate": result.approximate}
    return _document("find", recording, body, result.notes, result.settings)


def summary_dict(recording: Recording, summary: Summary) -> dict[str, Any]:
    """Segments in order, each with its motif or null, in the form of `result_dict`."""
    segments = [_segment(recording, segment) for segment in summary.segments]
    body = {"boundaries": list(summary.boundaries), "segments": segments}
    return _document("summarize", recording, body, summary.notes, summary.settings)


def result_json(recording: Recording, result: Result) -> str:
    """`result_dict` as text."""
    return _text(result_dict(recording, result))


def summary_json(recording: Recording, summary: Summary) -> str:
    """`summary_dict` as text."""
    return _text(summary_dict(recording, summary))


def place(recording: Recording, first: int, stop: int) -> dict[str, Any]:
    """Where frames [first, stop) lie in seconds and in dates; None for what is unknown."""
    start, end = recording.time_span(first, stop - first)
    dates = [recording.to_date(time) for time in (start, end)]
    return {
        "start_seconds": _seconds(start) if recording.rate else None,
        "end_seconds": _seconds(end) if recording.rate else None,
        "start_date": dates[0].isoformat() if dates[0] else None,
        "end_date": dates[1].isoformat() if dates[1] else None,
    }


def _document(
    verb: str,
    recording: Recording,
    body: Mapping[str, Any],
    notes: Sequence[str],
    settings: Mapping[str, Any],
) -> dict[str, Any]:
    return {
        "version": VERSION,
        "file": recording.name,
        "frames": recording.frames,
        "rate": recording.rate,
        **body,
        "notes": [*notes, *recording.notes],
        "settings": dict(settings),
        "options": dict(recording.options),
        "command": command(verb, recording, settings),
    }


def _motif(recording: Recording, motif: Motif) -> dict[str, Any]:
    places = [place(recording, start, start + motif.length) for start in motif.starts]

    def column(key: str) -> list[Any] | None:
        return [row[key] for row in places] if places and places[0][key] is not None else None

    return {
        "length": motif.length,
        "starts": list(motif.starts),
        "channels": list(motif.channels),
        "extent": _finite(motif.extent),
        "length_seconds": _duration(recording, motif.length),
        "start_seconds": column("start_seconds"),
        "end_seconds": column("end_seconds"),
        "start_dates": column("start_date"),
        "end_dates": column("end_date"),
        "shares": [_finite(round(share, 4)) for share in motif.shares],
        "likeness": [_finite(round(likeness, 4)) for likeness in motif.likeness],
        "convincing": motif.convincing,
    }


def _segment(recording: Recording, segment: Segment) -> dict[str, Any]:
    return {
        "start": segment.start,
        "stop": segment.stop,
        **place(recording, segment.start, segment.stop),
        "period": segment.period,
        "period_seconds": _duration(recording, segment.period),
        "motif": _motif(recording, segment.motif) if segment.motif else None,
        "note": segment.note,
    }


def _duration(recording: Recording, frames: int | None) -> float | None:
    return _seconds(frames / recording.rate) if frames and recording.rate else None


def _seconds(time: float) -> float:
    """Without the noise of binary fractions, but fine enough for any rate."""
    return float(f"{time:.13g}")


def _finite(value: float) -> float | None:
    """JSON has neither NaN nor infinity."""
    return float(value) if math.isfinite(value) else None


def _text(document: Mapping[str, Any]) -> str:
    return json.dumps(document, indent=2, allow_nan=False)
