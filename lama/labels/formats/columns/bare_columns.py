"""Tell from the numbers alone what the columns of a label file without a header are."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from lama.errors import ReadError
from lama.labels.formats.columns import cells
from lama.labels.formats.columns.headers import Columns
from lama.labels.formats.columns.rows import Row

NOT_LABELS = (
    "no labels found. A label file has a start, an end and a name on each line, or a header "
    "such as start,end,label"
)
# The notes of Sonic Visualiser have the most: time, pitch, duration and level, then a numeric name.
_MOST_NUMBERS = 5


@dataclass(frozen=True)
class Guess:
    """`clear` is False where the rows could as well be a recording."""

    format: str
    columns: Columns
    clear: bool = True
    note: str = ""


@dataclass(frozen=True)
class _Table:
    """Rows that start with `count` numbers. `usual` is the format that has their separator."""

    rows: Sequence[Row]
    numbers: Sequence[Sequence[float]]
    count: int
    width: int
    usual: str

    @property
    def worded(self) -> bool:
        """Whether text follows the numbers."""
        return self.width > self.count

    @property
    def rising(self) -> bool:
        return all(before[0] < after[0] for before, after in pairwise(self.numbers))

    def intervals(self, clear: bool = True) -> Guess:
        # Detectors put a score behind each name.
        scored = self.usual == "audacity" and all(
            len(row.cells) == 4 and cells.is_number(row.cells[3]) for row in self.rows
        )
        runs_on = self.count == 2 and not scored
        return Guess(self.usual, Columns(0, 1, name=2, name_runs_on=runs_on), clear)


def guess_columns(rows: Sequence[Row], separator: str, format: str | None, titled: bool) -> Guess:
    """`titled` tells that titles unknown to us stand above the columns, as channel names would."""
    usual = {"\t": "audacity", " ": "lab"}.get(separator, "csv")
    labels = [row for row in rows if row.cells[0] != "\\"]
    if not labels:
        return Guess(usual, Columns(0), clear=False)
    first, count = _time_columns(labels)
    texts = [[row.cell(first + column) for column in range(count)] for row in labels]
    mark = cells.decimal_mark(text for row in texts for text in row)
    numbers = [[cells.to_number(text, mark) or 0.0 for text in row] for row in texts]
    table = _Table(labels, numbers, count, max(len(row.cells) for row in labels), usual)
    # ELAN can write each of start, end and duration in two spellings.
    twice = count in (4, 6) and all(row[0] == row[1] and row[2] == row[3] for row in numbers)
    if count > _MOST_NUMBERS and not (first and twice):
        raise ReadError(f"it looks like a recording, with {count} columns of numbers")

    if first:
        guess = _after_words(table, first, 2 if twice else 1)
    elif count == 1 or format in ("instants", "boundaries"):
        columns = Columns(0, name=1, name_runs_on=True)
        chapters = separator == " " and not any(map(cells.is_number, labels[0].cells[1:]))
        guess = Guess("instants", columns, table.rising and (table.width <= 2 or chapters))
    elif format in ("audacity", "lab", "csv") or len(labels) < len(rows):
        guess = table.intervals()
    elif format is not None:
        guess = _time_values(table) if count == 2 else _boxes(table) or _regions(table)
    elif count == 2:
        guess = _two_numbers(table)
    else:
        guess = _more_numbers(table)
    beyond_doubt = count == 2 and table.worded and _chained(numbers)
    return replace(guess, clear=False) if titled and not beyond_doubt else guess


def _after_words(table: _Table, first: int, step: int) -> Guess:
    """A name before the times, or a tier or a file before them and the name behind."""
    if all(row.cells[0] == "SPEAKER" and len(row.cells) > 7 for row in table.rows):
        return Guess("lab", Columns(3, duration=4, name=7), note="Read as RTTM speaker turns.")
    numbers = [row[::step] for row in table.numbers]
    leading = [row.cells[0] for row in table.rows]
    behind = first + table.count
    name = behind if table.width > behind and (first > 1 or len({*leading} - {""}) == 1) else 0
    # Sonic Annotator names the sound file on the first row only.
    if table.count > 1 and name and len(leading) > 1 and not any(leading[1:]):
        note = "Read as regions: file, time, duration, name."
        return Guess("sv-csv", Columns(first, duration=first + 1, name=name), note=note)
    if first > 1 and len(numbers[0]) > 2 and not _with_length(numbers):
        raise ReadError(NOT_LABELS)
    columns = Columns(first, first + step if table.count > 1 else None, name=name)
    plain = (table.count, table.width) == (2, 3)
    clear = table.count > 1 and _chained(numbers) and (plain or bool(name))
    return Guess(table.usual, columns, clear)


def _two_numbers(table: _Table) -> Guess:
    """Start and end, or a time and a value."""
    rows, worded = table.rows, table.worded
    # Some beats may still bear the name that Sonic Visualiser gave them.
    names = [row.cell(1) for row in rows]
    if not worded and ("New Point" in names or _counts(names)):
        return _beats(table)
    if _chained(table.numbers):
        return table.intervals()
    if not worded and all(re.fullmatch(r"\d+,\d+", row.text.strip()) for row in rows):
        raise rows[0].error(
            "the comma could be a decimal mark or a separator; add a header such as start,end, "
            "or write decimal points"
        )
    # A few reversed rows among named intervals are errors, to be reported by their line.
    forward = sum(start <= end for start, end in table.numbers) / len(rows)
    if forward == 1 or (worded and (table.usual != "csv" or forward >= 0.5)):
        return table.intervals(clear=worded)
    return _time_values(table)


def _more_numbers(table: _Table) -> Guess:
    """Intervals with numeric names or further columns, or the layers of Sonic Visualiser."""
    numbers, spaced, chained = table.numbers, table.usual == "lab", _chained(table.numbers)
    if table.width == 3 and not chained and _counts([row.cell(1) for row in table.rows]):
        return _beats(table)
    if _numbered(table):
        note = "The first column numbers the rows."
        return Guess(table.usual, Columns(1, 2, name=3, name_runs_on=True), table.worded, note)
    if table.width == 3 and (chained or table.usual != "csv"):
        return table.intervals(clear=chained)
    if boxes := _boxes(table):
        return boxes
    if _with_length(numbers) or (chained and len(numbers) > 2 and not spaced):
        return Guess(table.usual, Columns(0, 1, name=table.count, name_runs_on=True), table.worded)
    # In a file split at spaces, the third number may be the first word of the name.
    if spaced:
        return Guess("lab", Columns(0, 1, name=2, name_runs_on=True), chained and table.worded)
    return _regions(table)


def _numbered(table: _Table) -> bool:
    """Whether 1, 2, 3 … stand before intervals that follow one another."""
    firsts = [row.cell(0) for row in table.rows]
    counted = any(firsts == [str(n + base) for n in range(len(firsts))] for base in (0, 1))
    later = [row[1:] for row in table.numbers]
    return counted and len(firsts) > 2 and _chained(later) and all(a <= b for a, b, *_ in later)


def _with_length(numbers: Sequence[Sequence[float]]) -> bool:
    return all(abs(row[1] - row[0] - row[2]) < 2e-3 for row in numbers)


def _beats(table: _Table) -> Guess:
    note = "Read as instants, with the second column as their names."
    return Guess("instants", Columns(0, name=1), table.rising, note)


def _time_values(table: _Table) -> Guess:
    note = "Read as instants with a value, since the second column holds no ends."
    return Guess("sv-csv", Columns(0, name=2 if table.worded else 1), False, note)


def _boxes(table: _Table) -> Guess | None:
    # A note has four numbers too, but its last is a level of at most 1.
    if table.count != 4 or not all(a <= b and max(lo, 1) < hi for a, b, lo, hi in table.numbers):
        return None
    note = "Read as boxes: start, end, lowest and highest frequency, name."
    return Guess("sv-csv", Columns(0, 1, name=4, low=2, high=3), table.worded, note)


def _regions(table: _Table) -> Guess:
    columns = Columns(0, duration=2, name=table.count if table.worded else 1)
    clear = table.worded and _chained([(row[0], row[0] + row[2]) for row in table.numbers])
    return Guess("sv-csv", columns, clear, "Read as regions: time, value, duration, name.")


def _time_columns(rows: Sequence[Row]) -> tuple[int, int]:
    """The first column of times, and how many follow each other from there."""
    sample = rows[:200]

    def holds_times(column: int, share: float) -> bool:
        return sum(cells.is_time(row.cell(column)) for row in sample) >= share * len(sample)

    first = next((column for column in range(4) if holds_times(column, 0.5)), None)
    if first is None:
        raise ReadError(NOT_LABELS)
    # One bad end is an error to report, whereas one word among numbers makes a column of names.
    count = 1 + holds_times(first + 1, 0.5)
    while count > 1 and holds_times(first + count, 1.0):
        count += 1
    return first, count


def _chained(numbers: Sequence[Sequence[float]]) -> bool:
    """Whether the first two columns mostly read as intervals that follow one another."""
    starts = [row[0] for row in numbers[1:]] + [float("inf")]
    fits = [
        row[0] <= row[1] <= start + 0.1 * (row[1] - row[0])
        for row, start in zip(numbers, starts, strict=True)
    ]
    return sum(fits) > 0.6 * len(fits)


def _counts(names: Sequence[str]) -> bool:
    """Whether these count beats: 1, 2, 3, 4, 1 … or 1.1, 1.2, 2.1 …"""
    if len(names) < 3 or not all(re.fullmatch(r"\d{1,6}([.,]\d{1,2})?", name) for name in names):
        return False
    beats = [int(re.split("[.,]", name)[-1]) for name in names]
    steps = [after - before == 1 for before, after in pairwise(beats)]
    return any(steps) and all(
        step or beat == 1 for step, beat in zip(steps, beats[1:], strict=True)
    )
