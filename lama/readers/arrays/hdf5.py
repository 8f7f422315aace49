"""HDF5: pandas tables such as DeepLabCut's, SLEAP's tracks, or any arrays, as in NWB and NetCDF."""

import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import h5py
import numpy as np
from numpy.typing import NDArray

from lama.errors import ParameterError
from lama.readers.arrays.hdf5_nodes import children, opened, text_attribute, values_of
from lama.readers.arrays.named import Arrays, Stored, named_table
from lama.readers.arrays.pandas_store import is_pandas, pandas_size, pandas_table
from lama.readers.arrays.sleap import sleap_table
from lama.readers.options import SECONDS
from lama.readers.reading import Reading, listed, quoted
from lama.readers.tables.assembly import assemble
from lama.readers.tables.table import Table
from lama.readers.tables.vocabulary import time_unit_in
from lama.recording import Recording
from lama.text.dates import parse_dates

_MOST_NODES = 20_000
_NOTHING = "it holds no array of numbers of its own; links to other files are not followed."


def read(reading: Reading) -> Recording:
    """Read the largest table or array."""
    with opened(reading) as file:
        table = sleap_table(children(file), reading)
        if table is None:
            nodes = dict(_nodes(file))
            if frames := {path: node for path, node in nodes.items() if is_pandas(node)}:
                table = _chosen_frame(frames, reading)
            else:
                table = named_table(_arrays(nodes, reading), reading, _NOTHING)
    return assemble(table, reading)


def _nodes(file: Any) -> Iterator[tuple[str, Any]]:
    waiting, seen = [("", file)], {file}
    while waiting and len(seen) < _MOST_NODES:
        path, node = waiting.pop(0)
        yield path, node
        if isinstance(node, h5py.Group) and not is_pandas(node):
            new = {name: child for name, child in children(node).items() if child not in seen}
            seen.update(new.values())
            waiting += [(f"{path}/{name}".lstrip("/"), child) for name, child in new.items()]


def _chosen_frame(frames: dict[str, Any], reading: Reading) -> Table:
    largest = max(frames, key=lambda path: pandas_size(frames[path]))
    name = reading.options.get("sheet", largest).strip("/")
    if name not in frames:
        raise ParameterError(f"There is no table {name!r}; there are {listed(frames)}.")
    text = f"Read the table {quoted(name)}, one of {len(frames)}." if len(frames) > 1 else ""
    reading.guess("sheet", name, text, choices=frames)
    return pandas_table(frames[name], reading)


def _arrays(nodes: dict[str, Any], reading: Reading) -> Arrays:
    arrays: Arrays = {}
    for path, node in nodes.items():
        # NetCDF keeps a dataset without values for a dimension that has no variable.
        if isinstance(node, h5py.Dataset) and "not a netCDF" not in text_attribute(node, "NAME"):
            with suppress(TypeError, ValueError):  # a type that NumPy does not have
                arrays[path] = _stored(node, reading)
        for name in node.attrs:
            with suppress(OSError, TypeError, ValueError):
                value = np.asarray(node.attrs[name])
                if value.dtype.kind == "O" and all(isinstance(it, str) for it in value.flat):
                    value = value.astype(str)
                if value.dtype.kind in "SU" or (value.size == 1 and value.dtype.kind in "iuf"):
                    arrays.setdefault(f"{path}/{name}".lstrip("/"), Stored.of(value))
    return arrays


def _stored(dataset: Any, reading: Reading) -> Stored:
    shape = tuple(side for side in dataset.shape if side != 1)
    if h5py.check_string_dtype(dataset.dtype):
        return Stored(shape, np.dtype(str), lambda: values_of(dataset, reading).squeeze())
    return Stored(shape, dataset.dtype, lambda: _in_its_unit(dataset, reading).squeeze())


def _in_its_unit(dataset: Any, reading: Reading) -> NDArray[Any]:
    """The values as the attributes of NWB and NetCDF define them."""
    values = values_of(dataset, reading)
    if values.dtype.kind not in "iuf":
        return values

    def number(*names: str) -> float | None:
        found = (np.ravel(dataset.attrs.get(name, [])) for name in names)
        return next((it[0] for it in found if it.size == 1 and it.dtype.kind in "iuf"), None)

    if (fill := number("_FillValue", "missing_value")) is not None:
        values = np.where(values == fill, np.nan, values)
    if (scale := number("conversion", "scale_factor")) is not None:
        offset = number("offset" if "conversion" in dataset.attrs else "add_offset")
        values = values * np.float64(scale) + (offset or 0)
    if since := re.fullmatch(r"(\w+) since (.+)", text_attribute(dataset, "units")):
        start, unit = parse_dates([since[2]]).stamps, time_unit_in(since[1])
        if unit and start.dated:
            return ((start.seconds[0] + values * SECONDS[unit]) * 1e6).round().astype("M8[us]")
    return values
