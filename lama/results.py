"""What a search returns. Positions and lengths are in frames."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Motif:
    """Occurrences of one pattern, and the channels that carry it.

    `starts` ascend. `channels` are names, or row numbers when a bare array was searched;
    `channel_indices` are always row numbers. `extent` is the largest distance between two
    occurrences, summed over the channels. `shares` gives each channel's part in the motif and sums
    to 1. `likeness` gives each occurrence's mean correlation with the others, at most 1.
    `convincing` is False when chance alone would give a match this good.
    """

    length: int
    starts: tuple[int, ...]
    channels: tuple[str | int, ...]
    extent: float
    channel_indices: tuple[int, ...] = ()
    shares: tuple[float, ...] = ()
    likeness: tuple[float, ...] = ()
    convincing: bool = True

    @property
    def k(self) -> int:
        """The number of occurrences."""
        return len(self.starts)

    @property
    def f(self) -> int:
        """The number of channels."""
        return len(self.channels)


@dataclass(frozen=True)
class Result:
    """Distinct motifs, best first.

    `notes` are sentences for the user, such as why there is no motif. `approximate` tells that a
    reduced version of a long recording was searched. `settings` are the keyword arguments that make
    `lama.find` give this result again, as plain JSON values. `lengths` were searched.
    """

    motifs: tuple[Motif, ...]
    notes: tuple[str, ...] = ()
    approximate: bool = False
    settings: Mapping[str, Any] = field(default_factory=dict)
    lengths: tuple[int, ...] = ()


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
