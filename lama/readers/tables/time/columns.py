"""Which of a table's columns give its time axis, with the user's choices applied."""

from dataclasses import dataclass

import numpy as np

from lama.errors import ParameterError
from lama.readers.reading import Reading, quoted
from lama.readers.tables import vocabulary
from lama.readers.tables.table import Column, Table
from lama.readers.tables.time.clocks import Clock, best_clock
from lama.readers.tables.time.roles import (
    could_order_rows,
    counts_rows,
    date_parts,
    holds_time,
    is_index,
    repeats_clock,
)
from lama.readers.tables.time.units import UNIT_NAMES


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
    parts = date_parts(free)
    rest = [column for column in free if column not in parts.values()]
    index = [column for column in rest if is_index(column, table)]
    timed = [column for column in rest if column not in index and holds_time(column, table)]
    counters = [column for column in rest if column not in timed and counts_rows(column)]
    reasons = dict.fromkeys(index + counters, "a counter")
    reasons |= dict.fromkeys([*timed, *parts.values()], "time")

    if named:
        parts = date_parts(named)
        timed = [column for column in named if column not in parts.values()]
        reasons |= dict.fromkeys(named, "time")
    if reading.options.get("time_unit") == "frames":
        counters, no_time = [c for c in timed if c.kind == "number"] + counters, True
    clock = None if no_time else best_clock(timed, parts, table, reading, bool(named))
    if clock and not (named or clock.stamps.dated or could_order_rows(clock.stamps.seconds)):
        for column in clock.columns:
            del reasons[column]
        text = f"{quoted(clock.columns[0].title)} is in no order, so it was not taken as the time."
        reading.guess("time", "none", text, doubtful=True)
        clock = None
    if named and not no_time and clock is None:
        raise ParameterError(f"time: {quoted(named[0].title)} holds no times that move on.")
    if clock:
        _check_cells(clock, table, reading)
        copies = (c for c in rest if c not in reasons and repeats_clock(c, clock.stamps.seconds))
        reasons |= dict.fromkeys(copies, "time")
    _report(clock, table, reading)
    counters = [column for column in counters if not vocabulary.names_subframe(column.name)]
    counter = next(iter(sorted(counters, key=lambda c: not vocabulary.names_frame(c.name))), None)
    return TimeColumns(clock, counter, reasons)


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
