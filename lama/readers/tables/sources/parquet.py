"""Parquet files."""

from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from lama.readers import limits
from lama.readers.reading import Reading
from lama.readers.tables.assembly import assemble
from lama.readers.tables.sources.arrow import arrow_column
from lama.readers.tables.sources.typed import matrix_table
from lama.readers.tables.table import Table
from lama.recording import Recording


def read(reading: Reading) -> Recording:
    """Read every column. An index that pandas stored comes first."""
    try:
        with reading.path.open("rb") as raw:
            file = pq.ParquetFile(raw)
            _check_size(file.metadata, reading)
            content = file.read(use_threads=False)
        content.validate(full=True)
        content = content.flatten()
        pairs = list(zip(content.column_names, content.columns, strict=True))
        pairs.sort(key=lambda pair: not pair[0].startswith("__index_level_"))
        columns = [
            arrow_column("" if name.startswith("__index_level_") else name, values, reading)
            for name, values in pairs
        ]
    except (pa.ArrowException, OSError, ValueError, OverflowError, KeyError):
        raise reading.error("it is not a whole Parquet file; copy or export it again.") from None
    unnamed = all(c.kind == "number" and c.name == str(i) for i, c in enumerate(columns))
    numbers = [column.numbers for column in columns if column.kind == "number"]
    if numbers and content.num_rows and (unnamed or reading.options.get("orientation") == "rows"):
        return assemble(matrix_table(np.array(numbers).T, reading), reading)
    reading.guess("orientation", "columns", "")
    return assemble(Table(columns, np.arange(1, content.num_rows + 1)), reading)


def _check_size(metadata: Any, reading: Reading) -> None:
    groups = [metadata.row_group(index) for index in range(metadata.num_row_groups)]
    rows = max(metadata.num_rows, sum(group.num_rows for group in groups))
    limits.check_shape(reading.name, metadata.num_columns, rows)
    limits.check_size(f"{reading.name}, unpacked,", sum(group.total_byte_size for group in groups))
