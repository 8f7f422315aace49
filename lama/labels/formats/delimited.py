"""Label files with one label to a row: Audacity, Raven, .lab, CSV, instants and boundaries."""

from __future__ import annotations

import csv
import io
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import TYPE_CHECKING

from lama.labels.formats.columns import cells
from lama.labels.formats.columns.layout import Layout, find_layout
from lama.labels.formats.columns.rows import Row
from lama.labels.label import Label, LabelFile, as_segments

if TYPE_CHECKING:
    from lama.recording import Recording

_PER_SECOND = {"ms": 1000.0, "min": 1 / 60}
_CLOSING_NAMES = ("end", "end.", "<end>", "eof", "fine")
_RAVEN_TITLES = (
    *("Selection", "View", "Channel", "Begin Time (s)", "End Time (s)"),
    *("Low Freq (Hz)", "High Freq (Hz)", "Annotation"),
)


def read_delimited(
    text: str, recording: Recording | None, format: str | None, column: str | None
) -> LabelFile:
    """Read the rows in whatever layout they have."""
    layout = find_layout(text, format=format, column=column)
    reader = _RowReader(layout, recording)
    labels = reader.labels()
    notes = [*layout.notes, *reader.notes]
    detected = format or layout.format
    if layout.columns.end is None and layout.columns.duration is None and labels:
        closed = labels[-1].name.casefold() in _CLOSING_NAMES
        if format == "boundaries" or (format is None and closed):
            labels = list(
                as_segments(labels, recording.duration if recording and not closed else None)
            )
            detected = "boundaries"
            notes.append("Read as boundaries: each label lasts until the next one.")
    return LabelFile(tuple(labels), detected, tuple(notes))


@dataclass
class _RowReader:
    layout: Layout
    recording: Recording | None
    notes: dict[str, None] = field(default_factory=dict)

    def __post_init__(self) -> None:
        columns = self.layout.columns
        numeric = (columns.start, columns.end, columns.duration)
        self.mark = cells.decimal_mark(row.cell(i) for row in self.layout.rows for i in numeric)

    def labels(self) -> list[Label]:
        labels: list[Label] = []
        places: dict[tuple[str, str], int] = {}
        columns = self.layout.columns
        for row in self.layout.rows:
            if row.cells[0] == "\\" and not columns.units:
                if not labels:
                    raise row.error("a frequency line must follow a label")
                labels[-1] = self._with_band(labels[-1], row, 1, 2)
                continue
            label = self._with_band(self._label(row), row, columns.low, columns.high)
            selection = row.cell(columns.selection)
            key = (selection, row.cell(columns.start))
            if selection and key in places:
                if label.high_hz is not None:
                    labels[places[key]] = label
            else:
                places[key] = len(labels)
                labels.append(label)
        return labels

    def _label(self, row: Row) -> Label:
        columns = self.layout.columns
        start = end = self._time(row, columns.start, "start")
        if columns.end is not None:
            end = self._time(row, columns.end, "end")
        elif columns.duration is not None and row.cell(columns.duration) not in ("", "n/a"):
            end = self._time(row, columns.duration, "duration", after=start)
        if end < start:
            raise row.error("the label ends before it starts")
        return Label(start, end, self._name(row))

    def _name(self, row: Row) -> str:
        columns, separator = self.layout.columns, self.layout.separator
        if columns.name is None:
            return ""
        text = row.rest(columns.name, separator) if columns.name_runs_on else row.cell(columns.name)
        if separator == " " and len(row.cells) == columns.name + 1:
            text = row.cell(columns.name)
        return cells.from_one_line(text) if separator in "\t " else cells.from_spreadsheet(text)

    def _time(self, row: Row, column: int, role: str, after: float | None = None) -> float:
        """Own time in this cell; with `after`, the time that this long a duration ends."""
        cell, recording = row.cell(column), self.recording
        value = cells.to_number(cell, self.mark)
        if value is None and after is None and (date := cells.to_date(cell)):
            return self._since_origin(row, date)
        if value is None or not abs(value) < 1e15:
            spelling = " (write dates as 2024-12-31)" if sum(map(cell.count, "/.-")) > 1 else ""
            raise row.error(f"the {role} is {'not a time' if cell else 'missing'}{spelling}")
        unit = "s" if cells.is_clock(cell) else self.layout.columns.unit(column)
        if unit == "samples" and recording and recording.sound:
            value /= recording.sound.sample_rate
        elif unit in ("samples", "frames") and recording:
            frame = value + (0 if after is None else float(recording.to_frames(after)))
            return round(float(recording.to_time(frame)), 9)
        elif unit in ("samples", "frames"):
            self.notes[f"Times are in {unit}, as in the file."] = None
        elif unit in _PER_SECOND:
            value = round(value / _PER_SECOND[unit], 9)
        return value if after is None else round(after + value, 9)

    def _since_origin(self, row: Row, date: datetime) -> float:
        origin = self.recording.origin if self.recording else None
        if origin is None:
            raise row.error("dates can only be placed on a recording that has dates")
        return cells.seconds_since(origin, date)

    def _with_band(self, label: Label, row: Row, low: int | None, high: int | None) -> Label:
        bounds: list[float | None] = []
        for column in (low, high):
            value = cells.to_number(row.cell(column), self.mark)
            if row.cell(column) and (value is None or not math.isfinite(value)):
                if row.cell(column).casefold() not in ("na", "nan", "n/a"):
                    raise row.error("a frequency is not a number")
                value = None
            if value is not None and column and self.layout.columns.unit(column) == "khz":
                value *= 1000
            # Audacity writes -1 for a bound that is not set.
            bounds.append(None if value is None or value < 0 else value)
        if tuple(bounds) == _whole_band(self.recording):
            return label
        return replace(label, low_hz=bounds[0], high_hz=bounds[1])


def audacity_text(labels: Sequence[Label], recording: Recording | None) -> str:
    """An Audacity label track."""
    # Other readers want a frequency line after every label or after none.
    spectral = _any_band(labels)
    rows = []
    for label in labels:
        rows.append([*_times(label), cells.on_one_line(label.name)])
        if spectral:
            rows.append(["\\", *_band(label, recording)])
    return _tab_text(rows)


def lab_text(labels: Sequence[Label], recording: Recording | None) -> str:
    """A .lab file. Its readers need a name on every line."""
    return _tab_text([*_times(it), cells.on_one_line(it.name) or cells.BLANK] for it in labels)


def raven_text(labels: Sequence[Label], recording: Recording | None) -> str:
    """A Raven selection table."""
    rows = [
        [str(number), "Spectrogram 1", "1", *_times(it), *_band(it, recording), name]
        for number, it in enumerate(labels, 1)
        for name in [cells.on_one_line(it.name)]
    ]
    return _tab_text([_RAVEN_TITLES, *rows])


def csv_text(labels: Sequence[Label], recording: Recording | None) -> str:
    """Plain CSV, with the unit in the header."""
    unit = "frame" if recording and recording.rate is None else "s"
    rows = [[f"onset_{unit}", f"offset_{unit}", "label", "low_hz", "high_hz"]]
    for label in labels:
        band = ["" if hz is None else cells.number_text(hz) for hz in (label.low_hz, label.high_hz)]
        rows.append([*_times(label), cells.for_spreadsheet(label.name), *band])
    width = 5 if _any_band(labels) else 3
    return comma_text(row[:width] for row in rows)


def comma_text(rows: Iterable[Sequence[str]]) -> str:
    """Rows as RFC 4180 has them."""
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return text.getvalue()


def _tab_text(rows: Iterable[Sequence[str]]) -> str:
    return "".join("\t".join(row) + "\n" for row in rows)


def _times(label: Label) -> tuple[str, str]:
    return cells.number_text(label.start), cells.number_text(label.end)


def _any_band(labels: Sequence[Label]) -> bool:
    return any(label.low_hz is not None or label.high_hz is not None for label in labels)


def _band(label: Label, recording: Recording | None) -> tuple[str, str]:
    low, high = _whole_band(recording)
    return (
        cells.number_text(low if label.low_hz is None else label.low_hz),
        cells.number_text(high if label.high_hz is None else label.high_hz),
    )


def _whole_band(recording: Recording | None) -> tuple[float, float]:
    """What stands for a label without frequencies, in a format that needs them."""
    return 0.0, (recording.sound.sample_rate if recording and recording.sound else 44100) / 2
