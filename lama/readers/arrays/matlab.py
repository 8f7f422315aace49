"""MATLAB files: versions 4 to 7 through SciPy, and 7.3, which is HDF5, through h5py."""

from collections.abc import Callable, Iterator
from itertools import chain
from typing import Any

import numpy as np

from lama.readers import limits
from lama.readers.arrays.named import Arrays, Stored, named_table
from lama.readers.files import read_head
from lama.readers.reading import Reading, listed
from lama.readers.tables.assembly import assemble
from lama.recording import Recording

# An array by its path, or None for an object that only MATLAB can read.
Found = Iterator[tuple[str, Stored | None]]

_DEEPEST = 8
_MOST_ITEMS = 500
_OBJECTS = "tables, timetables and other objects, which only MATLAB can read"


def read(reading: Reading) -> Recording:
    """Read the largest array, also from inside structs and cells."""
    if read_head(reading.path, 520)[512:] != b"\x89HDF\r\n\x1a\n":
        from scipy.io import loadmat

        with reading.path.open("rb") as file:
            variables = loadmat(file, squeeze_me=False)
        names = [name for name in variables if not name.startswith("__")]
        return _recording([it for name in names for it in _walk(name, variables[name])], reading)
    from lama.readers.arrays.hdf5_nodes import opened

    with opened(reading) as file:
        return _recording([it for it in _walk_hdf5("", file) if it[0]], reading)


def _recording(found: list[tuple[str, Stored | None]], reading: Reading) -> Recording:
    arrays: Arrays = {name: array for name, array in found if array}
    nothing = "it holds no array of real numbers."
    if objects := [name for name, array in found if array is None]:
        nothing = f"it holds only {_OBJECTS}; there, use writetable or writetimetable."
        reading.note(f"Left out {listed(objects)}: {_OBJECTS}.")
    return assemble(named_table(arrays, reading, nothing), reading)


def _walk(path: str, value: Any) -> Found:
    from scipy.io.matlab import MatlabObject, MatlabOpaque

    if isinstance(value, MatlabOpaque | MatlabObject):
        # SciPy files such an object under "None", with its name in its first field.
        named = path == "None" and value.size and isinstance(value.flat[0][0], bytes)
        yield value.flat[0][0].decode("latin-1") if named else path, None
    elif not isinstance(value, np.ndarray) or not value.size or path.count("/") > _DEEPEST:
        return
    elif fields := value.dtype.names:
        for field in fields:
            yield from _items(f"{path}/{field}", value[field].ravel("F"), _walk, cell=False)
    elif value.dtype.hasobject:
        yield from _items(path, value.ravel("F"), _walk, cell=True)
    else:
        yield path, Stored.of(value)


def _walk_hdf5(path: str, node: Any) -> Found:
    import h5py

    from lama.readers.arrays.hdf5_nodes import children, is_inside, text_attribute

    kind = text_attribute(node, "MATLAB_class")
    if "MATLAB_object_decode" in node.attrs:
        yield path, None
    elif path.count("/") > _DEEPEST or {"MATLAB_empty", "MATLAB_sparse"} & set(node.attrs):
        return
    elif isinstance(node, h5py.Group):
        for name, child in children(node).items():
            if not name.startswith("#"):
                yield from _walk_hdf5(f"{path}/{name}".lstrip("/"), child)
    elif not is_inside(node) or node.dtype.names:
        return
    elif node.dtype.hasobject:
        items = [node.file[reference] for reference in node[()].ravel()[: limits.MAX_CHANNELS]]
        yield from _items(path, items, _walk_hdf5, cell=kind == "cell")
    elif kind == "char":
        rows = np.atleast_2d(node[()].T).astype("<u2")
        yield path, Stored.of([row.tobytes().decode("utf-16-le", "replace") for row in rows])
    else:
        # MATLAB stores by columns, so HDF5 has the sides in reverse.
        shape = tuple(side for side in node.shape[::-1] if side != 1)
        yield path, Stored(shape, node.dtype, lambda: node[()].T.squeeze())


def _items(path: str, items: Any, walk: Callable[[str, Any], Found], *, cell: bool) -> Found:
    """A cell's items, or a field of many structs: one array if each is a number or a text."""
    if len(items) == 1 and not cell:
        yield from walk(path, items[0])
        return
    found = [list(walk(f"{path}/{number}", item)) for number, item in enumerate(items, 1)]
    singles = [it[0][1] for it in found if len(it) == 1 and it[0][1] and not it[0][1].shape]
    if len(singles) == len(found) > 1:
        yield path, Stored.of([single.load() for single in singles])
    else:
        yield from chain.from_iterable(found[:_MOST_ITEMS])
