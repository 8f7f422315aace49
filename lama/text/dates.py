"""Columns of dates and clock times, as seconds. Cells that are spelt alike are read at once."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta, timezone, tzinfo

import numpy as np
from numpy.typing import ArrayLike, NDArray

from lama.text.spellings import rows_by_shape, spelling_of

Floats = NDArray[np.float64]

DAY = 86400.0


@dataclass(frozen=True, eq=False)
class Stamps:
    """Seconds, NaN where unknown: since 1970 if `dated`, else since midnight or any start."""

    seconds: Floats
    dated: bool
    zone: tzinfo | None = None


@dataclass(frozen=True, eq=False)
class Dates:
    """A column's times. `rivals` are other date orders that read as well, and differently."""

    stamps: Stamps
    order: str | None
    rivals: tuple[str, ...]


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
    _settle_day_or_year(fields)
    # No year is made up: without one, the times only count from the first row.
    with_year = not (np.isnan(fields["year"]) & np.isnan(fields["2"])).all()
    if np.isnan(fields["0"]).all():
        return Dates(Stamps(seconds + _days(fields, "ymd") * DAY, with_year, zone), None, ())

    orders = ["mdy", "dmy"] if fields["half"].any() else ["dmy", "mdy"]
    orders = [order] if order else orders + ["ymd"] * with_year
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
    return Dates(Stamps(readings[best], with_year, zone), best, rivals)


def date_of(seconds: float, zone: tzinfo | None) -> datetime | None:
    """The date at these seconds since 1970, in a zone or in none; None if there is no such date."""
    try:
        date = datetime(1970, 1, 1, tzinfo=UTC) + timedelta(seconds=float(seconds))
        return date.astimezone(zone) if zone else date.replace(tzinfo=None)
    except (OverflowError, ValueError):
        return None


def days_since_1970(year: Floats, month: Floats, day: Floats) -> Floats:
    """NaN where there is no such date."""
    year = np.where(year < 100, year + np.where(year < 69, 2000, 1900), year)
    valid = (year > 100) & (year < 9999) & (month >= 1) & (month <= 12) & (day >= 1)
    months = np.where(valid, (year - 1970) * 12 + month - 1, 0).astype(np.int64).view("M8[M]")
    first, following = (
        m.astype("M8[D]").view(np.int64) for m in (months, months + np.timedelta64(1, "M"))
    )
    return np.where(valid & (day <= following - first), first + day - 1, np.nan)


def week_start(year: Floats, week: Floats) -> Floats:
    """The Monday of an ISO week, in days since 1970."""
    fourth = days_since_1970(year, np.ones_like(year), np.full_like(year, 4))
    return np.where(week <= 53, fourth - (fourth + 3) % 7 + 7 * (week - 1), np.nan)


def _days(fields: dict[str, Floats], order: str) -> Floats:
    if not np.isnan(fields["week"]).all():
        return week_start(fields["year"], fields["week"])
    if np.isnan(fields["2"]).all():
        order = order.replace("y", "") + "y"
    # A date is worked out once for all the rows in a run that have it.
    parts = [fields[name].view(np.int64) for name in ("year", "month", "day", "0", "1", "2")]
    firsts = np.flatnonzero(np.append(True, np.any([it[1:] != it[:-1] for it in parts], axis=0)))
    named = np.isnan(fields["0"][firsts])
    year, month, day = (
        np.where(named, fields[name][firsts], fields[str(order.index(name[0]))][firsts])
        for name in ("year", "month", "day")
    )
    days = days_since_1970(_passing_years(month, day) if np.isnan(year).all() else year, month, day)
    return np.repeat(days, np.diff(firsts, append=len(parts[0])))


def _passing_years(month: Floats, day: Floats) -> Floats:
    """Years for dates that have none: a new one after December, and a leap year if need be."""
    turns = np.diff(month, prepend=month[0])
    years = np.cumsum(turns == -11) - np.cumsum(turns == 11)
    leap = years[(month == 2) & (day == 29)]
    return years + (2000.0 - leap[0] if len(leap) else 2001.0 - years.min())


def _settle_day_or_year(fields: dict[str, Floats]) -> None:
    """Mar-18 is a month of 2018 if the next row is another month, and else a day."""
    rows = np.flatnonzero(np.isfinite(fields["either"]))
    if len(rows):
        numbers = fields["either"][rows]
        monthly = np.count_nonzero(np.diff(fields["month"][rows])) > np.count_nonzero(
            np.diff(numbers)
        )
        name = "year" if monthly or numbers.max() > 31 or numbers.min() < 1 else "day"
        _put(fields, name, rows, numbers)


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


def _put(fields: dict[str, Floats], name: str, rows: NDArray[np.intp], values: ArrayLike) -> None:
    if len(rows) == len(fields[name]):
        fields[name] = np.broadcast_to(np.asarray(values, np.float64), len(rows))
        return
    if not fields[name].flags.writeable:
        fields[name] = fields[name].copy()
    fields[name][rows] = values


def _fields(cells: Sequence[str], clock: bool) -> tuple[dict[str, Floats], NDArray[np.bool_]]:
    unknown = ("year", "month", "day", "0", "1", "2", "either", "week", "hour", "second", "sign")
    zero = ("minute", "fraction", "half", "zone_hour", "zone_minute", "days", "places")
    # Most fields are in no cell, and take no memory until one has them.
    defaults = dict.fromkeys(unknown, np.nan) | dict.fromkeys(zero, 0.0)
    fields = {name: np.broadcast_to(value, len(cells)) for name, value in defaults.items()}
    dated = np.zeros(len(cells), dtype=bool)
    for shape, rows in rows_by_shape(cells).items():
        if not (spelling := spelling_of(shape, clock)):
            continue
        whole = len(rows) == len(cells)
        text = "".join(cells if whole else [cells[row] for row in rows.tolist()])
        digits = np.frombuffer(text.encode("ascii", "replace"), np.uint8).reshape(len(rows), -1)
        dated[rows] = spelling.dated
        for name, value in spelling.fixed.items():
            _put(fields, name, rows, value)
        for name, (first, stop) in spelling.spans.items():
            number = np.zeros(len(rows))
            for place in range(first, stop):
                number *= 10
                number += digits[:, place] - ord("0")
            if name == "quarter":
                name, number = "month", 3 * number - 2
            elif name in ("fraction", "milli"):
                name, number = "fraction", number / 10.0 ** (stop - first)
            _put(fields, name, rows, number)
    if fields["places"].max(initial=0) == 3:
        # After a colon, milliseconds often lack their zeros: 9:30:0:20 comes before 9:30:0:100.
        lacking = np.where(fields["places"], 3 - fields["places"], 0)
        fields["fraction"] = fields["fraction"] / 10.0**lacking
    return fields, dated
