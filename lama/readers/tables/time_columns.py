"""Which columns hold time or count rows, and which of them gives the table its time axis."""

from dataclasses import dataclass, field, replace

import numpy as np

from lama.errors import ParameterError
from lama.readers.reading import Reading, quoted
from lama.readers.tables import vocabulary
from lama.readers.tables.dates import DAY, Dates, days_since_1970, parse_dates
from lama.readers.tables.table import Column, Floats, Stamps, Table
from lama.readers.tables.time_units import (
    UNIT_NAMES,
    epoch_unit,
    packed_clock,
    packed_dates,
    read_numbers,
)
from lama.recording import Guess

_ORDERS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
_PART_RANGES = {
    "year": (0, 2200),
    "month": (1, 12),
    "day": (1, 31),
    "doy": (1, 367),
    "hour": (0, 24),
    "minute": (0, 59),
    "second": (0, 61),
    "millisecond": (0, 999),
}
_PART_SECONDS = {"hour": 3600, "minute": 60, "second": 1, "millisecond": 1e-3}


@dataclass(eq=False)
class Clock:
    """One way to tell each row's time, from one column or several, with the guesses it takes."""

    columns: list[Column]
    stamps: Stamps
    guesses: list[Guess] = field(default_factory=list)
    unit: str | None = None

    @property
    def ticks(self) -> int:
        """How many times it moves on."""
        return int(np.count_nonzero(np.abs(np.diff(self.stamps.seconds)) > 0))


@dataclass(frozen=True, eq=False)
class TimeColumns:
    """The clock, a counter of frames, and why each column of time or counts is no channel."""

    clock: Clock | None
    counter: Column | None
    reasons: dict[Column, str]


def find_time(table: Table, reading: Reading) -> TimeColumns:
    """Tell time and counter columns from the rest, and choose the finest clock among them."""
    wanted = reading.options.get("time", ())
    no_time = [word.lower() for word in wanted] == ["none"]
    named = [] if no_time else table.named(wanted, "time")
    kept = table.named(reading.options.get("keep", ()), "keep")
    free = [column for column in table.columns if column not in kept or column in named]
    parts = _date_parts(free)
    rest = [column for column in free if column not in parts.values()]
    timed = [column for column in rest if _holds_time(column, table)]
    counters = [column for column in rest if column not in timed and _counts_rows(column)]
    reasons = dict.fromkeys(counters, "a counter") | dict.fromkeys(
        [*timed, *parts.values()], "time"
    )

    if named:
        parts = _date_parts(named)
        timed = [column for column in named if column not in parts.values()]
        reasons |= dict.fromkeys(named, "time")
    if reading.options.get("time_unit") == "frames":
        counters, no_time = [c for c in timed if c.kind == "number"] + counters, True
    clock = None if no_time else _best_clock(timed, parts, table, reading, bool(named))
    if named and not no_time and clock is None:
        raise ParameterError(f"time: {quoted(named[0].title)} holds no times that move on.")
    if clock:
        _check_cells(clock, table, reading)
        copies = (c for c in rest if c not in reasons and _repeats_clock(c, clock.stamps.seconds))
        reasons |= dict.fromkeys(copies, "time")
    _report(clock, table, reading)
    counter = next((c for c in counters if not vocabulary.names_subframe(c.name)), None)
    return TimeColumns(clock, counter, reasons)


def direction(values: Floats) -> float:
    """From 1 if the values only rise to -1 if they only fall; 0 if they never change."""
    steps = np.sign(np.diff(values[np.isfinite(values)]))
    return float(steps.sum() / max(np.count_nonzero(steps), 1))


def _holds_time(column: Column, table: Table) -> bool:
    if column.kind != "number":
        return column.kind == "date"
    name = column.name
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
    unnamed = not name or name.isdigit() or table.place_word == "column"
    return bool(unnamed and steady and trend > 0 and not _counts_rows(column))


def _repeats_clock(column: Column, seconds: Floats) -> bool:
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


def _labels_rows(column: Column) -> bool:
    """Whether a column numbers or names the rows, or the person that they come from."""
    if column.kind != "number" or _counts_rows(column):
        return True
    return bool(np.mean(np.diff(column.numbers) == 0) > 0.99)


def _counts_rows(column: Column) -> bool:
    if column.kind != "number":
        return False
    if vocabulary.names_subframe(column.name):
        return True
    known = column.numbers[np.abs(column.numbers) < 1e30]
    if len(known) < 2 or (known % 1).any():
        return False
    steps = np.diff(known)
    if vocabulary.names_counter(column.name) or (not column.name and column.position == 0):
        # A counter may skip, repeat or start again. Unnamed, it has to be a plain one.
        if column.name and direction(known) > 0.8:
            return True
        return bool(max(np.mean(steps == 1), np.mean(steps == -1)) > 0.7)
    return len(known) >= 10 and bool((steps == 1).all())


def _date_parts(columns: list[Column]) -> dict[str, Column]:
    """Columns such as Year, Month, Day and Hour."""
    parts = _unnamed_parts(columns)
    for column in columns:
        part = vocabulary.date_part(column.name) if column.kind == "number" else None
        if part == "month" and "month" in parts:
            part = "minute"
        if part and part not in parts and np.isfinite(column.numbers).any():
            low, high = _PART_RANGES[part]
            if low <= np.nanmin(column.numbers) and np.nanmax(column.numbers) <= high:
                parts[part] = column
    # "Hour" alone counts hours, and "Min" beside "Max" is no time at all.
    anchored = "year" in parts or any(
        c.kind == "date" or vocabulary.names_date(c.name) for c in columns
    )
    for part, larger in (("minute", "hour"), ("second", "minute"), ("millisecond", "second")):
        if larger not in parts:
            parts.pop(part, None)
    return parts if anchored or len(parts) > 1 else {}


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


def _best_clock(
    columns: list[Column], parts: dict[str, Column], table: Table, reading: Reading, named: bool
) -> Clock | None:
    clocks = [_read_clock(column, table, reading) for column in columns]
    clocks += _clocks_from_parts(parts)
    days = [c for c in clocks if c.stamps.dated and not np.nan_to_num(c.stamps.seconds % DAY).any()]
    for day in days[:2]:
        clocks += filter(None, (_combined(day, c) for c in clocks[:8] if not c.stamps.dated))
    for part in [c for c in clocks if c.unit in ("ms", "us", "ns")][:2]:
        clocks += filter(None, [_with_fraction(whole, part) for whole in clocks[:16]])
    rows = len(table.places)
    usable = [c for c in clocks if named or 2 * np.isfinite(c.stamps.seconds).sum() > rows]
    usable = [clock for clock in usable if clock.ticks or rows == 1]
    if not usable:
        return None
    # In order first, then fine enough to tell the rows apart, then with a date, then the surest.
    finest = max(clock.ticks for clock in usable)
    best = max(
        usable,
        key=lambda clock: (
            named and len(clock.columns),
            abs(direction(clock.stamps.seconds)) > 0.6,
            1.0 if clock.ticks > 0.98 * finest else clock.ticks / max(finest, 1),
            clock.stamps.dated,
            not any(guess.doubtful for guess in clock.guesses),
            len(clock.columns),
        ),
    )
    return next(filter(None, (_dated_by(best, other) for other in usable)), best)


def _with_fraction(whole: Clock, part: Clock) -> Clock | None:
    """Whole seconds from one column and their fraction from another."""
    fraction, seconds = part.stamps.seconds, whole.stamps.seconds
    if not ((fraction >= 0) & (fraction < 1)).all() or (seconds % 1).any() or not whole.ticks:
        return None
    stamps = replace(whole.stamps, seconds=seconds + fraction)
    return Clock(whole.columns + part.columns, stamps, whole.guesses)


def _dated_by(fine: Clock, coarse: Clock) -> Clock | None:
    """A clock of elapsed time with the date that a coarser one gives, if the two run together."""
    if fine.stamps.dated or not coarse.stamps.dated:
        return None
    offsets = coarse.stamps.seconds - fine.stamps.seconds
    if not np.ptp(offsets) <= 1.5:
        return None
    stamps = replace(coarse.stamps, seconds=fine.stamps.seconds + offsets.max())
    return Clock(fine.columns + coarse.columns, stamps, fine.guesses + coarse.guesses)


def _read_clock(column: Column, table: Table, reading: Reading) -> Clock:
    if column.stamps:
        return Clock([column], column.stamps)
    if column.kind == "number":
        counted = read_numbers(column, reading.options.get("time_unit"), table.rate)
        text = ""
        if counted.doubtful:
            text = f"{quoted(column.title)} gives no unit; its steps suggest {UNIT_NAMES[counted.unit or 's']}."
        guesses = [Guess("time_unit", counted.unit, text, counted.doubtful)] if counted.unit else []
        return Clock([column], counted.stamps, guesses, counted.unit)
    dates = parse_dates(column.cells, reading.options.get("date_order"))
    if dates.order and not vocabulary.names_date(column.name):
        # 18.00.00 is a time of day, and so is 10.03.04 if its neighbours are no dates.
        as_clock = parse_dates(column.cells, clock=True)
        if _known(as_clock) > _known(dates) and not as_clock.stamps.dated:
            dates = as_clock
    return Clock([column], dates.stamps, _order_guesses(dates, column))


def _known(dates: Dates) -> int:
    return int(np.isfinite(dates.stamps.seconds).sum())


def _order_guesses(dates: Dates, column: Column) -> list[Guess]:
    if not dates.order:
        return []
    text = f"Dates are {_ORDERS[dates.order]}."
    if dates.rivals:
        example = quoted(next(filter(None, column.cells)))
        text = (
            f"Day and month cannot be told apart in dates such as {example}; they were read "
            f"{_ORDERS[dates.order]}, but could be {_ORDERS[dates.rivals[0]]}."
        )
    return [Guess("date_order", dates.order, text, bool(dates.rivals), dates.rivals)]


def _clocks_from_parts(parts: dict[str, Column]) -> list[Clock]:
    clocks = []
    if "year" in parts:
        year, one = parts["year"].numbers, np.ones_like(parts["year"].numbers)
        used = ["year", *(["month", "day"] if "month" in parts else ["doy"])]
        month, day, doy = (
            parts[part].numbers if part in parts and part in used else one
            for part in ("month", "day", "doy")
        )
        days = days_since_1970(year // 1, month, day) + (doy - 1) + year % 1 * 365.25
        columns = [parts[part] for part in used if part in parts]
        if np.nanmin(year) > 1000 or len(columns) > 1:
            clocks.append(Clock(columns, Stamps(days * DAY, dated=True)))
    if within := [part for part in _PART_SECONDS if part in parts]:
        seconds = np.sum([parts[part].numbers * _PART_SECONDS[part] for part in within], axis=0)
        clocks.append(Clock([parts[part] for part in within], Stamps(seconds, dated=False)))
    return clocks


def _combined(day: Clock, within: Clock) -> Clock | None:
    """A date and a time of day as one clock."""
    seconds, column = within.stamps.seconds, within.columns[0]
    if not np.isfinite(seconds).any():
        return None
    if within.unit and not vocabulary.time_unit_in(f"{column.name} {column.unit}"):
        # A bare number beside a date is a part of the day, an hour, 930 or 93000.
        numbers, top = column.numbers, np.nanmax(column.numbers)
        if (numbers % 1 > 0).any():
            seconds = np.round(numbers * DAY, 2) if top <= 1 and day.ticks else seconds
        else:
            seconds = packed_clock(numbers * (1e4 if top <= 24 else 100 if top <= 2400 else 1))
            if np.isnan(seconds).sum() > np.isnan(numbers).sum():
                return None
    if np.nanmin(seconds) < 0 or np.nanmax(seconds) > DAY:
        return None
    # Some tables give the date only where it changes.
    dates = day.stamps.seconds
    blank = np.array([not cell.strip() for cell in day.columns[0].cells] or np.isnan(dates))
    dates = dates[np.maximum.accumulate(np.where(blank, 0, np.arange(len(dates))))]
    guesses = day.guesses + (within.guesses if seconds is within.stamps.seconds else [])
    return Clock(
        day.columns + within.columns, Stamps(dates + seconds, True, day.stamps.zone), guesses
    )


def _check_cells(clock: Clock, table: Table, reading: Reading) -> None:
    """Refuse a time that is written but cannot be read: its row could belong anywhere."""
    for row in np.flatnonzero(np.isnan(clock.stamps.seconds)).tolist():
        cells = [
            column.cells[row].strip() if column.cells else column.unreadable.get(row, "")
            for column in clock.columns
        ]
        if all(cells) or any(row in column.unreadable for column in clock.columns):
            raise reading.error(
                f"{quoted(' '.join(cells))} at {table.place(row)} is not a valid time; correct it, "
                "name it as a missing value, or read the table with no time column."
            )


def _report(clock: Clock | None, table: Table, reading: Reading) -> None:
    choices = [column.title for column in table.columns if column.kind != "text"]
    if clock is None:
        reading.guess("time", "none", "", choices=choices)
        return
    titles = " and ".join(quoted(column.title) for column in clock.columns)
    unit = f", in {UNIT_NAMES[clock.unit]}" if clock.unit else ""
    unit += " since 1970" if clock.unit not in (None, "excel") and clock.stamps.dated else ""
    value = ",".join(column.title for column in clock.columns)
    reading.guess("time", value, f"Time is from {titles}{unit}.", choices=choices)
    for guess in clock.guesses:
        reading.guess(
            guess.option, guess.value, guess.text, doubtful=guess.doubtful, choices=guess.choices
        )
