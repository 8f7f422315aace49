"""From the words of a command to a recording and to places in it."""

from __future__ import annotations

import re
from argparse import Namespace
from pathlib import Path

import lama
from lama import ParameterError, Recording
from lama.readers.options import SECONDS
from lama_app.cli.arguments import reading_options
from lama_app.cli.terminal import progress_line

__all__ = ["exact_stretch", "frame", "load", "stretch"]

_TIME = re.compile(rf"(\d{{1,15}}\.?\d*|\.\d+)\s*({'|'.join(SECONDS)})")


def load(path: Path, arguments: Namespace) -> Recording:
    """Read a file with the reading flags that were given."""
    with progress_line(getattr(arguments, "quiet", False)) as progress:
        return lama.load(path, progress=progress, **reading_options(arguments))


def frame(flag: str, text: str, recording: Recording) -> int:
    """A frame number, or the frame at a time since the start, such as 90s."""
    return round(_position(flag, text, recording))


def stretch(flag: str, text: str, recording: Recording) -> tuple[int, int]:
    """Frames [first, stop) from A:B, where an end that is left out is the recording's."""
    first, stop = exact_stretch(flag, text, recording)
    return round(first), round(stop)


def _position(flag: str, text: str, recording: Recording) -> float:
    text = text.strip()
    if re.fullmatch(r"\d{1,15}", text):
        return int(text)
    time = _TIME.fullmatch(text)
    if time is None:
        raise ParameterError(f"{flag} holds {text!r}; give a frame, or a time such as 2.5s.")
    if recording.rate is None:
        raise ParameterError(f"{flag} {text} needs a frame rate; give frames, or add --rate.")
    return min(float(recording.to_frames(float(time[1]) * SECONDS[time[2]])), recording.frames)


def exact_stretch(flag: str, text: str, recording: Recording) -> tuple[float, float]:
    """As `stretch`, but a time may fall between two frames."""
    if text.count(":") != 1:
        raise ParameterError(f"{flag} is {text!r}; give a stretch such as 100:900 or 30s:2min.")
    start, end = text.split(":")
    first = _position(flag, start, recording) if start else 0
    stop = _position(flag, end, recording) if end else max(recording.frames, first)
    if stop < first:
        raise ParameterError(f"{flag} {text} ends before it starts; swap its ends.")
    return first, stop
