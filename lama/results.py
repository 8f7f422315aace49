"""What a search returns. Positions and lengths are in frames."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from operator import add
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from lama.recording import Recording


@dataclass(frozen=True)
class Occurrence:
    """One place where a motif occurs: the frames from `start` up to, but without, `stop`.

    `likeness` is its mean correlation with the motif's other occurrences, at most 1, or None for a
    motif that has none. `recording` is its index among the recordings that were searched together.
    """

    start: int
    stop: int
    likeness: float | None = None
    recording: int = 0

    @property
    def length(self) -> int:
        """The number of frames."""
        return self.stop - self.start


@dataclass(frozen=True)
class Motif:
    """Occurrences of one pattern, and the channels that carry it.

    `starts` ascend. `channels` are names, or row numbers when a bare array was searched;
    `channel_indices` are always row numbers. `extent` is the largest distance between two
    occurrences, summed over the channels. `shares` gives each channel's part in the motif and sums
    to 1. `likeness` gives each occurrence's mean correlation with the others, at most 1.
    `convincing` is False when chance alone would give a match this good.

    `length` is the typical one. `lengths` gives each occurrence's own where they differ, and
    `recordings` each one's recording where several were searched; `starts` then ascend within each.
    Read both through `occurrences`.
    """

    length: int
    starts: tuple[int, ...]
    channels: tuple[str | int, ...]
    extent: float
    channel_indices: tuple[int, ...] = ()
    shares: tuple[float, ...] = ()
    likeness: tuple[float, ...] = ()
    convincing: bool = True
    lengths: tuple[int, ...] = ()
    recordings: tuple[int, ...] = ()

    @property
    def occurrences(self) -> tuple[Occurrence, ...]:
        """Each place with its own bounds, in the order of `starts`."""

        def each(values: tuple[Any, ...], default: Any) -> tuple[Any, ...]:
            return values if len(values) == self.k else (default,) * self.k

        stops = map(add, self.starts, each(self.lengths, self.length))
        likeness, recordings = each(self.likeness, None), each(self.recordings, 0)
        return tuple(map(Occurrence, self.starts, stops, likeness, recordings))

    @property
    def stops(self) -> tuple[int, ...]:
        """The frame after each occurrence."""
        return tuple(occurrence.stop for occurrence in self.occurrences)

    @property
    def k(self) -> int:
        """The number of occurrences."""
        return len(self.starts)

    @property
    def f(self) -> int:
        """The number of channels."""
        return len(self.channels)


@dataclass(frozen=True)
class Scale:
    """One size at which a recording repeats, such as syllables or phrases, and its kinds.

    A scale of a sound may need other features than those loaded. Its typical `length` and its
    `motifs` are in the frames and channels of `recording`, which `lama.load(path, **options)`
    gives again, at `rate` frames a second. `recording` is None where a bare array was searched.
    Where several were searched together, `recordings` has each of them in this reading.
    """

    length: int
    motifs: tuple[Motif, ...]
    options: Mapping[str, Any] = field(default_factory=dict)
    rate: float | None = None
    recording: Recording | None = field(default=None, compare=False, repr=False)
    recordings: tuple[Recording, ...] = field(default=(), compare=False, repr=False)


@dataclass(frozen=True)
class Result:
    """Distinct motifs, best first.

    `notes` are sentences for the user, such as why there is no motif. `approximate` tells that a
    reduced version of a long recording was searched. `settings` are the keyword arguments that make
    `lama.find` give this result again, as plain JSON values. `lengths` were searched.
    `scales` are the sizes at which the recording repeats, at most four, the likeliest first.
    """

    motifs: tuple[Motif, ...]
    notes: tuple[str, ...] = ()
    approximate: bool = False
    settings: Mapping[str, Any] = field(default_factory=dict)
    lengths: tuple[int, ...] = ()
    scales: tuple[Scale, ...] = ()


@dataclass(frozen=True)
class ExtentCurve:
    """The extent function (EF) at one length and f: LAMA's motif and its extent for each k.

    Where a k is impossible, its motif is None and its extent infinite. `area` is the AU-EF.
    """

    length: int
    f: int
    ks: tuple[int, ...]
    extents: tuple[float, ...]
    motifs: tuple[Motif | None, ...]
    elbows: tuple[int, ...]
    area: float
    approximate: bool = False


@dataclass(frozen=True)
class LengthCurve:
    """AU-EF over length, NaN where it is undefined. `minima` are the suggested lengths."""

    lengths: tuple[int, ...]
    areas: tuple[float, ...]
    minima: tuple[int, ...]
    approximate: bool = False


@dataclass(frozen=True)
class ChannelCurve:
    """LAMA's motif and its extent for each number of channels f, at one length and k."""

    length: int
    k: int
    fs: tuple[int, ...]
    extents: tuple[float, ...]
    motifs: tuple[Motif | None, ...]
    approximate: bool = False


@dataclass(frozen=True)
class Estimate:
    """Rough seconds that a search would take as asked, and with `exact=True`."""

    seconds: float
    exact_seconds: float
    approximate: bool
