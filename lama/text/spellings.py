"""How a date or a clock time is spelt: where its fields stand in a cell.

This is told from the cell's shape, its text with every digit replaced by 0, so that a column of a
million cells has only a few spellings to work out.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

_ZEROS = str.maketrans("123456789", "000000000")
# In English, German, French, Spanish, Italian, Dutch, Portuguese, the Nordic languages and Russian.
_MONTHS = (
    "january januari jänner janvier enero gennaio janeiro январь января",
    "february februari février fevrier febrero febbraio fevereiro февраль февраля",
    "march märz maerz mrz mars marzo maart mrt março marts марта",
    "aprile avril abril апрель апреля",
    "mayo maio maggio mei maj май мая",
    "june junio juin giugno junho июнь июня",
    "july julio juillet luglio julho июль июля",
    "augustus augusti août aout agosto августа",
    "september septembre septiembre settembre setembro сентябрь сентября",
    "october oktober octobre octubre ottobre outubro октябрь октября",
    "november novembre noviembre novembro ноябрь ноября",
    "december dezember desember décembre decembre diciembre dicembre dezembro декабрь декабря",
)
_MONTH_OF = {
    name[:letters]: number
    for number, names in enumerate(_MONTHS, 1)
    for name in names.split()
    for letters in range(3, len(name) + 1)
}
# Beside a single number, other abbreviations are more often channels: "Out 1", "Mag 2", "Set 3".
_PLAIN_MONTH = re.compile(
    r"\b(?:(?:jan|febr)(?:uary?)?|feb|m[aä]r(?:ch|z)?|mrz|apr(?:il)?|ma[iy]|ju(?:n[ei]?|l[iy]?)"
    r"|aug(?:ust)?|sept?(?:ember)?|o[ck]t(?:ober)?|(?:nov|de[cz])(?:ember)?)\b"
)
_FILLERS = re.compile(
    r"(mon|tue|wed|thu|fri|sat|sun)\w*|mo|di|mi|do|fr|sa|so|st|nd|rd|th|t|at|de|[年月日년월일г]"
)
_EARLY_HALF = re.compile("(?P<a>上午|午前|오전)|(?P<p>下午|午後|오후)")
_AFTER_CLOCK = (
    r"(?:(?P<mark>[.,:])(?P<fraction>0+))?(?: ?(?P<half>[ap])\.? ?m\.?)?"
    r"(?: ?(?P<utc>z|utc|gmt))?"
    r"(?: ?(?P<sign>[-+])(?P<zone_hour>00?)(?::?(?P<zone_minute>00))?(?![-/.0]))?"
    r"(?: (?:[a-z]{1,3}t|utc|uhr|mes?z|\([^()0]+\))(?![a-z])|\[[a-z_/]+\])?"
)
_CLOCK, _DOTTED_CLOCK, _PACKED_CLOCK, _HOUR_CLOCK = (
    re.compile(start + _AFTER_CLOCK)
    for start in (
        r"(?<!0)(?P<hour>00?|^0{3,4}):(?P<minute>00?)(?::(?P<second>00?))?(?!0)",
        r"(?<![^ t_])(?P<hour>00?)[-.](?P<minute>00)(?:[-.](?P<second>00))?(?=$|[.,]0{3}| [ap]m)",
        r"(?:(?<=0{8}[ t_-])|^(?=0000 utc))(?P<hour>00)(?P<minute>00)(?P<second>00)?"
        r"(?P<milli>(?<=0{6})000)?(?!0)",
        r"(?<=-00t)(?P<hour>00)$|(?<![^ ])(?P<lone_hour>00?)(?:h(?P<minute>00)$|(?= [ap]m$))",
    )
)
_PERIODS = (
    re.compile(r" *(?P<year>0000)[- :]?(?:q(?P<quarter>0)|m(?P<month>00?)|w(?P<week>00?)) *"),
    re.compile(r" *q(?P<quarter>0)[- /](?P<year>0000) *"),
)
# Energy meters give each row's interval; its start is the row's time.
_UNTIL = re.compile(r"(?<=0:00) [-–] .*0:00.*")
_TOKENS = re.compile(r"0+|[^\W\d_]+|[^-/.,_ :'\[\]]")
_LONGEST = 90


@dataclass(frozen=True)
class Spelling:
    """Where each field's digits are. Fields "0", "1" and "2" are date parts of unknown order.

    Without a year there is no "2". A number beside a month's name, day or year, is "either".
    """

    spans: dict[str, tuple[int, int]]
    fixed: dict[str, int]

    @property
    def dated(self) -> bool:
        """Whether it gives more than a time of day."""
        return not self.spans.keys().isdisjoint(("year", "0", "either"))


def shapes_of(cells: Sequence[str]) -> list[str]:
    """Each cell with its digits replaced by 0."""
    return "\n".join(cells).translate(_ZEROS).split("\n") if len(cells) else []


def rows_by_shape(cells: Sequence[str]) -> dict[str, NDArray[np.intp]]:
    """The shapes among cells that hold no line break, each with the rows that have it."""
    if not len(cells):
        return {}
    text = ("\n".join(cells) + "\n").translate(_ZEROS)
    first = text[: len(cells[0]) + 1]
    if len(text) == len(first) * len(cells) and text == first * len(cells):
        return {first[:-1]: np.arange(len(cells))}
    groups: dict[str, list[int]] = {}
    for row, shape in enumerate(shapes_of(cells)):
        groups.setdefault(shape, []).append(row)
    return {shape: np.array(rows) for shape, rows in groups.items()}


def is_date(cell: str) -> bool:
    """Whether a cell is spelt like a date, a clock time or both."""
    return len(cell) <= _LONGEST and spelling_of(cell.translate(_ZEROS), False) is not None


@lru_cache(maxsize=4096)
def spelling_of(shape: str, clock: bool) -> Spelling | None:
    """The spelling of a shape, if it is a time. With `clock`, 00.00.00 is a time of day."""
    lower = re.sub(r'\s|^="|"$', _blanks, shape.lower())
    if "0" not in lower or not len(lower) == len(shape) <= _LONGEST:
        return None
    lower = _UNTIL.sub("", lower)
    if found := _CLOCK.search(lower) or _PACKED_CLOCK.search(lower) or _HOUR_CLOCK.search(lower):
        return _with_clock(lower, found)
    dotted = [*_DOTTED_CLOCK.finditer(lower.rstrip())]
    if dotted and (spelling := _with_clock(lower, dotted[-1])):
        alone = not spelling.dated
        if not alone or (dotted[-1]["second"] and (clock or dotted[-1]["fraction"])):
            return spelling
    return _date_part(lower, packed=False)


def month_named(word: str) -> int | None:
    """The number of the month that a word in lower case names, in full or cut short."""
    return _MONTH_OF.get(word)


def _blanks(found: re.Match[str]) -> str:
    return " " * len(found[0])


def _spans(found: re.Match[str]) -> dict[str, tuple[int, int]]:
    digits = (name for name, text in found.groupdict().items() if text and text[0] == "0")
    return {name.removeprefix("lone_"): found.span(name) for name in digits}


def _with_clock(shape: str, clock: re.Match[str]) -> Spelling | None:
    rest = _EARLY_HALF.sub(_blanks, shape[: clock.start()] + _blanks(clock) + shape[clock.end() :])
    if days := re.match(r" *(0+) days?,? *$", rest):
        date: Spelling | None = Spelling({"days": days.span(1)}, {})
    else:
        date = _date_part(rest, packed=True) if rest.strip(" '[]") else Spelling({}, {})
    if date is None:
        return None
    fixed = {name: value for name, value in date.fixed.items() if name != "hour"}
    if half := early.lastgroup if (early := _EARLY_HALF.search(shape)) else clock["half"]:
        fixed["half"] = 1 if half == "a" else 2
    if clock["mark"] == ":":
        fixed["places"] = len(clock["fraction"])
    if clock["sign"] or clock["utc"]:
        fixed["sign"] = -1 if clock["sign"] == "-" else 1
    return Spelling(date.spans | _spans(clock), fixed)


def _date_part(shape: str, packed: bool) -> Spelling | None:
    if period := next(filter(None, (pattern.fullmatch(shape) for pattern in _PERIODS)), None):
        return Spelling(_spans(period), {"hour": 0, "day": 1})
    spans, month = [], None
    for token in _TOKENS.finditer(shape):
        if token[0][0] == "0":
            spans.append(token.span())
        elif not _FILLERS.fullmatch(token[0]) and (month or not (month := month_named(token[0]))):
            return None
    widths = "".join(str(min(stop - first, 9)) for first, stop in spans).replace("1", "2")
    if widths == "8" and packed:
        at = spans[0][0]
        spans, widths = [(at, at + 4), (at + 4, at + 6), (at + 6, at + 8)], "422"
    if month and widths == "2":
        roles = "either" if _PLAIN_MONTH.search(shape) else None
    elif month:
        roles = {"24": "day year", "42": "year day", "22": "day year", "4": "year"}.get(widths)
    elif not re.search(r"0[-/.年년] ?0", shape) and not packed:
        roles = None
    elif widths == "22":
        # By itself, 10-20 is a range and 12/80 a ratio.
        yearless = packed and re.search("0[-/.]0", shape)
        roles = "0 1" if yearless or shape.strip() == "00.00." else None
    elif len(spans) == 2:
        roles = {"42": "year month", "24": "month year"}.get(widths) if "." not in shape else None
    else:
        roles = {"422": "year month day", "224": "0 1 2", "222": "0 1 2"}.get(widths)
    if roles is None or (not month and "," in shape.strip(", ")):
        return None
    fixed = {"hour": 0, "day": 1} | ({"month": month} if month else {})
    return Spelling(dict(zip(roles.split(), spans, strict=True)), fixed)
