"""Names and times as the cells of a text file."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable
from decimal import Decimal

import numpy as np

from lama.text.numbers import Marks, any_number, choose_marks
from lama.text.spellings import shapes_of, spelling_of

# In a table of values "5K" and "(3)" are numbers; here they are names.
_UNDRESSED = re.compile(r"[+-]?[.,]?\d[\d.,' ]{0,400}(?:[eE][+-]?\d{1,3})?", re.ASCII)
_PLAIN = re.compile(r"[+-]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:[eE][+-]?\d{1,3})?", re.ASCII)
_CLOCK = re.compile(r"(?:(\d{1,6}):)?(\d{1,6}):([0-5]\d(?:[.,]\d+)?)", re.ASCII)
_SIGNS = str.maketrans("−’", "-'")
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
    return f"'{name}" if _FORMULA.match(name) and not _PLAIN.fullmatch(name) else name


def from_spreadsheet(text: str) -> str:
    """The name that `for_spreadsheet` wrote."""
    return text[1:] if text.startswith("'") and for_spreadsheet(text[1:]) == text else text


def number_text(value: float | None) -> str:
    """The fewest digits that read back as this number, with a point and no exponent."""
    return "" if value is None else np.format_float_positional(value, trim="0")


def exact_sum(*values: float) -> float:
    """In decimal, so that a label from 0.35 to 0.8 lasts 0.45 and ends at 0.8 again."""
    return float(sum(Decimal(repr(value)) for value in values))


def is_number(cell: str) -> bool:
    """Whether the cell holds a number or a time on a clock, such as 1:02.5."""
    return to_number(cell) is not None


def is_clock(cell: str) -> bool:
    """Whether the cell holds minutes and seconds, with or without hours."""
    return bool(_CLOCK.fullmatch(cell))


def is_date(cell: str) -> bool:
    """Whether the cell is spelt like a date with its year, in any way that a table may spell it."""
    if _PLAIN.fullmatch(cell) or "\n" in cell or len(cell) > 100:
        return False
    spelling = spelling_of(shapes_of([cell])[0], False)
    return spelling is not None and not spelling.spans.keys().isdisjoint(("year", "2"))


def is_time(cell: str) -> bool:
    """Whether the cell holds a number, a time on a clock or a date."""
    return is_number(cell) or is_date(cell)


def decimal_mark(cells: Iterable[str]) -> str:
    """The decimal mark of a file's numbers."""
    return marks_of(cells).usual


def marks_of(cells: Iterable[str]) -> Marks:
    """The same, with a cell such as 1,250 if no other settles how it is read."""
    return choose_marks([[text for text in map(_plain, cells) if _UNDRESSED.fullmatch(text)]])


def to_number(cell: str, mark: str = ".") -> float | None:
    """The number in a cell, in seconds for a time on a clock, or None."""
    text = _plain(cell)
    if clock := _CLOCK.fullmatch(text):
        hours, minutes, seconds = (float(part.replace(",", ".")) for part in clock.groups("0"))
        return round(3600 * hours + 60 * minutes + seconds, 9)
    return any_number(text, mark) if _UNDRESSED.fullmatch(text) else None


def _plain(cell: str) -> str:
    """ASCII digits and signs, without the unit of "1.5 s"."""
    text = cell if cell.isascii() else unicodedata.normalize("NFKC", cell).translate(_SIGNS)
    return text.removesuffix(" s")
