"""Columns from Arrow's, whether they come from a file or from a program."""

from datetime import UTC, tzinfo
from typing import Any

import pyarrow as pa

from lama.readers.reading import Reading
from lama.readers.tables.sources.typed import typed_column
from lama.readers.tables.table import Column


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
    if types.is_dictionary(kind):
        values = values.cast(kind := kind.value_type)
    if types.is_nested(kind) or isinstance(kind, pa.BaseExtensionType):
        return Column(name, "text", cells=[""] * len(values))
    if holds_numbers(kind) and not types.is_floating(kind):
        values = values.cast(pa.float64(), safe=False)
    zone = _zone(kind) if types.is_timestamp(kind) and kind.tz else None
    return typed_column(name, values.to_numpy(), reading, zone)


def _zone(kind: Any) -> tzinfo:
    try:
        return pa.scalar(0, pa.timestamp("s", kind.tz)).as_py().tzinfo
    except (ValueError, KeyError):
        return UTC
