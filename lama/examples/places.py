"""Recordings and places as callers give them."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from numbers import Integral
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from lama.engine.examples.track import Spans, as_spans
from lama.errors import ParameterError
from lama.labels.label import Label
from lama.recording import Recording
from lama.request import as_recording

Source = Recording | Path
Band = tuple[float, float]
Places = Iterable[Any] | Mapping[int, Iterable[Any]]


def is_several(data: Any) -> bool:
    """Whether this is a list of recordings, and not the rows of one."""
    return isinstance(data, list | tuple) and any(
        isinstance(each, Recording | str | PathLike) or getattr(each, "ndim", 0) == 2
        for each in data
    )


def as_source(data: Any) -> Source:
    """A recording, or the path of one that is yet to be read."""
    return Path(data).expanduser() if isinstance(data, str | PathLike) else as_recording(data)


def by_recording(name: str, places: Places, count: int) -> dict[int, list[Any]]:
    """The places in each of `count` recordings. One that names no recording is in the first."""
    if isinstance(places, Mapping):
        pairs = [(index, place) for index, own in places.items() for place in own]
    else:
        pairs = [(getattr(place, "recording", 0), place) for place in places]
    grouped: dict[int, list[Any]] = {}
    for index, place in pairs:
        if not (isinstance(index, Integral) and 0 <= int(index) < count):
            raise ParameterError(f"{name} names recording {index!r}; give 0 to {count - 1}.")
        grouped.setdefault(int(index), []).append(place)
    return grouped


def frame_spans(name: str, places: Iterable[Any], recording: Recording) -> Spans:
    """Fractional frames, inside the recording, of labels, matches and pairs (first, stop)."""
    spans = as_spans([_frames(name, place, recording) for place in places])
    return spans.clip(0, recording.frames)


def band_of(places: Iterable[Any]) -> Band | None:
    """The frequencies that the places cover, if each is a label with such bounds."""
    bounds = [(getattr(it, "low_hz", None), getattr(it, "high_hz", None)) for it in places]
    known = [(low, high) for low, high in bounds if low is not None and high is not None]
    known = [(max(low, 0), high) for low, high in known if high > max(low, 0)]
    if not known or len(known) < len(bounds):
        return None
    return min(low for low, _ in known), max(high for _, high in known)


def checked_band(band: Sequence[float]) -> Band:
    try:
        low, high = map(float, band)
        if 0 <= low < high < math.inf:
            return low, high
    except (TypeError, ValueError):
        pass
    raise ParameterError(f"band is {band!r}; give frequencies in Hz as (low, high).")


def _frames(name: str, place: Any, recording: Recording) -> tuple[float, float]:
    if isinstance(place, Label):
        first, stop = recording.to_frames([place.start, place.end])
    elif getattr(place, "end_time", None) is not None:
        first, stop = recording.to_frames([place.start_time, place.end_time])
    elif hasattr(place, "start") and hasattr(place, "stop"):
        first, stop = place.start, place.stop
    else:
        try:
            first, stop = map(float, place)
        except (TypeError, ValueError, OverflowError):
            first = stop = math.nan
    if not -math.inf < first <= stop < math.inf:
        raise ParameterError(f"{name} holds {place!r}; give frames as (first, stop), or a Label.")
    # Only a sound can be read again between its frames.
    return (first, stop) if recording.sound else (np.rint(first), np.rint(stop))
