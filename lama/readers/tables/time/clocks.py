"""The ways in which a table's time columns tell the time, alone and together, and the best one."""

from dataclasses import dataclass, field, replace

import numpy as np

from lama.readers.reading import Reading, quoted
from lama.readers.tables import vocabulary
from lama.readers.tables.table import Column, Table
from lama.readers.tables.time.roles import direction, part_values
from lama.readers.tables.time.units import UNIT_NAMES, packed_clock, read_numbers
from lama.recording import Guess
from lama.text.dates import DAY, Dates, Stamps, days_since_1970, parse_dates, week_start

_ORDERS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
# The finest first.
_CALENDARS = (
    ("year", "month", "day"),
    *(("year", part) for part in ("doy", "week", "month", "quarter")),
    ("year",),
)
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


def best_clock(
    columns: list[Column], parts: dict[str, Column], table: Table, reading: Reading, named: bool
) -> Clock | None:
    """The best clock from these columns. If they were `named` by the user, it uses them all."""
    clocks = [_read_clock(column, table, reading) for column in columns]
    clocks += _clocks_from_parts(parts)
    days = [c for c in clocks if c.stamps.dated and not np.nan_to_num(c.stamps.seconds % DAY).any()]
    for day in days[:2]:
        # Where each row has its own date, a column such as "Sleep time" is no time of day.
        daily = not named and day.ticks == len(table.places) - 1
        within = [c for c in clocks[:8] if not c.stamps.dated and not (daily and _is_span(c))]
        within = [clock for clock in within if not vocabulary.names_elapsed(clock.columns[0].name)]
        # Beside a time of day, a plain number counts from some other start.
        within = [c for c in within if c.columns[0].kind == "date"] or within
        clocks += filter(None, (_combined(day, clock) for clock in within))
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


def _is_span(clock: Clock) -> bool:
    name = clock.columns[0].name
    return bool(name) and not (vocabulary.is_time_name(name) or vocabulary.date_part(name))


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
    tick = float(np.diff(coarse.stamps.seconds).max(initial=0))
    if not np.ptp(offsets) <= (60 if tick == 60 else 1.5):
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
            unit = UNIT_NAMES[counted.unit or "s"]
            text = f"{quoted(column.title)} gives no unit; its steps suggest {unit}."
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
        used = next(names for names in _CALENDARS if parts.keys() >= set(names))
        year, *rest = (part_values(parts[part]) for part in used)
        given = dict(zip(used[1:], rest, strict=True))
        one = np.ones_like(year)
        month = given.get("month", 3 * given.get("quarter", one) - 2)
        days = days_since_1970(year // 1, month, given.get("day", one))
        days += given.get("doy", one) - 1 + year % 1 * 365.25
        if "week" in given:
            days = week_start(year, given["week"])
        if np.nanmin(year) > 1000 or given:
            clocks.append(Clock([parts[part] for part in used], Stamps(days * DAY, dated=True)))
    if within := [part for part in _PART_SECONDS if part in parts]:
        seconds = np.sum(
            [part_values(parts[part]) * _PART_SECONDS[part] for part in within], axis=0
        )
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
