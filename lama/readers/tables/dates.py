"""Dates and clock times in any common spelling.

Cells are grouped by shape (the text with every digit replaced by 0). Each shape is parsed once,
which tells where its fields are, and the digits of all its cells are then read at once.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import timedelta, timezone
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from lama.readers.tables.table import Floats, Stamps

DAY = 86400.0

_ZEROS = str.maketrans("123456789", "000000000")
# How months begin in English, German, French, Spanish, Italian, Dutch and Portuguese.
_MONTHS = (
    "jan|jän|ene|gen", "feb|f[eé]v", "mar|mär|mrz|maa|mrt", "apr|avr|abr", "may|mai|mag|mei",
    "jun|juin|giu", "jul|juil|lug", "aug|ao[uû]|ago", "sep|set", "o[ck]t|ott|out", "nov",
    "d[eé]c|dez|dic",
)  # fmt: skip
_FILLERS = re.compile(
    r"(mon|tue|wed|thu|fri|sat|sun)\w*|mo|di|mi|do|fr|sa|so|st|nd|rd|th|t|at|de|[年月日년월일]"
)
_AFTER_CLOCK = (
    r"(?:[.,:](?P<fraction>0+))?(?: ?(?P<half>[ap])\.? ?m\.?)?(?: ?(?P<utc>z|utc|gmt))?"
    r"(?: ?(?P<sign>[-+])(?P<zone_hour>00?)(?::?(?P<zone_minute>00))?(?![-/.0]))?"
    r"(?: (?:[a-z]{1,3}t|utc|uhr|mes?z|\([a-z ]+\))(?![a-z]))?"
)
_CLOCK, _DOTTED_CLOCK, _PACKED_CLOCK = (
    re.compile(start + _AFTER_CLOCK)
    for start in (
        r"(?<!0)(?P<hour>00?|^0{3,4}):(?P<minute>00?)(?::(?P<second>00?))?(?!0)",
        r"(?<![^ t_])(?P<hour>00?)[-.](?P<minute>00)(?:[-.](?P<second>00))?(?=$|[.,]0{3}| [ap]m)",
        r"(?:(?<=0{8}[ t_-])|^(?=0000 utc))(?P<hour>00)(?P<minute>00)(?P<second>00)?(?!0)",
    )
)
_PERIOD = re.compile(r" *(?P<year>0000)[- ]?(?:q(?P<quarter>0)|m(?P<month>00?)) *")
_TOKENS = re.compile(r"0+|[^\W\d_]+|[^-/.,_ :'\[\]]")
_LONGEST = 64


@dataclass(frozen=True)
class _Spelling:
    """Where each field's digits are. Fields "0", "1" and "2" are date parts of unknown order."""

    spans: dict[str, tuple[int, int]]
    fixed: dict[str, int]

    @property
    def dated(self) -> bool:
        return "year" in self.spans or "0" in self.spans


@dataclass(frozen=True, eq=False)
class Dates:
    """A column's times. `rivals` are other date orders that read as well, and differently."""

    stamps: Stamps
    order: str | None
    rivals: tuple[str, ...]


def shapes_of(cells: Sequence[str]) -> list[str]:
    """Each cell with its digits replaced by 0."""
    return "\n".join(cells).translate(_ZEROS).split("\n") if len(cells) else []


def is_date(cell: str) -> bool:
    """Whether a cell is spelt like a date, a clock time or both."""
    return len(cell) <= _LONGEST and _spelling(cell.translate(_ZEROS), False) is not None


def parse_dates(cells: Sequence[str], order: str | None = None, *, clock: bool = False) -> Dates:
    """Seconds for each cell, NaN where it is no valid time. `clock` reads 10.03.04 as a time."""
    fields, dated = _fields(cells, clock)
    is_dated = bool(2 * dated.sum() >= np.isfinite(fields["hour"]).sum() > 0)
    seconds = _time_of_day(fields, is_dated)
    seconds[dated != is_dated] = np.nan
    zone = None
    offsets = fields["sign"] * (fields["zone_hour"] * 3600 + fields["zone_minute"] * 60)
    if is_dated and (zoned := np.flatnonzero(np.abs(offsets) < DAY)).size:
        zone = timezone(timedelta(seconds=offsets[zoned[0]]))
        # A cell without a zone among cells with one is taken to be in the first one's.
        seconds -= np.where(np.isnan(offsets), offsets[zoned[0]], offsets)
    if not is_dated:
        return Dates(Stamps(seconds + fields["days"] * DAY, False), None, ())
    if np.isnan(fields["0"]).all():
        days = days_since_1970(fields["year"], fields["month"], fields["day"])
        return Dates(Stamps(seconds + days * DAY, True, zone), None, ())

    orders = (
        [order]
        if order
        else ["mdy", "dmy", "ymd"]
        if fields["half"].any()
        else ["dmy", "mdy", "ymd"]
    )
    readings = {name: _days(fields, name) * DAY + seconds for name in orders}
    ranks = {name: _implausibility(times) for name, times in readings.items()}
    best = min(orders, key=ranks.__getitem__)
    rivals = tuple(
        name
        for name in orders
        if ranks[name][0] == ranks[best][0]
        and not np.array_equal(readings[name], readings[best], equal_nan=True)
        and (name != "ymd" or ranks[name] == ranks[best])
    )
    return Dates(Stamps(readings[best], True, zone), best, rivals)


def days_since_1970(year: Floats, month: Floats, day: Floats) -> Floats:
    """NaN where there is no such date."""
    year = np.where(year < 100, year + np.where(year < 69, 2000, 1900), year)
    valid = (year > 100) & (year < 9999) & (month >= 1) & (month <= 12) & (day >= 1)
    months = np.where(valid, (year - 1970) * 12 + month - 1, 0).astype(np.int64).view("M8[M]")
    first, following = (m.astype("M8[D]").view(np.int64) for m in (months, months + 1))
    return np.where(valid & (day <= following - first), first + day - 1, np.nan)


def _days(fields: dict[str, Floats], order: str) -> Floats:
    parts = (
        np.where(np.isnan(fields["0"]), fields[name], fields[str(order.index(name[0]))])
        for name in ("year", "month", "day")
    )
    return days_since_1970(*parts)


def _implausibility(times: Floats) -> tuple[int, float]:
    """Invalid dates count most; then the distance travelled, as a wrong order jumps about."""
    known = times[np.isfinite(times)]
    return len(times) - len(known), float(np.abs(np.diff(known)).sum())


def _time_of_day(fields: dict[str, Floats], dated: bool) -> Floats:
    hour, minute, second, half = (fields[name] for name in ("hour", "minute", "second", "half"))
    short = np.isnan(second)
    # Without a date, 12:34.5 and 59:30 are minutes and seconds.
    if (
        not dated
        and not half.any()
        and (fields["fraction"][short].any() or (hour[short] > 24).any())
    ):
        hour, minute, second = (
            np.where(short, a, b) for a, b in ((0 * hour, hour), (hour, minute), (minute, second))
        )
        valid = (second < 61) & (short | (minute < 60))
    else:
        second = np.nan_to_num(second)
        valid = (minute < 60) & (second < 61) & ((hour <= 24) | (not dated))
    hour = np.where(half > 0, hour % 12 + 12 * (half - 1), hour)
    return np.where(valid, hour * 3600 + minute * 60 + second + fields["fraction"], np.nan)


def _fields(cells: Sequence[str], clock: bool) -> tuple[dict[str, Floats], NDArray[np.bool_]]:
    unknown = ("year", "month", "day", "0", "1", "2", "hour", "second", "sign")
    fields = {name: np.full(len(cells), np.nan) for name in unknown}
    zero = ("minute", "fraction", "half", "zone_hour", "zone_minute", "days")
    fields |= {name: np.zeros(len(cells)) for name in zero}
    dated = np.zeros(len(cells), dtype=bool)
    groups: dict[str, list[int]] = {}
    for row, shape in enumerate(shapes_of(cells)):
        groups.setdefault(shape, []).append(row)
    for shape, members in groups.items():
        if len(shape) > _LONGEST or not (spelling := _spelling(shape, clock)):
            continue
        text = "".join([cells[row] for row in members]).encode("ascii", "replace")
        digits = np.frombuffer(text, np.uint8).reshape(len(members), -1)
        rows = np.array(members)
        dated[rows] = spelling.dated
        for name, value in spelling.fixed.items():
            fields[name][rows] = value
        for name, (first, stop) in spelling.spans.items():
            number = np.zeros(len(rows))
            for place in range(first, stop):
                number = number * 10 + (digits[:, place] - ord("0"))
            if name == "quarter":
                name, number = "month", 3 * number - 2
            fields[name][rows] = number / 10.0 ** (stop - first) if name == "fraction" else number
    return fields, dated


@lru_cache(maxsize=4096)
def _spelling(shape: str, clock: bool) -> _Spelling | None:
    lower = re.sub(r"\s", " ", shape.lower())
    if "0" not in lower or len(lower) != len(shape):
        return None
    if found := _CLOCK.search(lower) or _PACKED_CLOCK.search(lower):
        return _with_clock(lower, found)
    dotted = [*_DOTTED_CLOCK.finditer(lower.rstrip())]
    if dotted and (spelling := _with_clock(lower, dotted[-1])):
        alone = not spelling.dated
        if not alone or (dotted[-1]["second"] and (clock or dotted[-1]["fraction"])):
            return spelling
    return _date_part(lower, packed=False)


def _with_clock(shape: str, clock: re.Match[str]) -> _Spelling | None:
    rest = shape[: clock.start()] + " " * len(clock[0]) + shape[clock.end() :]
    if days := re.match(r" *(0+) days?,? *$", rest):
        date: _Spelling | None = _Spelling({"days": days.span(1)}, {})
    else:
        date = _date_part(rest, packed=True) if rest.strip(" '[]") else _Spelling({}, {})
    if date is None:
        return None
    spans = {
        name: clock.span(name)
        for name, text in clock.groupdict().items()
        if text and text[0] == "0"
    }
    fixed = {name: value for name, value in date.fixed.items() if name != "hour"}
    if clock["half"]:
        fixed["half"] = 1 if clock["half"] == "a" else 2
    if clock["sign"] or clock["utc"]:
        fixed["sign"] = -1 if clock["sign"] == "-" else 1
    return _Spelling(date.spans | spans, fixed)


def _date_part(shape: str, packed: bool) -> _Spelling | None:
    if period := _PERIOD.fullmatch(shape):
        spans_by_name = {
            name: period.span(name) for name, text in period.groupdict().items() if text
        }
        return _Spelling(spans_by_name, {"hour": 0, "day": 1})
    spans, month = [], None
    for token in _TOKENS.finditer(shape):
        if token[0][0] == "0":
            spans.append(token.span())
        elif not _FILLERS.fullmatch(token[0]):
            named = [n for n, start in enumerate(_MONTHS, 1) if re.match(start, token[0])]
            if month or not named or not _is_month(token[0]):
                return None
            month = named[0]
    widths = "".join(str(min(stop - first, 9)) for first, stop in spans).replace("1", "2")
    if widths == "8" and packed:
        at = spans[0][0]
        spans, widths = [(at, at + 4), (at + 4, at + 6), (at + 6, at + 8)], "422"
    if month:
        roles = {"24": "day year", "42": "year day", "22": "day year", "4": "year"}.get(widths)
    elif not re.search(r"0[-/.年년] ?0", shape) and not packed:
        roles = None
    elif len(spans) == 2:
        roles = {"42": "year month", "24": "month year"}.get(widths) if "." not in shape else None
    else:
        roles = {"422": "year month day", "224": "0 1 2", "222": "0 1 2"}.get(widths)
    if roles is None or (not month and "," in shape.strip(", ")):
        return None
    fixed = {"hour": 0, "day": 1} | ({"month": month} if month else {})
    return _Spelling(dict(zip(roles.split(), spans, strict=True)), fixed)


def _is_month(word: str) -> bool:
    """Whether a word that begins like a month also ends like one: "March", but not "Marker"."""
    endings = r"uary?|ruary?|ch|il|ust|tember|ober|ember|ier|rier|let|embre|obre|ero|rero|osto"
    return len(word) <= 4 or bool(
        re.fullmatch(rf"...(?:{endings}|l?let|i?embre|tiembre|ubre|[zi]o)", word)
    )
