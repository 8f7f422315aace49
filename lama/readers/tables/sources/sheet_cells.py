"""A program that prints one sheet of a workbook as lines of JSON.

The parser is native code that sizes its memory by what the file claims, and aborts the process when
that fails. Running it apart keeps a damaged workbook from taking the caller down.

Arguments: the path, the sheet's name or number (empty for the one with most numbers), and the limit
on cells. The first line printed has the names of the sheets and the one chosen; the rest are rows.
"""

import json
import re
import sys
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from typing import Any

from python_calamine import CalamineWorkbook

TOO_LARGE = 3

_ROWS_AT_ONCE = 2000
_BYTES_PER_CELL = 160
_SPAN = re.compile(r"^PT(\d+)H(\d+)M([\d.]+)S$")


def _plain(cell: Any) -> str:
    """Dates and spans as the text that the table reader knows."""
    if isinstance(cell, timedelta):
        minutes, seconds = divmod(cell.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
    return cell.isoformat() if isinstance(cell, datetime | date | time) else str(cell)


def _with_spans(row: list[Any]) -> list[Any]:
    """From ods, a time past 24 hours comes as it is stored: PT33H10M00S."""
    return [_SPAN.sub(r"\1:\2:\3", cell) if isinstance(cell, str) else cell for cell in row]


def _limit_memory(cells: int) -> None:
    with suppress(ImportError, ValueError, OSError):
        import resource

        size = max(cells * _BYTES_PER_CELL, 2**30)
        resource.setrlimit(resource.RLIMIT_AS, (size, size))


def main(path: str, wanted: str, most_cells: str) -> None:
    """Print the sheet."""
    _limit_memory(int(most_cells))
    with open(path, "rb") as file:  # noqa: PTH123 (pathlib is slow to import)
        book = CalamineWorkbook.from_filelike(file)
    names = [s.name for s in book.sheets_metadata if str(s.typ).endswith("WorkSheet")]
    if wanted and wanted not in names and wanted.isdecimal() and 0 < int(wanted) <= len(names):
        wanted = names[int(wanted) - 1]
    chosen, most, rows = None, -1, []
    for name in [name for name in names if not wanted or name == wanted]:
        sheet = book.get_sheet_by_name(name)
        last_row, last_column = sheet.end or (0, 0)
        if (last_row + 1) * (last_column + 1) > int(most_cells):
            sys.exit(TOO_LARGE)
        cells = sheet.to_python(skip_empty_area=False)
        # Numbers may be stored as text, so anything that ends in a digit counts.
        numbers = sum(str(c)[-1:].isdigit() for row in cells[:200] for c in row[:200])
        if (weight := numbers * max(len(cells) // 200, 1)) > 2 * most:
            chosen, most, rows = name, weight, cells
    print(json.dumps({"names": names, "chosen": chosen}))
    for first in range(0, len(rows), _ROWS_AT_ONCE):
        batch = map(_with_spans, rows[first : first + _ROWS_AT_ONCE])
        print(json.dumps(list(batch), default=_plain))


if __name__ == "__main__":
    main(*sys.argv[1:])
