"""The times in the rows about one recording, as that recording's own time."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import TYPE_CHECKING

from lama.labels.formats.columns import cells
from lama.labels.formats.columns.dates import counted_dates, placed_dates
from lama.labels.formats.columns.headers import Columns
from lama.labels.formats.columns.rows import Row
from lama.text.dates import DAY

if TYPE_CHECKING:
    from lama.recording import Recording

_PER_SECOND = {"ms": 1000.0, "min": 1 / 60}
_UNSTATED = {100.0: "hundredths of a second", 1000.0: "milliseconds", 1e7: "steps of 100 ns"}
_TIME_OF_DAY = re.compile(r"\d\d?(:\d\d){1,2}([.,]\d+)?( ?[AaPp][Mm])?")
_NO_END = ("", "-", "na", "n/a")


class RowTimes:
    """Reads starts and ends. `notes` gathers the guesses; `unit` is what the results count."""

    def __init__(
        self, rows: Sequence[Row], columns: Columns, mark: str, recording: Recording | None
    ) -> None:
        self._columns, self._mark, self._recording = columns, mark, recording
        self.notes: dict[str, None] = {}
        self.unit = "seconds"
        self._dates: dict[str, float] = {}
        # The day of the rows whose times are read off a clock on the wall, by their line.
        self._days: dict[int, str] = {}
        if recording and recording.origin:
            self._place_dates(rows, recording)
        timed = recording and recording.rate and not self._dates
        self._per_second = self._fitting_unit(rows) if timed else None

    def span(self, row: Row) -> tuple[float, float]:
        """Where the row's label starts and ends."""
        columns = self._columns
        start = end = self._time(row, columns.start, "start")
        if columns.end is not None:
            # A marker among regions has no end, but a row of one cell has been cut off.
            if row.cell(columns.end).casefold() in _NO_END and sum(map(bool, row.cells)) > 1:
                self.notes["Rows without an end were read as instants."] = None
            else:
                end = self._time(row, columns.end, "end")
        elif columns.duration is not None and row.cell(columns.duration).casefold() not in _NO_END:
            end = self._time(row, columns.duration, "duration", after=start)
        if end < start and row.line in self._days:
            end += DAY  # From 23:00 to 6:00.
        if end < start:
            raise row.error("the label ends before it starts")
        if row.cell(columns.file_offset):
            assert columns.file_offset is not None
            offset = self._time(row, columns.file_offset, "file offset")
            return offset, cells.exact_sum(offset, end, -start)
        if origin := cells.to_number(row.cell(columns.time_offset), self._mark):
            self.notes[f"The time offset of {origin:g} s was taken off the times."] = None
            return cells.exact_sum(start, -origin), cells.exact_sum(end, -origin)
        return start, end

    def _place_dates(self, rows: Sequence[Row], recording: Recording) -> None:
        columns = self._columns
        if all(_TIME_OF_DAY.fullmatch(row.cell(columns.start)) for row in rows):
            self._days = self._days_of(rows, recording)
        bounds = [self._dated(row, it) for row in rows for it in (columns.start, columns.end)]
        notes: list[str] = []
        if dates := [*filter(cells.is_date, bounds)]:
            self._dates, notes = placed_dates(dates, recording)
        elif columns.unit(columns.start) is None:
            self._dates, notes = counted_dates(bounds, self._mark, recording)
        self.notes |= dict.fromkeys(notes)

    def _days_of(self, rows: Sequence[Row], recording: Recording) -> dict[int, str]:
        """09:30 is a time of day beside a date, or where time since the start makes no sense."""
        columns = self._columns
        if columns.day is not None:
            return {row.line: row.cell(columns.day) for row in rows}
        assert recording.origin is not None
        day, starts = recording.origin.date().isoformat(), [it.cell(columns.start) for it in rows]
        of_day = placed_dates((f"{day} {start}" for start in starts), recording)[0].values()
        elapsed = [cells.to_number(start) for start in starts]
        if not of_day or not all(0 <= time <= recording.duration for time in of_day):
            return {}
        # Minutes and seconds are too fine for frames that lie minutes apart.
        too_fine = recording.step >= 60 and all(start.count(":") == 1 for start in starts)
        if too_fine or any(time is None or time > recording.duration for time in elapsed):
            self.notes[f"The times were taken as times of day on {day}."] = None
            return dict.fromkeys((row.line for row in rows), day)
        if set(of_day) != set(elapsed):
            self.notes["The times count from the start; add a date for times of day."] = None
        return {}

    def _dated(self, row: Row, column: int | None) -> str:
        cell = row.cell(column)
        return f"{self._days[row.line]} {cell}" if cell and row.line in self._days else cell

    def _time(self, row: Row, column: int, role: str, after: float | None = None) -> float:
        """Own time in this cell; with `after`, the time that this long a duration ends."""
        cell, recording = row.cell(column), self._recording
        if after is None and (date := self._dated(row, column)) in self._dates:
            return self._dates[date]
        if after is None and row.line in self._days:
            raise row.error(f"the {role} is not a date and a time of day")
        value = cells.to_number(cell, self._mark)
        if value is None and cells.is_date(cell) and not (recording and recording.origin):
            raise row.error("dates can only be placed on a recording that has dates")
        if value is None or not abs(value) < 1e15:
            raise row.error(f"the {role} is {'not a time' if cell else 'missing'}")
        unit = "s" if cells.is_clock(cell) else self._columns.unit(column)
        if self._per_second:
            value /= self._per_second
        elif unit == "samples" and recording and recording.sound:
            value /= recording.sound.sample_rate
        elif unit in ("samples", "frames") and recording:
            frame = value + (0 if after is None else float(recording.to_frames(after)))
            return round(float(recording.to_time(frame)), 9)
        elif unit in ("samples", "frames"):
            self.notes[f"Times are in {unit}, as in the file."], self.unit = None, unit
        elif unit in _PER_SECOND:
            value = round(value / _PER_SECOND[unit], 9)
        return value if after is None else round(after + value, 9)

    def _fitting_unit(self, rows: Sequence[Row]) -> float | None:
        """Whole numbers far beyond the recording's end, in the one unit that makes them fit.

        A unit that the file states is never doubted, but for "frames" of a sound: audio programs
        call a sample so.
        """
        columns, recording = self._columns, self._recording
        assert recording is not None
        stated, sound, last = columns.unit(columns.start), recording.sound, 0.0
        if stated is not None and not (stated == "frames" and sound):
            return None
        for row in rows:
            texts = [row.cell(it) for it in (columns.start, columns.end, columns.duration)]
            start, end, duration = (cells.to_number(text, self._mark) or 0.0 for text in texts)
            if start % 1 or end % 1 or duration % 1 or any(":" in t or " s" in t for t in texts):
                return None
            last = max(last, end, start + duration)
        units = {} if stated else dict(_UNSTATED)
        units |= {sound.sample_rate: "samples"} if sound else {}
        least = 2 * recording.frames / sound.samples if stated and sound else 0.7
        for size, unit in units.items():
            if least < last / size / recording.duration < 1.02:
                self.notes[f"The times were taken as {unit}, as they then fit the recording."] = (
                    None
                )
                return size
        return None
