"""Read and write label files of every format."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path

from lama.errors import LamaError, ParameterError, ReadError
from lama.labels.formats.columns.layout import find_layout
from lama.labels.formats.documents.parsing import is_json, is_xml
from lama.labels.formats.format import LabelFormat, Source
from lama.labels.formats.registry import FORMATS
from lama.labels.label import Label, LabelFile, in_order
from lama.labels.matching import match_files
from lama.recording import Recording
from lama.text.decoding import decode_text

MAX_BYTES = 32 * 2**20
READ_SUFFIXES = tuple(sorted({Path(f"x{it.suffix}").suffix for it in FORMATS.values()} | {".tsv"}))

_SNIFFED_BYTES = 2**16
_OWN_SUFFIXES = tuple(it.suffix.lower() for it in FORMATS.values() if it.own_suffix)
_DECLARED_ENCODING = re.compile(rb"""\s*<\?xml[^>]*encoding=["']([\w-]+)""")
_BINARY = {
    b"ooBinaryFile": "it is in Praat's binary form; in Praat, use Save as text file",
    b"PK\x03\x04": "it is a workbook or a zip archive; save the table as CSV, or unpack it",
}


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
    of the column that holds the names, or the tier or JAMS namespace to take. `encoding` overrides
    the detected one. With a `recording`, frames, samples and dates become its own time, and a table
    about several recordings gives only the rows about this one.
    """
    file = Path(path)
    return parse_label_file(_content(file), file.name, recording, format, column, encoding)


def read_label_table(
    path: str | os.PathLike[str],
    recordings: Sequence[Recording | str | os.PathLike[str]],
    *,
    format: str | None = None,
    column: str | None = None,
    encoding: str | None = None,
) -> tuple[LabelFile, ...]:
    """For each recording, the rows that a table with a file column has about it.

    Where the table counts seconds, a recording's path serves as well as the recording.
    """
    file = Path(path)
    targets = [it if isinstance(it, Recording) else Path(it) for it in recordings]
    data = _content(file)
    with _naming(file.name):
        found = _parse(data, Source("", file.name, targets, format, column), encoding)
        if found.labels and not found.files:
            raise ReadError("it has no column that names each row's recording")
        return _shares(found, targets)


def parse_label_file(
    data: bytes,
    name: str,
    recording: Recording | None = None,
    format: str | None = None,
    column: str | None = None,
    encoding: str | None = None,
) -> LabelFile:
    """`read_label_file` for the bytes of a file of this name."""
    targets = [recording] if recording else []
    with _naming(name):
        found = _parse(data, Source("", name, targets, format, column), encoding)
        files = [file for file in found.by_file() if file]
        if recording and len(files) > 1:
            return _shares(found, targets)[0]
        notes = []
        if len(files) > 1:
            notes.append(f"The rows are about {len(files)} different recordings; all were read.")
        elif recording and files and not match_files(files, targets):
            # The recording may have been renamed since.
            notes.append(f"The labels were made for {files[0]}, not for {recording.name}.")
    return replace(found, notes=(*found.notes, *notes, *_misfits(found, recording)))


def is_label_file(path: str | os.PathLike[str]) -> bool:
    """Whether the file clearly holds labels and not a recording. Only its start is read."""
    file = Path(path)
    if file.name.lower().endswith(_OWN_SUFFIXES):
        return True
    try:
        data = _content(file, _SNIFFED_BYTES)
        text, _ = _decode(data, None)
        text = text if len(data) < _SNIFFED_BYTES else text.rpartition("\n")[0] or text
        if _recognised(text):
            return True
        return not (is_json(text) or is_xml(text)) and find_layout(text).clear
    except ReadError:
        return False


def labels_beside(path: str | os.PathLike[str]) -> tuple[Path, ...]:
    """The label files that lie beside a recording and are named after it.

    For `song.wav` these are such as `song.txt`, `song.wav.csv`, `song_labels.csv` and
    `song.Table.1.selections.txt`. Its `_gt.csv` is not listed, as `saved_labels` has those.
    """
    file = Path(path)
    stem = Path(file.name.removesuffix(".gz")).stem.casefold()
    try:
        names = sorted(it.name for it in file.parent.iterdir() if it.name != file.name)
    except OSError:
        return ()
    alike = [file.parent / it for it in names if it.casefold().startswith(_starts(stem))]
    suffixes = tuple(suffix.lower() for suffix in READ_SUFFIXES)
    found = [it for it in alike if it.name.lower().endswith(suffixes) and is_label_file(it)]
    # `song.2.txt` belongs to `song.2.wav`, if there is one.
    longer = {it.stem.casefold() for it in alike if it.suffix == file.suffix and it not in found}
    taken = tuple(start for other in longer - {stem} for start in _starts(other))
    return tuple(it for it in found if not it.name.casefold().startswith(taken))


def format_labels(
    labels: Iterable[Label], *, format: str, recording: Recording | None = None
) -> str:
    """The text of a label file, with the labels in order of time."""
    write = FORMATS[format].write if format in FORMATS else None
    if write is None:
        writable = ", ".join(key for key, each in FORMATS.items() if each.writable)
        raise ParameterError(f"Labels cannot be written as {format!r}; use {writable}.")
    return write(in_order(labels), recording)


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
    write_whole(
        file, format_labels(labels, format=format or format_named(file), recording=recording)
    )


def write_whole(file: Path, text: str) -> None:
    """Replace a file with all of the text, or leave it as it was."""
    draft = file.parent / f".{os.urandom(8).hex()}.part"
    try:
        try:
            draft.write_bytes(text.encode(errors="replace"))
            draft.replace(file)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise LamaError(f"Cannot write {file}: {error.strerror or error}.") from error


def format_named(file: Path) -> str:
    """The key of the format that the end of a file's name stands for."""
    suffixes = {each.suffix: key for key, each in FORMATS.items() if each.writable}
    fitting = [suffix for suffix in suffixes if file.name.lower().endswith(suffix.lower())]
    if not fitting:
        raise ParameterError(f"Give a format, or end {file.name} in one of {', '.join(suffixes)}.")
    return suffixes[max(fitting, key=len)]


def _starts(stem: str) -> tuple[str, ...]:
    return tuple(f"{stem}{word}." for word in ("", "_labels", "-labels", "_annotations"))


@contextmanager
def _naming(name: str) -> Iterator[None]:
    try:
        yield
    except ReadError as error:
        raise ReadError(f"Cannot read labels from {name}: {str(error).rstrip('.')}.") from None


def _content(file: Path, size: int = MAX_BYTES + 1) -> bytes:
    try:
        with file.open("rb") as stream:
            return stream.read(size)
    except OSError as error:
        raise ReadError(f"Cannot read {file}: {error.strerror or error}.") from error


def _decode(data: bytes, encoding: str | None) -> tuple[str, tuple[str, ...]]:
    if reason := next((why for start, why in _BINARY.items() if data.startswith(start)), None):
        raise ReadError(reason)
    try:
        decoded = decode_text(data, "it", encoding=encoding)
    except ReadError:
        raise ReadError(f"it is not {f'{encoding} text' if encoding else 'a text file'}") from None
    if decoded.guessed and (declared := _DECLARED_ENCODING.match(data)):
        with suppress(LamaError):
            decoded = decode_text(data, "it", encoding=declared[1].decode())
    notes = (f"Read the text as {decoded.encoding}.",) if decoded.guessed else ()
    return decoded.text, notes


def _recognised(text: str) -> LabelFormat | None:
    return next((it for it in FORMATS.values() if it.recognises and it.recognises(text)), None)


def _parse(data: bytes, source: Source, encoding: str | None) -> LabelFile:
    if source.format is not None and source.format not in FORMATS:
        raise ParameterError(f"Unknown label format {source.format!r}; use {', '.join(FORMATS)}.")
    if len(data) > MAX_BYTES:
        raise ReadError(f"it is over {MAX_BYTES // 2**20} MB, too large for a label file")
    text, notes = _decode(data, encoding)
    # "json" has always stood for JSON of any kind, and so has "jams".
    chosen = None if source.format in ("json", "jams") and is_json(text) else source.format
    format = FORMATS[chosen] if chosen else _recognised(text)
    if format is None and is_xml(text):
        raise ReadError("this XML is neither an ELAN file nor a Sonic Visualiser layer")
    format = format or FORMATS["json" if is_json(text) else "csv"]
    assert format.read is not None
    found = format.read(replace(source, text=text))
    return replace(found, notes=(*notes, *found.notes))


def _shares(found: LabelFile, targets: Sequence[Recording | Path]) -> tuple[LabelFile, ...]:
    """The rows about each of the targets."""
    by_file = found.by_file()
    owners = match_files(by_file, targets)
    rows: list[list[tuple[str, Label]]] = [[] for _ in targets]
    for file, index in owners.items():
        rows[index] += [(file, label) for label in by_file[file]]
    notes = list(found.notes)
    if others := [file for file in by_file if file not in owners]:
        names = ", ".join(file or "no file" for file in others[:3])
        more = f" and {len(others) - 3} more" * (len(others) > 3)
        left_out = sum(len(by_file[file]) for file in others)
        notes.append(f"Left out {left_out} of {len(found.labels)} labels, about {names}{more}.")
    shares = (LabelFile.of(own, found.format, notes) for own in rows)
    return tuple(
        replace(share, unit=found.unit, notes=(*notes, *_misfits(share, target)))
        for share, target in zip(shares, targets, strict=True)
    )


def _misfits(found: LabelFile, recording: Recording | Path | None) -> list[str]:
    """Signs that the labels were made for another recording, or in another unit."""
    if not isinstance(recording, Recording) or not found.labels:
        return []
    notes, duration = [], recording.duration
    if recording.rate is None and found.format not in ("gt", "csv"):
        notes.append("The recording has no rate, so the file's times are taken as frames.")
    if outside := sum(it.start > duration or it.end < 0 for it in found.labels):
        notes.append(f"{outside} of {len(found.labels)} labels lie outside the recording.")
    return notes
