"""Columns from formats that store a type with each, as Parquet and NumPy do."""

from datetime import tzinfo
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lama.readers import limits
from lama.readers.reading import Reading
from lama.readers.tables.layout.grid import spread, usual_kind
from lama.readers.tables.layout.orientation import orient_array
from lama.readers.tables.table import Column, Table
from lama.text.dates import Stamps
from lama.text.numbers import MISSING_WORDS, choose_marks, parse_numbers


def typed_column(
    name: str, values: NDArray[Any], reading: Reading, zone: tzinfo | None = None
) -> Column:
    """A column from an array of one dimension."""
    kind = values.dtype.kind
    if kind in "biuf":
        with np.errstate(all="ignore"):
            return Column(name, "number", values.astype(np.float64))
    if kind in "mM" and np.datetime_data(values.dtype)[0] != "generic":
        ticks = values.astype(f"{kind}8[us]") if "ns" not in values.dtype.name else values
        size = 1e9 if "ns" in values.dtype.name else 1e6
        seconds = np.where(np.isnat(ticks), np.nan, ticks.astype(np.int64) / size)
        return Column(name, "date", stamps=Stamps(seconds, kind == "M", zone))
    if kind not in "OSU":
        return Column(name, "text", cells=[""] * len(values))
    return text_column(name, [text_of(value) for value in values.tolist()], reading)


def text_of(value: Any) -> str:
    """A value of any type as a cell."""
    text = value.decode("utf-8", "replace") if isinstance(value, bytes) else str(value)
    return text.replace("\n", " ").strip()


def array_table(array: NDArray[Any], reading: Reading, names: list[str] | None = None) -> Table:
    """A table from an array of records, or of one to three dimensions."""
    if array.size < 2:
        raise reading.error("its array holds no series of values.")
    array = array.squeeze()
    places = np.arange(1, len(array) + 1)
    if (fields := array.dtype.names) and array.ndim == 1:
        flat = {
            f"{field} {index}" if array[field].ndim > 1 else field: values
            for field in fields
            for index, values in enumerate(array[field].reshape(len(array), -1).T)
        }
        return Table([typed_column(name, values, reading) for name, values in flat.items()], places)
    if array.dtype.kind not in "biuf":
        what = (
            "complex numbers; save their size or real part"
            if array.dtype.kind == "c"
            else "no numbers"
        )
        raise reading.error(f"its array holds {what}.")
    if array.ndim == 1:
        return Table([typed_column("", array, reading)], places)
    if array.ndim == 2:
        return matrix_table(array, reading, names)
    if array.ndim > 3 or array.shape[2] not in (2, 3):
        raise reading.error(
            f"its array has the shape {array.shape}; save (channels, frames), "
            "(frames, channels) or (frames, points, 3)."
        )
    _, points, axes = array.shape
    limits.check_shape(reading.name, points * axes, len(array))
    reading.note(f"The array was read as {len(array):,} frames of {points} points.")
    labels = names if names and len(names) == points else [str(point) for point in range(points)]
    columns = [
        typed_column(f"{label}_{'xyz'[axis]}", array[:, point, axis], reading)
        for point, label in enumerate(labels)
        for axis in range(axes)
    ]
    return Table(columns, places, spatial=True)


def matrix_table(values: NDArray[Any], reading: Reading, names: list[str] | None = None) -> Table:
    """A table from an array of two dimensions. `names` that fit one side tell the orientation."""
    height, width = values.shape
    if names and height != width and "orientation" not in reading.options:
        in_rows = len(names) == height
        reading.guess("orientation", "rows" if in_rows else "columns", "")
    else:
        in_rows = orient_array(values, reading)
    rows = values if in_rows else values.T
    limits.check_shape(reading.name, *rows.shape)
    if not names or len(names) != len(rows):
        names = [""] * len(rows)
    columns = [typed_column(name, row, reading) for name, row in zip(names, rows, strict=True)]
    return Table(columns, np.arange(1, rows.shape[1] + 1), "column" if in_rows else "row")


def text_column(name: str, cells: list[str], reading: Reading) -> Column:
    """A column from texts, which may spell numbers or dates."""
    absent = MISSING_WORDS | {word.lower() for word in reading.options.get("missing", ())}
    cells = ["" if len(cell) < 40 and cell.lower() in absent else cell for cell in cells]
    sample = [cells[index] for index in spread(len(cells), 200)]
    kind = usual_kind(sample)
    if kind != "number":
        return Column(name, "date" if kind == "date" else "text", cells=cells)
    numbers = parse_numbers(
        cells, choose_marks([sample], decimal=reading.options.get("decimal")).usual
    )
    unreadable = {
        row: cells[row] for row in np.flatnonzero(np.isnan(numbers)).tolist() if cells[row]
    }
    return Column(name, "number", numbers, unreadable=unreadable)
