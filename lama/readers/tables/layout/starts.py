"""When a table begins, by what stands above it."""

import re
from dataclasses import dataclass
from datetime import UTC

import numpy as np

from lama.readers.reading import Reading, quoted
from lama.readers.tables.layout.grid import kind_of
from lama.text.dates import Stamps, parse_dates
from lama.text.numbers import any_number
from lama.text.spellings import is_date

_START = re.compile(
    r"(?:\b|_)(?:start(?:ed|ing)?|begin|beginn)(?:[ _/]?(?:date|time|stamp|zeit|datum|and|at|on))*"
    r"(?: ?[(\[][^()\[\]]*[)\]])?[\s\"':=,;]+([^\t]+)(?:\t([^\t]+))?",
    re.I,
)
_DATE_FORMAT = re.compile(r"date format\W+([dmy])\1*\W([dmy])\2*\W([dmy])", re.I)
_EPOCH = re.compile(r"(1\d{9})(\d{3})?(\.\d+)?")
_RATE = re.compile(r"[1-9]\d{0,3}\.0+")


@dataclass(frozen=True)
class StartLines:
    """Bare lines on top of a table, as wristbands write them, and what they say."""

    count: int
    start: Stamps
    rate: float | None = None
    names: tuple[str, ...] = ()


def start_lines(rows: list[list[str]]) -> StartLines | None:
    """A start and a rate above each column, or a start above the seconds since then."""
    if len(rows) < 3 or not all(rows) or not (start := _moment(rows[0][0])):
        return None
    below = [any_number(row[0]) for row in rows[1:3]]
    if not all(value is not None and abs(value) < 1e8 for value in below):
        return None
    if len(set(rows[0])) == len(set(rows[1])) == 1 and _RATE.fullmatch(rows[1][0]):
        return StartLines(2, start, rate=below[0])
    if {kind_of(cell) for cell in rows[0][1:]} == {"text"} and len(rows[0]) == len(rows[1]):
        return StartLines(1, start, names=("Time (s)", *rows[0][1:]))
    return None


def stated_start(lines: list[str], reading: Reading) -> Stamps | None:
    """The moment that settings such as "Start Date 3/14/2024" and "Start Time 08:00" give."""
    found = (found.groups("") for line in lines for found in _START.finditer(line))
    values = [" ".join(filter(_is_time, map(str.strip, cells))) for cells in found]
    if not (days := list(filter(_moment, values))):
        return None
    clocks = [value for value in values if ":" in value and value not in days]
    text = f"{days[0]} {clocks[0]}" if clocks and _moment(f"{days[0]} {clocks[0]}") else days[0]
    stated = next(filter(None, map(_DATE_FORMAT.search, lines)), None)
    order = "".join(stated.groups()).lower() if stated else None
    order = reading.options.get("date_order", order if order in ("dmy", "mdy", "ymd") else None)
    if not order and (dates := parse_dates([text])).rivals:
        remark = f"Day and month cannot be told apart in the start, {quoted(text)}."
        reading.guess("date_order", dates.order, remark, doubtful=True, choices=dates.rivals)
    return _moment(text, order)


def _is_time(cell: str) -> bool:
    return is_date(cell) or bool(_EPOCH.fullmatch(cell))


def _moment(cell: str, order: str | None = None) -> Stamps | None:
    if epoch := _EPOCH.fullmatch(cell):
        return Stamps(np.array([float(cell) / (1000 if epoch[2] else 1)]), True, UTC)
    stamps = parse_dates([cell], order).stamps if is_date(cell) else None
    return stamps if stamps and stamps.dated and np.isfinite(stamps.seconds[0]) else None
