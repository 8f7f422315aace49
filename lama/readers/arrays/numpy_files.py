"""NumPy files, NPY and NPZ. Arrays of Python objects are never unpickled."""

import io
import warnings
from math import prod
from tokenize import TokenError
from typing import Any

import numpy as np
from numpy.lib import format as npy
from numpy.typing import NDArray

from lama.readers.arrays.named import Arrays, Stored, named_table
from lama.readers.files import ZIP_MAGIC, open_zip, read_bytes, read_head
from lama.readers.reading import Reading, listed
from lama.readers.tables.assembly import assemble
from lama.readers.tables.sources.typed import array_table
from lama.recording import Recording

_OBJECTS = "Python objects, which are never unpickled as that can run code"
_NOTHING = "it holds no array of numbers that can be read without unpickling."


def read(reading: Reading) -> Recording:
    """Read an array. In an archive, others beside it may give its names, times and rate."""
    if read_head(reading.path, 4, unpack=False) == ZIP_MAGIC:
        return assemble(named_table(_read_archive(reading), reading, _NOTHING), reading)
    array = _parse(read_bytes(reading.path), reading)
    if array is None:
        raise reading.error(f"it holds {_OBJECTS}; save an array of numbers.")
    return assemble(array_table(array, reading), reading)


def _parse(data: bytes, reading: Reading) -> NDArray[Any] | None:
    """The array, as a view of the bytes; None if it holds objects."""
    stream = io.BytesIO(data)
    try:
        with warnings.catch_warnings(action="ignore"):
            old = npy.read_magic(stream) == (1, 0)
            header = npy.read_array_header_1_0 if old else npy.read_array_header_2_0
            shape, by_columns, dtype = header(stream)
        if dtype.hasobject:
            return None
        if min(shape, default=0) < 0:
            raise ValueError
        flat = np.frombuffer(data, dtype, prod(shape), stream.tell())
        return flat.reshape(shape, order="F" if by_columns else "C")
    except (ValueError, TypeError, SyntaxError, OverflowError, TokenError, RecursionError):
        raise reading.error("it is not a whole NumPy file; save it again.") from None


def _read_archive(reading: Reading) -> Arrays:
    with open_zip(reading.path) as archive:
        members = {n[:-4]: archive.read(n) for n in archive.namelist() if n.endswith(".npy")}
    arrays = {name: _parse(data, reading) for name, data in members.items()}
    if objects := [name for name, array in arrays.items() if array is None]:
        reading.note(f"Left out {listed(objects)}: {_OBJECTS}.")
    return {name: Stored.of(array) for name, array in arrays.items() if array is not None}
