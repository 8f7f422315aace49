"""One set of a recording's channels, as the steps of the search compare them."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property, reduce
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import uniform_filter1d

from lama.engine.auto import constants
from lama.engine.kernels.jit import kernel
from lama.engine.kernels.shapes import Floats, Ints
from lama.engine.problem import Problem

_BASIS_FRAMES = 4000
_FEWEST_FRAMES = 4
_BLOCK = 2**16


@dataclass(frozen=True, eq=False)
class Source:
    """One reading of the recording, and what is sought in it.

    A motif's typical length must be within `limits`, and is likelier within `usual`. `step` is the
    duration of its frames in those of the first source. A sound has its `spectrum` in decibels, of
    shape (bands, frames), and `spectral` tells that the channels themselves are such bands. Events
    are sought from the `finest` smoothing on, if one is given.
    """

    problem: Problem
    limits: tuple[float, float]
    usual: tuple[float, float] = constants.USUAL_FRAMES
    step: float = 1.0
    spectrum: NDArray[np.floating[Any]] | None = None
    spectral: bool = False
    finest: int | None = constants.FINEST
    repeats: bool = True

    @cached_property
    def sounding(self) -> Floats:
        """How far the bands rise above their own noise, and loudness."""
        assert self.spectrum is not None
        power, floor = _power(self.spectrum)
        loudness = np.log(power.sum(axis=0) + floor.sum())
        power /= floor
        return np.array([np.log1p(power.mean(axis=0)), loudness], np.float64)


class Aspect:
    """Some channels of a source, scaled once so that level counts, as a few components.

    `activity` holds two curves over the frames that are low at rest.
    """

    def __init__(self, source: Source, rows: Ints) -> None:
        self.source, self.series = source, source.problem.series
        self.frames, self.rows = self.series.frames, rows
        values = _components(self._scaled(rows))
        self._sums = _running(values)
        self.activity = _moving(values) if source.spectrum is None else source.sounding
        closed = reduce(np.logical_and, (np.isnan(self.series.source[row]) for row in rows))
        for first, stop in self.series.cuts:
            closed[first:stop] = True
        self._closed = np.append(0, np.cumsum(closed))
        self._pauses = np.array([first for first, stop in self.series.cuts if first == stop], int)

    @property
    def has_detail(self) -> bool:
        """Whether what averaging removes, such as a tremor, counts. A spectrum has it already."""
        return self.source.spectrum is None

    @cached_property
    def _squares(self) -> Floats:
        return _running(np.diff(self._sums, axis=0) ** 2)

    @cached_property
    def activity_sums(self) -> Floats:
        """Running sums (frames + 1, curves) of the activity, scaled from 0 at rest to about 1."""
        low, high = np.quantile(self.activity, [0.05, 0.97], axis=1, keepdims=True)
        return _running(np.clip((self.activity - low) / (high - low + 1e-12), 0, 1.5).T)

    def between(self, edges: NDArray[Any]) -> tuple[Floats, Floats]:
        """Mean and standard deviation (..., bins, components) between successive positions."""
        mean, square = (_means(sums, edges) for sums in (self._sums, self._squares))
        return mean, np.sqrt(np.maximum(square - mean**2, 0))

    def mean_between(self, edges: NDArray[Any]) -> Floats:
        """The mean alone."""
        return _means(self._sums, edges)

    def activity_between(self, edges: NDArray[Any]) -> Floats:
        """Mean scaled activity (..., bins, curves) between successive frame positions."""
        return _means(self.activity_sums, edges)

    def is_open(self, first: NDArray[Any], stop: NDArray[Any]) -> NDArray[np.bool_]:
        """Which spans hold no gap, pause or place that was left out."""
        first, stop = (np.clip(np.rint(at).astype(int), 0, self.frames) for at in (first, stop))
        crossed = np.searchsorted(self._pauses, stop) > np.searchsorted(
            self._pauses, first, "right"
        )
        return (self._closed[stop] == self._closed[first]) & ~crossed

    def usable(self, spans: Ints) -> Ints:
        """Those that are open and have a few frames, kept inside the recording."""
        spans = np.clip(spans, 0, self.frames)
        return spans[(spans[:, 1] - spans[:, 0] >= _FEWEST_FRAMES) & self.is_open(*spans.T)]

    def _scaled(self, rows: Ints) -> NDArray[np.float32]:
        series, source = self.series, self.source
        scaled = np.empty((len(rows), self.frames), np.float32)
        for out, row in zip(scaled, rows, strict=True):
            values = _filled(series.source[row])
            if source.spectral:
                out[:] = (values + series.levels[row]) * series.scales[row]
            elif source.spectrum is not None:
                # The strong coefficients of a sound count for a little more than the faint.
                out[:] = values * series.scales[row] ** 0.25 / (values.std() + 1e-12) ** 0.75
            else:
                values = np.clip(values, -100, 100)
                values = np.arcsinh(values / (constants.LOUD * values.std() + 1e-12))
                out[:] = values / (values.std() + 1e-12)
        if source.spectral:
            power, floor = _power(scaled)
            return np.log1p(power / (2 * floor))
        return scaled


def principal(points: NDArray[Any], count: int) -> NDArray[Any]:
    """The first principal axes (features, count) of centred points (points, features)."""
    if points.shape[1] > len(points):
        return np.linalg.svd(points, full_matrices=False)[2][:count].T
    return np.linalg.eigh(points.T @ points)[1][:, ::-1][:, :count]


def _means(sums: Floats, edges: NDArray[Any]) -> Floats:
    rows = np.ascontiguousarray(edges, np.float64).reshape(-1, edges.shape[-1])
    return _bin_means(sums, rows).reshape(*edges.shape[:-1], edges.shape[-1] - 1, sums.shape[1])


@kernel
def _bin_means(sums: Floats, edges: Floats) -> Floats:
    """A bin holds at least one frame, and the nearest one if it lies outside."""
    frames, out = len(sums) - 1, np.empty((len(edges), edges.shape[1] - 1, sums.shape[1]))
    for i in range(len(edges)):
        for j in range(out.shape[1]):
            first = min(max(int(edges[i, j] + 0.5), 0), frames - 1)
            stop = max(min(int(edges[i, j + 1] + 0.5), frames), first + 1)
            for c in range(out.shape[2]):
                out[i, j, c] = (sums[stop, c] - sums[first, c]) / (stop - first)
    return out


def _filled(row: Floats) -> Floats:
    known = ~np.isnan(row)
    if known.all() or not known.any():
        return np.nan_to_num(row)
    return np.interp(np.arange(len(row)), np.flatnonzero(known), row[known])


def _components(rows: NDArray[np.float32]) -> Floats:
    """Shape (frames, components), with mean 0 and a total variance of 1."""
    rows -= rows.mean(axis=1, keepdims=True)
    points = rows.T
    if len(rows) > constants.COMPONENTS:
        step = -(-len(points) * max(len(rows) // 256, 1) // _BASIS_FRAMES)
        points = points @ principal(points[::step], constants.COMPONENTS)
    values = points.astype(np.float64)
    return values / (np.sqrt(values.var(axis=0).sum()) + 1e-12)


def _running(values: Floats) -> Floats:
    sums = np.zeros((len(values) + 1, values.shape[1]))
    np.cumsum(values, axis=0, out=sums[1:])
    return sums


def _moving(values: Floats) -> Floats:
    """Speed, and the distance from where the channels lie when they move least."""
    speed = np.linalg.norm(np.gradient(uniform_filter1d(values, 3, axis=0), axis=0), axis=1)
    lasting = uniform_filter1d(speed, max(len(values) // 500, 5))
    rest = np.median(values[lasting <= np.quantile(lasting, 0.25)], axis=0)
    return np.array([speed, np.linalg.norm(values - rest, axis=1)])


def _power(decibels: NDArray[Any]) -> tuple[NDArray[np.float32], NDArray[np.float32]]:
    """Each band's power and its noise floor, which is at most 60 dB below the loud places."""
    power = np.nan_to_num(decibels - np.nanmax(decibels), nan=-200).astype(np.float32, copy=False)
    power *= np.log(10) / 10
    np.exp(power, out=power)
    step = -(-power.shape[1] // _BLOCK)
    sample = uniform_filter1d(power[:, ::step], max(5 // step, 1), axis=1)
    floor = np.quantile(sample, 0.2, axis=1, keepdims=True)
    least = max(1e-6 * float(np.quantile(sample, 0.999)), 1e-12)
    return power, np.maximum(floor, least).astype(np.float32)
