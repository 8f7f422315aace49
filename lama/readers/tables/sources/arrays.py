"""NumPy files, NPY and NPZ. Arrays of Python objects are never unpickled."""

import io
import warnings
from math import prod
from tokenize import TokenError
from typing import Any

import numpy as np
from numpy.lib import format as npy
from numpy.typing import NDArray

from lama.errors import ParameterError
from lama.readers import limits
from lama.readers.files import ZIP_MAGIC, open_zip, read_bytes, read_head
from lama.readers.reading import Reading, listed, quoted
from lama.readers.tables.assembly import assemble
from lama.readers.tables.sources.typed import matrix_table, text_of, typed_column
from lama.readers.tables.table import Table
from lama.readers.tables.vocabulary import names_time
from lama.recording import Recording

Arrays = dict[str, NDArray[Any]]

_RATE_NAMES = {
    "rate",
    "fs",
    "sr",
    "fps",
    "sfreq",
    "srate",
    "samplerate",
    "samplingrate",
    "framerate",
}
_OBJECTS = "Python objects, which are never unpickled as that can run code"


def read(reading: Reading) -> Recording:
    """Read an array. In an archive, others beside it may give its names, times and rate."""
    if read_head(reading.path, 4, unpack=False) == ZIP_MAGIC:
        return assemble(_archive_table(_read_archive(reading), reading), reading)
    array = _parse(read_bytes(reading.path), reading)
    if array is None:
        raise reading.error(f"it holds {_OBJECTS}; save an array of numbers.")
    return assemble(_table(array, reading), reading)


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
    return {name: array for name, array in arrays.items() if array is not None}


def _archive_table(arrays: Arrays, reading: Reading) -> Table:
    data = {n: a for n, a in arrays.items() if a.size > 1 and a.dtype.kind in "biufV"}
    if not data:
        raise reading.error("it holds no array of numbers that can be read without unpickling.")
    wanted = reading.options.get("sheet")
    if wanted and wanted not in data:
        raise ParameterError(f"There is no array {wanted!r}; there are {listed(data)}.")
    name = wanted or max(data, key=lambda n: (data[n].size, not names_time(n)))
    main = data[name]
    texts = (
        a for a in arrays.values() if a.dtype.kind in "SU" and a.ndim == 1 and len(a) in main.shape
    )
    names = [text_of(value) for value in min(texts, key=len, default=np.empty(0)).tolist()]
    table = _table(main, reading, names)
    frames = len(table.places)

    # Arrays as long as the recording are its times or, beside a single series, further channels.
    single = len(table.columns) == 1 and not wanted
    if len(table.columns) == 1:
        table.columns[0].name = table.columns[0].name or name
    beside = [
        typed_column(other, array, reading)
        for other, array in arrays.items()
        if other != name and array.shape == (frames,)
        if single or names_time(other) or array.dtype.kind in "mM"
    ]
    used = [name, *(column.name for column in beside)]
    rest = [other for other in data if other not in used]
    text = f"Read the array {quoted(name)}; there is also {listed(rest)}." if rest else ""
    reading.guess("sheet", name, text, choices=data)
    rates = [
        float(array.item())
        for key, array in arrays.items()
        if key.lower().replace("_", "").removeprefix("mocap") in _RATE_NAMES
        if array.size == 1 and array.dtype.kind in "iuf" and 1e-9 < array.item() < 1e12
    ]
    order = list(arrays)
    columns = table.columns + beside
    if single:
        columns.sort(key=lambda column: order.index(column.name) if column.name in order else 0)
    return Table(columns, table.places, table.place_word, next(iter(rates), None), table.spatial)


def _table(array: NDArray[Any], reading: Reading, names: list[str] | None = None) -> Table:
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
