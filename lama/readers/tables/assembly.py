"""From a table's columns to a recording: which are channels, and over what time."""

import re
from dataclasses import replace
from datetime import datetime

import numpy as np

from lama.readers import limits
from lama.readers.gaps import blank_markers
from lama.readers.motion.kinematics import vertical_axis
from lama.readers.reading import Reading, counted, listed, quoted, unique_names
from lama.readers.tables.series import align_to_clock, find_group, name_unnamed_keys, widened
from lama.readers.tables.states import read_states
from lama.readers.tables.table import Column, Floats, Table
from lama.readers.tables.time.axis import axis_from_counter, axis_from_times, resampled
from lama.readers.tables.time.clocks import Clock
from lama.readers.tables.time.columns import find_time
from lama.readers.tables.time.counters import sampled_times
from lama.readers.tables.time.roles import is_remark
from lama.readers.tables.vocabulary import words_of
from lama.recording import Motion, Recording
from lama.text.dates import DAY, Stamps, date_of

_CONFIDENCE = re.compile(r"(likelihood| score| visibility| confidence)$")
# Elapsed time that starts later than this is a device's uptime.
_LATEST_FIRST_ROW = 3600


def assemble(table: Table, reading: Reading) -> Recording:
    """The recording that a table holds."""
    if not len(table.places):
        raise reading.error("it holds no rows; save or export it again.")
    for column in table.columns:
        column.numbers[np.isinf(column.numbers)] = np.nan
    read_states(table.columns, reading)
    name_unnamed_keys(table, reading)
    time = find_time(table, reading)
    # The rows' times or, in a table without any, the numbers of their frames.
    stamps = time.clock.stamps if time.clock else None
    frames = Stamps(time.counter.numbers, dated=False) if time.counter else None
    in_use = list(time.clock.columns) if time.clock else []
    if group := find_group(table, time, stamps or frames, reading):
        in_use += group.columns
    channels = _channels(table, time.reasons, in_use, reading)
    limits.check_shape(reading.name, len(channels), len(table.places))
    _report_unreadable(channels, table, reading)
    if time.clock and len(time.clock.columns) == 1:
        align_to_clock(channels, time.clock.columns[0], table, reading)
    values = np.array([column.numbers for column in channels])
    blank_markers(values, reading)
    names = [column.name or str(index) for index, column in enumerate(channels)]
    if group and stamps:
        values, names, stamps = widened(group, values, names, stamps, reading, timed=True)
    elif group and frames:
        values, names, frames = widened(group, values, names, frames, reading, timed=False)
    elif stamps and frames and table.rate and "pause" not in reading.options:
        stamps = sampled_times(stamps, frames.seconds, table.rate, reading) or stamps

    reading.report(0.95)
    if stamps:
        axis = axis_from_times(stamps, table.rate, reading)
    else:
        counter = frames.seconds if frames else None
        axis = axis_from_counter(counter, values.shape[1], table.rate, reading)
    if table.start and axis.rate and not axis.origin:
        axis = replace(axis, origin=_origin(table.start, time.clock, reading))
    if not np.array_equal(axis.rows, np.arange(values.shape[1])):
        values = np.take(values, axis.rows, axis=1)
    if reading.options.get("steps") == "even":
        values, axis = resampled(values, axis, reading)
    unique = unique_names(names)
    if renamed := [
        new for new, old in zip(unique, names, strict=True) if new.startswith(f"{old} (")
    ]:
        reading.note(f"Some names occur twice, so they were numbered: {listed(renamed, 3)}.")
    return Recording(
        values,
        unique,
        axis.rate,
        times=axis.times,
        origin=axis.origin,
        pauses=axis.pauses,
        motion=_markers(values, unique) if table.spatial else None,
    )


def _origin(start: Stamps, clock: Clock | None, reading: Reading) -> datetime | None:
    """The date of the first row, in a table whose start is stated above it."""
    seconds = float(start.seconds[0])
    first = float(clock.stamps.seconds[0]) if clock else 0.0
    if clock and clock.columns[0].kind == "date" and abs(first - seconds % DAY) < first:
        seconds += first - seconds % DAY  # a time of day, nearer to the start than to zero
    elif 0 <= first <= _LATEST_FIRST_ROW:
        seconds += first
    reading.note("The start is the one that is stated above the table.")
    return date_of(seconds, start.zone)


def _channels(
    table: Table, reasons: dict[Column, str], in_use: list[Column], reading: Reading
) -> list[Column]:
    """The columns that become channels. Each of the others is reported with its reason."""
    kept = table.named(reading.options.get("keep", ()), "keep")
    dropped = table.named(reading.options.get("drop", ()), "drop")
    channels: list[Column] = []
    left_out: dict[str, list[Column]] = {}
    for column in table.columns:
        if column in dropped:
            reason = "as asked"
        elif column in kept and column.kind == "number":
            reason = ""
        elif column in in_use:
            continue
        else:
            reason = reasons.get(column) or _unfit(column, table)
        if not reason:
            channels.append(column)
        elif column.name or reason != "empty":
            left_out.setdefault(reason, []).append(column)
    for reason, columns in left_out.items():
        reading.note(f"Left out ({reason}): {listed(column.title for column in columns)}.")
    if not channels:
        found = "; ".join(
            f"{listed((c.title for c in columns), 3)} ({why})" for why, columns in left_out.items()
        )
        raise reading.error(
            f"it has no column of numbers to search, only {found or 'time'}. "
            "Check the separator, or name a column to keep."
        )
    unused = [c for columns in left_out.values() for c in columns if c.kind == "number"]
    spare = [c.title for c in [*kept, *unused] if c not in dropped and np.isfinite(c.numbers).any()]
    reading.guess("keep", [column.title for column in kept], "", choices=spare)
    offered = [column.title for column in table.columns if column in channels or column in dropped]
    reading.guess("drop", [column.title for column in dropped], "", choices=offered)
    return channels


def _unfit(column: Column, table: Table) -> str:
    if column.kind != "number":
        return "text"
    if not np.isfinite(column.numbers).any():
        return "empty"
    if is_remark(column):
        return "settings"
    # Pose trackers follow each point's x and y with their confidence in it.
    beside = table.columns[max(column.position - 1, 0) : column.position + 2]
    tracked = any(words_of(other.name)[-1:] in (("y",), ("z",)) for other in beside)
    tracked |= words_of(column.name)[:1] in (("instance",), ("tracking",))
    if tracked and _CONFIDENCE.search(" ".join(words_of(column.name))):
        return "a tracker's confidence"
    return ""


def _report_unreadable(channels: list[Column], table: Table, reading: Reading) -> None:
    cells = [(row, text, c) for c in channels for row, text in c.unreadable.items() if text]
    if cells:
        row, text, column = min(cells, key=lambda cell: cell[0])
        count = sum(len(column.unreadable) for column in channels)
        words = list(dict.fromkeys(text for _, text, _ in cells))
        remark = (
            f"{counted(count, 'cell')} without a number became {'gaps' if count > 1 else 'a gap'}, "
            f"such as {quoted(text)} in {quoted(column.title)} at {table.place(row)}."
        )
        # One word throughout is a marker. Anything with digits may be a value that was lost.
        if any(map(str.isdigit, "".join(words))):
            reading.doubt("decimal", remark)
        else:
            reading.note(remark)


def _markers(values: Floats, names: tuple[str, ...]) -> Motion | None:
    """The points among the channels, so that a table of markers can be played."""
    row_of = {name: row for row, name in enumerate(names)}
    points = [name[:-2] for name in names if name.endswith("_x") and "Rotation" not in name]
    points = [point for point in points if {f"{point}_y", f"{point}_z"} <= row_of.keys()]
    if not points:
        return None
    rows = [[row_of[f"{point}_{axis}"] for axis in "xyz"] for point in points]
    positions = values[rows].transpose(2, 0, 1).copy()
    positions[~(np.abs(positions) < 1e30).all(axis=2)] = np.nan
    return Motion(
        tuple(points), (-1,) * len(points), positions, vertical_axis(points, positions, 2)
    )
