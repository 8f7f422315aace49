"""The labels of several recordings: as one table, as a file for each, and counted."""

from __future__ import annotations

import os
import zipfile
from collections.abc import Iterable, Iterator
from dataclasses import astuple, dataclass, replace
from itertools import count
from pathlib import Path
from statistics import fmean, median
from typing import BinaryIO

from lama.errors import LamaError, ParameterError
from lama.labels.files import format_labels, format_named, write_whole
from lama.labels.formats.columns import cells
from lama.labels.formats.columns.writing import comma_text
from lama.labels.formats.registry import FORMATS
from lama.labels.label import RecordingLabels, in_frames, in_order
from lama.text.file_names import safe_stem


@dataclass(frozen=True)
class LabelCount:
    """How many labels of one name a file has, and how long they last, in its own time.

    `file` is None for all the files together. Where `count` is 0, only `total` is a number.
    """

    file: str | None
    name: str
    count: int
    total: float
    mean: float | None = None
    median: float | None = None
    shortest: float | None = None
    longest: float | None = None


def format_label_table(files: Iterable[RecordingLabels], *, format: str) -> str:
    """The text of one table with a file column: "csv" or "raven"."""
    write = FORMATS[format].write_table if format in FORMATS else None
    if write is None:
        able = " or ".join(key for key, each in FORMATS.items() if each.write_table)
        raise ParameterError(
            f"{format!r} cannot hold the labels of several recordings; use {able}, "
            "or write a file for each."
        )
    return write([replace(file, labels=in_order(file.labels)) for file in files])


def write_label_table(
    files: Iterable[RecordingLabels], path: str | os.PathLike[str], *, format: str | None = None
) -> None:
    """Write `format_label_table`. Without `format`, the end of the file's name decides."""
    write_whole(Path(path), format_label_table(files, format=format or format_named(Path(path))))


def write_label_files(
    files: Iterable[RecordingLabels], folder: str | os.PathLike[str] | BinaryIO, *, format: str
) -> tuple[str, ...]:
    """Write a label file for each recording into a folder, or as a zip into an open binary file.

    Returns their names, such as `song_labels.txt`. Files of those names are replaced.
    """
    texts = dict(label_texts(files, format))
    if not isinstance(folder, str | os.PathLike):
        with zipfile.ZipFile(folder, "w", zipfile.ZIP_DEFLATED) as archive:
            for name, text in texts.items():
                archive.writestr(name, text)
        return tuple(texts)
    try:
        Path(folder).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise LamaError(f"Cannot use {folder} ({error.strerror}); name another folder.") from error
    for name, text in texts.items():
        write_whole(Path(folder, name), text)
    return tuple(texts)


def label_texts(files: Iterable[RecordingLabels], format: str) -> Iterator[tuple[str, str]]:
    """The name and the text of each recording's label file."""
    taken = set()
    for file in files:
        text = format_labels(file.labels, format=format, recording=file.recording)
        stems = (safe_stem(file.file) + f"-{n}" * (n > 1) for n in count(1))
        stem = next(stem for stem in stems if stem.casefold() not in taken)
        taken.add(stem.casefold())
        yield stem + FORMATS[format].ending, text


def count_labels(files: Iterable[RecordingLabels]) -> tuple[LabelCount, ...]:
    """A count for every name in every file, zeros included, and then for each name in all files."""
    lengths: dict[str, dict[str, list[float]]] = {}
    for file in files:
        own = lengths.setdefault(file.file, {})
        for label in file.labels:
            own.setdefault(label.name, []).append(label.end - label.start)
    names = sorted({name for own in lengths.values() for name in own})
    each = [
        _count(file, name, own.get(name, [])) for file, own in lengths.items() for name in names
    ]
    pooled = ([it for own in lengths.values() for it in own.get(name, ())] for name in names)
    return (*each, *map(_count, [None] * len(names), names, pooled))


def counts_csv(files: Iterable[RecordingLabels]) -> str:
    """`count_labels` as a table with a row for each file and name, without the rows for all."""
    files = list(files)
    unit = "frames" if in_frames(files) else "s"
    durations = [f"{title}_{unit}" for title in ("total", "mean", "median", "shortest", "longest")]
    rows = (
        [*map(cells.for_spreadsheet, (file, name)), str(number), *map(cells.number_text, lengths)]
        for file, name, number, *lengths in map(astuple, count_labels(files))
        if file is not None
    )
    return comma_text([["file", "label", "count", *durations], *rows])


def _count(file: str | None, name: str, lengths: list[float]) -> LabelCount:
    measures = [sum(lengths, 0.0)]
    measures += [fmean(lengths), median(lengths), min(lengths), max(lengths)] if lengths else []
    return LabelCount(file, name, len(lengths), *(round(measure, 9) for measure in measures))
