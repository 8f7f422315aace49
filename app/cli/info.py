"""`lama info`."""

from __future__ import annotations

from argparse import Namespace
from typing import Any

from lama import Recording
from lama.readers import OPTIONS
from lama_app.cli.inputs import load
from lama_app.cli.terminal import json_text, listing, paragraph
from lama_app.cli.text import with_notes

__all__ = ["run"]

_VERSION = 1


def run(arguments: Namespace) -> int:
    """Describe the file."""
    recording = load(arguments.file, arguments)
    print(json_text(_document(recording)) if arguments.json else _text(recording))
    return 0


def _document(recording: Recording) -> dict[str, Any]:
    return {
        "version": _VERSION,
        "file": recording.name,
        "kind": recording.kind,
        "frames": recording.frames,
        "channels": list(recording.channels),
        "rate": recording.rate,
        "seconds": recording.duration if recording.rate else None,
        "start_date": recording.origin.isoformat() if recording.origin else None,
        "pauses": [int(frame) for frame in recording.pauses],
        "notes": list(recording.notes),
        "guesses": [
            {"option": guess.option, "value": guess.value, "doubtful": bool(guess.doubtful)}
            for guess in recording.guesses
        ],
    }


def _text(recording: Recording) -> str:
    facts = {
        "File": f"{recording.name} ({recording.kind})",
        "Frames": f"{recording.frames:,}",
        "Rate": recording.format_rate(),
        "Duration": recording.rate and recording.format_duration(recording.duration),
        "Starts": recording.origin and recording.format_time(0),
        "Channels": f"{len(recording.channels):,}",
    }
    lines = [paragraph(fact, f"{name:<10}") for name, fact in facts.items() if fact]
    lines.append(listing(recording.channels, " " * 10))
    flags = {guess.text: OPTIONS[guess.option].flag for guess in recording.guesses}
    notes = (f"{note} [{flags[note]}]" if note in flags else note for note in recording.notes)
    return with_notes(["\n".join(lines)], notes)
