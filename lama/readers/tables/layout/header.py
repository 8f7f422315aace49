"""Column names from the rows above the data: one row, several, or a comment."""

import re
from dataclasses import dataclass
from itertools import accumulate

from lama.readers.tables.layout.grid import Grid, filled, is_comment, kind_of
from lama.readers.tables.layout.scan import GOOD, Scan
from lama.readers.tables.vocabulary import is_axis_name, is_unit

_MOST_ROWS = 8
_RULE = re.compile(r"[-=_+:|*# ]*")
_SERIAL = re.compile(r"[0-9A-F]{8,}|\d+", re.I)
_NO_NAME = re.compile(rf"|position|rotation|{_SERIAL.pattern}", re.I)
_TYPED = re.compile(r"%\w+\((.+)\)")
_SETTING = re.compile(r"[^\W\d]\)?(?: ?[:=] ?[-+]?\d| \d\d?:\d\d)")
_AXES = frozenset("xyzw")


@dataclass(frozen=True)
class Header:
    """A name and a unit for each column, either may be empty; `first` is the header's top row.

    `width` is the number of cells that it has.
    """

    names: list[str]
    units: list[str]
    first: int
    width: int


def find_header(grid: Grid, scan: Scan, start: int, *, given: bool) -> Header:
    """The header that ends at row `start`. If `given`, it is all the rows above."""
    width = len(scan.kinds)
    rows: dict[int, list[str]] = {}
    gap = -1
    for index in range(start - 1, max(start - 3 * _MOST_ROWS, -1), -1):
        row = grid.row(index)
        if _RULE.fullmatch("".join(row)) and row[:1] != ["#"] * len(row):
            if rows and not filled(row) and not given:
                gap = max(gap, index)
        elif not (rows or given) and _is_setting(row, scan, grid.separator):
            break
        elif (cells := _fitted(row, scan, grid.separator)) and (gap < 0 or all(cells[1:width])):
            rows[index] = cells
        if len(rows) == _MOST_ROWS:
            break
    lengths = {index: len(row) for index, row in rows.items()}
    sizes = {index: filled(row) for index, row in rows.items()}
    rows = {index: (row + [""] * width)[:width] for index, row in rows.items()}
    main = _main_row({index: row for index, row in rows.items() if index > gap}, scan, given)
    if main is None:
        return Header([""] * width, [""] * width, start, 0)

    below = sorted(index for index in rows if index > main)
    unit_row = next((index for index in below if _holds_units(rows[index])), None)
    helpers = [index for index in below if index != unit_row]
    helpers += [
        i for i in rows if i < main and 2 * lengths[i] > scan.usual_width and sizes[i] <= width
    ]
    used = _telling_rows(rows, main, helpers)
    names = _joined(rows, used)
    # A corner cell often names the header's row; the column's own name is the lowest.
    corner = [rows[i][0] for i in (main, *below) if i != unit_row and is_axis_name(rows[i][0])]
    names[0] = corner[0] if corner else rows[max(used)][0] or names[0]
    return Header(names, rows[unit_row] if unit_row else [""] * width, min(used), lengths[main])


def is_numbered_header(row: list[str], following: list[list[str]], transposed: bool) -> bool:
    """Whether a first row of numbers names the columns: 0, 1, 2, wavelengths, depths, classes."""
    cells = [cell for cell in row if cell]
    below = [cell for other in following for cell in other[len(row) - len(cells) :] if cell]
    if not cells or not below:
        return False
    if not any(cell[-1].isdigit() or kind_of(cell) != "number" for cell in cells):
        return all(cell[-1].isdigit() for cell in below)
    if not all(cell.isascii() and cell.isdigit() and len(cell) < 10 for cell in cells):
        return False
    numbers = [int(cell) for cell in cells]
    fractions = 2 * sum(not cell.lstrip("-").isdigit() for cell in below) > len(below)
    if numbers[0] <= 1 and numbers == list(range(numbers[0], numbers[0] + len(numbers))):
        if not row[0]:
            return all(other[0] for other in following)
        if len(numbers) == 2:  # or is it time 0 and value 1?
            firsts = ["0", *(other[0] for other in following)]
            return fractions and firsts != sorted(firsts)
        return len(numbers) > (2 if fractions else 4)
    rising = numbers == sorted(set(numbers))
    return fractions and len(numbers) > 3 and (rising or (transposed and len(set(numbers)) > 1))


def _is_setting(row: list[str], scan: Scan, separator: str) -> bool:
    """Where any line fits the columns, "Voltage: 4.07" must not be taken for their names."""
    loose = scan.usual_width == 1 or (separator == " " and len(row) != scan.usual_width)
    return loose and not is_comment(row) and bool(_SETTING.search(" ".join(row[:50])))


def _fitted(row: list[str], scan: Scan, separator: str) -> list[str] | None:
    """A row's cells lined up with the columns, or None for a comment that does not fit them."""
    width = scan.usual_width
    comment = is_comment(row) and not (len(row) == width and len(row[0]) == 1)
    if comment and (row[0].startswith("@") or "=" in " ".join(row).split()):
        return None  # a setting that happens to have as many words as there are columns
    if comment:
        first = row[0].lstrip("#%/!@ ")
        row = [first, *row[1:]] if first or separator != " " else row[1:]
    if len(row) != width and separator == " ":
        # "Time (s)" is one name, and so is each of "Time, a, b".
        row = (
            re.findall(r"[^\s,]+(?: [(\[][^)\]]*[)\]])?", " ".join(row))
            if " " not in "".join(row)
            else row
        )
    if filled(row) == 1 < width and row[0]:
        parts = [
            re.split(pattern, row[0].rpartition(": ")[2]) for pattern in (r"\s*[,;\t]\s*", r"\s+")
        ]
        # "Start Time 08:00:00" is a setting, even if it has as many words as there are columns.
        names = (p for p in parts if len(p) == width and kind_of(p[-1]) not in ("date", "number"))
        row = next((p for p in names if comment or is_axis_name(p[0])), row)
    if comment and len(row) == width + 1 and row[0].endswith(":"):
        row = row[1:]
    if len(row) == width - 1 > 0:
        dates = [i for i in range(width - 1) if scan.kinds[i : i + 2] == ["date", "date"]]
        if separator == " " and dates:
            row = [*row[: dates[0] + 1], *row[dates[0] :]]
        elif len(row) > 1 and _holds_row_names(scan, row[0]):
            row = ["", *row]
    if comment:
        if not width - 1 <= len(row) <= len(scan.kinds) + 1 or (width == 1 and " " in row[0]):
            return None
        row[0] = row[0].rpartition(": ")[2]
    row = [" ".join(cell.strip("\"'").split()) for cell in row]
    return [typed[1] if (typed := _TYPED.fullmatch(cell)) else cell for cell in row]


def _holds_row_names(scan: Scan, first_name: str) -> bool:
    """R and pandas write no name above the first column, if that only labels the rows."""
    if scan.usual_width - 1 not in _used_columns(scan):
        return False
    if scan.kinds[0] != "number":
        return not is_axis_name(first_name)
    last = scan.numbers[0][-4:]
    return bool((last[1:] - last[:-1] == 1).all())


def _used_columns(scan: Scan) -> list[int]:
    held = (scan.states == GOOD).any(axis=1)
    return [index for index, kind in enumerate(scan.kinds) if kind == "text" or held[index]]


def _main_row(rows: dict[int, list[str]], scan: Scan, given: bool) -> int | None:
    """The row with the names. `rows` runs upwards from the data."""
    used = _used_columns(scan)

    def is_full(row: list[str]) -> bool:
        named = sum(bool(row[i]) for i in used)
        # Half will do for a blank corner, or for numbers that were cut at their decimal commas.
        half = not row[0] or (named > 1 and all(row[:named]))
        return 2 * named > len(used) or (2 * named == len(used) and half)

    full = [index for index, row in rows.items() if is_full(row)]
    for index in full:
        worded = sum(kind_of(cell) == "text" for cell in rows[index])
        if any(map(is_axis_name, rows[index])) and (
            2 * worded > filled(rows[index]) or index == full[0]
        ):
            return index
    named = [index for index in full if not _holds_units(rows[index])]
    worded_rows = [i for i in named if "text" in map(kind_of, rows[i][1:])]
    return next(iter(worded_rows or named or full or (rows if given else ())), None)


def _holds_units(row: list[str]) -> bool:
    cells = [cell for cell in row if cell]
    # A, B, C and X, Y, Z are names, though some of the letters are units too.
    letters = (
        all(len(cell) == 1 for cell in cells) and len(set(cells)) == len(cells) and "s" not in cells
    )
    return not letters and 5 * sum(map(is_unit, cells)) >= 2 * len(cells)


def _telling_rows(rows: dict[int, list[str]], main: int, helpers: list[int]) -> list[int]:
    """The fewest rows that tell the columns apart."""

    def distinct(used: list[int]) -> int:
        return len({name for name in _joined(rows, used)[1:] if name})

    used = [main]
    for index in helpers:
        cells = [cell for cell in rows[index][1:] if cell]
        serials = 2 * sum(bool(_SERIAL.fullmatch(cell)) for cell in cells) > len(cells)
        if not serials and distinct([*used, index]) > distinct(used):
            used.append(index)
    for index in used[:-1]:
        if distinct(rest := [i for i in used if i != index]) == distinct(used):
            used = rest
    # A lone X, Y, Z still deserves the name of its marker, which stands right above the X.
    lower = [cell.lower() for cell in rows[main]]
    if used == [main] and "x" in lower:
        above = {index: rows[index][lower.index("x")] for index in helpers if not rows[index][0]}
        used += [index for index, cell in above.items() if not _NO_NAME.fullmatch(cell)][:1]
    return sorted(used)


def _or_left(left: str, cell: str) -> str:
    return cell or left


def _joined(rows: dict[int, list[str]], used: list[int]) -> list[str]:
    """Names from several rows. Above the lowest, a name covers the empty cells to its right."""
    *upper, lowest = (rows[index] for index in sorted(used))
    spans = [list(accumulate(row, _or_left)) for row in upper]
    names = []
    for column, last in enumerate(lowest):
        parts = spans if last and not is_axis_name(last) else upper
        prefix = " ".join(
            dict.fromkeys(row[column] for row in parts if row[column] not in ("", last))
        )
        axis = last.lower().rstrip("0123456789")
        names.append(f"{prefix}_{axis}" if prefix and axis in _AXES else f"{prefix} {last}".strip())
    return names
