"""Split the text of a label file into rows and cells."""

from __future__ import annotations

import csv
import io
import re
from dataclasses import dataclass
from itertools import accumulate

from lama.errors import ReadError

SEPARATORS = ("\t", ";", ",", "|", " ")

# A spreadsheet's quoted cell with a tab or a line break in it, unless that line starts a label.
_SPANNING = re.compile(
    r'(?<=\t)"(?=(?:[^"\t\n]|"")*+[\t\n])((?:[^"\n]|""|\n(?![\d\\])){1,1000}+)"(?=[\t\n]|\Z)'
)
_HELD = str.maketrans("\t\n", "␉␊")
_TIME = r"\d{1,6}(?::\d\d){0,2}(?:\.\d+)?"
_RANGE = re.compile(
    rf" *(?:(?P<before>[^\W\d][^\t,;]{{0,200}}?):? +)?[(\[]?(?P<start>{_TIME})(?: [-–—] |[-–—])"
    rf"(?P<end>{_TIME})[)\]]?(?:[-–—:\s]+(?P<after>[^\t]*))?"
)
_QUOTED = re.compile(r'"((?:[^"]|"")*)"')


@dataclass(frozen=True)
class Row:
    """The trimmed cells of a row, without the empty ones at its end. `line` counts from 1."""

    line: int
    cells: tuple[str, ...]
    text: str

    def cell(self, column: int | None) -> str:
        """The cell in this column, or "" where there is none."""
        return self.cells[column] if column is not None and column < len(self.cells) else ""

    def rest(self, column: int, separator: str) -> str:
        """All from this column on, for a name that holds the separator."""
        if separator == " ":
            parts = self.text.split(None, column)
            return _unquoted(parts[column].strip(), always=False) if column < len(parts) else ""
        return (", " if ", " in self.text and separator == "," else separator).join(
            self.cells[column:]
        )

    def error(self, problem: str) -> ReadError:
        """An error that names and quotes this row."""
        text = " ".join(self.text.split())
        return ReadError(f"line {self.line}: {problem}: {text[:70]!r}")


def with_ranges_split(text: str) -> str:
    """Lines such as "0:15 - 1:02 Verse" or "Verse: 0:15-1:02", as cells between tabs."""
    lines = text.split("\n")
    sample = [line.strip() for line in lines[:100] if line.strip()]
    # A date begins like a range, but goes on with another dash.
    ranges = [s for s in sample if _RANGE.fullmatch(s) and not re.search(r"\d-\d+-\d", s)]
    if 2 * len(ranges) <= len(sample):
        return text
    return "\n".join(
        f"{found['start']}\t{found['end']}\t{found['after'] or found['before'] or ''}"
        if (found := _RANGE.fullmatch(line.strip()))
        else line
        for line in lines
    )


def split_rows(text: str, separator: str) -> list[Row]:
    """Every row that is not empty."""
    split = _split_lines if separator in "\t " else _split_quoted
    rows = []
    for line, raw, source in split(text, separator):
        cells = [cell.strip() for cell in raw]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            rows.append(Row(line, tuple(cells), source))
    return rows


def _split_quoted(text: str, separator: str) -> list[tuple[int, list[str], str]]:
    lines = io.StringIO(text, newline="").readlines()
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    rows, line = [], 0
    try:
        for cells in reader:
            source = "".join(lines[line : reader.line_num])
            rows.append((line + 1, cells, source))
            if reader.line_num > line + 1 and source.count('"') % 2:
                raise csv.Error
            line = reader.line_num
    except csv.Error:
        raise Row(line + 1, (), lines[line]).error("a quote is never closed") from None
    return rows


def _split_lines(text: str, separator: str) -> list[tuple[int, list[str], str]]:
    """Audacity and its kin never quote, so a quote is part of a name unless it clearly is not."""
    text, spanned = _SPANNING.subn(lambda cell: cell[1].replace('""', '"').translate(_HELD), text)
    lines = text.split("\n")
    rows = [line.split(None if separator == " " else separator) for line in lines]
    words = [cell for row in rows for cell in row if re.search(r"[^\d\s.,eE+\\-]", cell)]
    words = [cell for cell in words if not re.fullmatch(r"\([-+]?\d+\)", cell)]
    always = len(words) > 1 and all(_QUOTED.fullmatch(cell.strip()) for cell in words)
    numbers = accumulate((1 + line.count("␊") * bool(spanned) for line in lines), initial=1)
    return [
        (number, [_unquoted(cell.strip(), always=always) for cell in row], line)
        for number, row, line in zip(numbers, rows, lines, strict=False)
    ]


def _unquoted(cell: str, *, always: bool) -> str:
    quoted = _QUOTED.fullmatch(cell)
    # A spreadsheet quotes just the cells that hold a quote or a comma.
    if quoted and (always or re.search('[",]', quoted[1])):
        return quoted[1].replace('""', '"')
    return cell
