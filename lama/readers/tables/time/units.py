"""What a time column of plain numbers counts: seconds or their parts, epochs, or packed dates."""

import re
from dataclasses import dataclass
from datetime import UTC

import numpy as np

from lama.readers.options import SECONDS
from lama.readers.tables.table import Column, Floats
from lama.readers.tables.vocabulary import names_date, time_unit_in
from lama.text.dates import DAY, Stamps, days_since_1970

UNIT_NAMES = {
    "ns": "nanoseconds",
    "us": "microseconds",
    "ms": "milliseconds",
    "s": "seconds",
    "min": "minutes",
    "h": "hours",
    "d": "days",
    "excel": "spreadsheet days",
}
# 1980 to 2100 in seconds since 1970: smaller numbers are more likely a device's uptime.
_EPOCHS = (3.2e8, 4.1e9)
_EXCEL_1970 = 25569
# Their range in our time, their value in 1970 and their unit: .NET, LabVIEW and MATLAB.
_OTHER_EPOCHS = (
    ((6.308e17, 6.5e17), 621_355_968e9, 1e-7),
    ((3.4e9, 4.1e9), 2_082_844_800, 1.0),
    ((730_000, 750_000), 719_529, DAY),
)
_JULIAN = re.compile("jd", re.I)
_WHOLE_MINUTES = (1, 2, 5, 10, 15, 20, 30, 60)


@dataclass(frozen=True, eq=False)
class Counted:
    """Times, the unit that they were counted in (None for other dates), and how sure that is."""

    stamps: Stamps
    unit: str | None
    doubtful: bool = False


def read_numbers(column: Column, unit: str | None, rate: float | None) -> Counted:
    """The times in a number column, given its `unit` or the file's stated `rate`, if known."""
    values = np.where(np.abs(column.numbers) < 1e30, column.numbers, np.nan)
    known = values[np.isfinite(values)]
    steps = np.abs(np.diff(known))
    step = float(np.median(steps[steps > 0])) if steps.any() else 1.0
    middle = float(np.median(known)) if len(known) else 0.0
    unit = unit or time_unit_in(column.unit) or time_unit_in(column.name)
    if unit is None and (packed := packed_dates(values)) is not None:
        return Counted(Stamps(packed, dated=True), None)
    if unit is None and (years := _years(column.name, values, step)) is not None:
        return Counted(Stamps(years, dated=True), None)
    for (low, high), at_1970, size in _OTHER_EPOCHS if unit is None else ():
        # A device's uptime can be as large, but takes other steps.
        usual = _in_minutes(step) if size == DAY else size * step <= 3600
        if low < middle < high and usual and not (rate and abs(size * step * rate - 1) > 0.5):
            seconds = (values - at_1970) * size
            return Counted(Stamps(np.round(seconds, 2) if size == DAY else seconds, True), None)
    if unit is None and _is_excel(column.name, middle, step):
        unit = "excel"
    if unit == "excel":
        return Counted(Stamps(np.round((values - _EXCEL_1970) * DAY, 2), dated=True), unit)
    doubtful = False
    if unit is None:
        unit = epoch_unit(middle, step)
    if unit is None and rate and (ticks := _ticks_per_second(known, rate)):
        # Some devices count in a unit of their own, such as a tenth of a millisecond.
        unit = next((name for name, size in SECONDS.items() if np.isclose(size * ticks, 1)), None)
        return Counted(Stamps((values - known[0]) / ticks, dated=False), unit)
    if unit is None:
        unit, doubtful = _unit_by_step(step)
    seconds = values * SECONDS[unit]
    # Julian days are as large as epochs, but count from elsewhere.
    dated = _EPOCHS[0] < middle * SECONDS[unit] < _EPOCHS[1] and not _JULIAN.search(column.name)
    if dated:
        # Exchanges have changed their unit over the years, so joined downloads hold both.
        for factor in (1e3, 1e-3):
            seconds[(_EPOCHS[0] < seconds * factor) & (seconds * factor < _EPOCHS[1])] *= factor
        seconds[seconds == 0] = np.nan  # what a logger writes before its clock is set
    return Counted(Stamps(seconds, dated, UTC if dated else None), unit, doubtful)


def epoch_unit(value: float, step: float) -> str | None:
    """The unit in which a value is a recent date since 1970, with steps that loggers take."""
    for unit in ("s", "ms", "us", "ns"):
        seconds = step * SECONDS[unit]
        usual = seconds <= 3700 or abs(seconds / 3600 - round(seconds / 3600)) < 0.002
        if _EPOCHS[0] < value * SECONDS[unit] < _EPOCHS[1] and usual:
            return unit
    return None


def packed_dates(values: Floats) -> Floats | None:
    """Seconds since 1970 if the values are 202401, 20240131, 2024013112 and so on."""
    known = values[np.isfinite(values)]
    if not len(known) or known.min() < 1e5 or (known % 1).any():
        return None
    digits = len(f"{known.min():.0f}")
    if digits not in (6, 8, 10, 12, 14):
        return None
    full = values * 10.0 ** (14 - digits) + (1e6 if digits == 6 else 0)
    year, month, day = full // 1e10, full // 1e8 % 100, full // 1e6 % 100
    seconds = days_since_1970(year, month, day) * DAY + packed_clock(full % 1e6)
    plausible = np.isfinite(seconds) & (year >= 1700) & (year <= 2100)
    return seconds if plausible.sum() == len(known) else None


def packed_clock(values: Floats) -> Floats:
    """Seconds since midnight from numbers such as 93000 for 9:30:00; NaN for no such time."""
    hour, minute, second = values // 1e4, values // 100 % 100, values % 100
    valid = (values >= 0) & (hour <= 24) & (minute < 60) & (second < 60)
    return np.where(valid, hour * 3600 + minute * 60 + second, np.nan)


def _years(name: str, values: Floats, step: float) -> Floats | None:
    """Seconds since 1970 if the values are years: 1949, 1949.083, or 1949.02 for February."""
    known = values[np.isfinite(values)]
    if not len(known) or known.min() < 1600 or known.max() > 2100:
        return None
    if not (names_date(name) or abs(12 * step - 1) < 0.02):
        return None
    one, months = np.ones_like(values), np.round(values % 1 * 100, 6)
    if np.isin(months[np.isfinite(months)], range(1, 13)).all():
        return days_since_1970(values // 1, months, one) * DAY
    months = values % 1 * 12
    if np.nanmax(np.abs(months - np.round(months))) < 0.02:
        return days_since_1970(values // 1, np.round(months) + 1, one) * DAY
    return (days_since_1970(values // 1, one, one) + values % 1 * 365.25) * DAY


def _is_excel(name: str, value: float, step: float) -> bool:
    return 10_000 < value < 80_000 and (names_date(name) or _in_minutes(step))


def _in_minutes(days: float) -> bool:
    return any(abs(days * 1440 - minutes) < 0.01 for minutes in _WHOLE_MINUTES)


def _ticks_per_second(values: Floats, rate: float) -> float | None:
    steps = np.abs(np.diff(values))
    if not steps.any():
        return None
    ticks = float(steps[steps <= 10 * np.median(steps[steps > 0])].mean()) * rate
    power = 10.0 ** round(np.log10(ticks))
    return power if abs(ticks / power - 1) < 0.2 and power >= 1 else None


def _unit_by_step(step: float) -> tuple[str, bool]:
    """The unit that makes the rate an ordinary one, and whether that is in doubt."""
    if step <= 1.001:
        return "s", False
    if step % 60 == 0 and (3600 % step == 0 or step % 3600 == 0):
        return "s", True
    return "ms" if step <= 1500 else "us" if step < 1e6 else "ns", True
