"""The dates of a label file, on a recording's time axis."""

from __future__ import annotations

import math
from collections.abc import Iterable
from datetime import UTC, datetime, timedelta
from typing import TYPE_CHECKING

from lama.errors import ReadError
from lama.text.dates import Stamps, parse_dates

if TYPE_CHECKING:
    from lama.recording import Recording

_ORDERS = {"dmy": "day", "mdy": "month", "ymd": "year"}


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
