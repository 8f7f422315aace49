"""Times, lengths and counts in the user's words."""

from __future__ import annotations

import math
from collections.abc import Sequence

from lama import Motif, Recording

__all__ = [
    "count_text",
    "length_unit",
    "motif_name",
    "names_text",
    "range_text",
    "size_text",
    "span_text",
    "time_text",
    "wait_text",
]

_DAY = 86_400.0
_UNITS = ((_DAY, "days"), (3600.0, "h"), (60.0, "min"), (1.0, "s"), (1e-3, "ms"))


def length_unit(recording: Recording, frames: float) -> tuple[float, str]:
    """The unit that suits lengths of about so many frames: its size in frames, and its name."""
    if recording.rate is None:
        return 1.0, "frames"
    seconds = recording.duration_of(frames)
    size, name = next((unit for unit in _UNITS if seconds >= unit[0]), (1e-6, "µs"))
    size, name = (1.0, "s") if 0.2 <= seconds < 1 else (size, name)
    return recording.length_of(size), name


def size_text(recording: Recording, motif: Motif) -> str:
    """How often a motif occurs and how long it typically lasts: "7 × 11 min"."""
    # Starts in other recordings say nothing about this one's time axis.
    starts = () if motif.recordings else motif.starts
    return f"{motif.k:,} × {recording.format_length(motif.length, starts)}"


def time_text(recording: Recording, time: float) -> str:
    """A place in the recording: a clock reading, a bare frame number, or a date if days pass."""
    text = recording.format_time(time).removeprefix("frame ")
    return text.rpartition(" ")[2] if recording.duration < _DAY else text


def span_text(recording: Recording, start: float, end: float) -> str:
    """From one place to another."""
    return f"{time_text(recording, start)} – {time_text(recording, end)}"


def range_text(low: float, high: float) -> str:
    """The values that a channel covers, with the digits that it takes to tell its ends apart."""
    if not high > low:
        return "no values" if math.isnan(low) else f"always {low:.6g}"
    digits = min(3 + max(int(math.log10(max(abs(low), abs(high)) / (high - low))), 0), 7)
    ends = (f"{float(f'{end:.{digits}g}'):.{max(digits, 6)}g}" for end in (low, high))
    return " to ".join(end.replace("e+0", "e").replace("e-0", "e-") for end in ends)


def motif_name(rank: int | None) -> str:
    """What to call the motif at this place in the list; None is a motif from elsewhere."""
    return "Picked motif" if rank is None else f"Motif {rank + 1}"


def count_text(count: int, noun: str) -> str:
    """Such as "1 channel" or "1,200 frames"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def names_text(names: Sequence[str], most: int = 3) -> str:
    """Such as "a.wav, b.wav, c.wav and 4 more"."""
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(names[:most]) + more


def wait_text(seconds: float) -> str:
    """An estimated wait, no more precise than the estimate."""
    if seconds < 55:
        return f"about {max(round(seconds / 5), 1) * 5} s"
    if seconds < 5400:
        return f"about {round(seconds / 60)} min"
    return f"about {round(seconds / 3600):,} h"
