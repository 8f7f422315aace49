"""Work out which column of a delimited label file holds what."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from lama.errors import ReadError
from lama.labels import cells
from lama.labels.headers import Columns, named_columns
from lama.labels.rows import SEPARATORS, Row, split_rows

_SAMPLE_CHARACTERS = 20_000
_MOST_TITLES = 30
# The notes of Sonic Visualiser have the most: time, pitch, duration and level, then a numeric name.
_MOST_NUMBERS = 5
# A spreadsheet's errors, such as #N/A, are no comments.
_COMMENT = re.compile(r"#(?![A-Z/0]+[!?]$|N/A$)")
_FAILED_NUMBER = re.compile(r"|.*\d[.,]\d.*|#.*|nan?|n/a|inf", re.IGNORECASE)
_UNIT = re.compile(r"[-(\[]?(s|sec|seconds|hz)?[)\]]?", re.IGNORECASE)
_NOT_LABELS = (
    "no labels found. A label file has a start, an end and a name on each line, or a header "
    "such as start,end,label"
)


@dataclass(frozen=True)
class Layout:
    """The rows that hold labels, and how to read them.

    `clear` is False where the same rows could as well be a recording.
    """

    rows: tuple[Row, ...]
    separator: str
    columns: Columns
    format: str
    clear: bool = True
    notes: tuple[str, ...] = ()


def find_layout(text: str, *, format: str | None = None, column: str | None = None) -> Layout:
    """Detect the layout. `format` settles what unnamed columns are; `column` holds the names."""
    separator = _separator(text[:_SAMPLE_CHARACTERS])
    rows = split_rows(text, separator)
    header = _header(rows)
    if header is not None:
        body = _without_comments(rows[header + 1 :], rows[header])
        if body and all(map(_UNIT.fullmatch, body[0].cells)):
            del body[0]
        titles, layout = rows[:header], _with_header(rows[header], body, separator, column)
    elif column is not None:
        raise ReadError(f"it has no header, so there is no column {column!r}")
    else:
        rows = _without_comments(rows)
        first = _first_label(rows)
        titles = rows[:first]
        named = bool(titles) and len(titles[-1].cells) >= max(2, len(rows[first].cells))
        layout = _without_header(rows[first:], separator, format, named)
    starts = [row.cell(layout.columns.start) for row in layout.rows if row.cells[0] != "\\"][:200]
    if starts and sum(map(cells.is_time, starts)) < 0.6 * (len(starts) + max(len(titles) - 4, 0)):
        layout = replace(layout, clear=False)
    if titles:
        note = f"Skipped the title, up to line {titles[-1].line}: {titles[-1].text.strip()[:50]!r}."
        layout = replace(layout, notes=(note, *layout.notes))
    return layout


def _separator(sample: str) -> str:
    """The separator that yields a header, or else the most times."""

    def merit(separator: str) -> tuple[int, ...]:
        try:
            rows = split_rows(sample, separator)
        except ReadError:
            rows = split_rows(sample.replace('"', ""), separator)
        rows = [row for row in rows if len(row.cells) > 1 or separator in row.text.strip()]
        header = _header(rows)
        # Any title could be split at its spaces into words that look like a header.
        if header is not None and separator != " ":
            return (True,)
        times = [[cells.is_time(cell) for cell in row.cells] for row in rows]
        starts, timed = sum(row[0] for row in times), sum(any(row) for row in times)
        # Names and numbers often hold spaces and commas, but seldom the other separators.
        rare = bool(starts) and separator not in ", "
        return False, starts, rare, sum(sum(row[:2]) for row in times), timed

    best = max(SEPARATORS, key=merit)
    return best if any(merit(best)) else "\t"


def _header(rows: Sequence[Row]) -> int | None:
    """The index of the row that names the columns."""
    found = None
    for index, row in enumerate(rows[:_MOST_TITLES]):
        if cells.is_time(row.cells[0]) and (found is not None or len(row.cells) > 1):
            break
        if named_columns(row.cells) and not any(map(cells.is_time, row.cells)):
            found = index
    return found


def _without_comments(rows: Sequence[Row], header: Row | None = None) -> list[Row]:
    """Drop comments and repeats of the header. A row that starts with the name "#1" stays."""
    return [
        row
        for row in rows
        if not (_COMMENT.match(row.cells[0]) and not (header and _has_times(row, header)))
        and not (header and row.cells == header.cells)
    ]


def _has_times(row: Row, header: Row) -> bool:
    columns = named_columns(header.cells)
    return bool(columns and columns.start and cells.is_time(row.cell(columns.start)))


def _with_header(header: Row, rows: list[Row], separator: str, column: str | None) -> Layout:
    columns = named_columns(header.cells, rows, column)
    assert columns is not None
    titles = [cell.casefold() for cell in header.cells]
    spans = columns.end is not None or columns.duration is not None
    known = {columns.start, columns.end, columns.duration, columns.name}
    measured = [
        title
        for index, title in enumerate(titles)
        if index not in known
        and title not in ("", "value", "level", "confidence")
        and any(cells.is_number(row.cell(index)) for row in rows[:5])
    ]
    if len(measured) > 1 and not spans:
        raise ReadError(f"it looks like a recording, with the channels {', '.join(measured[:4])}")
    named = columns.name is not None and titles[columns.name] != "value"
    plain_time = titles[columns.start].startswith(("time", "date", "frame", "sec"))
    clear = (spans and not plain_time) or (named and not measured)
    notes = []
    if columns.name is not None and columns.other_names:
        notes.append(
            f"Names are from the column {header.cells[columns.name]!r}, not from "
            f"{' or '.join(repr(header.cells[index]) for index in columns.other_names)}."
        )
    if "begin time (s)" in titles:
        format = "raven"
    elif spans:
        format = "sv-csv" if "value" in titles and plain_time else "csv"
    else:
        format = "instants"
    return Layout(tuple(rows), separator, columns, format, clear, tuple(notes))


def _first_label(rows: Sequence[Row]) -> int:
    """Skip titles, but not a damaged first label: that has the shape of the rows after it."""
    if not rows:
        return 0
    widths = [len(row.cells) for row in rows[:200]]
    usual = max(sorted(set(widths), reverse=True), key=widths.count)
    for index, row in enumerate(rows[:_MOST_TITLES]):
        times = [cells.is_time(cell) for cell in row.cells]
        damaged = any(times[:2]) or _FAILED_NUMBER.fullmatch(row.cells[0])
        if times[0] or (len(times) == usual > 1 and damaged):
            return index
    raise ReadError(_NOT_LABELS)


def _without_header(rows: list[Row], separator: str, format: str | None, named: bool) -> Layout:
    """`named` tells that titles unknown to us stand above the columns, as channel names would."""
    labels = [row for row in rows if row.cells[0] != "\\"]

    def layout(format: str, columns: Columns, clear: bool = True, note: str = "") -> Layout:
        notes = (note,) if note else ()
        return Layout(tuple(rows), separator, columns, format, clear and not named, notes)

    usual = {"\t": "audacity", " ": "lab"}.get(separator, "csv")
    if not labels:
        return layout(usual, Columns(0), clear=False)
    first, count = _time_columns(labels)
    width = max(len(row.cells) for row in labels)
    if count > _MOST_NUMBERS:
        raise ReadError(f"it looks like a recording, with {count} columns of numbers")
    worded = width > count
    mark = cells.decimal_mark(row.cell(first + i) for row in labels for i in range(count))
    numbers = [
        [cells.to_number(row.cell(first + i), mark) or 0.0 for i in range(count)] for row in labels
    ]
    if first:
        columns = Columns(1, 2 if count > 1 else None, name=0)
        return layout(usual, columns, (count, width) == (2, 3) and _chained(numbers))
    rising = all(a[0] < b[0] for a, b in pairwise(numbers))
    if count == 1 or format in ("instants", "boundaries"):
        clear = rising and width <= 2
        return layout("instants", Columns(0, name=1, name_runs_on=True), clear)
    intervals = Columns(0, 1, name=2, name_runs_on=count == 2)
    if format in ("audacity", "lab", "csv") or len(labels) < len(rows):
        return layout(usual, intervals)
    if format is None and count == 2:
        if not worded and _counts([row.cell(1) for row in labels]):
            note = "Read as instants, with the second column as their names."
            return layout("instants", Columns(0, name=1), rising, note)
        if _chained(numbers):
            return replace(layout(usual, intervals), clear=worded or not named)
        if not worded and all(re.fullmatch(r"\d+,\d+", row.text.strip()) for row in labels):
            raise labels[0].error(
                "the comma could be a decimal mark or a separator; add a header such as "
                "start,end, or write decimal points"
            )
        forward = sum(start <= end for start, end in numbers)
        if forward == len(numbers) or (worded and (usual != "csv" or 2 * forward >= len(numbers))):
            return layout(usual, intervals, clear=worded)
    if count == 2:
        note = "Read as instants with a value, since the second column holds no ends."
        return layout("sv-csv", Columns(0, name=2 if worded else 1), False, note)
    if format is None and (_chained(numbers) or usual != "csv") and (count == 3 and not worded):
        return layout(usual, intervals, _chained(numbers))
    return _with_more_numbers(numbers, worded, format, layout(usual, intervals))


def _with_more_numbers(
    numbers: list[list[float]], worded: bool, format: str | None, plain: Layout
) -> Layout:
    """Three numbers or more: the layers of Sonic Visualiser, or intervals with further columns."""
    count = len(numbers[0])
    if count == 4 and all(row[0] <= row[1] and max(row[2], 1) < row[3] for row in numbers):
        note = "Read as boxes: start, end, lowest and highest frequency, name."
        columns = Columns(0, 1, name=4, low=2, high=3)
        return replace(plain, columns=columns, format="sv-csv", clear=worded, notes=(note,))
    lengths = all(abs(row[1] - row[0] - row[2]) < 2e-3 for row in numbers)
    if format is None and (lengths or (len(numbers) > 2 and _chained(numbers))):
        # In a file split at spaces, the third number may be the first word of the name.
        name = 2 if plain.separator == " " and not lengths else count
        columns = Columns(0, 1, name=name, name_runs_on=True)
        return replace(plain, columns=columns, clear=worded)
    if format is None and plain.separator == " ":
        return replace(plain, columns=replace(plain.columns, name_runs_on=True), clear=False)
    note = "Read as regions: time, value, duration, name."
    columns = Columns(0, duration=2, name=count if worded else 1)
    clear = worded and _chained([(row[0], row[0] + row[2]) for row in numbers])
    return replace(plain, columns=columns, format="sv-csv", clear=clear, notes=(note,))


def _time_columns(rows: Sequence[Row]) -> tuple[int, int]:
    """The first column of times, and how many follow each other from there."""
    sample = rows[:200]

    def holds_times(column: int, share: float) -> bool:
        return sum(cells.is_time(row.cell(column)) for row in sample) >= share * len(sample)

    first = next((column for column in (0, 1) if holds_times(column, 0.5)), None)
    if first is None:
        raise ReadError(_NOT_LABELS)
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
