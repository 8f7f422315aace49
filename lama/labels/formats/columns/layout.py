"""Work out which column of a delimited label file holds what."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from lama.errors import ReadError
from lama.labels.formats.columns import cells
from lama.labels.formats.columns.bare_columns import NOT_LABELS, Guess, guess_columns
from lama.labels.formats.columns.events import edge_column
from lama.labels.formats.columns.headers import Columns, is_boris, named_columns
from lama.labels.formats.columns.plausibility import are_plausible
from lama.labels.formats.columns.rows import SEPARATORS, Row, split_rows, with_ranges_split

_SAMPLE_CHARACTERS = 20_000
_MOST_TITLES = 30
# A spreadsheet's errors, such as #N/A, are no comments.
_COMMENT = re.compile(r"#(?![A-Z/0]+[!?]$|N/A$)|```\w*$")
_FAILED_NUMBER = re.compile(r"|.*\d[.,]\d.*|#.*|nan?|n/a|inf", re.IGNORECASE)
_UNIT = re.compile(r"[-(\[]?(s|sec|seconds|hz)?[)\]]?", re.IGNORECASE)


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
    text = with_ranges_split(text)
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
        guess = _events(rows[first:], format) or guess_columns(
            rows[first:], separator, format, named
        )
        notes = (guess.note,) if guess.note else ()
        layout = Layout(
            tuple(rows[first:]), separator, guess.columns, guess.format, guess.clear, notes
        )
    if layout.format != "boris" and not are_plausible(layout.rows, layout.columns, len(titles)):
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
    boris = is_boris(header.cells)
    spans = any(it is not None for it in (columns.end, columns.duration, columns.edge))
    known = {columns.start, columns.end, columns.duration, columns.name, columns.file_offset}
    measured = [
        title
        for index, title in enumerate(titles)
        if index not in known
        and title not in ("", "value", "level", "confidence")
        and any(cells.is_number(row.cell(index)) for row in rows[:5])
    ]
    if len(measured) > 1 and not spans and not boris:
        raise ReadError(f"it looks like a recording, with the channels {', '.join(measured[:4])}")
    named = columns.name is not None and titles[columns.name] != "value"
    plain_time = titles[columns.start].startswith(("time", "date", "frame", "sec"))
    clear = (spans and not plain_time) or (named and not measured)
    if columns.edge is not None:
        # A switch that is on and off is a channel too.
        clear = boris or {row.cell(columns.edge).casefold() for row in rows}.isdisjoint(
            ("on", "off")
        )
    # Beside dates or other numbers, tmin is a temperature and xmin the edge of a box.
    if titles[columns.start].endswith("min"):
        clear = clear and not measured and not any("date" in title for title in titles)
    notes = []
    if columns.name is not None and columns.other_names:
        notes.append(
            f"Names are from the column {header.cells[columns.name]!r}, not from "
            f"{' or '.join(repr(header.cells[index]) for index in columns.other_names)}."
        )
    if "begin time (s)" in titles:
        format = "raven"
    elif boris:
        format, clear = "boris", True
    elif spans:
        format = "sv-csv" if "value" in titles and plain_time else "csv"
    else:
        format = "instants"
    return Layout(tuple(rows), separator, columns, format, clear, tuple(notes))


def _events(rows: Sequence[Row], format: str | None) -> Guess | None:
    """A time, a name and START or STOP, without a header."""
    edge = edge_column(rows)
    if format in ("instants", "boundaries") or edge not in (1, 2):
        return None
    name = 3 - edge
    if any(len(row.cells) != 3 or cells.is_time(row.cells[name]) for row in rows):
        return None
    clear = {row.cell(edge).casefold() for row in rows}.isdisjoint(("on", "off"))
    return Guess("csv", Columns(0, name=name, edge=edge), clear)


def _first_label(rows: Sequence[Row]) -> int:
    """Skip titles, but not a damaged first label: that has the shape of the rows after it."""
    if not rows:
        return 0
    widths = [len(row.cells) for row in rows[:200]]
    usual = max(sorted(set(widths), reverse=True), key=widths.count)
    for index, row in enumerate(rows[:_MOST_TITLES]):
        times = [cells.is_time(cell) for cell in row.cells]
        damaged = any(times[:2]) or sum(times) > 1 or _FAILED_NUMBER.fullmatch(row.cells[0])
        dated_title = len(times) == 1 < usual and cells.is_date(row.cells[0])
        if (times[0] and not dated_title) or (len(times) == usual > 1 and damaged):
            return index
    raise ReadError(NOT_LABELS)
