"""Recordings from what a program already holds: arrays, and pandas, Arrow and Polars tables.

Nothing is guessed here. Every numeric column is a channel and every row a frame, in its place, so
that a result's frames index the caller's own data.
"""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lama.errors import ParameterError
from lama.readers.reading import Reading
from lama.readers.tables.time.axis import axis_from_times
from lama.recording import Recording
from lama.text.dates import Stamps

__all__ = ["as_recording", "has_names"]


def as_recording(data: Any) -> Recording:
    """A Recording as it is, a table's numeric columns, or an array (channels, frames).

    A table's time axis is its index of dates or time spans, or else its first such column.
    """
    if isinstance(data, Recording):
        return data
    if isinstance(data, str) or hasattr(data, "__fspath__"):
        raise ParameterError("Expected a recording, not a path; open the file with lama.load.")
    if _is_pandas(data):
        return _timed(_from_pandas(data), _pandas_stamps(data))
    if _is_arrow(data):
        return _from_arrow(data)
    return _from_array(data)


def has_names(data: Any) -> bool:
    """Whether the channels have names of their own, rather than numbers."""
    return isinstance(data, Recording) or hasattr(data, "select_dtypes") or _is_arrow(data)


def _is_pandas(data: Any) -> bool:
    return hasattr(data, "iloc") and hasattr(data, "index")


def _is_arrow(data: Any) -> bool:
    """Arrow's tables and batches, and whatever else offers itself as one, as Polars does."""
    return hasattr(data, "__arrow_c_stream__") and hasattr(data, "schema")


def _from_array(data: Any, names: tuple[str, ...] = ()) -> Recording:
    try:
        if np.iscomplexobj(data):
            raise TypeError("they are complex")
        values = np.atleast_2d(np.ma.filled(np.ma.asarray(data, dtype=np.float64), np.nan))
    except (TypeError, ValueError) as error:
        raise ParameterError(f"The data must be real numbers ({error}).") from error
    if values.ndim != 2 or values.size == 0:
        raise ParameterError(
            f"The data has shape {values.shape}; give numbers of shape (channels, frames)."
        )
    return Recording(values, names or tuple(map(str, range(len(values)))))


def _from_pandas(data: Any) -> Recording:
    if data.ndim == 1:
        return _from_array(data)
    # To pandas, a time span is a number.
    numeric = data.select_dtypes(["number", "bool"], exclude="timedelta")
    values = numeric.to_numpy(dtype=np.float64, na_value=np.nan).T
    return _from_array(values, tuple(map(str, numeric.columns)))


def _pandas_stamps(data: Any) -> Stamps | None:
    import pandas as pd

    index = data.index.to_timestamp() if isinstance(data.index, pd.PeriodIndex) else data.index
    columns = (column for _, column in data.items()) if data.ndim == 2 else ()
    for times in (index, *columns):
        if times.dtype.kind == "m":
            return Stamps(_seconds(pd.TimedeltaIndex(times).to_numpy()), dated=False)
        if times.dtype.kind == "M":
            dates = pd.DatetimeIndex(times)
            plain = dates.tz_convert(None) if dates.tz else dates
            return Stamps(_seconds(plain.to_numpy()), True, dates.tz)
    return None


def _seconds(times: NDArray[Any]) -> NDArray[np.float64]:
    return (times - np.zeros((), times.dtype)) / np.timedelta64(1, "s")


def _from_arrow(data: Any) -> Recording:
    import pyarrow as pa

    from lama.readers.tables.sources.arrow import arrow_column, holds_numbers, holds_times

    table, reading = pa.table(data), Reading(Path())
    pairs = list(zip(table.column_names, table.columns, strict=True))
    numeric = [arrow_column(*pair, reading) for pair in pairs if holds_numbers(pair[1].type)]
    clocks = (arrow_column(*pair, reading) for pair in pairs if holds_times(pair[1].type))
    recording = _from_array([c.numbers for c in numeric], tuple(c.name for c in numeric))
    return _timed(recording, next((clock.stamps for clock in clocks), None))


def _timed(recording: Recording, stamps: Stamps | None) -> Recording:
    if stamps is None or recording.frames < 2:
        return recording
    if not (np.diff(stamps.seconds) >= 0).all():
        note = "The times are out of order or partly missing, so time is counted in frames."
        return replace(recording, notes=(note,))
    reading = Reading(Path(recording.name))
    axis = axis_from_times(stamps, None, reading)
    return replace(
        recording,
        rate=axis.rate,
        times=axis.times,
        origin=axis.origin,
        pauses=axis.pauses,
        notes=tuple(reading.notes),
    )
