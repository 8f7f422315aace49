"""The labels in a table of any layout."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import TYPE_CHECKING

from lama.labels.formats.columns import cells
from lama.labels.formats.columns.events import Event, edge_of, paired
from lama.labels.formats.columns.layout import Layout, find_layout
from lama.labels.formats.columns.rows import Row
from lama.labels.formats.columns.times import RowTimes
from lama.labels.formats.columns.writing import whole_band
from lama.labels.formats.format import Source
from lama.labels.label import Label, LabelFile, as_segments

if TYPE_CHECKING:
    from lama.recording import Recording

_CLOSING_NAMES = ("end", "end.", "<end>", "eof", "fine")
_NOT_SET = ("", "na", "nan", "n/a")
_SEQUENCE = (
    "The times may count from the start of the first file, and the table has no "
    "'File Offset (s)' to tell."
)


def read_table(source: Source) -> LabelFile:
    """Read the rows in whatever layout they have."""
    layout = find_layout(source.text, format=source.format, column=source.column)
    columns = layout.columns
    rows_of: dict[str, list[Row]] = {}
    for row in layout.rows:
        rows_of.setdefault(_text(layout, row.cell(columns.file)), []).append(row)
    recordings = source.recordings_of(rows_of)
    numeric = (columns.start, columns.end, columns.duration)
    marks = cells.marks_of(row.cell(column) for row in layout.rows for column in numeric)
    mark, doubtful = marks.usual, marks.ambiguous
    if doubtful and columns.unit(columns.start) == "samples":
        # Samples are whole, so the mark in 16,000 groups thousands.
        mark, doubtful = "." if "," in doubtful else ",", None
    times = {it: RowTimes(rows, columns, mark, recordings[it]) for it, rows in rows_of.items()}
    reader = _RowReader(layout, mark, recordings, times)
    notes = list(layout.notes)
    if columns.edge is None:
        found = reader.labels()
    else:
        found, unfinished = paired(reader.events(), lambda file: _end(recordings[file]))
        notes += unfinished
    notes += dict.fromkeys(note for each in times.values() for note in each.notes)
    if doubtful:
        notes.append(f"{doubtful} was read as {cells.to_number(doubtful, mark):g}.")
    format = source.format or layout.format
    if format == "audacity" and not source.format and source.name.lower().endswith(".lab"):
        format = "lab"  # The two differ in name only.
    if format in ("raven", "boris") and columns.file_offset is None and _run_on(found):
        notes.append(_SEQUENCE)
    if columns.end is columns.duration is columns.edge is None and found:
        closed = found[-1][1].name.casefold() in _CLOSING_NAMES
        if source.format == "boundaries" or (source.format is None and closed):
            found = [
                (file, label)
                for file, labels in LabelFile.of(found, format).by_file().items()
                for label in as_segments(labels, None if closed else _end(recordings[file]))
            ]
            format = "boundaries"
            notes.append("Read as boundaries: each label lasts until the next one.")
    unit = next((each.unit for each in times.values() if each.unit != "seconds"), "seconds")
    return replace(LabelFile.of(found, format, notes), unit=unit)


def _end(recording: Recording | None) -> float | None:
    return recording.duration if recording else None


def _run_on(found: list[tuple[str, Label]]) -> bool:
    """Whether each file's labels come after those of the file before it."""
    files = LabelFile.of(found, "").by_file().values()
    starts = [[label.start for label in labels] for labels in files]
    return len(starts) > 1 and all(max(one) < min(other) for one, other in pairwise(starts))


def _text(layout: Layout, cell: str) -> str:
    return cells.from_one_line(cell) if layout.separator in "\t " else cells.from_spreadsheet(cell)


@dataclass(frozen=True)
class _RowReader:
    layout: Layout
    mark: str
    recordings: Mapping[str, Recording | None]
    times: Mapping[str, RowTimes]

    def labels(self) -> list[tuple[str, Label]]:
        found: list[tuple[str, Label]] = []
        places: dict[tuple[str, str, str], int] = {}
        columns = self.layout.columns
        for row in self.layout.rows:
            if row.cells[0] == "\\" and not columns.units:
                if not found:
                    raise row.error("a frequency line must follow a label")
                file, label = found[-1]
                low, high = self._band(row, file, 1, 2)
                found[-1] = file, replace(label, low_hz=low, high_hz=high)
                continue
            file, label = self._label(row)
            selection = row.cell(columns.selection)
            key = (file, selection, row.cell(columns.start))
            if selection and key in places:
                # Each view of a selection has measurements of its own.
                other = found[places[key]][1]
                kept = other if label.high_hz is None else label
                found[places[key]] = file, replace(kept, columns={**other.columns, **label.columns})
            else:
                places[key] = len(found)
                found.append((file, label))
        return found

    def events(self) -> Iterator[Event]:
        columns = self.layout.columns
        for row in self.layout.rows:
            edge = edge_of(row.cell(columns.edge) or "point")
            if edge is None:
                raise row.error(f"{row.cell(columns.edge)!r} is neither START, STOP nor POINT")
            file, label = self._label(row)
            yield Event(label, edge, file, tuple(map(row.cell, columns.actors)), f"line {row.line}")

    def _label(self, row: Row) -> tuple[str, Label]:
        layout, columns = self.layout, self.layout.columns
        file = _text(layout, row.cell(columns.file))
        others = {
            _text(layout, title): _text(layout, row.cell(column))
            for column, title in columns.others
            if (title, row.cell(column)) not in columns.defaults
        }
        confidence = cells.to_number(row.cell(columns.confidence))
        return file, Label(
            *self.times[file].span(row),
            self._name(row),
            *self._band(row, file, columns.low, columns.high),
            note=_text(layout, row.cell(columns.note)),
            columns=others,
            confidence=confidence if confidence is not None and math.isfinite(confidence) else None,
        )

    def _name(self, row: Row) -> str:
        columns, separator = self.layout.columns, self.layout.separator
        if columns.name is None:
            return ""
        text = row.rest(columns.name, separator) if columns.name_runs_on else row.cell(columns.name)
        if separator == " " and len(row.cells) == columns.name + 1:
            text = row.cell(columns.name)
        return _text(self.layout, text)

    def _band(
        self, row: Row, file: str, low: int | None, high: int | None
    ) -> tuple[float | None, float | None]:
        band = self._frequency(row, low), self._frequency(row, high)
        return (None, None) if band == whole_band(self.recordings[file]) else band

    def _frequency(self, row: Row, column: int | None) -> float | None:
        if column is None or row.cell(column).casefold() in _NOT_SET:
            return None
        value = cells.to_number(row.cell(column), self.mark)
        if value is None or not abs(value) < 1e15:
            raise row.error("a frequency is not a number")
        # Audacity writes -1 for a bound that is not set.
        return (
            None
            if value < 0
            else value * (1000 if self.layout.columns.unit(column) == "khz" else 1)
        )
