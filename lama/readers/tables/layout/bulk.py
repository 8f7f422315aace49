"""Many regular lines at once through Arrow's parser, which is several times as fast as Python."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pyarrow as pa
from pyarrow import csv

from lama.readers.tables.layout.lines import Lines
from lama.readers.tables.table import Floats, Kind

_ABSENT = ["", "NA", "N/A", "n/a", "null", "NULL", "None", "#N/A"]


def parse_lines(
    lines: Sequence[str], separator: str, kinds: list[Kind], mark: str
) -> list[Floats | list[str]] | None:
    """Each column's numbers or cells; None unless each line has one cell for each of `kinds`, and
    each number is a plain one or missing.
    """
    text = lines.joined() if isinstance(lines, Lines) else "\n".join(lines)
    # Arrow keeps the quotes of a cell that starts with a blank.
    if '"' in text and f'{separator} "' in text:
        return None
    types = {
        str(i): pa.float64() if kind == "number" else pa.string() for i, kind in enumerate(kinds)
    }
    try:
        table = csv.read_csv(
            pa.py_buffer(data := text.encode()),
            csv.ReadOptions(use_threads=False, column_names=list(types), block_size=len(data) + 1),
            csv.ParseOptions(delimiter=separator, ignore_empty_lines=False),
            csv.ConvertOptions(column_types=types, null_values=_ABSENT, decimal_point=mark),
        )
    except (pa.ArrowException, ValueError, OverflowError):
        return None
    if table.num_rows != len(lines):
        return None
    return [
        np.concatenate([*map(_numbers, column.chunks)]) if kind == "number" else column.to_pylist()
        for kind, column in zip(kinds, table.columns, strict=True)
    ]


def _numbers(array: Any) -> Floats:
    """Taken from the buffers, as `to_numpy` would import pandas."""
    valid, data = array.buffers()
    values = np.frombuffer(data, np.float64, len(array))
    if not array.null_count:
        return values
    known = np.unpackbits(np.frombuffer(valid, np.uint8), count=len(array), bitorder="little")
    return np.where(known, values, np.nan)
