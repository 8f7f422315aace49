"""Cells far from the table in an xlsx file, as a slip of the keyboard leaves them.

The parser fills the whole rectangle around a sheet's cells, which one of these can make billions.
"""

import io
import re
import zipfile

import numpy as np
from numpy.typing import NDArray

from lama.readers.files import ZIP_MAGIC, open_zip, read_head
from lama.readers.reading import Reading, counted, listed

_SHEET = re.compile(r"xl/worksheets/[^/]+\.xml")
_EXTENT = re.compile(rb'<dimension ref="(?:\w+:)?([A-Z]{1,3})(\d{1,7})"')
_CELL = re.compile(rb'<c r="([A-Z]{1,3})(\d{1,7})"[^<>]*(?<!/)>(?:[^<]|<(?!/?c[ >]))*+</c>')
_SMALL_SHEET = 200_000
_FAR_ROWS, _FAR_COLUMNS = 1000, 100
_MOST_STRAYS = 20


def without_strays(reading: Reading) -> bytes | None:
    """The workbook without such cells, or None if it has none."""
    if read_head(reading.path, 4, unpack=False) != ZIP_MAGIC:
        return None
    with open_zip(reading.path) as archive:
        sheets = filter(_SHEET.fullmatch, archive.namelist())
        tidied = {name: xml for name in sheets if (xml := _tidied(archive.read(name), reading))}
        if not tidied:
            return None
        with zipfile.ZipFile(result := io.BytesIO(), "w") as copy:
            for name in dict.fromkeys(archive.namelist()):
                copy.writestr(name, tidied.get(name) or archive.read(name))
    return result.getvalue()


def _tidied(xml: bytes, reading: Reading) -> bytes | None:
    extent = _EXTENT.search(xml, 0, 4096)
    if extent and _number(extent[1]) * int(extent[2]) < max(_SMALL_SHEET, 3 * xml.count(b"<c ")):
        return None
    if not extent and len(xml) > 2**24:
        return None
    cells = [(_number(it[1]), int(it[2]), *it.span()) for it in _CELL.finditer(xml)]
    if not cells:
        return None
    columns, rows, starts, stops = np.array(cells).T
    stray = _beyond(rows, _FAR_ROWS) | _beyond(columns, _FAR_COLUMNS)
    if not stray.any():
        return None
    places = [xml[at : at + 20].split(b'"')[1].decode() for at in starts[stray]]
    reading.note(f"Left out {counted(len(places), 'stray cell')}: {listed(places, 3)}.")
    kept = zip([0, *stops[stray]], [*starts[stray], len(xml)], strict=True)
    return b"".join(xml[start:stop] for start, stop in kept)


def _beyond(places: NDArray[np.intp], far: int) -> NDArray[np.bool_]:
    """The few cells that follow a long empty stretch."""
    last = np.sort(places)[-min(_MOST_STRAYS, len(places) // 2) - 1 :]
    jumps = np.flatnonzero(np.diff(last) > far)
    return places > (last[jumps[0]] if len(jumps) else last[-1])


def _number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))
