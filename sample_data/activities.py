"""A day of activities, for tests and benchmarks: each repeats a cycle of its own in 2 channels."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray
from scipy.signal import lfilter

_HARMONICS = 6


@dataclass(frozen=True)
class Activity:
    """Frames [start, stop), the usual length of a cycle, and the channels that carry it."""

    start: int
    stop: int
    period: float
    channels: tuple[int, ...]


def day(
    seed: int,
    frames: int,
    *,
    order: Sequence[int] = range(9),
    channels: int = 3,
    periods: tuple[float, float] = (30, 120),
    noise: float = 0.3,
    waver: float = 0.03,
) -> tuple[NDArray[np.float64], tuple[Activity, ...]]:
    """Values of shape (channels, frames), and the activities in them.

    A number that recurs in `order` is an activity that returns. Durations differ up to twofold.
    `noise` is relative to a cycle's standard deviation, and `waver` is the spread of its tempo.
    """
    rng = np.random.default_rng(seed)
    kinds = {
        kind: (
            float(np.exp(rng.uniform(*np.log(periods)))),
            tuple(sorted(rng.choice(channels, min(channels, 2), replace=False).tolist())),
            rng.normal(size=(2, _HARMONICS, 2)) @ [1, 1j] / np.arange(1, _HARMONICS + 1) ** 0.7,
        )
        for kind in order
    }
    shares = np.cumsum(rng.uniform(1, 2, len(order)))
    edges = [0, *np.rint(shares / shares[-1] * frames).astype(int).tolist()]
    values = noise * (rng.normal(size=(channels, frames)) + _drift(rng, (channels, frames), 50))
    activities = []
    for kind, start, stop in zip(order, edges, edges[1:], strict=False):
        period, rows, spectra = kinds[kind]
        tempo = 1 + waver * _drift(rng, (stop - start,), 3 * period)
        turns = np.exp(2j * np.pi * np.outer(np.arange(1, _HARMONICS + 1), tempo.cumsum() / period))
        for row, spectrum in zip(rows, spectra, strict=False):
            cycles = (spectrum @ turns).real
            values[row, start:stop] += cycles / cycles.std()
        activities.append(Activity(start, stop, period, rows))
    return values, tuple(activities)


def _drift(rng: Generator, shape: tuple[int, ...], memory: float) -> NDArray[np.float64]:
    """Noise of variance 1 that forgets over `memory` frames."""
    keep = 1 - 1 / memory
    return lfilter([np.sqrt(1 - keep**2)], [1, -keep], rng.normal(size=shape))
