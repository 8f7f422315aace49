"""Motifs and summaries as CSV: one plain table, with a row for each occurrence."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from lama.exports.command import command
from lama.exports.records import place
from lama.labels.formats.columns.cells import for_spreadsheet
from lama.recording import Recording
from lama.results import Motif, Result

if TYPE_CHECKING:
    from lama.summary import Summary


def result_csv(recording: Recording, result: Result) -> str:
    """A row for each occurrence. The last column holds the command that gives the table again."""
    common = {
        "approximate": result.approximate,
        "command": command("find", recording, result.settings),
    }
    rows = (
        {"motif": number, **row, **common}
        for number, motif in enumerate(result.motifs, start=1)
        for row in _occurrences(recording, motif)
    )
    return _table(["motif", *_columns(recording), *common], rows)


def summary_csv(recording: Recording, summary: Summary) -> str:
    """A row for each occurrence in each segment, and one for a segment without a motif."""
    again = command("summarize", recording, summary.settings)
    rows = (
        {
            "segment": number,
            "segment_start_frame": segment.start,
            "segment_stop_frame": segment.stop,
            **row,
            "note": segment.note,
            "command": again,
        }
        for number, segment in enumerate(summary.segments, start=1)
        for row in (_occurrences(recording, segment.motif) if segment.motif else [{}])
    )
    columns = ["segment", "segment_start_frame", "segment_stop_frame", *_columns(recording)]
    return _table([*columns, "note", "command"], rows)


def _columns(recording: Recording) -> list[str]:
    seconds = ["start_seconds", "end_seconds"] if recording.rate else []
    dates = ["start_date", "end_date"] if recording.origin else []
    frames = ["start_frame", "length_frames"]
    return ["occurrence", *seconds, *dates, *frames, "likeness", "channels", "shares", "extent"]


def _occurrences(recording: Recording, motif: Motif) -> Iterator[dict[str, Any]]:
    for index, start in enumerate(motif.starts):
        yield {
            "occurrence": index + 1,
            **place(recording, start, start + motif.length),
            "start_frame": start,
            "length_frames": motif.length,
            "likeness": round(motif.likeness[index], 4) if motif.likeness else None,
            # Some spreadsheets split at semicolons, so any of the names may come to start a cell.
            "channels": "; ".join(for_spreadsheet(str(name)) for name in motif.channels),
            "shares": "; ".join(f"{share:.4f}" for share in motif.shares),
            "extent": motif.extent,
        }


def _table(columns: Sequence[str], rows: Iterable[Mapping[str, Any]]) -> str:
    text = io.StringIO()
    writer = csv.DictWriter(text, columns, extrasaction="ignore")
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()
