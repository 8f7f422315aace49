"""The times and frequencies of a label as they are dragged, typed and shown."""

from __future__ import annotations

from lama import ParameterError, Recording
from lama.labels import Label
from lama.labels.formats.columns import cells
from lama.labels.formats.columns.dates import placed_dates

__all__ = ["drawn_span", "exact_text", "frequency_band", "typed_frequency", "typed_time"]


def drawn_span(
    recording: Recording, start: float | None, end: float | None, label: Label | None = None
) -> tuple[float, float]:
    """Where a drag puts an interval: inside the recording, and on frames unless it is sound.

    With `label`, a bound that is None stays as it is, and giving both moves it at its length.
    """
    if label and start is not None and end is not None:
        length = label.end - label.start
        start = _snapped(recording, min(start, recording.duration - length))
        return start, round(start + length, 9)
    kept = label or Label(0, 0)
    start = kept.start if start is None else _snapped(recording, start)
    end = kept.end if end is None else _snapped(recording, end)
    start, end = min(start, end), max(start, end)
    if start == end:
        first = min(recording.frame_span(start, end)[0], recording.frames - 1)
        start, end = (round(time, 9) for time in recording.time_span(first, 1))
    return start, end


def typed_time(recording: Recording, text: str) -> float:
    """Own time from a number, a clock reading such as 1:02.5, or a date."""
    text, origin = text.strip(), recording.origin
    time = cells.to_number(text.removesuffix("s").strip(), cells.decimal_mark([text]))
    if recording.rate is None and text.replace(",", "").isdecimal():
        time = float(text.replace(",", ""))
    if origin and cells.is_date(text):
        time = placed_dates([text], recording)[0].get(text)
    if time is None or (origin and cells.is_clock(text)):
        example = exact_text(recording, _snapped(recording, round(recording.duration / 2, 1)))
        raise ParameterError(f"“{text}” is not a time. Write it like {example}.")
    # The end of the recording is shown rounded, and may be typed so.
    if not 0 <= time <= recording.duration + 1e-6:
        first, last = exact_text(recording, 0), exact_text(recording, recording.duration)
        raise ParameterError(f"{text} is outside the recording, which runs from {first} to {last}.")
    return min(time, recording.duration)


def exact_text(recording: Recording, time: float) -> str:
    """A time to the microsecond, as `typed_time` reads it."""
    if recording.origin and 0 <= time <= recording.duration and (date := recording.to_date(time)):
        text = date.replace(tzinfo=None).isoformat(" ")
        return text.rstrip("0") if date.microsecond else text.removesuffix(" 00:00:00")
    return cells.number_text(round(time, 6)).removesuffix(".0")


def frequency_band(
    recording: Recording, low: float | None, high: float | None
) -> tuple[float, float]:
    """Bounds in Hz, within what the sound holds. One that is None reaches that limit."""
    if recording.sound is None:
        raise ParameterError("Only a label of a sound has frequencies.")
    limit = recording.sound.sample_rate / 2
    low, high = max(low or 0.0, 0.0), limit if high is None else min(high, limit)
    if not low < high:
        raise ParameterError(f"The low frequency must lie below the high one, {high:,.0f} Hz.")
    return low, high


def typed_frequency(text: str) -> float:
    """Hz from a number, which may end in Hz or kHz."""
    number = text.strip().lower().removesuffix("hz").strip()
    factor = 1000 if number.endswith("k") else 1
    number = number.removesuffix("k").strip()
    hertz = cells.to_number(number, cells.decimal_mark([number]))
    if hertz is None:
        raise ParameterError(f"“{text}” is not a frequency. Write it like 2500 or 2.5 kHz.")
    return hertz * factor


def _snapped(recording: Recording, time: float) -> float:
    time = min(max(time, 0.0), recording.duration)
    if not recording.sound:
        time = float(recording.to_time(recording.frame_span(time, time)[0]))
    return round(time, 9)
