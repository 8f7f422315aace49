"""Columns from Arrow's, whether they come from a file or from a program."""

from datetime import UTC, tzinfo
from typing import Any

import numpy as np
import pyarrow as pa

from lama.readers.reading import Reading
from lama.readers.tables.sources.typed import matrix_table, text_column, text_of, typed_column
from lama.readers.tables.table import Column, Table

# A longer text is no number, no date and no name of a series.
LONGEST_CELL = 200


def arrow_table(content: Any, reading: Reading) -> Table:
    """The table in a file's columns. An index that pandas stored comes first."""
    content.validate(full=True)
    content = content.flatten()
    pairs = list(zip(content.column_names, content.columns, strict=True))
    pairs.sort(key=lambda pair: not pair[0].startswith("__index_level_"))
    columns = [
        arrow_column("" if name.startswith("__index_level_") else name, values, reading)
        for name, values in pairs
    ]
    unnamed = all(c.kind == "number" and c.name == str(i) for i, c in enumerate(columns))
    numbers = [column.numbers for column in columns if column.kind == "number"]
    if numbers and content.num_rows and (unnamed or reading.options.get("orientation") == "rows"):
        return matrix_table(np.array(numbers).T, reading)
    reading.guess("orientation", "columns", "")
    return Table(columns, np.arange(1, content.num_rows + 1))


def holds_numbers(kind: Any) -> bool:
    """Whether values of this type are numbers or truth values."""
    types = pa.types
    tests = (types.is_floating, types.is_integer, types.is_decimal, types.is_boolean)
    return any(test(kind) for test in tests)


def holds_times(kind: Any) -> bool:
    """Whether values of this type are dates or time spans."""
    return pa.types.is_timestamp(kind) or pa.types.is_date(kind) or pa.types.is_duration(kind)


def arrow_column(name: str, values: Any, reading: Reading) -> Column:
    """A column from a chunked array."""
    kind, types = values.type, pa.types
    if types.is_dictionary(kind) and not types.is_primitive(kind.value_type):
        return text_column(name, [cell for part in values.chunks for cell in _cells(part)], reading)
    if types.is_dictionary(kind):
        values = values.cast(kind := kind.value_type)
    if types.is_nested(kind) or isinstance(kind, pa.BaseExtensionType):
        return Column(name, "text", cells=[""] * len(values))
    if holds_numbers(kind) and not types.is_floating(kind):
        values = values.cast(pa.float64(), safe=False)
    zone = _zone(kind) if types.is_timestamp(kind) and kind.tz else None
    return typed_column(name, values.to_numpy(), reading, zone)


def _cells(part: Any) -> list[str]:
    """The texts of a dictionary array, each held only once."""
    texts = [*(text_of(it)[:LONGEST_CELL] for it in part.dictionary.to_pylist()), ""]
    return [texts[at] for at in part.indices.cast(pa.int64()).fill_null(-1).to_pylist()]


def _zone(kind: Any) -> tzinfo:
    try:
        return pa.scalar(0, pa.timestamp("s", kind.tz)).as_py().tzinfo
    except (ValueError, KeyError):
        return UTC
