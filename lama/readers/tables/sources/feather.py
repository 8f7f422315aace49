"""Feather, which is Arrow's own file format."""

import pyarrow as pa

from lama.readers import limits
from lama.readers.reading import Reading
from lama.readers.tables.assembly import assemble
from lama.readers.tables.sources.arrow import arrow_table
from lama.recording import Recording


def read(reading: Reading) -> Recording:
    """Read every column."""
    limits.check_size(reading.name, reading.path.stat().st_size)
    with reading.path.open("rb") as raw:
        content = pa.ipc.open_file(raw, options=pa.ipc.IpcReadOptions(use_threads=False)).read_all()
    limits.check_shape(reading.name, content.num_columns, content.num_rows)
    return assemble(arrow_table(content, reading), reading)
