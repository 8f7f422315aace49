"""The engine's input: normalised channels, and the places that no window may touch."""

from __future__ import annotations

import hashlib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from lama.engine.kernels.distances import CID, ED
from lama.engine.kernels.sets import pair_distances
from lama.engine.kernels.windows import stretched

FrameSpan = tuple[int, int]  # the first frame, and the one after the last

# Scale is this quantile of the deviations from the median: above a long silence, below a spike.
_SCALE_QUANTILE = 0.9
# A channel whose values differ by no more than rounding does is dead.
_ROUNDING = 8 * np.finfo(np.float64).eps


@dataclass(frozen=True, eq=False)
class Series:
    """Channels with median 0 and scale 1, so that thresholds do not depend on units or offset.

    `source` has shape (channels, frames) and NaN in gaps. The original of row `c` is
    `(source[c] + levels[c]) * scales[c]`. No window may touch one of the `cuts`, which are spans
    [first, stop) of source frames; an empty span is a pause that windows must not cross. With a
    `step` above 1, each frame of `values` is the mean of that many source frames.
    """

    source: NDArray[np.float64]
    levels: NDArray[np.float64]
    scales: NDArray[np.float64]
    digests: tuple[bytes, ...]
    cuts: tuple[FrameSpan, ...] = ()
    step: int = 1

    @classmethod
    def of(cls, rows: NDArray[np.floating], cuts: Iterable[FrameSpan] = ()) -> Series:
        """Normalise an array of shape (channels, frames). Infinite values count as missing."""
        source = np.array(rows, dtype=np.float64, order="C")
        levels, scales = np.array([_normalise(row) for row in source]).T.copy()
        digests = tuple(
            hashlib.sha1(row.data, usedforsecurity=False).digest() + level.tobytes()
            for row, level in zip(source, levels, strict=True)
        )
        return cls(source, levels, scales, digests, tuple(sorted(cuts)))

    @property
    def channels(self) -> int:
        return self.source.shape[0]

    @property
    def frames(self) -> int:
        return self.source.shape[1] // self.step

    @cached_property
    def values(self) -> NDArray[np.float64]:
        return average(self.source, self.step)

    @cached_property
    def live(self) -> NDArray[np.bool_]:
        """Which channels vary at all."""
        return np.array([bool((np.abs(row) > 0).any()) for row in self.source])

    def reduced(self, step: int) -> Series:
        if step == self.step:
            return self
        reduced = replace(self, step=step)
        vars(reduced)["live"] = self.live  # the same, and a pass over all frames
        return reduced

    def only(self, channels: list[int]) -> Series:
        return replace(
            self,
            source=self.source[channels],
            levels=self.levels[channels],
            scales=self.scales[channels],
            digests=tuple(self.digests[channel] for channel in channels),
        )

    def without(self, spans: Iterable[FrameSpan]) -> Series:
        return replace(self, cuts=tuple(sorted({*self.cuts, *spans})))

    def open_starts(self, length: int) -> NDArray[np.bool_]:
        """For each window of `values`, whether it stays clear of the cuts."""
        return open_starts(self.frames, length, self.cuts, self.step)

    def units(self, metric: int) -> NDArray[np.float64]:
        """The factor that turns each channel's normalised distances into the original's."""
        return self.scales**2 if metric in (ED, CID) else np.ones(self.channels)

    def windows(self, spans: ArrayLike, length: int, channel: int) -> NDArray[np.float64]:
        """These spans of one channel, each stretched evenly to one length: (spans, length)."""
        return stretched(self.values[channel], np.array(spans, np.int64, order="C"), length)

    def distances(
        self, spans: ArrayLike, length: int, channels: Sequence[int], metric: int
    ) -> NDArray[np.float64]:
        """Pairwise distances of these `windows`, summed over channels in the original's units."""
        where = np.array(channels, np.int64), np.array(spans, np.int64, order="C")
        return pair_distances(self.values, *where, length, metric, self.levels, self.units(metric))


def average(values: NDArray[np.float64], step: int) -> NDArray[np.float64]:
    """Means of `step` consecutive frames, along the last axis."""
    if step == 1:
        return values
    frames = values.shape[-1] // step
    groups = values[..., : frames * step].reshape(*values.shape[:-1], frames, step)
    # Several times as fast as `mean` along so short an axis.
    return np.einsum("...i->...", groups) / step


def open_starts(
    frames: int, length: int, cuts: Iterable[FrameSpan], step: int
) -> NDArray[np.bool_]:
    """Which windows of a series averaged by `step` stay clear of the cuts."""
    clear = np.ones(max(frames - length + 1, 0), dtype=np.bool_)
    for first, stop in cuts:
        clear[max(first // step - length + 1, 0) : -(-stop // step)] = False
    return clear


def _normalise(row: NDArray[np.float64]) -> tuple[float, float]:
    known = np.isfinite(row)
    row[~known] = np.nan
    if not known.any():
        return 0.0, 1.0
    median = _quantile(row[known], 0.5)
    row -= median
    deviations = np.abs(row[known])
    deviations = deviations[deviations > _ROUNDING * abs(median)]
    if deviations.size == 0:
        row[known] = 0.0
        return median, 1.0
    scale = _quantile(deviations, _SCALE_QUANTILE)
    row /= scale
    return median / scale, scale


def _quantile(values: NDArray[np.float64], share: float) -> float:
    """One of the values, which it reorders. Several times as fast as `np.quantile`."""
    at = int(share * (len(values) - 1))
    values.partition(at)
    return float(values[at])
