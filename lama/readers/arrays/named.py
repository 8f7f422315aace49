"""The table among a file's named arrays: the largest series, with its names, times and rate."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import takewhile
from math import prod
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lama.errors import ParameterError
from lama.readers import limits
from lama.readers.options import SECONDS
from lama.readers.reading import Reading, listed, quoted
from lama.readers.tables.sources.typed import array_table, text_of, typed_column
from lama.readers.tables.table import Column, Table
from lama.readers.tables.vocabulary import names_counter, names_time, time_unit_in, words_of

_NAMES = re.compile("name|label|chan|col|head", re.I)
_RATE = re.compile(r"rate|(sampl(e|ing)|frame|s)(rate|freq(uency)?)|fs(amp(le)?)?|sr|fps")
_STEP = re.compile(r"dt|(sampl(e|ing))?interval")


@dataclass(frozen=True, eq=False)
class Stored:
    """An array that is loaded only if it is used. `shape` leaves out the sides of length 1."""

    shape: tuple[int, ...]
    dtype: np.dtype[Any]
    load: Callable[[], NDArray[Any]]

    @classmethod
    def of(cls, value: Any) -> "Stored":
        """An array that is at hand."""
        array = np.squeeze(value)
        return cls(array.shape, array.dtype, lambda: array)

    @property
    def size(self) -> int:
        """The number of its elements."""
        return prod(self.shape)

    @property
    def numbers(self) -> int:
        """How many numbers it holds; a record may hold several, or none."""
        kinds = [self.dtype[name] for name in self.dtype.names or ()] or [self.dtype]
        return self.size * sum(prod(kind.shape) for kind in kinds if kind.base.kind in "biuf")


# By path: "trial/emg/data". A setting or an attribute is an array without sides.
Arrays = dict[str, Stored]


def named_table(arrays: Arrays, reading: Reading, nothing: str) -> Table:
    """The arrays that `sheet` names, or else the largest. `nothing` is the error if none fits."""
    data = {name: a for name, a in arrays.items() if a.size > 1 and a.dtype.kind in "biufV"}
    if not data:
        raise reading.error(nothing)
    wanted = _wanted(data, reading)
    chosen = wanted or [max(data, key=lambda name: _weight(name, data[name]))]
    name = chosen[0]
    table = _table(name, arrays, reading, prefixed=len(chosen) > 1)
    frames, columns = len(table.places), table.columns
    for other in chosen[1:]:
        more = _table(other, arrays, reading, prefixed=True)
        if len(more.places) != frames:
            raise ParameterError(f"sheet: {quoted(name)} and {quoted(other)} differ in length.")
        columns = columns + more.columns

    # Arrays as long as the recording are its times or, beside a single series, further channels.
    single = len(columns) == 1 and not wanted
    long = [n for n, array in arrays.items() if array.shape == (frames,) and n not in chosen]
    clocks = {*_nearest((n for n in long if _is_time(n) or arrays[n].dtype.kind in "mM"), name)}
    beside = [
        n for n in long if n in clocks or (single and _parent(_own(n)) == _parent(_own(name)))
    ]
    beside = [n for n in beside if not arrays[n].dtype.names]
    limits.check_shape(reading.name, len(columns) + len(beside), frames)
    columns = columns + [typed_column(_leaf(n), arrays[n].load(), reading) for n in beside]
    if single:
        by_name = dict(zip((name, *beside), columns, strict=True))
        columns = [by_name[n] for n in arrays if n in by_name]
    used = {*chosen, *beside}
    rest = [other for other in data if other not in used]
    text = f"Read the array {listed(chosen)}; there is also {listed(rest)}." if rest else ""
    rivalled = any(2 * data[n].numbers > data[name].numbers and not _is_time(n) for n in rest)
    reading.guess("sheet", ",".join(chosen), text, doubtful=rivalled, choices=data)
    rate = _rate(arrays, name, timed=bool(clocks))
    return Table(columns, table.places, table.place_word, rate, table.spatial)


def _wanted(data: Arrays, reading: Reading) -> list[str]:
    sheet = reading.options.get("sheet", "")
    names = [sheet] if sheet in data else [n.strip(" /") for n in sheet.split(",") if n.strip()]
    for name in names:
        if name not in data:
            raise ParameterError(f"There is no array {name!r}; there are {listed(data)}.")
    return names


def _weight(name: str, array: Stored) -> tuple[bool, int, bool]:
    """Stacks of pictures or of trials are no series, however large."""
    shape = array.shape
    is_series = len(shape) < 3 or (len(shape) == 3 and shape[2] in (2, 3))
    return is_series, array.numbers, not (_is_time(name) or names_counter(_leaf(name)))


def _table(name: str, arrays: Arrays, reading: Reading, *, prefixed: bool) -> Table:
    main = arrays[name]
    limits.check_shape(reading.name, 1, main.size * max(main.dtype.itemsize // 8, 1))
    texts = [n for n, a in arrays.items() if a.dtype.kind in "OSU" and len(a.shape) == 1]
    texts = _nearest((n for n in texts if arrays[n].size in main.shape), name)
    names = []
    if texts and len(main.shape) > 1:
        best = min(texts, key=lambda n: (arrays[n].size, not _NAMES.search(_leaf(n))))
        names = [text_of(value) for value in arrays[best].load().tolist()]
    table = array_table(main.load(), reading, names)
    _name_columns(table.columns, _leaf(name), prefixed)
    return table


def _name_columns(columns: list[Column], leaf: str, prefixed: bool) -> None:
    for index, column in enumerate(columns):
        if len(columns) == 1:
            column.name = column.name or leaf
        elif prefixed:
            column.name = f"{leaf} {column.name or index}"


def _rate(arrays: Arrays, name: str, *, timed: bool) -> float | None:
    """The rate of the array or of a group around it; without times, also one that lies beside."""
    rates = {
        key: rate
        for key, array in arrays.items()
        if array.size == 1 and array.dtype.kind in "iuf"
        if not timed or f"{name}/".startswith(f"{_parent(key)}/".lstrip("/"))
        if (rate := _as_rate(_leaf(key), array))
    }
    # The first of each group counts, and the groups have to agree.
    nearest = {_parent(key): rates[key] for key in reversed(_nearest(rates, name))}.values()
    return max(nearest) if nearest and max(nearest) < 1.001 * min(nearest) else None


def _as_rate(name: str, array: Stored) -> float | None:
    words = (word for word in words_of(name) if word not in ("hz", "mocap", "ms", "us"))
    word = "".join(words)
    is_step = bool(_STEP.fullmatch(word))
    if not (is_step or _RATE.fullmatch(word)) or not 1e-9 < (value := float(array.load())) < 1e12:
        return None
    return 1 / (value * SECONDS[time_unit_in(name) or "s"]) if is_step else value


def _nearest(paths: Iterable[str], name: str) -> list[str]:
    """Those of the paths that share the most groups with `name`, and of these the least deep."""

    def nearness(path: str) -> tuple[int, int]:
        pairs = zip(path.split("/"), name.split("/"), strict=False)
        return sum(1 for _ in takewhile(lambda pair: pair[0] == pair[1], pairs)), -path.count("/")

    ranks = {path: nearness(path) for path in paths}
    best = max(ranks.values(), default=None)
    return [path for path, rank in ranks.items() if rank == best]


def _parent(path: str) -> str:
    return path.rpartition("/")[0]


def _own(path: str) -> str:
    """The path of what the array stands for: "heart/data" is the series "heart"."""
    parent, _, last = path.rpartition("/")
    return parent if parent and last in ("data", "values", "raw") else path


def _leaf(path: str) -> str:
    """The last part of a path. That of a cell's item includes the cell's name: "time 1"."""
    parts = _own(path).split("/")
    return " ".join(parts[-2:]) if parts[-1].isdigit() else parts[-1]


def _is_time(path: str) -> bool:
    return names_time(_leaf(path))
