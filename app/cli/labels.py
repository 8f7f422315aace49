"""`lama labels`."""

from __future__ import annotations

import sys
from argparse import Namespace
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import lama
from lama import LamaError, ParameterError, StoreError, labels
from lama.labels import LabelFile
from lama.labels.label import label_entry
from lama.labels.store.home import content_key
from lama.labels.store.store import Store
from lama.readers import format_of
from lama_app.cli.arguments import reading_options
from lama_app.cli.terminal import json_text, plain, progress_line, table, tell
from lama_app.cli.text import with_notes

if TYPE_CHECKING:
    from lama import Recording

__all__ = ["run"]

_VERSION = 1


def run(arguments: Namespace) -> int:
    """List or convert the labels."""
    target, output = arguments.target, arguments.output
    if arguments.json and (target or output):
        raise ParameterError("--json prints the labels; leave it out to use --to or --output.")
    found, recording = _read(arguments)
    if output:
        if output.exists() and any(output.samefile(p) for p in _inputs(arguments)):
            raise ParameterError(f"{output} is an input; give --output another name.")
        labels.write_labels(found.labels, output, format=target, recording=recording)
    elif target:
        text = labels.format_labels(found.labels, format=target, recording=recording)
        sys.stdout.buffer.write(text.encode())
    else:
        form = _json if arguments.json else _text
        print(form(arguments.file.name, found, _unit(found, recording)))
        return 0
    for note in found.notes:
        tell(note)
    return 0


def _inputs(arguments: Namespace) -> list[Path]:
    return [path for path in (arguments.file, arguments.recording) if path]


def _read(arguments: Namespace) -> tuple[LabelFile, Recording | None]:
    path = arguments.file
    if not (arguments.source or arguments.recording) and _is_recording(path):
        recording = _load(path, arguments)
        return LabelFile(labels.saved_labels(recording), "saved"), recording
    described = _load(arguments.recording, arguments) if arguments.recording else None
    found = labels.read_label_file(
        path,
        recording=described,
        format=arguments.source,
        column=arguments.column,
        encoding=reading_options(arguments).get("encoding"),
    )
    if found.format == "gt" and described is None:
        note = "The file counts frames; add --recording FILE to get seconds."
        found = replace(found, notes=(*found.notes, note))
    return found, described


def _is_recording(path: Path) -> bool:
    """A text file could be either, and counts as a recording only if it has been used as one."""
    if labels.is_label_file(path):
        return False
    with suppress(LamaError):
        if format_of(path) != "text" or labels.truth_beside(path):
            return True
        return bool(Store().settings(content_key(path)))
    return False


def _load(path: Path, arguments: Namespace) -> Recording:
    # Read as the page last did: the rate decides what a saved time means.
    options: dict[str, Any] = {}
    with suppress(StoreError):
        options = Store().options(content_key(path))
    with progress_line(arguments.quiet) as progress:
        return lama.load(path, progress=progress, **options | reading_options(arguments))


def _unit(found: LabelFile, recording: Recording | None) -> str:
    in_frames = recording.rate is None if recording else found.format == "gt"
    return "frames" if in_frames else "seconds"


def _json(name: str, found: LabelFile, unit: str) -> str:
    rows = list(map(label_entry, found.labels))
    head = {"version": _VERSION, "file": name, "format": found.format, "unit": unit}
    return json_text({**head, "labels": rows, "notes": list(found.notes)})


def _text(name: str, found: LabelFile, unit: str) -> str:
    count = len(found.labels)
    source = labels.FORMATS[found.format].title if found.format in labels.FORMATS else "saved work"
    blocks = [f"{plain(name)} · {source} · {count} label{'s' * (count != 1)}, in {unit}"]
    digits = 0 if unit == "frames" else 3
    rows = ([f"{it.start:.{digits}f}", f"{it.end:.{digits}f}", it.name] for it in found.labels)
    if count:
        blocks.append(table(["start", "end", "<name"], rows))
    return with_notes(blocks, found.notes)
