"""Channels, values and the one time axis. A recording's frames, seconds and dates convert here."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from functools import cached_property
from pathlib import Path
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from lama.errors import ParameterError

_HALF_DAY = 43200
_UNITS = (
    (365.25 * 86400, "year"),
    (86400, "day"),
    (3600, "h"),
    (60, "min"),
    (1, "s"),
    (1e-3, "ms"),
    (1e-6, "µs"),
    (1e-9, "ns"),
)


@dataclass(frozen=True)
class Sound:
    """The sound behind an audio recording. The samples stay on disk.

    `envelope` has shape (2, frames): the lowest and highest sample around each frame.
    `spectrogram` has shape (bands, frames) and runs from 0 to 255 over the loudest 80 dB; its
    bands are centred on `frequencies`, in Hz.
    """

    path: Path
    sample_rate: int
    samples: int
    tracks: int
    envelope: NDArray[np.float32] | None = field(default=None, compare=False, repr=False)
    spectrogram: NDArray[np.uint8] | None = field(default=None, compare=False, repr=False)
    frequencies: NDArray[np.float64] | None = field(default=None, compare=False, repr=False)

    @property
    def duration(self) -> float:
        """Seconds."""
        return self.samples / self.sample_rate


@dataclass(frozen=True, eq=False)
class Motion:
    """Joints or markers in space. The channels of joint `j` are named `j_x`, `j_y` and `j_z`.

    `positions` has shape (frames, joints, 3), in world coordinates, with NaN in gaps.
    `parents` gives each joint's parent, or -1 for a root and for every marker.
    `up` is the vertical axis: 0, 1 or 2.
    """

    joints: tuple[str, ...]
    parents: tuple[int, ...]
    positions: NDArray[np.floating]
    up: int = 1


@dataclass(frozen=True)
class Guess:
    """Something a reader decided, and the option of `lama.load` that overrides it.

    `text` is empty where there is nothing to remark. `choices` are other values that this file
    offers. A `doubtful` guess deserves a look; for `missing` and `bridge` it only suggests.
    """

    option: str
    value: Any
    text: str
    doubtful: bool = False
    choices: tuple[str, ...] = ()


@dataclass(frozen=True)
class Annotation:
    """A label that the recording's own file holds, in its own time. An instant has no length."""

    start: float
    end: float
    name: str


@dataclass(frozen=True, eq=False)
class Recording:
    """Named channels over one time axis.

    `values` has shape (channels, frames), with NaN where a value is missing. `rate` is in frames
    per second, or None when unknown; the recording's own time is then counted in frames.
    `times` gives each frame's seconds since the first, where steps are uneven. `origin` is the
    date of the first frame. `pauses` lists the frames that follow a pause in the recording.
    `options` are the arguments that `lama.load` was given, beside `path`. `annotations` are the
    labels that came with the file, such as the events in EDF+.
    """

    values: NDArray[np.float64]
    channels: tuple[str, ...]
    rate: float | None = None
    name: str = "recording"
    notes: tuple[str, ...] = ()
    times: NDArray[np.float64] | None = None
    origin: datetime | None = None
    pauses: tuple[int, ...] = ()
    sound: Sound | None = None
    motion: Motion | None = None
    guesses: tuple[Guess, ...] = ()
    path: Path | None = None
    options: Mapping[str, Any] = field(default_factory=dict)
    annotations: tuple[Annotation, ...] = field(default=(), repr=False)

    def __post_init__(self) -> None:
        if self.values.ndim != 2 or len(self.channels) != self.values.shape[0]:
            raise ParameterError(
                f"{len(self.channels)} channel names do not fit values of shape "
                f"{self.values.shape}; give an array of shape (channels, frames)."
            )

    @property
    def frames(self) -> int:
        """The number of frames."""
        return self.values.shape[1]

    @property
    def kind(self) -> Literal["audio", "motion", "table"]:
        """What the channels were made from."""
        return "audio" if self.sound else "motion" if self.motion else "table"

    @property
    def duration(self) -> float:
        """The end of the recording, in its own time."""
        return self.sound.duration if self.sound else float(self.to_time(self.frames))

    def to_time(self, frames: ArrayLike) -> NDArray[np.float64]:
        """Own time at these frame positions: seconds since the first frame, or frames."""
        position = np.asarray(frames, dtype=np.float64)
        rate = self.rate or 1.0
        if self.times is None:
            return position / rate
        inside = np.clip(position, 0, self.frames - 1)
        below = np.minimum(inside.astype(np.intp), max(self.frames - 2, 0))
        step = self.times[np.minimum(below + 1, self.frames - 1)] - self.times[below]
        return self.times[below] + (inside - below) * step + (position - inside) / rate

    def to_frames(self, times: ArrayLike) -> NDArray[np.float64]:
        """Frame positions, not rounded, at these own times. The inverse of `to_time`."""
        time = np.asarray(times, dtype=np.float64)
        rate = self.rate or 1.0
        if self.times is None:
            return time * rate
        inside = np.clip(time, self.times[0], self.times[-1])
        return np.interp(inside, self.times, np.arange(self.frames)) + (time - inside) * rate

    def time_span(self, start: int, length: int) -> tuple[float, float]:
        """Where `length` frames from `start` begin and end, in own time."""
        stop = start + length
        # The frame after a pause says nothing about when the one before it ended.
        if stop in self.pauses:
            end = float(self.to_time(stop - 1)) + 1 / (self.rate or 1.0)
        else:
            end = float(self.to_time(stop))
        return float(self.to_time(start)), min(end, self.duration)

    def frame_span(self, start: float, end: float) -> tuple[int, int]:
        """The frames [first, stop) nearest to an interval of own time, inside the recording."""
        first, stop = np.clip(np.rint(self.to_frames([start, end])), 0, self.frames)
        return int(first), int(stop)

    @cached_property
    def step(self) -> float:
        """Own time from one frame to the next. Where steps are uneven, their mean outside pauses.

        Five trading days take a week, so their step is 1.4 days, though `rate` says one a day.
        """
        if self.times is not None:
            paused = [pause - 1 for pause in self.pauses if 0 < pause < self.frames]
            steps = np.delete(np.diff(self.times), paused)
            if steps.any():
                return float(steps.mean())
        return 1 / (self.rate or 1.0)

    def duration_of(self, length: float, starts: Sequence[int] = ()) -> float:
        """How long `length` frames last in own time: typically from these starts, or anywhere."""
        if self.times is None:
            return length / (self.rate or 1.0)
        spans = [self.time_span(start, round(length)) for start in starts]
        return float(np.median(np.diff(spans))) if spans else length * self.step

    def length_of(self, duration: float) -> float:
        """How many frames, not rounded, last this long. The inverse of `duration_of`."""
        return duration * (self.rate or 1.0) if self.times is None else duration / self.step

    def from_date(self, date: datetime) -> float | None:
        """The own time at this date, or None if the recording has no dates.

        Where only one of the two has a time zone, both are taken to share it.
        """
        if self.origin is None:
            return None
        if date.tzinfo is None or self.origin.tzinfo is None:
            date = date.replace(tzinfo=self.origin.tzinfo)
        return (date - self.origin).total_seconds()

    def to_date(self, time: float) -> datetime | None:
        """The date at this own time, or None if the recording has no dates."""
        try:
            return None if self.origin is None else self.origin + timedelta(seconds=float(time))
        except OverflowError:
            return None

    def to_dates(self, times: ArrayLike) -> NDArray[np.datetime64]:
        """The same for an array, as the clock of the recording's time zone reads; NaT if none."""
        origin = np.datetime64(self.origin.replace(tzinfo=None) if self.origin else "NaT", "us")
        return origin + np.rint(np.asarray(times, dtype=np.float64) * 1e6).astype("m8[us]")

    def unit_for(self, span: float) -> tuple[float, str]:
        """The unit that suits spans of about this much own time: its size, and its name."""
        if self.rate is None:
            return 1.0, "frames"
        size, name = _unit(span)
        return size, name + "s" * (name in ("day", "year"))

    def format_time(self, time: float) -> str:
        """An own time for people, as fine as the frames: "1:23.45", a date, or "frame 120"."""
        time = float(time)
        if self.rate is None:
            return f"frame {time:,.0f}"
        digits = int(np.clip(np.ceil(np.log10(self.rate) - 1e-3), 0, 6))
        # Dates are cut off below the last digit shown, so half of that is added first.
        if date := self.to_date(time + 0.5 * 10.0**-digits * (digits < 6)):
            if self.rate < 1 / _HALF_DAY:
                return (date + timedelta(hours=2)).date().isoformat()  # clocks change by an hour
            text = date.replace(tzinfo=None).isoformat(" ", "microseconds")
            return text[:16] if self.rate < 1 / 59 else text[: 20 + digits].rstrip(".")
        minutes, seconds = divmod(round(abs(time), digits), 60)
        hours, minutes = divmod(int(minutes), 60)
        clock = f"{hours}:{minutes:02}" if hours else str(minutes)
        return f"{'-' * (time < 0)}{clock}:{seconds:0{2 + digits + (digits > 0)}.{digits}f}"

    def format_duration(self, span: float) -> str:
        """A length of own time for people: "2.5 s", "3 days" or "120 frames"."""
        return f"{span:,.0f} frames" if self.rate is None else format_seconds(span)

    def format_length(self, length: float, starts: Sequence[int] = ()) -> str:
        """`duration_of` for people."""
        return self.format_duration(self.duration_of(length, starts))

    def format_rate(self) -> str:
        """The rate for people: "120 Hz", "every 15 min" or "unknown"."""
        if self.rate is None:
            return "unknown"
        if self.rate < 1:
            return f"every {format_seconds(1 / self.rate)}"
        return f"{float(f'{self.rate:.5g}'):,.12g} Hz"

    def describe(self) -> str:
        """Its size for people: "3.2 min · 20 channels"."""
        count = len(self.channels)
        return f"{self.format_duration(self.duration)} · {count} channel{'s' * (count != 1)}"


def distinct_names(recordings: Sequence[Recording]) -> tuple[str, ...]:
    """Each recording's name, behind as many of its folders as tell it from its namesakes."""
    folders = (it.path.absolute().parent.parts if it.path else () for it in recordings)
    return distinct_paths([(*own, it.name) for own, it in zip(folders, recordings, strict=True)])


def distinct_paths(parts: Sequence[tuple[str, ...]]) -> tuple[str, ...]:
    """The same for paths, given as their parts. Those that are equal are numbered."""
    names = [own[-1] for own in parts]
    for depth in range(2, max(map(len, parts), default=0)):
        paths = Counter(name for name, _ in set(zip(names, parts, strict=True)))
        names = [
            "/".join(own[-depth:]) if paths[name] > 1 else name
            for name, own in zip(names, parts, strict=True)
        ]
    seen: Counter[str] = Counter()
    for index, name in enumerate(names):
        seen[name] += 1
        names[index] = name if seen[name] == 1 else f"{name} ({seen[name]})"
    return tuple(names)


def format_seconds(seconds: float) -> str:
    """A span in the largest unit that suits it, to three digits."""
    size, unit = _unit(seconds)
    number = f"{float(f'{seconds / size:.3g}'):g}"
    return f"{number} {unit}{'s' * (unit in ('day', 'year') and number != '1')}"


def _unit(seconds: float) -> tuple[float, str]:
    return next((unit for unit in _UNITS if abs(seconds) >= unit[0] * 0.9995), (1.0, "s"))
