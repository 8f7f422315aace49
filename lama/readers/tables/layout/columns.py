"""From a grid of cells to a table of named columns."""

import re
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from lama.errors import ParameterError
from lama.readers.reading import Reading, counted, listed, quoted
from lama.readers.tables.layout.body import filled_width, find_body, report_skipped
from lama.readers.tables.layout.grid import Grid, filled, is_comment, kind_of
from lama.readers.tables.layout.header import Header, find_header, is_numbered_header
from lama.readers.tables.layout.orientation import are_years, orient_grid
from lama.readers.tables.layout.preamble import (
    increment_rate,
    line_of,
    speaks_of_positions,
    stated_names,
    stated_rate,
)
from lama.readers.tables.layout.scan import BAD, GOOD, MISSING, Scan, scan
from lama.readers.tables.layout.starts import start_lines, stated_start
from lama.readers.tables.table import Column, Table
from lama.text.numbers import Marks, parse_number

Rows = NDArray[np.intp]

_PREAMBLE_ROWS = 500
# A line that may have been cut at decimal commas, or at commas between thousands.
_CUT_NUMBER = re.compile(r"^(?!.*\d\.\d+(,|$))|(^|[,$-])\d{1,3},\d{3}\b")


def read_grid(grid: Grid, reading: Reading, *, numbered_tables: bool = True) -> Table:
    """Find the table in a grid. With `numbered_tables`, `sheet` picks among several."""
    options = reading.options
    if options.get("skip", 0) >= len(grid) > 0:
        raise ParameterError(f"skip is {options['skip']}, but there are only {len(grid)} lines.")
    preamble = [grid.row(index) for index in range(min(options.get("skip", 0), _PREAMBLE_ROWS))]
    separator = grid.separator
    grid = grid.part(options.get("skip", 0))
    if top := start_lines([grid.row(index) for index in range(min(len(grid), 3))]):
        grid = grid.part(top.count)
    if (first := orient_grid(grid, reading)) is not None:
        preamble += [grid.row(index) for index in range(first)]
        grid = grid.transposed(first)

    found = scan(grid, reading)
    given = options.get("header") if "skip" in options or first is not None else None
    body = find_body(grid, found, reading, given)
    if body.later_tables:
        grid = _choose_table(grid, body.later_tables, reading, numbered_tables)
        found = scan(grid, reading)
        body = find_body(grid, found, reading, None)
    header, rows = _header_and_rows(grid, found, body.rows, reading)
    above = [grid.row(index) for index in range(min(rows[0], _PREAMBLE_ROWS))]
    preamble += above[: header.first]
    names = stated_names(preamble + above[header.first :], separator, found.usual_width)
    if names := names or (list(top.names) if top else None):
        header = Header(names, [""] * len(names), header.first, len(names))
    if first is not None and are_years([grid.row(index)[0] for index in rows[:200]]):
        header = replace(header, names=["Year", *header.names[1:]])
    _report_top(grid, header, rows[0], reading)
    _report_marks(found.marks, reading)
    _blank_misfits(grid, found, header, rows, reading)
    _report_marked(grid, found, rows, reading)
    report_skipped(grid, found, rows, reading)
    remarks = preamble + [row for row in above[header.first :] if is_comment(row)]
    lines = [line_of(row, separator) for row in remarks]
    spatial = speaks_of_positions(preamble + above)
    return Table(
        _columns(grid, found, header, rows),
        grid.places[rows],
        grid.place_word,
        (top and top.rate) or stated_rate(lines) or increment_rate(above),
        spatial,
        # A take is timed from its start, in tables as in every other format.
        top.start if top else None if spatial else stated_start(lines, reading),
    )


def _choose_table(grid: Grid, starts: list[int], reading: Reading, numbered: bool) -> Grid:
    bounds = list(zip([0, *starts], [*starts, len(grid)], strict=True))
    numbers = [str(number + 1) for number in range(len(bounds))]
    largest = max(numbers, key=lambda n: bounds[int(n) - 1][1] - bounds[int(n) - 1][0])
    chosen = reading.options.get("sheet", largest) if numbered else largest
    if chosen not in numbers:
        raise ParameterError(
            f"sheet is {chosen!r}, but the tables are numbered 1 to {len(bounds)}."
        )
    part = grid.part(*bounds[int(chosen) - 1])
    text = (
        f"There are {len(bounds)} tables; number {chosen} was read, "
        f"{grid.place_word}s {part.places[0]} to {part.places[-1]}."
    )
    if numbered:
        reading.guess("sheet", chosen, text, doubtful=True, choices=numbers)
    else:
        reading.guess("skip", int(part.places[0]) - 1, text, doubtful=True)
    return part


def _header_and_rows(grid: Grid, found: Scan, rows: Rows, reading: Reading) -> tuple[Header, Rows]:
    count = reading.options.get("header")
    start = int(rows[0])
    if count is not None:
        # Without `skip`, the header starts where the one that was found does.
        top = 0 if "skip" in reading.options else find_header(grid, found, start, given=False).first
        rows = rows[rows >= top + count]
        if not len(rows):
            raise ParameterError(f"header is {count}, which leaves no rows of data.")
        header = find_header(grid.part(top), found, count, given=True)
        return replace(header, first=top), rows
    header = find_header(grid, found, start, given=False)
    following = [grid.row(index) for index in rows[1:6]]
    transposed = grid.place_word == "column"
    if not header.width and is_numbered_header(grid.row(start), following, transposed):
        header = find_header(grid.part(start, start + 1), found, 1, given=True)
        return replace(header, first=start), rows[1:]
    return header, rows


def _report_top(grid: Grid, header: Header, start: int, reading: Reading) -> None:
    word, place = grid.place_word, int(grid.places[header.first])
    above = sum(bool(filled(grid.row(index))) for index in range(min(header.first, _PREAMBLE_ROWS)))
    text = f"Left out {counted(above, word)} above the table." if above else ""
    reading.guess("skip", place - 1 if word != "column" else reading.options.get("skip", 0), text)
    count = int(start - header.first) if header.width else 0
    text = "" if header.width else "There is no header, so the channels are numbered."
    if count > 1 or (count and all(kind_of(name) != "text" for name in header.names)):
        text = f"The header is {counted(count, word)}, from {word} {place}."
    reading.guess("header", count, text)


def _report_marks(marks: Marks, reading: Reading) -> None:
    name = "point" if marks.usual == "." else "comma"
    text = "Numbers have a decimal comma." if name == "comma" else ""
    if cell := marks.ambiguous:
        other = parse_number(cell, "," if name == "point" else ".")
        text = (
            f"The decimal mark cannot be told: {quoted(cell)} was read as "
            f"{parse_number(cell, marks.usual):g}, but could be {other:g}."
        )
    reading.guess("decimal", name, text, doubtful=bool(cell))
    if marks.mixed:
        text = f"A column mixes units, as in {listed(marks.mixed, 2)}; they were not converted."
        reading.doubt("decimal", text)


def _blank_misfits(grid: Grid, found: Scan, header: Header, rows: Rows, reading: Reading) -> None:
    """Rows with too many values are shifted somewhere, and no cell of theirs can be trusted."""
    word = grid.place_word
    width = max(header.width, found.usual_width)
    if grid.separator == "," and header.width > 1 and "header" not in reading.options:
        width = header.width
    long = rows[found.lengths[rows] > width]
    beyond = (found.states[width:, long] == GOOD).any(axis=0)
    for at in np.flatnonzero(~beyond & (found.lengths[long] > len(found.kinds))):
        beyond[at] = "number" in map(kind_of, grid.row(long[at])[width:])
    misfits = long[beyond]
    if len(misfits) > max(1, len(rows) / 100) and header.width:
        place, count = grid.places[misfits[0]], found.lengths[misfits[0]]
        text = f"{word} {place} has {count} cells under a header of {width}"
        lines = (",".join(grid.row(index)) for index in misfits[:20])
        if grid.separator == "," and all(map(_CUT_NUMBER.search, lines)):
            raise reading.error(
                f"{text}. If numbers hold commas, export with quotes or semicolons; "
                "otherwise set the number of header rows."
            )
        reading.doubt("header", f"{text.capitalize()}; the names may not fit their columns.")
    if 0 < len(misfits) <= max(1, len(rows) / 100) < len(rows):
        text = (
            f"A gap stands for {counted(len(misfits), word)} with more than {width} values, "
            f"the first at {word} {grid.places[misfits[0]]}."
        )
        reading.doubt("header", text)
        found.blank(misfits)
    short = rows[found.lengths[rows] < filled_width(grid, rows, found.usual_width)]
    if len(short) and word == "line":
        text = (
            f"Too few cells in {counted(len(short), word)}, the first at {word} "
            f"{grid.places[short[0]]}; the last columns count as missing there."
        )
        if grid.separator == " ":
            reading.doubt("separator", text)
        else:
            reading.note(text)


def _report_marked(grid: Grid, found: Scan, rows: Rows, reading: Reading) -> None:
    if marked := np.intersect1d(list(found.marked), rows).tolist() if found.marked else []:
        reading.note(
            f"{counted(len(marked), 'number')} with a mark behind, such as "
            f"{quoted(found.marked[marked[0]])} at {grid.place_word} {grid.places[marked[0]]}, "
            "were read without it."
        )


def _columns(grid: Grid, found: Scan, header: Header, rows: Rows) -> list[Column]:
    whole = rows[-1] - rows[0] + 1 == len(rows)
    span = slice(rows[0], rows[-1] + 1) if whole else rows
    columns = []
    for index, kind in enumerate(found.kinds):
        name, unit = (
            part[index] if index < len(part) else "" for part in (header.names, header.units)
        )
        column = Column(name, kind, unit=unit)
        states = found.states[index, span]
        bad = np.flatnonzero(states == BAD)
        if kind != "number":
            cells = found.cells.pop(index)
            column.cells = cells[span] if isinstance(span, slice) else [cells[row] for row in rows]
            for row in np.flatnonzero(states == MISSING):
                column.cells[row] = ""
        elif len(bad) and not (states == GOOD).any():
            column.kind, column.cells = (
                "text",
                [found.words[index].get(row, "") for row in rows.tolist()],
            )
        else:
            column.numbers = found.numbers.pop(index)[span]
            column.unreadable = {row: found.words[index][rows[row]] for row in bad.tolist()}
        columns.append(column)
    return columns
