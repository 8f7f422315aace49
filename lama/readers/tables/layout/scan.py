"""One pass over a grid: every column is converted, and every row is judged against the columns."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from lama.readers import limits
from lama.readers.reading import Reading
from lama.readers.tables.layout.grid import Grid, filled, is_comment, kind_of, usual_kind
from lama.readers.tables.table import Floats, Kind
from lama.text.numbers import MISSING_WORDS, Marks, choose_marks, parse_numbers
from lama.text.spellings import is_date, shapes_of

EMPTY, GOOD, MISSING, BAD = range(4)

_CELLS_AT_ONCE = 100_000


@dataclass(eq=False)
class Scan:
    """`states` (columns, rows) says how each cell fits its column; text columns are all EMPTY.

    `usual_width` is the number of cells in most rows of data, and `lengths` that in each row.
    """

    kinds: list[Kind]
    marks: Marks
    usual_width: int
    states: NDArray[np.int8]
    lengths: NDArray[np.intp]
    numbers: dict[int, Floats] = field(default_factory=dict)
    cells: dict[int, list[str]] = field(default_factory=dict)

    def count(self, state: int) -> NDArray[np.intp]:
        """How many cells of each row are in this state."""
        return np.count_nonzero(self.states == state, axis=0)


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
    found.cells = {i: [] for i in range(width) if kinds[i] != "number"}
    step = max(_CELLS_AT_ONCE // width, 50)
    for first in range(0, len(grid), step):
        reading.report(0.1 + 0.8 * first / len(grid))
        span = slice(first, first + step)
        columns, found.lengths[span] = grid.columns(first, first + step, width)
        for index, cells in enumerate(columns):
            if kinds[index] == "number":
                values = found.numbers[index][span] = parse_numbers(cells, marks.columns[index])
                states[index, span] = _states(cells, ~np.isnan(values), absent)
                continue
            found.cells[index] += cells
            if kinds[index] == "date":
                shapes = shapes_of(cells)
                fits = {shape: is_date(shape) for shape in set(shapes)}
                good = np.array([fits[shape] for shape in shapes])
                if "missing" in reading.options:
                    good &= [cell.strip().lower() not in absent for cell in cells]
                states[index, span] = _states(cells, good, absent)
    return found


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
