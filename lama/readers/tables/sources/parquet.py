"""Parquet files."""

from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from lama.readers import limits
from lama.readers.reading import Reading
from lama.readers.tables.assembly import assemble
from lama.readers.tables.sources.arrow import LONGEST_CELL, arrow_table
from lama.recording import Recording


def read(reading: Reading) -> Recording:
    """Read the columns that could be numbers, times or the names of series."""
    try:
        with reading.path.open("rb") as raw:
            metadata = pq.read_metadata(raw)
            leaves = [metadata.schema.column(index) for index in range(metadata.num_columns)]
            used = _usable(metadata, leaves, reading)
            # As a dictionary, a text that fills a column is held once rather than in every row.
            texts = [leaf.path for leaf in used if leaf.physical_type == "BYTE_ARRAY"]
            file = pq.ParquetFile(raw, metadata=metadata, read_dictionary=texts)
            content = file.read([leaf.path for leaf in used], use_threads=False)
        for place, name in enumerate(file.schema_arrow.names):
            if name not in content.column_names:
                content = content.add_column(
                    place, name, pa.nulls(len(content), pa.list_(pa.null()))
                )
        table = arrow_table(content, reading)
    except (pa.ArrowException, OSError, ValueError, OverflowError, KeyError):
        raise reading.error("it is not a whole Parquet file; copy or export it again.") from None
    return assemble(table, reading)


def _usable(metadata: Any, leaves: list[Any], reading: Reading) -> list[Any]:
    """The columns that are neither lists nor long texts, if they are within the limits."""
    groups = [metadata.row_group(index) for index in range(metadata.num_row_groups)]
    rows = max(metadata.num_rows, sum(group.num_rows for group in groups))
    sizes = [sum(g.column(i).total_uncompressed_size for g in groups) for i in range(len(leaves))]
    used = [
        (leaf, size)
        for leaf, size in zip(leaves, sizes, strict=True)
        if not leaf.max_repetition_level and size <= LONGEST_CELL * rows + 2**20
    ]
    limits.check_shape(reading.name, len(used), rows)
    limits.check_size(f"{reading.name}, unpacked,", sum(size for _, size in used))
    return [leaf for leaf, _ in used]
