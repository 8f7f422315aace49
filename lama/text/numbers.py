"""Numbers as people and spreadsheets write them."""

import math
import re
import unicodedata
from array import array
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

# fmt: off
MISSING_WORDS = frozenset({
    "nan", "-nan", "+nan", "nan(ind)", "-nan(ind)", "na", "n/a", "n.a.", "<na>", "nat", "null",
    "unavailable", "none", "nil",
    "missing", "undefined", "inf", "-inf", "+inf", "infinity", "-infinity", "∞",
    "-∞", "ovf", "nd", "n.d.", "k.a.", "?", "-", "--", "---", "–", "—", ".", "..", "...", "*",
    "\\n", "#n/a", "#na", "#nv", "#div/0!", "#value!", "#ref!", "#num!", "#name?", "#null!",
    "#wert!", "1.#qnan", "-1.#ind", "1.#inf", "-1.#inf", '""',
})
# fmt: on

_CURRENCY = r"(?:(?:US|R|A|C|HK)?[$€£¥₹₩₽₺]|USD|EUR|GBP|CHF|JPY|kr\.?|zł)"
_UNIT = r"[%‰]|[°º] ?[CF]?|[kcm]m|[km]?g|[mk]?[VW]h?|mA|[hk]?Pa|mbar|dB|ppm|mph|km/h|m/s|bpm|in"
# These are units only after a blank: "1A" and "5s" are names.
_UNIT += r"|(?<= )(?:[kM]?Hz|[mk]?N|Nm|k?VA|[mμ]?[AlLmT]|lx|lux|rpm|psi|bar|lbs?|ft|kn|dBm|deg|%RH)"
_DRESSED = re.compile(
    rf"(?:{_CURRENCY} *(?=\())?(?P<open>\()?(?P<sign>[-+])? ?"
    rf"(?:{_CURRENCY} {{0,20}})?(?P<late>[-+])?"
    r"(?P<digits>[.,]?\d(?:[\d.,' ]{0,400}[\d.,])?)(?:[eEdD](?P<power>[-+]?\d{1,4}))?"
    rf"(?P<scale>[KMB])?(?P<last>-)?(?: ?(?:{_CURRENCY}|(?P<unit>{_UNIT})))?(?(open)\))"
    r"[*#†]?",  # the mark of a footnote
    re.ASCII,
)
# Thousands come in threes, or in India in twos before the last three.
_DIGITS = {
    ".": re.compile(r"(?:\d*|[1-9]\d{0,2}(?:(?:[,' ]\d{3})+|(?:,\d\d)+,\d{3}))(?:\.\d*)?"),
    ",": re.compile(r"(?:\d*|[1-9]\d{0,2}(?:[.' ]\d{3})+)(?:,\d*)?"),
}
_SIGNS = str.maketrans("−–’", "--'")
_SCALES = {None: 0, "K": 3, "M": 6, "B": 9}
_TRUTH = {"true": 1.0, "false": 0.0}
_MARKS = {"point": ".", "comma": ","}


@dataclass(frozen=True)
class Marks:
    """Each column's decimal mark, the usual one, and a cell that could be read either way.

    `mixed` are cells of one column that differ in their unit.
    """

    columns: list[str]
    usual: str
    ambiguous: str | None
    mixed: tuple[str, ...]


def parse_number(cell: str, mark: str) -> float | None:
    """The value of a cell with this decimal mark, or None if it cannot be read so."""
    if not cell.isascii():
        cell = unicodedata.normalize("NFKC", cell).translate(_SIGNS)
    found = _DRESSED.fullmatch(cell := cell.strip())
    if not found:
        return _TRUTH.get(cell.lower())
    if not _DIGITS[mark].fullmatch(found["digits"]):
        return None
    whole, _, fraction = found["digits"].partition(mark)
    power = int(found["power"] or 0) + _SCALES[found["scale"]]
    value = float(f"0{''.join(filter(str.isdigit, whole))}.{fraction}0e{power}")
    return -value if found["open"] or "-" in found.group("sign", "late", "last") else value


def any_number(cell: str, mark: str = ".") -> float | None:
    """The value of a cell with this decimal mark or, failing that, with the other."""
    value = parse_number(cell, mark)
    return parse_number(cell, "," if mark == "." else ".") if value is None else value


def parse_numbers(cells: Sequence[str], mark: str) -> NDArray[np.float64]:
    """The values of many cells, with NaN for each that holds no number."""
    plain = cells
    if mark == ",":
        # Thousands points become something that the fast way refuses.
        plain = "\n".join(cells).replace(".", "!").replace(",", ".").split("\n")
    values = array("d")
    rest = map(float, plain)
    slow: dict[str, float] = {}
    while len(values) < len(cells):
        try:
            values.extend(rest)
        except ValueError:
            cell = cells[len(values)]
            if cell not in slow:
                value = any_number(cell, mark)
                slow[cell] = math.nan if value is None else value
            values.append(slow[cell])
    return np.frombuffer(values, dtype=np.float64)


def choose_marks(
    columns: Iterable[Sequence[str]], separator: str = "", decimal: str | None = None
) -> Marks:
    """Decimal marks from sample cells. Only cells that can be read in just one way have a vote.

    `separator` is what stands between the cells. `decimal`, "point" or "comma", settles the matter.
    """
    columns = list(columns)
    mixed = next(filter(None, map(_mixed_units, columns)), ())
    if decimal:
        mark = _MARKS[decimal]
        return Marks([mark] * len(columns), mark, None, mixed)
    votes, open_cases = [], []
    for cells in columns:
        lead, either = 0, None
        for cell in cells:
            if "," in cell or "." in cell:
                point, comma = parse_number(cell, "."), parse_number(cell, ",")
                lead += (comma is None) - (point is None)
                if point is not None and comma is not None and point != comma:
                    either = cell
                if abs(lead) > 10:
                    break
        if either and not lead and _groups_thousands(cells):
            lead = 1 if "," in either else -1
        votes.append(None if not lead else "." if lead > 0 else ",")
        if either and not lead:
            open_cases.append(either.strip())
    told = {vote for vote in votes if vote}
    if told:
        usual = max(".,", key=votes.count)
        doubt = open_cases[0] if open_cases and len(told) > 1 else None
    else:
        commas = [cell for cell in open_cases if "," in cell]
        usual = "," if commas == open_cases != [] and separator != "," else "."
        # Three decimals after a point are ordinary, except where semicolons hint at a locale.
        doubt = commas[0] if commas else open_cases[0] if open_cases and separator == ";" else None
    return Marks([vote or usual for vote in votes], usual, doubt, mixed)


def _mixed_units(cells: Sequence[str]) -> tuple[str, ...]:
    dressed = filter(None, (_DRESSED.fullmatch(cell) for cell in cells if cell[-1:].isalpha()))
    by_unit = {found["unit"]: found[0] for found in dressed if found["unit"]}
    return tuple(by_unit.values()) if len(by_unit) > 1 else ()


def _groups_thousands(cells: Sequence[str]) -> bool:
    """Whether 1,360 stands beside 955, so that it can only be the larger of the two."""
    hundreds = sum(bool(re.fullmatch(r"-?[1-9]\d\d", cell)) for cell in cells)
    marked = [cell for cell in cells if "," in cell or "." in cell]
    return hundreds > 1 and all(re.fullmatch(r"-?\d\d?[.,]\d{3}", cell) for cell in marked)
