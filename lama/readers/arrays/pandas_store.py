"""Tables that pandas stored in HDF5, as DeepLabCut does, in its fixed and its table format.

pandas and PyTables unpickle the attributes that hold the names, which can run code. Here the names
are picked out of the pickle's listing instead.
"""

import pickletools
import re
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, tzinfo
from typing import Any
from zoneinfo import ZoneInfo

import h5py
import numpy as np
from numpy.typing import NDArray

from lama.readers.arrays.hdf5_nodes import children, text_attribute, values_of
from lama.readers.reading import Reading
from lama.readers.tables.sources.typed import text_of, typed_column
from lama.readers.tables.table import Column, Table

# A column's name on each level of the header.
Name = tuple[str, ...]

_KINDS = ("frame", "series", "frame_table", "series_table")
_ZONE = re.compile(r"[A-Z][a-z]+/[A-Z][\w/-]+")


@dataclass(frozen=True, eq=False)
class _Frame:
    """The levels of the index, the named columns block by block, and their names in order."""

    index: list[Column]
    named: list[tuple[Name, NDArray[Any]]]
    order: list[Name]


def is_pandas(node: Any) -> bool:
    """Whether a node is a DataFrame or a Series."""
    return isinstance(node, h5py.Group) and text_attribute(node, "pandas_type") in _KINDS


def pandas_size(group: Any) -> int:
    """The bytes of its values."""
    return sum(getattr(node, "nbytes", 0) for node in children(group).values())


def pandas_table(group: Any, reading: Reading) -> Table:
    """The index, and then the columns in their order."""
    members = children(group)
    parts = _table_format if "table" in members else _fixed_format
    frame = parts(group, members, reading)
    place = {name: at for at, name in enumerate(frame.order)}
    named = sorted(frame.named, key=lambda pair: place.get(pair[0], -1))
    titles = _titles([name for name, _ in named])
    columns = [
        typed_column(t, values, reading) for t, (_, values) in zip(titles, named, strict=True)
    ]
    reading.guess("orientation", "columns", "")
    rows = max((len(values) for _, values in named), default=0)
    return Table(frame.index + columns, np.arange(1, rows + 1))


def _table_format(group: Any, members: dict[str, Any], reading: Reading) -> _Frame:
    table = members["table"]
    rows = values_of(table, reading)
    named: list[tuple[Name, NDArray[Any]]] = []
    for field in (rows.dtype.names or ())[1:]:
        block = _typed(rows[field], text_attribute(table, f"{field}_dtype")).reshape(len(rows), -1)
        names = _pickled_names(table.attrs.get(f"{field}_kind"))
        names = names if len(names) == block.shape[1] else [("",)] * block.shape[1]
        named += zip(names, block.T, strict=True)
    times = _typed(rows["index"], text_attribute(table, "index_kind"))
    info = text_attribute(group, "info")
    index = typed_column("", times, reading, _zone(info) if "Vtz\n" in info else None)
    return _Frame([index], named, _pickled_names(group.attrs.get("non_index_axes")))


def _fixed_format(group: Any, members: dict[str, Any], reading: Reading) -> _Frame:
    def levels(key: str) -> list[tuple[Any, NDArray[Any]]]:
        if key in members:
            return [(members[key], _values(members[key], reading))]
        count = int(group.attrs.get(f"{key}_nlevels", 0))
        pairs = [(members[f"{key}_level{n}"], members[f"{key}_label{n}"]) for n in range(count)]
        return [(a, _values(a, reading)[values_of(b, reading)]) for a, b in pairs]

    def names(key: str) -> list[Name]:
        return list(zip(*(map(text_of, it.tolist()) for _, it in levels(key)), strict=True))

    named: list[tuple[Name, NDArray[Any]]] = []
    if "values" in members:
        named.append(((_own_name(group),), _values(members["values"], reading)))
    for number in range(int(group.attrs.get("nblocks", 0))):
        # A block of Python objects is one pickle, and is passed over.
        if not (block := members[f"block{number}_values"]).dtype.hasobject:
            named += zip(names(f"block{number}_items"), _values(block, reading).T, strict=True)
    index = [
        typed_column(_own_name(node), values, reading, _zone(tz) if tz else None)
        for node, values in levels("index" if "values" in members else "axis1")
        for tz in [text_attribute(node, "tz")]
        if values.dtype.kind != "O"
    ]
    return _Frame(index, named, names("axis0"))


def _values(dataset: Any, reading: Reading) -> NDArray[Any]:
    kind = text_attribute(dataset, "value_type") or text_attribute(dataset, "kind")
    return _typed(values_of(dataset, reading), kind)


def _typed(values: NDArray[Any], kind: str) -> NDArray[Any]:
    """Dates and spans are stored as integers; in nanoseconds, unless the kind says otherwise."""
    found = re.match(r"(datetime64|timedelta64)(?:\[([mun]?s))?", kind)
    return values.astype(f"{found[1]}[{found[2] or 'ns'}]") if found else values


def _own_name(node: Any) -> str:
    name = text_attribute(node, "name")
    return "" if name == "N." else name


def _zone(text: str) -> tzinfo:
    with suppress(KeyError, ValueError, OSError):
        if found := _ZONE.search(text.replace("\nV", "\n")):
            return ZoneInfo(found[0])
    return UTC


def _pickled_names(raw: Any) -> list[Name]:
    """The texts, numbers and tuples of them in a pickled list. Empty if it holds anything else."""
    marks: list[int] = []
    stack: list[Any] = []
    memo: dict[Any, Any] = {}
    names: list[Name] = []
    with suppress(ValueError, LookupError, TypeError):
        for code, argument, _ in pickletools.genops(bytes(raw)):
            match code.name:
                case "MARK":
                    marks.append(len(stack))
                case "UNICODE" | "STRING" | "INT" | "LONG" | "FLOAT":
                    stack.append(str(argument))
                case "TUPLE" | "LIST":
                    at = marks.pop()
                    stack[at:] = [tuple(stack[at:]) if code.name == "TUPLE" else None]
                case "PUT":
                    memo[argument] = stack[-1]
                case "GET":
                    stack.append(memo[argument])
                case "APPEND":
                    name = item if isinstance(item := stack.pop(), tuple) else (item,)
                    names += [name] * all(isinstance(part, str) for part in name)
                case "STOP":
                    return names
                case _:
                    break
    return []


def _titles(names: list[Name]) -> list[str]:
    """Names as in DeepLabCut's CSV files: "nose_x", without a top level that never changes."""
    while len({name[:1] for name in names}) == 1 and min(map(len, names)) > 2:
        names = [name[1:] for name in names]
    return [
        f"{' '.join(name[:-1])}_{name[-1]}"
        if name[1:] and name[-1] in ("x", "y", "z")
        else " ".join(name).strip()
        for name in names
    ]
