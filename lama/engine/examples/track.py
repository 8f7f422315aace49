"""A recording as the search by example sees it: scaled channels that can be read at any pace.

Positions are fractional frames, and frame `i` lasts from `i` to `i + 1`. A set of spans is an
array of shape (spans, 2).
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike, NDArray

from lama.engine.examples import constants
from lama.engine.examples.warping import Floats, average
from lama.engine.series import Series
from lama.engine.series import average as block_means

Spans = NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class Scaling:
    """What is taken off each channel and what it is divided by.

    It is fixed on the recording that holds the examples, so that a level means the same in all.
    `roughness` scales a second row for each channel, which keeps the vibration that averaging
    removes; it is None where there are no such rows.
    """

    centres: NDArray[np.float64]
    scales: NDArray[np.float64]
    limits: NDArray[np.float64]
    roughness: NDArray[np.float64] | None = None

    @classmethod
    def of(cls, values: NDArray[np.float64], length: float, *, rough: bool) -> Scaling:
        """For examples of about `length` frames in `values`, shape (channels, frames)."""
        series = Series.of(values)
        clipped = np.nan_to_num(series.source).clip(-constants.OUTLIER, constants.OUTLIER)
        spread = np.where(series.live, clipped.std(axis=1), np.inf).clip(min=1e-12)
        step = int(length / constants.SCAN_POINTS)
        roughness = None
        if rough and step >= 2:
            scaled = clipped / spread[:, None]
            smooth, coarse = (block_means(rows, step) for rows in (scaled, _roughness(scaled)))
            roughness = smooth.std(axis=1) / (coarse.std(axis=1) + constants.FLAT)
        centres = series.levels * series.scales
        return cls(centres, spread * series.scales, constants.OUTLIER / spread, roughness)

    def rows(self, values: NDArray[np.float64]) -> NDArray[np.float64]:
        """The scaled channels, with the usual level in gaps, and then their roughness."""
        scaled = np.where(np.isfinite(values), values, self.centres[:, None]).T - self.centres
        scaled = (scaled / self.scales).clip(-self.limits, self.limits).T
        if self.roughness is None:
            return scaled
        rough = _roughness(scaled)
        # Sensors differ in their noise, so roughness counts from each recording's own floor.
        rough -= np.median(rough, axis=1, keepdims=True)
        return np.vstack([scaled, rough * self.roughness[:, None]])


@dataclass(frozen=True, eq=False)
class Track:
    """`sums` are the cumulative sums of the rows. `stretches` lie between pauses and gaps."""

    sums: NDArray[np.float64]
    channels: int
    stretches: Spans

    @classmethod
    def of(
        cls, values: NDArray[np.float64], scaling: Scaling, pauses: Sequence[float] = ()
    ) -> Track:
        rows = scaling.rows(values)
        sums = np.zeros((len(rows), rows.shape[1] + 1))
        np.cumsum(rows, axis=1, out=sums[:, 1:])
        known = np.isfinite(values[np.isfinite(scaling.scales)])
        usable = np.pad(2 * known.sum(axis=0) > known.any(axis=1).sum(), 1)
        edges = np.flatnonzero(usable[1:] != usable[:-1])
        inner = [pause for pause in pauses if usable[int(pause) : int(pause) + 2].all()]
        return cls(sums, len(values), as_spans(np.sort(np.concatenate([edges, inner, inner]))))

    @property
    def frames(self) -> int:
        return self.sums.shape[1] - 1

    def sample(self, centres: NDArray[np.float64], widths: ArrayLike) -> Floats:
        """Each row's mean around these positions; the ends of the track continue beyond it."""
        half = np.clip(widths, 1, self.frames) / 2
        lows = np.clip(centres - half, 0, self.frames - 1).ravel()
        highs = np.clip(centres + half, 1, self.frames).ravel()
        return average(self.sums, lows, highs).reshape(len(self.sums), *centres.shape)

    def stretched(self, spans: Spans, points: int) -> Floats:
        """Each span at an even pace, shape (rows, spans, points)."""
        steps = np.diff(spans) / points
        return self.sample(spans[:, :1] + (np.arange(points) + 0.5) * steps, steps)

    def by_chance(self, length: float, points: int) -> Floats:
        """Evenly spaced windows, shape (rows, windows, points)."""
        starts = np.linspace(0, max(self.frames - length, 0), constants.CHANCE_WINDOWS)
        return self.stretched(np.column_stack([starts, starts + length]), points)

    def confine(self, spans: Spans) -> tuple[Spans, NDArray[np.bool_]]:
        """The spans cut back to the stretch that holds their middle, and which keep enough."""
        if not len(self.stretches):
            return spans, np.zeros(len(spans), np.bool_)
        home = self.stretches[np.searchsorted(self.stretches[1:, 0], spans.mean(axis=1), "right")]
        cut = spans.clip(home[:, :1], home[:, 1:])
        return cut, lengths(cut) >= constants.LEAST_KEPT * lengths(spans)

    def within(self, first: float, stop: float) -> Track:
        """The same rows, with no place allowed outside these frames."""
        stretches = self.stretches.clip(first, stop)
        return replace(self, stretches=stretches[lengths(stretches) > 0])

    def lowered(self, offsets: NDArray[np.floating]) -> Track:
        """The same with an offset taken off each row."""
        return replace(self, sums=self.sums - np.outer(offsets, np.arange(self.frames + 1)))

    def has_shape(self, spans: Spans) -> NDArray[np.bool_]:
        """Which spans are more than two frames long, and vary in some channel."""
        points = self.stretched(spans, constants.PORTRAIT_POINTS)[: self.channels]
        return (np.ptp(points, axis=2) > 1e-5).any(axis=0) & (lengths(spans) > 2)


def as_spans(pairs: ArrayLike) -> Spans:
    return np.asarray(pairs, np.float64).reshape(-1, 2)


def lengths(spans: Spans) -> NDArray[np.float64]:
    return spans[:, 1] - spans[:, 0]


def shared(a: Spans, b: Spans) -> NDArray[np.float64]:
    """The frames that spans have in common, pair by pair; negative for those apart."""
    return np.minimum(a[..., 1], b[..., 1]) - np.maximum(a[..., 0], b[..., 0])


def clear_of(spans: Spans, others: Spans) -> NDArray[np.bool_]:
    """Which spans hardly overlap any of the others."""
    clear, own = np.ones(len(spans), np.bool_), lengths(spans)
    for other in others[lengths(others) > 0]:
        clear &= shared(spans, other) <= constants.OVERLAP * np.minimum(own, other[1] - other[0])
    return clear


def evenly(count: int, most: int) -> NDArray[np.intp]:
    """At most `most` of `count` indices, each from the middle of an equal part."""
    taken = min(count, most)
    return ((np.arange(taken) + 0.5) * count / max(taken, 1)).astype(np.intp)


def _roughness(rows: NDArray[np.float64]) -> NDArray[np.float64]:
    return np.sqrt(np.abs(np.diff(rows, axis=1, prepend=rows[:, :1])))
