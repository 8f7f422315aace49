"""Channels, values and the one time axis. Frames, seconds and dates convert here only."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from lama.errors import ParameterError


@dataclass(frozen=True)
class Sound:
    """The sound behind an audio recording. The samples stay on disk."""

    path: Path
    sample_rate: int
    samples: int
    tracks: int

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
    """Something a reader decided, and the option of `lama.load` that overrides it."""

    option: str
    value: Any
    text: str
    doubtful: bool = False


@dataclass(frozen=True, eq=False)
class Recording:
    """Named channels over one time axis.

    `values` has shape (channels, frames), with NaN where a value is missing. `rate` is in frames
    per second, or None when unknown; the recording's own time is then counted in frames.
    `times` gives each frame's seconds since the first, where steps are uneven. `origin` is the
    date of the first frame. `pauses` lists the frames that follow a pause in the recording.
    `options` are the arguments that `lama.load` was given, beside `path`.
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

    def to_date(self, time: float) -> datetime | None:
        """The date at this own time, or None if the recording has no dates."""
        return None if self.origin is None else self.origin + timedelta(seconds=time)
