"""Several series in one table, put on one time axis: below each other, or side by side."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from lama.errors import ParameterError
from lama.readers import limits
from lama.readers.reading import Reading, listed, quoted
from lama.readers.tables.table import Column, Floats, Table
from lama.readers.tables.vocabulary import names_time, time_unit_in, words_of
from lama.text.dates import Stamps

_MOST_SERIES = 1000
_LEAST_FILLED = 0.6


def find_group(
    table: Table, others: list[Column], stamps: Stamps | None, reading: Reading
) -> Column | None:
    """The column, among `others`, that says which series each row belongs to."""
    if wanted := reading.options.get("group"):
        if [word.lower() for word in wanted] == ["none"]:
            return None
        if stamps is None:
            raise ParameterError("group needs a time column, to line the series up.")
        return table.named(wanted, "group")[0]
    if stamps is None:
        return None
    return _sharing_times(others, stamps) or _taking_turns(others, stamps)


def _sharing_times(others: list[Column], stamps: Stamps) -> Column | None:
    if (np.diff(stamps.seconds) > 0).all():
        return None
    times, slots = np.unique(stamps.seconds, return_inverse=True)
    # Trials that each count from zero follow one another; only dates or mixed rows are parallel.
    if len(times) > 0.75 * len(slots) or len(times) < 4:
        return None
    if not stamps.dated and np.mean(np.diff(slots) == 0) < 0.3:
        return None
    texts = [column for column in others if column.kind == "text" and not names_time(column.name)]
    numbers = [
        column for column in others[:3] if column.kind == "number" and others[-1] is not column
    ]
    for column in texts[:8] + numbers:
        names, series = _series(column)
        full = len(slots) >= _LEAST_FILLED * len(names) * len(times)
        if 1 < len(names) <= _MOST_SERIES and full:
            cells = len(np.unique(slots * len(names) + series))
            if cells >= 0.99 * len(slots):
                return column
    return None


def _taking_turns(others: list[Column], stamps: Stamps) -> Column | None:
    """Sensors with clocks of their own: a row is far more like its sensor's last than any other."""
    numbers = [column.numbers for column in others if column.kind == "number"][-8:]
    texts = [column for column in others if column.kind == "text"][:8]
    if not numbers or not texts or len(stamps.seconds) < 40:
        return None
    rows = np.argsort(stamps.seconds, kind="stable") if stamps.dated else np.arange(len(numbers[0]))
    rows = rows[:5000]
    values = np.array([column[rows] for column in numbers])
    for column in texts:
        names, series = _series(replace(column, cells=[column.cells[row] for row in rows]))
        turns = np.diff(series) != 0
        if "(blank)" in names or not len(names) <= min(30, len(rows) / 10) or turns.mean() < 0.1:
            continue
        order = np.argsort(series, kind="stable")
        own = np.append(False, turns)[order][1:] & (np.diff(series[order]) == 0)
        with np.errstate(all="ignore"):
            across = np.abs(np.diff(values)[:, turns])
            within = np.abs(np.diff(values[:, order])[:, own])
        closer = [
            3 * np.median(a[np.isfinite(a)]) < np.median(b[np.isfinite(b)])
            for a, b in zip(within, across, strict=True)
            if np.isfinite(a).any() and np.isfinite(b).any() and np.ptp(a[np.isfinite(a)])
        ]
        if 2 * sum(closer) > len(closer):
            return column
    return None


def widened(
    group: Column, values: Floats, names: list[str], stamps: Stamps, reading: Reading
) -> tuple[Floats, list[str], Stamps]:
    """One channel for each series and column, on one time axis."""
    known = np.isfinite(stamps.seconds)
    times, slots = np.unique(stamps.seconds[known], return_inverse=True)
    labels, series = _series(group)
    limits.check_shape(reading.name, len(labels) * len(names), len(times))
    wide = np.full((len(labels), len(names), len(times)), np.nan)
    wide[series[known], :, slots] = values[:, known].T
    text = f"The rows hold {len(labels)} series, told apart by {quoted(group.title)}."
    if lost := len(slots) - len(np.unique(slots * len(labels) + series[known])):
        text += f" Where a series repeats a time ({lost:,} rows), its last row counts."
    pace = np.unique(slots[series[known] == np.bincount(series[known]).argmax()])
    turns = int(np.count_nonzero(np.diff(series[known][np.argsort(slots)])))
    if apart := len(slots) < min(1.3 * len(times), 10 * turns):
        text += " Their times differ, so they were interpolated to those of the one with most rows."
        wide = np.array([[_at(times[pace], times, row) for row in rows] for rows in wide])
        times = times[pace]
    reading.guess("group", group.title, text, doubtful=group.kind == "number" or apart)
    titles = [f"{label} {name}" if len(names) > 1 else label for label in labels for name in names]
    channels = wide.reshape(len(titles), -1)
    used = ~np.isnan(channels).all(axis=1)
    titles = [title for title, keep in zip(titles, used, strict=True) if keep]
    return channels[used], titles, replace(stamps, seconds=times)


def align_to_clock(channels: list[Column], clock: Column, table: Table, reading: Reading) -> None:
    """Where each sensor has a time column of its own before it, move its values to the clock's."""
    times, moved = None, []
    for column in table.columns if clock.kind == "number" else ():
        if column in channels and times is not None:
            column.numbers = _at(clock.numbers, times, column.numbers[: len(times)])
            moved.append(column.title)
        elif column not in channels and column.kind == "number":
            times = _own_times(column, clock)
    if moved:
        reading.note(f"Interpolated from their own times to the finest: {listed(moved, 3)}.")


def _own_times(column: Column, clock: Column) -> Floats | None:
    """The times of a slower sensor, whose shorter column is padded with zeros or with nothing."""
    alike = words_of(column.name) == words_of(clock.name) or names_time(column.name)
    if not alike or time_unit_in(column.name) != time_unit_in(clock.name):
        return None
    count = 1 + np.argmin(np.append(np.diff(column.numbers) > 0, False))
    times, padding = column.numbers[:count], column.numbers[count:]
    if count < 3 or not len(padding) or np.nan_to_num(padding).any():
        return None
    inside = (times >= np.nanmin(clock.numbers)) & (times <= np.nanmax(clock.numbers))
    apart = np.abs(times - clock.numbers[:count]).max() > np.diff(times).max()
    return times if apart and inside.mean() > 0.5 else None


def _at(wanted: Floats, times: Floats, values: Floats) -> Floats:
    """A series at other times. Beyond its ends and where it stops for long, it has gaps."""
    times, values = times[np.isfinite(values)], values[np.isfinite(values)]
    if len(times) < 2:
        return np.full(len(wanted), np.nan)
    steps = np.diff(times)
    step = steps[np.clip(np.searchsorted(times, wanted) - 1, 0, len(steps) - 1)]
    between = np.interp(wanted, times, values, left=np.nan, right=np.nan)
    return np.where((step <= 10 * np.median(steps)) | np.isin(wanted, times), between, np.nan)


def _series(column: Column) -> tuple[list[str], NDArray[np.intp]]:
    """The names of the series, and the one that each row belongs to."""
    if column.kind == "number":
        numbers, series = np.unique(column.numbers, return_inverse=True)
        return [f"{column.title} {number:g}" for number in numbers], series
    codes: dict[str, int] = {}
    series = np.array(
        [codes.setdefault(cell.strip(), len(codes)) for cell in column.cells], dtype=np.intp
    )
    return [name or "(blank)" for name in codes], series
