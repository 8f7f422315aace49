"""Times, lengths and counts in the user's words."""

from __future__ import annotations

from lama import Recording

__all__ = ["count_text", "duration_text", "length_text", "span_text", "time_text", "time_unit"]

_DAY = 86_400.0
_UNITS = ((3 * _DAY, _DAY, "days"), (7200.0, 3600.0, "h"), (180.0, 60.0, "min"), (0.1, 1.0, "s"))


def time_unit(seconds: float) -> tuple[float, str]:
    """The unit that suits a duration: its size in seconds, and its name."""
    return next(((size, name) for least, size, name in _UNITS if seconds >= least), (1e-3, "ms"))


def duration_text(seconds: float) -> str:
    """Such as "5.2 s", "12 min" or "30 days"."""
    size, name = time_unit(seconds)
    value = seconds / size
    digits = 0 if value >= 100 else 1 if value >= 1 else 2
    return f"{round(value, digits):,g} {name}"


def length_text(recording: Recording, frames: float) -> str:
    """A number of frames as a duration, where the rate is known."""
    if recording.rate is None:
        return count_text(round(frames), "frame")
    return duration_text(frames / recording.rate)


def time_text(recording: Recording, time: float) -> str:
    """A place in the recording: a date, a clock reading or a frame number."""
    if recording.rate is None:
        return f"{time:,.0f}"
    if date := recording.to_date(time):
        step = 1 / recording.rate
        if step >= _DAY * 0.9:
            return f"{date:%Y-%m-%d}"
        if step >= 60:
            return f"{date:%Y-%m-%d %H:%M}"
        day = f"{date:%Y-%m-%d} " if recording.duration > _DAY else ""
        return f"{day}{date:%H:%M:%S}" + (f".{date.microsecond // 10_000:02d}" if step < 1 else "")
    minutes, hundredths = divmod(round(time * 100), 6000)
    clock = f"{minutes // 60}:{minutes % 60:02d}" if minutes >= 60 else str(minutes)
    return f"{clock}:{hundredths / 100:05.2f}"


def span_text(recording: Recording, start: float, end: float) -> str:
    """From one place to another."""
    return f"{time_text(recording, start)} – {time_text(recording, end)}"


def count_text(count: int, noun: str) -> str:
    """Such as "1 channel" or "1,200 frames"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
