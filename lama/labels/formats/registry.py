"""Read and write label files of every format."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from types import MappingProxyType
from typing import TYPE_CHECKING

from lama.errors import LamaError, ParameterError, ReadError
from lama.labels.formats import delimited, jams, svl, truth
from lama.labels.formats.columns.layout import find_layout
from lama.labels.label import Label, LabelFile, in_order
from lama.text.decoding import decode_text

if TYPE_CHECKING:
    from lama.recording import Recording

MAX_BYTES = 32 * 2**20
_SNIFFED_BYTES = 2**16
_OWN_SUFFIXES = (".jams", ".lab", ".svl", ".selections.txt", truth.SUFFIX)


@dataclass(frozen=True)
class LabelFormat:
    """A kind of label file. An export is named after its recording, plus `suffix`."""

    key: str
    title: str
    suffix: str
    writable: bool = False


_WRITERS: dict[str, Callable[[Sequence[Label], Recording | None], str]] = {
    "audacity": delimited.audacity_text,
    "raven": delimited.raven_text,
    "jams": jams.jams_text,
    "lab": delimited.lab_text,
    "csv": delimited.csv_text,
    "gt": truth.truth_text,
}

FORMATS: Mapping[str, LabelFormat] = MappingProxyType(
    {
        key: LabelFormat(key, title, suffix, key in _WRITERS)
        for key, title, suffix in (
            ("audacity", "Audacity labels", ".txt"),
            ("raven", "Raven selection table", ".selections.txt"),
            ("jams", "JAMS", ".jams"),
            ("lab", "Lab file", ".lab"),
            ("csv", "CSV", ".csv"),
            ("gt", "Benchmark ground truth", truth.SUFFIX),
            ("svl", "Sonic Visualiser layer", ".svl"),
            ("sv-csv", "Sonic Visualiser CSV", ".csv"),
            ("instants", "List of instants", ".txt"),
            ("boundaries", "List of boundaries", ".txt"),
            ("json", "JSON", ".json"),
        )
    }
)


def read_labels(
    path: str | os.PathLike[str],
    *,
    recording: Recording | None = None,
    format: str | None = None,
    column: str | None = None,
    encoding: str | None = None,
) -> tuple[Label, ...]:
    """The labels in a file, in the file's order. The options are those of `read_label_file`."""
    return read_label_file(
        path, recording=recording, format=format, column=column, encoding=encoding
    ).labels


def read_label_file(
    path: str | os.PathLike[str],
    *,
    recording: Recording | None = None,
    format: str | None = None,
    column: str | None = None,
    encoding: str | None = None,
) -> LabelFile:
    """The labels in a file, with its format and the guesses that were made.

    The content decides the format unless `format` gives a key of `FORMATS`. `column` is the title
    of the column that holds the names, or the namespace to take from a JAMS file. `encoding`
    overrides the detected one. With a `recording`, frames, samples and dates become its own time.
    """
    if format is not None and format not in FORMATS:
        raise ParameterError(f"Unknown label format {format!r}; use {', '.join(FORMATS)}.")
    file = Path(path)
    try:
        data = _head(file, MAX_BYTES + 1)
    except OSError as error:
        raise ReadError(f"Cannot read {file}: {error.strerror or error}.") from error
    return parse_label_file(data, file.name, recording, format, column, encoding)


def parse_label_file(
    data: bytes,
    name: str,
    recording: Recording | None = None,
    format: str | None = None,
    column: str | None = None,
    encoding: str | None = None,
) -> LabelFile:
    """`read_label_file` for the bytes of a file of this name."""
    try:
        if len(data) > MAX_BYTES:
            raise ReadError(f"it is over {MAX_BYTES // 2**20} MB, too large for a label file")
        text, notes = _decode(data, encoding)
        found = _parse(text, name, recording, format, column)
    except ReadError as error:
        raise ReadError(f"Cannot read labels from {name}: {str(error).rstrip('.')}.") from None
    return replace(found, notes=(*notes, *found.notes, *_misfits(found, recording)))


def is_label_file(path: str | os.PathLike[str]) -> bool:
    """Whether the file clearly holds labels and not a recording. Only its start is read."""
    file = Path(path)
    if file.name.lower().endswith(_OWN_SUFFIXES):
        return True
    try:
        data = _head(file, _SNIFFED_BYTES)
        text, _ = _decode(data, None)
        text = text if len(data) < _SNIFFED_BYTES else text.rpartition("\n")[0] or text
        match _family(text):
            case "json":
                return bool(re.search(r'"(annotations|file_metadata|labels)"\s*:', text))
            case "svl":
                return "<sv>" in text
            case "gt":
                return True
        return find_layout(text).clear
    except (OSError, ReadError):
        return False


def format_labels(
    labels: Iterable[Label], *, format: str, recording: Recording | None = None
) -> str:
    """The text of a label file, with the labels in order of time."""
    if format not in _WRITERS:
        raise ParameterError(f"Labels cannot be written as {format!r}; use {', '.join(_WRITERS)}.")
    return _WRITERS[format](in_order(labels), recording)


def write_labels(
    labels: Iterable[Label],
    path: str | os.PathLike[str],
    *,
    format: str | None = None,
    recording: Recording | None = None,
) -> None:
    """Write a label file in UTF-8. Without `format`, the end of the file's name decides.

    A file that is already there stays as it was if the write fails.
    """
    file = Path(path)
    text = format_labels(labels, format=format or _format_named(file), recording=recording)
    draft = file.parent / f".{os.urandom(8).hex()}.part"
    try:
        try:
            draft.write_bytes(text.encode())
            draft.replace(file)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise LamaError(f"Cannot write {file}: {error.strerror or error}.") from error


def _format_named(file: Path) -> str:
    suffixes = {FORMATS[key].suffix: key for key in _WRITERS}
    fitting = [suffix for suffix in suffixes if file.name.lower().endswith(suffix)]
    if not fitting:
        raise ParameterError(f"Give a format, or end {file.name} in one of {', '.join(suffixes)}.")
    return suffixes[max(fitting, key=len)]


def _head(file: Path, size: int) -> bytes:
    with file.open("rb") as stream:
        return stream.read(size)


def _decode(data: bytes, encoding: str | None) -> tuple[str, tuple[str, ...]]:
    try:
        decoded = decode_text(data, "it", encoding=encoding)
    except ReadError:
        raise ReadError(f"it is not {f'{encoding} text' if encoding else 'a text file'}") from None
    notes = (f"Read the text as {decoded.encoding}.",) if decoded.guessed else ()
    return decoded.text, notes


def _family(text: str) -> str:
    start = text.lstrip()[:200]
    if re.match(r"\{|\[\s*[{\]]", start):
        return "json"
    if re.match(r"<(\?xml|!DOCTYPE|sv\b)", start):
        return "svl"
    return "gt" if truth.is_truth(text) else "delimited"


def _parse(
    text: str, name: str, recording: Recording | None, format: str | None, column: str | None
) -> LabelFile:
    family = format or _family(text)
    if family in ("jams", "json"):
        return jams.read_json(text, column)
    if family == "svl":
        return svl.read_svl(text, recording.duration if recording else None)
    if family == "gt":
        return truth.read_truth(text, recording)
    if text.lstrip().startswith('File type = "ooTextFile'):
        raise ReadError("it is a Praat TextGrid; in Praat, use Down to Table and save that as CSV")
    found = _in_seconds(delimited.read_delimited(text, recording, format, column), recording)
    # Audacity's files and .lab files differ in name only.
    is_lab = format is None and found.format == "audacity" and name.lower().endswith(".lab")
    return replace(found, format="lab") if is_lab else found


def _in_seconds(found: LabelFile, recording: Recording | None) -> LabelFile:
    """Whole numbers far beyond the recording's end, in the one unit that makes them fill it."""
    times = [time for label in found.labels for time in (label.start, label.end)]
    if not (recording and recording.rate and times) or not all(map(float.is_integer, times)):
        return found
    units = {100.0: "hundredths of a second", 1000.0: "milliseconds", 1e7: "steps of 100 ns"}
    units |= {recording.sound.sample_rate: "samples"} if recording.sound else {}
    for size, unit in units.items():
        if 0.7 < max(times) / size / recording.duration < 1.02:
            labels = (replace(it, start=it.start / size, end=it.end / size) for it in found.labels)
            note = f"The times were taken as {unit}, as they then fit the recording."
            return replace(found, labels=tuple(labels), notes=(*found.notes, note))
    return found


def _misfits(found: LabelFile, recording: Recording | None) -> list[str]:
    """Signs that the labels were made for another recording, or in another unit."""
    if recording is None or not found.labels:
        return []
    notes = []
    if recording.rate is None and found.format not in ("gt", "csv"):
        notes.append("The recording has no rate, so the file's times are taken as frames.")
    if outside := sum(it.start > recording.duration or it.end < 0 for it in found.labels):
        notes.append(f"{outside} of {len(found.labels)} labels lie outside the recording.")
    return notes
