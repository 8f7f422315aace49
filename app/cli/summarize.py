"""`lama summarize`."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Iterator

import lama
from lama import Recording, Summary, exports
from lama.exports.listing import Listing
from lama_app.cli.batch import Task, run_each
from lama_app.cli.inputs import frame
from lama_app.cli.terminal import compile_once, progress_line, table
from lama_app.cli.text import length_text, title, with_notes

__all__ = ["run"]

_PASSED_ON = ("segments", "f", "k_max", "channels", "scheduler")


def run(arguments: Namespace) -> int:
    """Summarise each file, and return the exit status."""
    task = Task("summary", _summarize, _text, exports.summary_dict, exports.summary_csv)
    return run_each(task, arguments)


def _summarize(recording: Recording, arguments: Namespace) -> Summary:
    settings = {name: getattr(arguments, name) for name in _PASSED_ON}
    if arguments.boundaries is not None:
        parts = filter(None, arguments.boundaries.split(","))
        settings["boundaries"] = [frame("--boundaries", part, recording) for part in parts]
    if not arguments.quiet:
        compile_once()
    with progress_line(arguments.quiet) as progress:
        return lama.summarize(recording, progress=progress, **settings)


def _text(recording: Recording, summary: Summary) -> str:
    header = ["segment", "start", "end", "<motif", "<channels"]
    listing = Listing.of_motifs(recording, ())
    blocks = [title(listing), table(header, _rows(listing, summary))]
    remarks = (
        f"Segment {n}: {part.note}" for n, part in enumerate(summary.segments, 1) if part.note
    )
    return with_notes(blocks, [*remarks, *summary.notes, *recording.notes])


def _rows(listing: Listing, summary: Summary) -> Iterator[list[object]]:
    recording = listing.recording
    for number, segment in enumerate(summary.segments, 1):
        span = recording.time_span(segment.start, segment.stop - segment.start)
        motif = segment.motif
        yield [
            number,
            *map(recording.format_time, span),
            f"{motif.k} × {length_text(listing, motif)}" if motif else "none",
            ", ".join(map(str, motif.channels)) if motif else "",
        ]
