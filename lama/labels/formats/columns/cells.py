"""Names and times as the cells of a text file."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable
from datetime import datetime

import numpy as np

_NUMBER = re.compile(r"[+-]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:[eE][+-]?\d{1,3})?", re.ASCII)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([.,' ])\d{3}(?:\1\d{3})*(?:[.,]\d+)?")
_AMBIGUOUS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_CLOCK = re.compile(r"(?:(\d{1,6}):)?(\d{1,6}):([0-5]\d(?:[.,]\d+)?)", re.ASCII)
_DATE = re.compile(r"\d{4}[-/]\d\d[-/]\d\d(?:[T ]\d\d:\d\d.*)?", re.ASCII)
_FORMULA = re.compile(r"'*[=+\-@].", re.DOTALL)

# Unicode has a visible picture for each control character, and one for a blank.
_PICTURES = {code: 0x2400 + code for code in range(32)}
_CONTROLS = {picture: code for code, picture in _PICTURES.items()}
BLANK = "\u2422"


def on_one_line(name: str) -> str:
    """The name for a format without quoting: a tab becomes ␉ and a line break ␊."""
    text = name.translate(_PICTURES)
    # Readers built on CSV would take a leading quote for the start of a quoted cell.
    return '"' + text.replace('"', '""') + '"' if text.startswith('"') else text


def from_one_line(text: str) -> str:
    """The name that `on_one_line` wrote."""
    return "" if text == BLANK else text.translate(_CONTROLS)


def for_spreadsheet(name: str) -> str:
    """The name behind an apostrophe, where a spreadsheet would run it as a formula."""
    return f"'{name}" if _FORMULA.match(name) and not _NUMBER.fullmatch(name) else name


def from_spreadsheet(text: str) -> str:
    """The name that `for_spreadsheet` wrote."""
    return text[1:] if text.startswith("'") and for_spreadsheet(text[1:]) == text else text


def number_text(value: float) -> str:
    """The fewest digits that read back as this number, with a point and no exponent."""
    return np.format_float_positional(value, trim="0")


def is_number(cell: str) -> bool:
    """Whether the cell holds a number or a time on a clock, such as 1:02.5."""
    text = _plain(cell)
    return any(pattern.fullmatch(text) for pattern in (_NUMBER, _GROUPED, _CLOCK))


def is_clock(cell: str) -> bool:
    """Whether the cell holds minutes and seconds, with or without hours."""
    return bool(_CLOCK.fullmatch(cell))


def is_time(cell: str) -> bool:
    """Whether the cell holds a number, a time on a clock or a date."""
    return is_number(cell) or to_date(cell) is not None


def to_date(cell: str) -> datetime | None:
    """The date in a cell that gives the year first."""
    try:
        return datetime.fromisoformat(cell.replace("/", "-")) if _DATE.fullmatch(cell) else None
    except ValueError:
        return None


def seconds_since(origin: datetime, date: datetime) -> float:
    """From one date to another. Where only one has a time zone, both are taken to share it."""
    if date.tzinfo is None or origin.tzinfo is None:
        date = date.replace(tzinfo=origin.tzinfo)
    return (date - origin).total_seconds()


def decimal_mark(cells: Iterable[str]) -> str:
    """The decimal mark of a file's numbers. Cells such as 1,250 decide only if no other does."""
    doubtful = "."
    for cell in cells:
        marks = re.findall("[.,]", cell) if is_number(cell) else []
        if len(set(marks)) == 2 or (len(marks) == 1 and not _AMBIGUOUS.fullmatch(cell)):
            return marks[-1]
        if len(marks) == 1:
            doubtful = marks[0]
    return doubtful


def to_number(cell: str, mark: str = ".") -> float | None:
    """The number in a cell, in seconds for a time on a clock, or None."""
    text = _plain(cell)
    if clock := _CLOCK.fullmatch(text):
        hours, minutes, seconds = (float(part.replace(",", ".")) for part in clock.groups("0"))
        return round(3600 * hours + 60 * minutes + seconds, 9)
    if (grouped := _GROUPED.fullmatch(text)) and grouped[1] != mark:
        text = text.replace(grouped[1], "")
    return float(text.replace(",", ".")) if _NUMBER.fullmatch(text) else None


def _plain(cell: str) -> str:
    """ASCII digits and signs, without the unit of "1.5 s"."""
    text = cell if cell.isascii() else unicodedata.normalize("NFKC", cell).replace("\u2212", "-")
    return text.removesuffix(" s")
