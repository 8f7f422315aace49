"""The dates of a label file, on a recording's time axis."""

from __future__ import annotations

import math
from collections.abc import Iterable
from datetime import UTC, datetime, timedelta
from typing import TYPE_CHECKING

from lama.errors import ReadError
from lama.labels.formats.columns.cells import to_number
from lama.text.dates import Stamps, parse_dates

if TYPE_CHECKING:
    from lama.recording import Recording

_ORDERS = {"dmy": "day", "mdy": "month", "ymd": "year"}
_COUNTS = (
    (datetime(1899, 12, 30), 86400, "a spreadsheet's day numbers"),
    (datetime(1970, 1, 1, tzinfo=UTC), 1, "seconds since 1970"),
    (datetime(1970, 1, 1, tzinfo=UTC), 1e-3, "milliseconds since 1970"),
)


def placed_dates(cells: Iterable[str], recording: Recording) -> tuple[dict[str, float], list[str]]:
    """The own time of each cell that holds a valid date, and notes. The recording has dates.

    01/02/2024 is read in the order that alone puts the labels on the recording, or else in that of
    the recording's own dates.
    """
    texts = list(dict.fromkeys(cells))
    dates = parse_dates(texts)
    if not dates.rivals:
        return _own_times(texts, dates.stamps, recording), []
    orders = [order for order in (dates.order, *dates.rivals) if order]
    readings = {it: _own_times(texts, parse_dates(texts, it).stamps, recording) for it in orders}
    fitting = [
        order
        for order, times in readings.items()
        if all(0 <= time <= recording.duration for time in times.values())
    ]
    why = "as they then lie on the recording"
    if len(fitting) != 1:
        own = [guess.value for guess in recording.guesses if guess.option == "date_order"]
        fitting, why = [order for order in orders if order in own], "like those of the recording"
    if not fitting:
        raise ReadError(
            f"{texts[0]!r} could have the day or the month first; write dates as 2024-12-31"
        )
    return readings[fitting[0]], [f"Dates were read with the {_ORDERS[fitting[0]]} first, {why}."]


def counted_dates(
    cells: Iterable[str], mark: str, recording: Recording
) -> tuple[dict[str, float], list[str]]:
    """The same for numbers that count from a customary day, if all then lie on the recording."""
    numbers = {cell: to_number(cell, mark) for cell in cells if cell}
    counts = {cell: number for cell, number in numbers.items() if number is not None}
    for epoch, step, words in _COUNTS if len(counts) == len(numbers) > 0 else ():
        zero = recording.from_date(epoch) or 0.0
        times = {cell: round(zero + count * step, 4) for cell, count in counts.items()}
        # On a recording that begins in 1970, such a count and plain seconds cannot be told apart.
        if -zero > recording.duration and all(0 <= t <= recording.duration for t in times.values()):
            return times, [f"The times were taken as {words}, as they then lie on the recording."]
    return {}, []


def _own_times(texts: list[str], stamps: Stamps, recording: Recording) -> dict[str, float]:
    epoch = datetime(1970, 1, 1, tzinfo=UTC if stamps.zone else None)
    times = {}
    for text, seconds in zip(texts, stamps.seconds.tolist(), strict=True):
        if stamps.dated and math.isfinite(seconds):
            date = epoch + timedelta(seconds=seconds)
            time = recording.from_date(date.astimezone(stamps.zone) if stamps.zone else date)
            if time is not None:
                times[text] = time
    return times
