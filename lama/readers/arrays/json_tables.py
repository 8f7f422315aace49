"""Tables in JSON and JSON Lines: records, rows or columns, however deep they lie."""

import json
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain, islice, zip_longest
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lama.readers import limits
from lama.readers.arrays.named import Stored, named_table
from lama.readers.reading import Reading, unique_names
from lama.readers.tables.assembly import assemble
from lama.readers.tables.layout.grid import kind_of
from lama.recording import Recording
from lama.text.spellings import is_date

Found = Iterator[tuple[str, Stored]]

_BETWEEN = re.compile(r"(?:[\s,\x1e]+|(?://|#|```).*)*+")
_NUMBER = re.compile(r"-?\d+(\.\d+)?")
_NOTHING = "its JSON holds no list of numbers, or of records with numbers."
_FEW = 4


def read(reading: Reading) -> Recording:
    """Read the table that `sheet` names, or else the largest."""
    try:
        document = _parse(reading.text(limits.MAX_JSON_BYTES), reading)
        arrays = {path or "value": array for path, array in _walk("", document, reading)}
    except RecursionError:
        raise reading.error("its JSON is nested too deeply to be a table.") from None
    del document
    return assemble(named_table(arrays, reading, _NOTHING), reading)


def _parse(text: str, reading: Reading) -> Any:
    """One document, or a list of those that follow one another."""
    decoder, at = json.JSONDecoder(parse_int=float, strict=False), 0
    documents: list[Any] = []
    while (between := _BETWEEN.match(text, at)) and (at := between.end()) < len(text):
        if len(documents) % 20_000 == 0:
            reading.report(0.5 * at / len(text))
        try:
            document, at = decoder.raw_decode(text, at)
        except json.JSONDecodeError as error:
            rest = text[at:].rstrip()
            whole = rest.endswith(("}", "]")) and error.pos < at + len(rest)
            if len(documents) < 2 or "\n" in rest or whole:
                raise reading.error(f"its JSON is not valid: {error.msg}.", error.lineno) from None
            reading.note(f"Left out line {error.lineno}, which is cut short.")
            break
        documents.append(document)
    return documents[0] if len(documents) == 1 else documents


def _walk(path: str, value: Any, reading: Reading, names: list[list[str]] | None = None) -> Found:
    """The arrays in a value. `names` are the lists of texts beside it."""
    if isinstance(value, dict):
        yield from _in_object(path, value, reading)
    elif not isinstance(value, list):
        yield path, Stored.of(_array([value]))
    elif _are_plain(value):
        yield path, Stored.of(_array(value))
    elif all(isinstance(row, list) and _are_plain(row) for row in value):
        yield path, _rows(value, names or [], reading)
    elif len(value) >= _FEW and max(map(_longest_list, value[:_FEW])) < 10 * len(value):
        yield path, _records(_columns(value, reading))
    elif all(isinstance(part, list) for part in value):  # a list of records for each sensor
        yield from _walk(path, list(chain.from_iterable(value)), reading)
    elif max(map(_longest_list, value)) < _FEW and len(value) > 1:
        yield path, _records(_columns(value, reading))
    else:
        for number, item in enumerate(value, 1):
            yield from _walk(_below(path, str(number)) if value[1:] else path, item, reading)


def _in_object(path: str, value: dict[str, Any], reading: Reading) -> Found:
    if _is_indexed(value):
        columns = _columns(list(value.values()), reading)
        yield path, _records({_index_name(list(value)): list(value), **columns})
    elif value and all(_is_indexed(it) and _are_plain(it.values()) for it in value.values()):
        # What pandas writes unless it is told otherwise.
        keys = list(dict.fromkeys(chain.from_iterable(value.values())))
        limits.check_shape(reading.name, len(value), len(keys))
        columns = {name: list(map(cells.get, keys)) for name, cells in value.items()}
        yield path, _records({_index_name(keys): keys, **columns})
    else:
        lists = (it for it in value.values() if isinstance(it, list))
        names = [it for it in lists if all(isinstance(name, str) for name in it)]
        for key, item in value.items():
            name = _index_name(item) if key == "index" and isinstance(item, list) and item else key
            yield from _walk(_below(path, name), item, reading, names)


def _rows(rows: list[list[Any]], names: list[list[str]], reading: Reading) -> Stored:
    limits.check_shape(reading.name, 1, len(rows) * max(map(len, rows)))
    top = rows[0]
    if rows[1:] and all(isinstance(it, str) for it in top) and "text" in map(kind_of, top[-1:]):
        names, rows = [top], rows[1:]
    columns = [list(column) for column in zip_longest(*rows)]
    header = next((it for it in names if len(it) == len(columns)), None)
    if header is None:
        with suppress(ValueError):
            return Stored.of(np.array(columns, dtype=np.float64).T)
    titles = unique_names(header or map(str, range(len(columns))))
    return _records(dict(zip(titles, columns, strict=True)))


def _columns(records: list[Any], reading: Reading) -> dict[str, list[Any]]:
    """A column for each value in the records; "acc.x" and "acc.0" for those that lie deeper."""
    columns: dict[str, list[Any]] = {}
    for row, record in enumerate(records):
        if row % 20_000 == 0:
            reading.report(0.5 + 0.4 * row / len(records))
        for name, cell in _flat("", record):
            if name not in columns:
                limits.check_shape(reading.name, len(columns) + 1, len(records))
                columns[name] = [None] * len(records)
            columns[name][row] = cell
    return columns


def _flat(name: str, value: Any) -> Iterator[tuple[str, Any]]:
    if not isinstance(value, dict | list):
        yield name, value
        return
    for key, item in value.items() if isinstance(value, dict) else enumerate(value):
        inner = f"{name}.{key}" if name else str(key)
        if isinstance(item, dict | list):
            yield from _flat(inner, item)
        else:
            yield inner, item


def _records(columns: dict[str, list[Any]]) -> Stored:
    arrays = [_array(cells) for cells in columns.values()]
    names = unique_names(name or "value" for name in columns)
    # Texts stay objects, or else each would take the room of the longest.
    kinds = [(n, "O" if a.dtype.kind == "O" else "f8") for n, a in zip(names, arrays, strict=True)]
    table = np.empty(max(map(len, arrays), default=0), kinds)
    for name, array in zip(names, arrays, strict=True):
        table[name] = array
    return Stored.of(table)


def _array(cells: list[Any]) -> NDArray[Any]:
    try:
        return np.array(cells, dtype=np.float64)
    except ValueError:
        return np.array(["" if cell is None else cell for cell in cells], dtype=object)


def _are_plain(values: Any) -> bool:
    return {dict, list}.isdisjoint(map(type, values))


def _longest_list(value: Any) -> int:
    """The length of the longest list inside a value, be it the value itself."""
    if not isinstance(value, dict | list):
        return 0
    inner = value.values() if isinstance(value, dict) else value[:_FEW]
    return max([len(value) * isinstance(value, list), *map(_longest_list, inner)])


def _is_indexed(value: Any) -> bool:
    """Whether an object's keys are dates or numbers, and so stand for its rows."""
    if not isinstance(value, dict) or len(value) < _FEW:
        return False
    keys, first = list(islice(value, 20)), next(iter(value.values()))
    return all(_NUMBER.fullmatch(k) or is_date(k) for k in keys) and _longest_list(
        first
    ) < 10 * len(value)


def _index_name(keys: list[Any]) -> str:
    """pandas writes the dates of an index as text, or in milliseconds since 1970."""
    key = str(keys[-1])
    return "time" if is_date(key) or (_NUMBER.fullmatch(key) and float(key) > 1e8) else "index"


def _below(path: str, name: str) -> str:
    return f"{path}/{name.replace('/', '∕')}".lstrip("/")
