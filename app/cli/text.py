"""Wording that the commands share."""

from __future__ import annotations

from collections.abc import Iterable

from lama import Recording
from lama_app.cli.terminal import paragraph, plain

__all__ = ["length_text", "title", "with_notes"]


def title(recording: Recording) -> str:
    """The recording's name and size."""
    return f"{plain(recording.name)} · {recording.describe()}"


def length_text(recording: Recording, frames: int) -> str:
    """Frames, after their duration where it is known."""
    if recording.rate is None:
        return f"{frames} frames"
    return f"{recording.format_duration(frames / recording.rate)} ({frames} frames)"


def with_notes(blocks: Iterable[str], notes: Iterable[str]) -> str:
    """Blocks of text with empty lines between them, and then the notes as a list."""
    listed = "\n".join(paragraph(note, "- ") for note in notes)
    return "\n\n".join(filter(None, [*blocks, listed]))
