"""What the Export menu offers for all the files of a collection."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from typing import BinaryIO

from lama.labels import FORMATS, RecordingLabels, counts_csv, format_label_table, write_label_files
from lama.text.file_names import safe_stem
from lama_app.state.collection.files import Files
from lama_app.views.export.files import Offer

__all__ = ["collection_offers"]

_Write = Callable[[list[RecordingLabels], BinaryIO], object]


def collection_offers(files: Files) -> Iterator[Offer]:
    """The labels as one table or as a file each, and their counts. Proposals are in none."""
    if files.collection is None:
        return
    saved, members = files.saved, files.usable
    stem = safe_stem(f"{files.collection.name}.folder")

    def offer(group: str, title: str, suffix: str, write: _Write) -> Offer:
        def save(file: BinaryIO) -> None:
            write(saved.labelled(members), file)

        return Offer(group, title, suffix, save if any(it.labels for it in members) else None, stem)

    for key, form in FORMATS.items():
        if form.write_table:
            table = _text(partial(format_label_table, format=key))
            yield offer("All files in one table", form.title, f"_all{form.ending}", table)
    yield offer("All files in one table", "Counts and durations", "_counts.csv", _text(counts_csv))
    for key, form in FORMATS.items():
        # That format counts the frames of one reading.
        if form.writable and key != "gt":
            each = partial(write_label_files, format=key)
            yield offer("A label file for each", form.title, f"_{key}_labels.zip", each)


def _text(make: Callable[[list[RecordingLabels]], str]) -> _Write:
    return lambda labelled, file: file.write(make(labelled).encode(errors="replace"))
