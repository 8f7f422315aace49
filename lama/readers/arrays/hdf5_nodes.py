"""The groups and datasets of an HDF5 file, without anything that leads out of it."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import h5py
import numpy as np
from numpy.typing import NDArray

from lama.readers import limits
from lama.readers.reading import Reading


@contextmanager
def opened(reading: Reading) -> Iterator[Any]:
    """The file. What the library raises while it is open becomes our own error."""
    try:
        with reading.path.open("rb") as raw, h5py.File(raw) as file:
            yield file
    except OSError as error:
        if any(word in str(error) for word in ("filter", "plugin")) and "failure" not in str(error):
            raise reading.error(
                "it is compressed with a plugin, such as Blosc; save it with gzip or uncompressed."
            ) from None
        raise reading.error("it is not a whole HDF5 file; copy or save it again.") from None


def children(group: Any) -> dict[str, Any]:
    """A group's members. Links to other places, and data kept in other files, are left out."""
    names = (name for name in group if isinstance(group.get(name, getlink=True), h5py.HardLink))
    members = {name: group[name] for name in names if isinstance(name, str)}
    return {name: node for name, node in members.items() if is_inside(node)}


def is_inside(node: Any) -> bool:
    """Whether a node is a group, or a dataset whose values are in this very file."""
    if isinstance(node, h5py.Dataset):
        return not (node.external or node.is_virtual or node.shape is None)
    return isinstance(node, h5py.Group)


def values_of(dataset: Any, reading: Reading) -> NDArray[Any]:
    """A dataset's values, if they are within the limits. Texts come as str."""
    limits.check_shape(reading.name, 1, dataset.size * max(dataset.dtype.itemsize // 8, 1))
    if h5py.check_string_dtype(dataset.dtype):
        return np.asarray(dataset.asstr("utf-8", "replace")[()], dtype=str)
    return np.asarray(dataset[()])


def text_attribute(node: Any, name: str) -> str:
    """An attribute that holds one text; empty if there is none."""
    value = node.attrs.get(name)
    if isinstance(value, bytes):
        return value.decode("utf-8", "replace")
    return value if isinstance(value, str) else ""
