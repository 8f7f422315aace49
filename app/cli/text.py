"""Wording that the commands share."""

from __future__ import annotations

from collections.abc import Iterable

from lama import Motif
from lama.exports.listing import Listing
from lama_app.cli.terminal import paragraph, plain

__all__ = ["length_text", "title", "with_notes"]


def title(listing: Listing) -> str:
    """The name and size of each recording."""
    named = zip(listing.files, listing.recordings, strict=True)
    return "\n".join(f"{plain(name)} · {recording.describe()}" for name, recording in named)


def length_text(listing: Listing, motif: Motif | None = None) -> str:
    """The typical frames of a motif or else of the scale, after their duration if it is known."""
    frames = f"{motif.length if motif else listing.length} frames"
    if listing.recording.rate is None:
        return frames
    return f"{listing.recording.format_duration(listing.duration(motif))} ({frames})"


def with_notes(blocks: Iterable[str], notes: Iterable[str]) -> str:
    """Blocks of text with empty lines between them, and then the notes as a list."""
    listed = "\n".join(paragraph(note, "- ") for note in notes)
    return "\n\n".join(filter(None, [*blocks, listed]))
