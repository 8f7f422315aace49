"""One module per file format, each returning a Recording.

Importing this package loads no numerical library, so the command line can list its options at once.
"""

from __future__ import annotations

from dataclasses import replace
from importlib import import_module
from os import PathLike
from pathlib import Path
from threading import Event
from typing import TYPE_CHECKING, Any

from lama.progress import ProgressCallback
from lama.readers.formats.detection import (
    companions,
    first_lines,
    format_of,
    is_skeleton,
    options_for,
)
from lama.readers.formats.registry import FORMATS, formats_text, kinds_of
from lama.readers.motion.anatomy import body_parts
from lama.readers.options import OPTIONS, Option, given_options, parse_option

if TYPE_CHECKING:
    from lama.recording import Recording

__all__ = [
    "FORMATS",
    "OPTIONS",
    "Option",
    "body_parts",
    "companions",
    "first_lines",
    "format_of",
    "formats_text",
    "is_skeleton",
    "kinds_of",
    "load",
    "options_for",
]


def load(
    path: str | PathLike[str],
    *,
    progress: ProgressCallback | None = None,
    cancel: Event | None = None,
    **options: Any,
) -> Recording:
    """Read sound, motion capture or a table. The format is told by the content.

    Whatever had to be guessed is listed in the recording's `notes` and `guesses`, and can be set
    by one of `OPTIONS`, as a value or as the text of its flag.

    >>> load("air.csv", missing=-200, bridge="3h").channels  # doctest: +SKIP
    >>> load("wren.wav", features="mel", hop="5ms", fmin=2000)  # doctest: +SKIP

    Raises ReadError for a file that cannot be read, ParameterError for a bad option, and Cancelled
    once `cancel` is set.
    """
    from lama.readers.apart import read_apart
    from lama.readers.gaps import treat_gaps
    from lama.readers.reading import Reading, counted

    path = Path(path).expanduser()
    given = given_options(options)
    parsed = {name: parse_option(name, value) for name, value in given.items()}
    form = FORMATS[format_of(path)]
    reading = Reading(path, progress=progress, cancel=cancel)
    for name, value in parsed.items():
        if form.accepts(OPTIONS[name]):
            reading.options[name] = value
        else:
            reading.note(f"The option {name} does not apply to this kind of file.")
    reading.report(0.0)
    try:
        if form.apart:
            recording = read_apart(form, reading, given)
        else:
            recording = import_module(f"{__name__}.{form.module}").read(reading)
        if recording.sound is None:
            recording = treat_gaps(recording, reading)
    except MemoryError:
        raise reading.error("it does not fit in memory; open a part of it.") from None
    if recording.annotations:
        reading.note(f"Its annotations give {counted(len(recording.annotations), 'label')}.")
    reading.report(1.0)
    return replace(
        recording,
        name=reading.name,
        path=reading.path.absolute(),
        options=given,
        notes=tuple(reading.notes),
        guesses=tuple(reading.guesses),
    )
