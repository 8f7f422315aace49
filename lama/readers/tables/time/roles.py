"""Whether a column tells time or counts rows, judged by its name and its values together."""

import numpy as np

from lama.readers.tables import vocabulary
from lama.readers.tables.table import Column, Floats, Table
from lama.readers.tables.time.units import epoch_unit, packed_dates
from lama.text.spellings import month_named

_REMARK_ROWS = 30
_PART_RANGES = {
    "year": (0, 2200),
    "month": (1, 12),
    "quarter": (1, 4),
    "week": (0, 53),
    "day": (1, 31),
    "doy": (1, 367),
    "hour": (0, 24),
    "minute": (0, 59),
    "second": (0, 61),
    "millisecond": (0, 999),
}
_PART_WITHIN = {
    "quarter": "year",
    "week": "year",
    "minute": "hour",
    "second": "minute",
    "millisecond": "second",
}


def direction(values: Floats) -> float:
    """From 1 if the values only rise to -1 if they only fall; 0 if they never change."""
    steps = np.sign(np.diff(values[np.isfinite(values)]))
    return float(steps.sum() / max(np.count_nonzero(steps), 1))


def could_order_rows(seconds: Floats) -> bool:
    """Whether values are times, as far as their order tells, and not measurements such as laps."""
    known = seconds[np.isfinite(seconds)]
    # Sensors that take turns each have their own times in order.
    if len(known) < 12 or any(abs(direction(known[::turn])) > 0.6 for turn in range(1, 9)):
        return True
    if np.corrcoef(np.argsort(np.argsort(known, kind="stable")), np.arange(len(known)))[0, 1] > 0.8:
        return True
    # Shuffled times fall back into equal steps, with as many rows at each.
    times, counts = np.unique(known, return_counts=True)
    steps = np.diff(times)
    even = np.mean(np.abs(steps - np.median(steps)) <= 0.26 * np.median(steps)) > 0.7
    return bool(even and np.mean(counts == np.median(counts)) > 0.8)


def holds_time(column: Column, table: Table) -> bool:
    """Whether a column holds dates, clock times or numbers that count time."""
    if column.kind != "number":
        return column.kind == "date"
    name = column.name
    top = column.numbers[:100][np.abs(column.numbers[:100]) < 1e30]
    # Without a name for it, time only ever goes one way. Most columns are told by their top.
    if (
        (np.diff(top) > 0).any()
        and (np.diff(top) < 0).any()
        and not (vocabulary.names_time(name) or vocabulary.is_time_name(name))
    ):
        return False
    known = column.numbers[np.abs(column.numbers) < 1e30]
    if not len(known):
        return False
    if vocabulary.is_time_name(name):
        return True
    trend = direction(known)
    if vocabulary.names_time(name):
        # A fraction of a second falls back each second, however few rows that holds.
        least = 0.4 if len(vocabulary.words_of(name)) == 1 else 0.8
        return abs(trend) > least and (trend > 0 or column.position == 0 or known.min() > 1e8)
    if (
        len(known) < 4
        or abs(trend) < 1
        or vocabulary.names_counter(name)
        or len(table.columns) == 1
    ):
        return False
    if (known.min() > 1e7 or (len(known) > 12 and not column.position)) and packed_dates(
        known
    ) is not None:
        return True
    steps = np.abs(np.diff(known))
    step = float(np.median(steps[steps > 0]))
    steady = np.mean(np.abs(steps - step) <= 0.26 * step) > 0.7
    # Without a name to go by, time is only looked for before the first measurement.
    if not all(map(_labels_rows, table.columns[: column.position])):
        return False
    if steady and epoch_unit(float(known[0]), step) and (not name or step % 60 == 0):
        return True
    if not steady or trend < 0:
        return False
    # An oscilloscope calls its time "x-axis" or "in s"; the unit or the stated rate gives it away.
    if vocabulary.has_time_unit(name, column.unit) or abs(step * (table.rate or 0) - 1) < 0.01:
        return True
    unnamed = not name or name.isdigit() or table.place_word == "column"
    return unnamed and not counts_rows(column)


def repeats_clock(column: Column, seconds: Floats) -> bool:
    """Whether a column is the same time again, from another start or in another unit."""
    if column.kind != "number" or len(seconds) < 10:
        return False
    sample = slice(None, None, max(len(seconds) // 1000, 1))
    with np.errstate(all="ignore"):
        own, clock = (part[sample] - part[0] for part in (column.numbers, seconds))
        factor = 1000.0 ** np.round(np.log10(own[-1] / clock[-1]) / 3)
        factor = factor if column.name else own[-1] / clock[-1]
        return bool(
            (factor >= 1 or not column.name)
            and np.abs(own / factor - clock).max() < abs(clock[-1]) / 1000
        )


def is_index(column: Column, table: Table) -> bool:
    """Whether a column is the row numbers that pandas writes, also after filtering or sorting."""
    if column.position or column.kind != "number" or not table.columns[-1].name:
        return False
    values = column.numbers
    whole = bool(((values >= 0) & (values < 1e8) & (np.floor(values) == values)).all())
    return column.name in ("", "Unnamed: 0") and whole and packed_dates(values) is None


def is_remark(column: Column) -> bool:
    """Whether a column holds settings beside the first rows of a long table, and then nothing."""
    below = column.numbers[_REMARK_ROWS:]
    return bool(column.unreadable and len(below) and np.isnan(below).all())


def _labels_rows(column: Column) -> bool:
    """Whether a column numbers or names the rows, or the person that they come from."""
    if column.kind != "number" or counts_rows(column) or is_remark(column):
        return True
    return bool(np.isnan(column.numbers).all() or np.mean(np.diff(column.numbers) == 0) > 0.99)


def counts_rows(column: Column) -> bool:
    """Whether a column is an index, or a counter of frames or packets."""
    if column.kind != "number":
        return False
    if vocabulary.names_subframe(column.name):
        return True
    top = column.numbers[:100]
    if (top[np.isfinite(top)] % 1).any():  # most columns are told by their first rows
        return False
    known = column.numbers[np.abs(column.numbers) < 1e30]
    if len(known) < 2 or (known % 1).any():
        return False
    steps = np.diff(known)
    # A tracker may list each track's frames in any order.
    if vocabulary.names_frame(column.name) and "frame" in vocabulary.words_of(column.name):
        return True
    if vocabulary.names_counter(column.name) or (not column.name and column.position == 0):
        # A counter may skip, repeat or start again. Unnamed, it has to be a plain one.
        if column.name and direction(known) > 0.8:
            return True
        return bool(max(np.mean(steps == 1), np.mean(steps == -1)) > 0.7)
    wraps = (steps < 0) & vocabulary.mentions_counter(column.name)
    return len(known) >= 10 and bool(((steps == 1) | wraps).all() and wraps.mean() < 0.2)


def date_parts(columns: list[Column]) -> dict[str, Column]:
    """Columns such as Year, Month, Day and Hour."""
    parts = _unnamed_parts(columns)
    for column in columns:
        part = vocabulary.date_part(column.name)
        if part == "month" and "month" in parts:
            part = "minute"
        elif column.name == "mm" and parts.keys() == {"year"}:
            part = "month"
        elif column.name.lower() == "hours" and "day" not in parts:
            continue  # beside a date, these are hours of work or of sunshine
        if part and part not in parts and np.isfinite(values := part_values(column)).any():
            low, high = _PART_RANGES[part]
            if low <= np.nanmin(values) and np.nanmax(values) <= high:
                parts[part] = column
    # "Hour" alone counts hours, and "Min" beside "Max" is no time at all.
    anchored = "year" in parts or any(
        c.kind == "date" or vocabulary.names_date(c.name) for c in columns
    )
    for part, larger in _PART_WITHIN.items():
        if larger not in parts:
            parts.pop(part, None)
    return parts if anchored or len(parts) > 1 else {}


def part_values(column: Column) -> Floats:
    """The numbers in a column of date parts, which may also say "March" or "Q1"."""
    if column.kind != "text":
        return column.numbers
    quarters = {f"q{number}": number for number in range(1, 5)}
    words = {cell: cell.strip(" .").lower() for cell in set(column.cells)}
    numbers = {cell: quarters.get(word) or month_named(word) for cell, word in words.items()}
    return np.array([numbers[cell] for cell in column.cells], dtype=np.float64)


def _unnamed_parts(columns: list[Column]) -> dict[str, Column]:
    """Leading columns without names that run through years, months and days in order."""
    parts: dict[str, Column] = {}
    packed: Floats | float = 0.0
    for part, column in zip(("year", "month", "day", "hour", "minute"), columns[:-1], strict=False):
        values = column.numbers
        low, high = (1600, 2100) if part == "year" else _PART_RANGES[part]
        if column.name or len(values) < 12 or not np.isin(values, range(low, high + 1)).all():
            break
        packed = packed * 100 + values
        if (np.diff(packed) < 0).any():
            break
        parts[part] = column
        if (np.diff(packed) > 0).all():
            return parts if len(parts) > 1 else {}
    return {}
