"""One pass over a grid: every column is converted, and every row is judged against the columns."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from functools import partial

import numpy as np
from numpy.typing import NDArray

from lama.readers import limits
from lama.readers.reading import Reading
from lama.readers.tables.layout.grid import Grid, filled, is_comment, kind_of, usual_kind
from lama.readers.tables.table import Floats, Kind
from lama.text.numbers import MISSING_WORDS, Marks, choose_marks, parse_number, parse_numbers
from lama.text.spellings import is_date, rows_by_shape

Columns = Sequence[Floats | Sequence[str]]

EMPTY, GOOD, MISSING, BAD = range(4)

_CELLS_AT_ONCE = 100_000
_LEAST_ROWS_AT_ONCE = 50
# Below this many cells, importing Arrow takes longer than it saves.
_LEAST_FOR_BULK = 500_000
_THREADS = 3
_MARKED = re.compile(r"(.*\d) +[A-Z*#!]")


@dataclass(eq=False)
class Scan:
    """`states` (columns, rows) says how each cell fits its column; text columns are all EMPTY.

    `usual_width` is the number of cells in most rows of data, and `lengths` that in each row.
    By column, `numbers` has the values of a number column and `words` its BAD cells by row, and
    `cells` has all cells of any other. `marked` has, by row, a number with a mark behind it.
    """

    kinds: list[Kind]
    marks: Marks
    usual_width: int
    states: NDArray[np.int8]
    lengths: NDArray[np.intp]
    numbers: dict[int, Floats] = field(default_factory=dict)
    words: dict[int, dict[int, str]] = field(default_factory=dict)
    cells: dict[int, list[str]] = field(default_factory=dict)
    marked: dict[int, str] = field(default_factory=dict)

    def count(self, state: int) -> NDArray[np.int16]:
        """How many cells of each row are in this state."""
        return (self.states == state).sum(axis=0, dtype=np.int16)

    def blank(self, rows: NDArray[np.intp]) -> None:
        """Count the cells of these rows as missing, but for a valid time or a name in front."""
        first = self.states[0, rows]
        self.states[:, rows] = MISSING
        if 0 not in self.numbers:
            self.states[0, rows] = np.where(first == BAD, MISSING, first)
        for values in self.numbers.values():
            values[rows] = np.nan


def scan(grid: Grid, reading: Reading) -> Scan:
    """Convert the grid, with each column's kind and decimal mark told from a sample of rows."""
    absent = MISSING_WORDS | {word.lower() for word in reading.options.get("missing", ())}
    rows, usual_width = _data_rows(grid, reading)
    width = max(len(row) for row in rows)
    samples = [[row[i] for row in rows if i < len(row)] for i in range(width)]
    kinds = [_column_kind([c for c in cells if c.lower() not in absent]) for cells in samples]
    numeric = (
        cells if kind == "number" else () for cells, kind in zip(samples, kinds, strict=True)
    )
    marks = choose_marks(numeric, grid.separator, reading.options.get("decimal"))
    limits.check_shape(reading.name, width, len(grid))

    states = np.zeros((width, len(grid)), dtype=np.int8)
    found = Scan(kinds, marks, usual_width, states, np.zeros(len(grid), dtype=np.intp))
    found.numbers = {i: np.empty(len(grid)) for i in range(width) if kinds[i] == "number"}
    found.words = {index: {} for index in found.numbers}
    found.cells = {i: [] for i in range(width) if kinds[i] != "number"}
    step = max(_CELLS_AT_ONCE // width, _LEAST_ROWS_AT_ONCE)
    spans = [slice(first, first + step) for first in range(0, len(grid), step)]
    for span, columns in zip(spans, _parsed_ahead(grid, spans, found), strict=True):
        reading.report(0.1 + 0.8 * (first := span.start) / len(grid))
        if columns is None:
            columns, found.lengths[span] = grid.columns(first, first + step, width)
        for index, cells in enumerate(columns):
            if isinstance(cells, np.ndarray):
                found.numbers[index][span] = cells
                states[index, span] = np.where(np.isnan(cells), MISSING, GOOD)
            elif kinds[index] == "number":
                values = found.numbers[index][span] = parse_numbers(cells, marks.columns[index])
                states[index, span] = _states(cells, ~np.isnan(values), absent)
                for row in np.flatnonzero(states[index, span] == BAD).tolist():
                    _take_word(found, index, first + row, cells[row].strip())
            else:
                found.cells[index] += cells
                if kinds[index] == "date":
                    states[index, span] = _states(cells, _are_dates(cells, reading), absent)
    return found


def _parsed_ahead(grid: Grid, spans: list[slice], found: Scan) -> Iterator[Columns | None]:
    """For each span of a large file its columns, or None if they need a closer look."""
    marks = {found.marks.columns[index] for index in found.numbers}
    if found.states.size < _LEAST_FOR_BULK or not grid.separator.strip(" ") or len(marks) != 1:
        yield from [None] * len(spans)
        return
    parse = partial(_in_bulk, grid, found, marks.pop())
    with ThreadPoolExecutor(_THREADS) as pool:
        for at in range(0, len(spans), 4 * _THREADS):
            yield from pool.map(parse, spans[at : at + 4 * _THREADS])


def _in_bulk(grid: Grid, found: Scan, mark: str, span: slice) -> Columns | None:
    from lama.readers.tables.layout.bulk import parse_lines

    columns = parse_lines(grid.records[span], grid.separator, found.kinds, mark)
    # Only in a row without any number does it matter whether a cell is empty or says "NA".
    numbers = [column for column in columns or () if isinstance(column, np.ndarray)]
    if not columns or np.isnan(numbers).all(axis=0).any():
        return None
    found.lengths[span] = len(columns)
    return columns


def _are_dates(cells: Sequence[str], reading: Reading) -> NDArray[np.bool_]:
    good = np.zeros(len(cells), dtype=bool)
    for shape, rows in rows_by_shape(cells).items():
        good[rows] = is_date(shape)
    if words := {word.lower() for word in reading.options.get("missing", ())}:
        good &= [cell.strip().lower() not in words for cell in cells]
    return good


def _take_word(found: Scan, index: int, row: int, cell: str) -> None:
    """Keep a cell that is no number, unless it is one with an event mark or a flag behind it."""
    marked = _MARKED.fullmatch(cell[:60])
    if marked and (value := parse_number(marked[1], found.marks.columns[index])) is not None:
        found.numbers[index][row], found.states[index, row] = value, GOOD
        found.marked[row] = cell
    else:
        found.words[index][row] = cell


def _states(
    cells: Sequence[str], good: NDArray[np.bool_], absent: frozenset[str]
) -> NDArray[np.int8]:
    states = good.astype(np.int8)
    rows = np.flatnonzero(~good)
    words = [cells[row].strip().lower() for row in rows.tolist()]
    states[rows] = [EMPTY if not word else MISSING if word in absent else BAD for word in words]
    return states


def _data_rows(grid: Grid, reading: Reading) -> tuple[list[list[str]], int]:
    """Sample rows that look like data, and the number of cells that most of the data has."""
    widest = max((len(row) for row in grid.sample(10)), default=1)
    rows = grid.sample(min(max(20_000 // max(widest, 1), 20), 300))
    limits.check_shape(reading.name, max(map(len, rows), default=0), 1)
    rows = [row for row in rows if not is_comment(row)] or rows
    values = [sum(kind_of(cell) in ("number", "date") for cell in row) for row in rows]
    if not any(values):
        if not any(map(filled, rows)):
            raise reading.error("it holds no rows; save or export it again.")
        raise reading.error(
            "it holds no rows of numbers; check that it is a table and that the separator is right."
        )
    weights: Counter[int] = Counter()
    for row, count in zip(rows, values, strict=True):
        weights[len(row)] += count
    usual = weights.most_common(1)[0][0]
    # A longer row counts if it is longer by values, not if it is a line of settings.
    data = [
        row
        for row, count in zip(rows, values, strict=True)
        if count and (len(row) <= usual or 2 * count > filled(row))
    ]
    # What stands above a short table could outvote it, so the later rows speak for it.
    alike = [index for index, row in enumerate(data) if len(row) == usual]
    data = data[alike[len(alike) // 3 if len(grid) < 100 else 0] :]
    return [row for row in data if len(row) <= 4 * usual], usual


def _column_kind(cells: list[str]) -> Kind:
    kind = usual_kind(cells[:: max(len(cells) // 60, 1)] if filled(cells) > 100 else cells)
    if kind == "text":
        # One word again and again among varied numbers is a marker, such as "MM" or "ERR".
        words = {cell for cell in cells if kind_of(cell) == "text"}
        if len(words) == 1 and len(set(cells)) > 6:
            return "number"
    return kind if kind in ("date", "text") else "number"
