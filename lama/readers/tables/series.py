"""Long tables, where a column says which series a row belongs to, turned into a channel each."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from lama.errors import ParameterError
from lama.readers import limits
from lama.readers.reading import Reading, quoted
from lama.readers.tables.table import Column, Floats, Stamps, Table
from lama.readers.tables.vocabulary import names_time

_MOST_SERIES = 1000
_LEAST_FILLED = 0.6


def find_group(
    table: Table, others: list[Column], stamps: Stamps | None, reading: Reading
) -> Column | None:
    """The column, among `others`, whose values tell apart the rows that share a time."""
    if wanted := reading.options.get("group"):
        if [word.lower() for word in wanted] == ["none"]:
            return None
        if stamps is None:
            raise ParameterError("group needs a time column, to line the series up.")
        return table.named(wanted, "group")[0]
    if stamps is None or (np.diff(stamps.seconds) > 0).all():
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


def widened(
    group: Column, values: Floats, names: list[str], stamps: Stamps, reading: Reading
) -> tuple[Floats, list[str], Stamps]:
    """One channel for each series and column, over all the times that occur."""
    known = np.isfinite(stamps.seconds)
    times, slots = np.unique(stamps.seconds[known], return_inverse=True)
    labels, series = _series(group)
    limits.check_shape(reading.name, len(labels) * len(names), len(times))
    wide = np.full((len(labels), len(names), len(times)), np.nan)
    wide[series[known], :, slots] = values[:, known].T
    text = f"The rows hold {len(labels)} series, told apart by {quoted(group.title)}."
    if lost := len(slots) - len(np.unique(slots * len(labels) + series[known])):
        text += f" Where a series repeats a time ({lost:,} rows), its last row counts."
    reading.guess("group", group.title, text, doubtful=group.kind == "number")
    titles = [f"{label} {name}" if len(names) > 1 else label for label in labels for name in names]
    channels = wide.reshape(len(titles), -1)
    used = ~np.isnan(channels).all(axis=1)
    titles = [title for title, keep in zip(titles, used, strict=True) if keep]
    return channels[used], titles, replace(stamps, seconds=times)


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
