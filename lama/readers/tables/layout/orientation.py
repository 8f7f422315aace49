"""Whether a table's channels are its columns or its rows."""

import re

import numpy as np

from lama.readers.reading import Reading
from lama.readers.tables.layout.grid import Grid, filled, is_comment, kind_of, usual_kind
from lama.readers.tables.table import Floats
from lama.readers.tables.vocabulary import is_axis_name
from lama.text.numbers import parse_numbers

# Past this ratio of its sides, a table without names is taken to be longer than it is wide.
_CLEAR_RATIO = 4
_LOOK = 200


def orient_grid(grid: Grid, reading: Reading) -> int | None:
    """The row from which the grid holds a channel per row, or None if it holds one per column."""
    width = max(map(filled, grid.sample(12)), default=0)
    head = ((index, grid.row(index)) for index in range(min(len(grid), _LOOK)))
    wide = ((i, row) for i, row in head if 2 * filled(row) > width and not is_comment(row))
    first, top = next(wide, (0, []))
    chosen = reading.options.get("orientation")
    in_rows, doubtful = (
        (chosen == "rows", False) if chosen else _judge(grid.part(first), top, width)
    )
    _report(reading, in_rows, doubtful, unusual=width > len(grid))
    return first if in_rows else None


def orient_array(values: Floats, reading: Reading) -> bool:
    """Whether an array without names holds a channel per row."""
    chosen = reading.options.get("orientation")
    height, width = values.shape
    in_rows, doubtful = (chosen == "rows", False) if chosen else _by_shape(values, height, width)
    _report(reading, in_rows, doubtful, unusual=True)
    return in_rows


def _report(reading: Reading, in_rows: bool, doubtful: bool, unusual: bool) -> None:
    text = f"Each {'row' if in_rows else 'column'} is a channel"
    text += ", though the shape of the table leaves that open." if doubtful else "."
    value = "rows" if in_rows else "columns"
    reading.guess("orientation", value, text * (in_rows or doubtful or unusual), doubtful=doubtful)


def _judge(grid: Grid, top: list[str], width: int) -> tuple[bool, bool]:
    height = len(grid)
    if width < 3 or height > _CLEAR_RATIO * max(width, _LOOK):
        return False, False
    rows = [row[:_LOOK] for i in range(1, min(height, _LOOK)) if any(row := grid.row(i))]
    labels = [row[0] for row in rows]
    across, down = usual_kind(top[1:_LOOK]), usual_kind(labels)
    if down == "date" or (across == "text" and any(map(is_axis_name, top[:_LOOK]))):
        return False, False
    # A setting above the table may hold a date or two as well.
    dates = sum(kind_of(cell) == "date" for cell in top[:_LOOK])
    if (across == "date" and dates > max(min(width, _LOOK) / 2, 2)) or are_years(top):
        return True, False
    if across == "text":
        # V1, V2, ... V5000 over a few rows number frames, not channels.
        numbered = len({re.sub(r"\d+", "", name) for name in top[1:_LOOK]}) == 1
        in_rows = numbered and width > max(10 * height, _LOOK)
        return in_rows, in_rows
    if down == "text":
        if width > height or len(set(labels)) < len(labels):
            return width > height and len(set(labels)) > len(labels) / 2, False
        rows = [row[1:] for row in rows]
    if top and is_axis_name(top[0]):
        return False, False
    size = min(map(len, rows), default=0)
    values = np.array([parse_numbers(row[:size], ".") for row in rows]).reshape(len(rows), size)
    in_rows, doubtful = _by_shape(values, height, width)
    return in_rows, doubtful or (down == "text" and height < _CLEAR_RATIO * width)


def are_years(row: list[str]) -> bool:
    """Whether a row holds a run of years, perhaps after some names."""
    years = [int(cell) for cell in row if re.fullmatch(r"(1[7-9]|20)\d\d", cell)]
    return len(years) >= max(8, filled(row) - 6) and set(np.diff(years)) == {1}


def _by_shape(values: Floats, height: int, width: int) -> tuple[bool, bool]:
    if max(height, width) >= _CLEAR_RATIO * min(height, width):
        return width > height, False
    corner = values[:_LOOK, :_LOOK]
    in_rows = _smoothness(corner) > _smoothness(corner.T) + 0.3
    return in_rows, in_rows or width > height


def _smoothness(rows: Floats) -> float:
    """The usual correlation of neighbours along a row: high along time, low across channels."""
    if min(rows.shape) < 2 or rows.shape[1] < 8:
        return 0.0
    with np.errstate(all="ignore"):
        centred = rows - rows.mean(axis=1, keepdims=True)
        each = (centred[:, 1:] * centred[:, :-1]).sum(axis=1) / (centred**2).sum(axis=1)
    return float(np.median(np.nan_to_num(each)))
