"""Motifs and summaries as CSV: one plain table, with a row for each occurrence."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal

from lama.exports.command import command, find_command
from lama.exports.listing import Listing, Searched, file_count
from lama.exports.records import place
from lama.labels.formats.columns.cells import for_spreadsheet
from lama.recording import Recording
from lama.results import Motif, Result

if TYPE_CHECKING:
    from lama.summary import Summary


def result_csv(
    recording: Searched, result: Result, *, scale: int | Literal["all"] | None = None
) -> str:
    """A row for each occurrence: of the result's own motifs, of one scale's, or of "all" scales'.

    `scales` lists the scales in every row, and the last column holds the command that gives the
    table again.
    """
    scales = Listing.of_scales(recording, result)
    if scale == "all":
        listings = scales or (Listing.of(recording, result),)
    else:
        listings = (Listing.of(recording, result, scale),)
    common = {
        "scales": "; ".join(map(_scale_text, scales)),
        "approximate": result.approximate,
        "command": find_command(recording, result, scale=scale),
    }
    rows = (
        {"motif": number, **row, "scale": listing.number, "features": listing.features, **common}
        for listing in listings
        for number, motif in enumerate(listing.motifs, start=1)
        for row in _occurrences(listing, motif)
    )
    return _table(["motif", *_columns(listings[0]), "scale", "features", *common], rows)


def summary_csv(recording: Recording, summary: Summary) -> str:
    """A row for each occurrence in each segment, and one for a segment without a motif."""
    listing = Listing.of_motifs(recording, ())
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
        for row in (_occurrences(listing, segment.motif) if segment.motif else [{}])
    )
    columns = ["segment", "segment_start_frame", "segment_stop_frame", *_columns(listing)]
    return _table([*columns, "note", "command"], rows)


def _scale_text(scale: Listing) -> str:
    """Without "·", which a spreadsheet that guesses the encoding would garble."""
    features = f", {scale.features}" if scale.features else ""
    return f"scale {scale.number}: {scale.describe().replace(' ·', ',')}{features}"


def _columns(listing: Listing) -> list[str]:
    recordings = listing.recordings
    return [
        "occurrence",
        *(["file", "file_count"] if listing.together else []),
        *(["start_seconds", "end_seconds"] if any(it.rate for it in recordings) else []),
        *(["start_date", "end_date"] if any(it.origin for it in recordings) else []),
        *("start_frame", "length_frames", "likeness", "channels", "shares", "extent"),
    ]


def _occurrences(listing: Listing, motif: Motif) -> Iterator[dict[str, Any]]:
    files = file_count(motif)
    for number, it in enumerate(motif.occurrences, start=1):
        yield {
            "occurrence": number,
            "file": for_spreadsheet(listing.files[it.recording]),
            "file_count": files,
            **place(listing.recordings[it.recording], it.start, it.stop),
            "start_frame": it.start,
            "length_frames": it.length,
            "likeness": None if it.likeness is None else round(it.likeness, 4),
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
