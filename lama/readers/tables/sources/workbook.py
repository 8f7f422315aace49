"""Spreadsheets: xlsx, xlsb, xls and ods."""

import json
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryFile
from typing import Any

import numpy as np

from lama.errors import ParameterError
from lama.readers import limits
from lama.readers.reading import Reading, listed, quoted
from lama.readers.tables.assembly import assemble
from lama.readers.tables.layout.columns import read_grid
from lama.readers.tables.layout.grid import Grid, kind_of, spread
from lama.readers.tables.sources.delimited import text_grid
from lama.readers.tables.sources.sheet_cells import TOO_LARGE
from lama.recording import Recording
from lama.text.numbers import choose_marks

_SECONDS_PER_MEGABYTE = 20


def read(reading: Reading) -> Recording:
    """Read the sheet that was asked for, or else the one with most numbers."""
    size = reading.path.stat().st_size
    limits.check_size(reading.name, size)
    output = _run_parser(reading, seconds=60 + size / 2**20 * _SECONDS_PER_MEGABYTE)
    sheets = next(output)
    names, chosen = sheets["names"], sheets["chosen"]
    if chosen is None and "sheet" in reading.options:
        raise ParameterError(
            f"There is no sheet {reading.options['sheet']!r}; there are {listed(names)}."
        )
    text = f"Read the sheet {quoted(chosen)}, one of {len(names)}." if len(names) > 1 else ""
    reading.guess("sheet", chosen, text, choices=names)
    grid = _grid([row for batch in output for row in batch], reading)
    return assemble(read_grid(grid, reading, numbered_tables=False), reading)


def _run_parser(reading: Reading, seconds: float) -> Iterator[Any]:
    program = Path(__file__).with_name("sheet_cells.py")
    arguments = [str(reading.path), reading.options.get("sheet", ""), str(limits.MAX_SHEET_CELLS)]
    deadline = time.monotonic() + seconds
    with TemporaryFile() as output:
        # -P: the program's folder holds modules whose names would hide the standard library's.
        command = [sys.executable, "-P", str(program), *arguments]
        with subprocess.Popen(
            command, stdin=subprocess.DEVNULL, stdout=output, stderr=subprocess.DEVNULL
        ) as parser:
            try:
                while parser.poll() is None and time.monotonic() < deadline:
                    reading.report(0.05)
                    time.sleep(0.02)
            finally:
                parser.kill()
        if parser.returncode == TOO_LARGE:
            limit = f"{limits.MAX_SHEET_CELLS:,}"
            raise reading.error(f"a sheet is over the limit of {limit} cells; save it as CSV.")
        if parser.returncode:
            raise reading.error(
                "it is damaged, locked by a password, too large or no workbook; "
                "save the sheet again, or as CSV."
            )
        output.seek(0)
        yield from map(json.loads, output)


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
