"""Several series in one table, put on one time axis: below each other, or side by side."""

from dataclasses import dataclass, replace
from itertools import chain, combinations, product

import numpy as np
from numpy.typing import NDArray

from lama.errors import ParameterError
from lama.readers import limits
from lama.readers.reading import Reading, listed, quoted
from lama.readers.tables.table import Column, Floats, Table
from lama.readers.tables.time.columns import TimeColumns
from lama.readers.tables.vocabulary import (
    names_frame,
    names_sensor,
    names_series,
    names_subframe,
    names_time,
    time_unit_in,
    words_of,
)
from lama.text.dates import Stamps

_MOST_SERIES = 1000
_LEAST_FILLED = 0.6


@dataclass(frozen=True, eq=False)
class Group:
    """The columns that say which series each row belongs to, and whether that is a guess."""

    columns: list[Column]
    doubtful: bool = False

    @property
    def title(self) -> str:
        """The value of the option `group`."""
        return ",".join(column.title for column in self.columns)

    def series(self) -> tuple[list[str], NDArray[np.intp]]:
        """The names of the series, and the one that each row belongs to."""
        names, series = _series(self.columns[0])
        for column in self.columns[1:]:
            inner, codes = _series(column)
            pairs, series = np.unique(series * len(inner) + codes, return_inverse=True)
            names = [f"{names[pair // len(inner)]} {inner[pair % len(inner)]}" for pair in pairs]
        return names, series


def find_group(
    table: Table, time: TimeColumns, stamps: Stamps | None, reading: Reading
) -> Group | None:
    """What tells apart the series in a table whose rows have these times or frame numbers."""
    if wanted := reading.options.get("group"):
        if [word.lower() for word in wanted] == ["none"]:
            return None
        if stamps is None:
            raise ParameterError("group needs a column of times or frames, to line the series up.")
        return Group(table.named(wanted, "group"))
    if stamps is None or not (time.clock or (time.counter and names_frame(time.counter.name))):
        return None
    others = [column for column in table.columns if column not in time.reasons]
    if group := _named_keys(table, time, stamps):
        return group
    column = _sharing_times(others, stamps) or (time.clock and _taking_turns(others, stamps))
    if not column and not time.clock and _repeats_frames(table, stamps):
        text = "Frame numbers repeat, so the rows may hold several series; name their column."
        reading.guess("group", "none", text, doubtful=True)
    return Group([column], column.kind == "number") if column else None


def name_unnamed_keys(table: Table, reading: Reading) -> None:
    """Name the frame and the id that start the rows of a tracker's table without a header."""
    columns = table.columns[:3]
    if len(columns) < 3 or any(column.name or column.kind != "number" for column in columns):
        return
    frames, ids, values = (column.numbers[:5000] for column in columns)
    steps = np.diff(frames)
    if "group" in reading.options or (frames % 1).any() or (ids % 1).any() or (steps < 0).any():
        return
    if np.count_nonzero(steps) < 20 or np.mean(steps == 0) < 0.3:
        return
    order = np.argsort(ids, kind="stable")
    own = np.diff(ids[order]) == 0
    if own.mean() < 0.8 or not np.diff(frames[order])[own].all():
        return
    # Days and hours look the same, but there a value is most like that of the row before.
    if 3 * np.median(np.abs(np.diff(values[order])[own])) < np.median(np.abs(np.diff(values))):
        columns[0].name, columns[1].name = "frame", "id"
        text = "The first two columns were taken as a tracker's frame and id."
        reading.guess("group", "id", text, doubtful=True)


def _repeats_frames(table: Table, frames: Stamps) -> bool:
    divided = any(names_subframe(column.name) for column in table.columns)
    return not divided and np.mean(np.diff(frames.seconds) == 0) > 0.3


def _named_keys(table: Table, time: TimeColumns, stamps: Stamps) -> Group | None:
    """Columns such as track or sensor, in any place, if their series run side by side."""
    by_frame = time.counter is not None and names_frame(time.counter.name)
    keys = [
        column
        for column in table.columns
        if names_series(column.name, numbered=column.kind == "number")
        or (by_frame and words_of(column.name) == ("id",))
        if column.kind == "text" or (column.kind == "number" and not (column.numbers % 1 > 0).any())
    ][:4]
    if not keys:
        return None
    times, slots = np.unique(stamps.seconds, return_inverse=True)
    if len(times) > 0.9 * len(slots):
        keys = [key for key in keys if key.kind == "text" and names_sensor(key.name)]
    order = np.argsort(slots, kind="stable")
    # A second key, such as the hand that a landmark belongs to, may have any name.
    texts = [column for column in table.columns if column.kind == "text" and column not in keys]
    pairs = chain(combinations(keys, 2), product(texts[:3], keys if by_frame else ()))
    for columns in chain(combinations(keys, 1), pairs):
        names, series = (group := Group(list(columns))).series()
        if not 1 < len(names) <= min(_MOST_SERIES, len(slots) / 4) or len(times) < 4:
            continue
        own = len(np.unique(slots * len(names) + series)) >= 0.99 * len(slots)
        turns = np.count_nonzero(np.diff(series[order]))
        if own and turns > max(len(slots) / 20, 2 * len(names)):
            return group
    return None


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
    group: Group, values: Floats, names: list[str], stamps: Stamps, reading: Reading, *, timed: bool
) -> tuple[Floats, list[str], Stamps]:
    """One channel for each series and column, over the times or, unless `timed`, the frames."""
    known = np.isfinite(stamps.seconds)
    times = np.unique(stamps.seconds[known])
    if not timed and np.ptp(times) < 1.5 * len(times):
        times = np.union1d(times, np.arange(times[0], times[-1]))  # frames in which none was seen
    slots = np.searchsorted(times, stamps.seconds[known])
    labels, series = group.series()
    limits.check_shape(reading.name, len(labels) * len(names), len(times))
    wide = np.full((len(labels), len(names), len(times)), np.nan)
    wide[series[known], :, slots] = values[:, known].T
    text = f"The rows hold {len(labels)} series, told apart by {quoted(group.title)}."
    if lost := len(slots) - len(np.unique(slots * len(labels) + series[known])):
        text += f" Where a series repeats a time ({lost:,} rows), its last row counts."
    pace = np.unique(slots[series[known] == np.bincount(series[known]).argmax()])
    turns = int(np.count_nonzero(np.diff(series[known][np.argsort(slots)])))
    if apart := timed and len(slots) < min(1.3 * len(times), 10 * turns):
        text += " Their times differ, so they were interpolated to those of the one with most rows."
        wide = np.array([[_at(times[pace], times, row) for row in rows] for rows in wide])
        times = times[pace]
    reading.guess("group", group.title, text, doubtful=group.doubtful or apart)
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
    if np.isin(values, (0, 1)).all():
        # A switch is logged when it changes, and stays as it is until then.
        last = np.searchsorted(times, wanted, side="right") - 1
        return np.where(last < 0, np.nan, values[last])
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
