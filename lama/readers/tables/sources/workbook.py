"""Spreadsheets: xlsx, xlsb, xls and ods."""

import io
import re
from datetime import date, datetime, time, timedelta
from typing import Any

import numpy as np
from python_calamine import CalamineWorkbook

from lama.errors import ParameterError
from lama.readers import limits
from lama.readers.reading import Reading, listed, quoted
from lama.readers.tables.assembly import assemble
from lama.readers.tables.layout.columns import read_grid
from lama.readers.tables.layout.grid import Grid, kind_of, spread
from lama.readers.tables.sources.delimited import text_grid
from lama.readers.tables.sources.stray_cells import without_strays
from lama.recording import Recording
from lama.text.numbers import choose_marks

_SPAN = re.compile(r"^PT(\d+)H(\d+)M([\d.]+)S$")


def read(reading: Reading) -> Recording:
    """Read the sheet that was asked for, or else the one with most numbers."""
    limits.check_size(reading.name, reading.path.stat().st_size)
    data = without_strays(reading) or reading.path.read_bytes()
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    names = [s.name for s in book.sheets_metadata if str(s.typ).endswith("WorkSheet")]
    wanted = reading.options.get("sheet", "")
    if wanted not in names and wanted.isdecimal() and 0 < int(wanted) <= len(names):
        wanted = names[int(wanted) - 1]
    if wanted and wanted not in names:
        raise ParameterError(f"There is no sheet {wanted!r}; there are {listed(names)}.")
    chosen, most, rows = None, -1, []
    for name in [wanted] if wanted else names:
        cells = _cells(book.get_sheet_by_name(name), reading)
        # Numbers may be stored as text, so anything that ends in a digit counts.
        numbers = sum(str(c)[-1:].isdigit() for row in cells[:200] for c in row[:200])
        if (weight := numbers * max(len(cells) // 200, 1)) > 2 * most:
            chosen, most, rows = name, weight, cells
    text = f"Read the sheet {quoted(chosen)}, one of {len(names)}." if len(names) > 1 else ""
    reading.guess("sheet", chosen, text, choices=names)
    for row in rows:
        row[:] = map(_plain, row)
    return assemble(read_grid(_grid(rows, reading), reading, numbered_tables=False), reading)


def _cells(sheet: Any, reading: Reading) -> list[list[Any]]:
    last_row, last_column = sheet.end or (0, 0)
    if (last_row + 1) * (last_column + 1) > limits.MAX_SHEET_CELLS:
        limit = f"{limits.MAX_SHEET_CELLS:,}"
        raise reading.error(f"a sheet is over the limit of {limit} cells; save it as CSV.")
    return sheet.to_python(skip_empty_area=False)


def _plain(cell: Any) -> Any:
    """Dates and spans as the text that the table reader knows."""
    if isinstance(cell, str):
        # From ods, a time past 24 hours comes as it is stored: PT33H10M00S.
        return _SPAN.sub(r"\1:\2:\3", cell)
    if isinstance(cell, timedelta):
        minutes, seconds = divmod(cell.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
    return cell.isoformat() if isinstance(cell, datetime | date | time) else cell


def _grid(rows: list[list[Any]], reading: Reading) -> Grid:
    sample = [rows[index] for index in spread(len(rows), 300)]
    texts = [
        [cell for cell in column if isinstance(cell, str)] for column in zip(*sample, strict=True)
    ]
    if len(texts) == 1 and 2 * sum(kind_of(cell) == "text" for cell in texts[0]) > len(sample):
        # Lines of CSV that the spreadsheet never split.
        return text_grid("\n".join(str(row[0]) for row in rows), reading, "row")
    # Real numbers take the mark of those stored as text, and a fourth decimal where
    # they could be taken for thousands.
    mark = choose_marks(texts, decimal=reading.options.get("decimal")).usual

    def spell(cell: Any) -> str:
        if not isinstance(cell, float):
            return str(cell).replace("\n", " ")
        text = repr(cell).removesuffix(".0").replace(".", mark)
        return f"{text}0" if text[-4:-3] == mark and "e" not in text else text

    return Grid(rows, lambda row: list(map(spell, row)), np.arange(1, len(rows) + 1), "row")
