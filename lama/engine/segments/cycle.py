"""Whether two stretches repeat the same cycle, apart from a little more or less tempo."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray
from scipy.signal import find_peaks, oaconvolve

from lama.engine.segments.period import dominant_period

_TEMPO = 1.12
_CYCLES = 16
_POINTS = 48
# The squared difference of the mean cycles in any one channel, as a share of that channel's
# variance. It equals a correlation of 0.85.
_MOST_DIFFERENCE = 0.3


def same_cycle(one: NDArray[np.float64], other: NDArray[np.float64]) -> bool:
    """Compare the mean cycles of two stretches of normalised channels, shape (channels, frames)."""
    first, second = dominant_period(one), dominant_period(other)
    if not (first and second and 1 / _TEMPO < first / second < _TEMPO):
        return False
    these, those = _cycles(one, first), _cycles(other, second)
    if min(len(these), len(those)) < 2:
        return False
    mine, theirs = these.mean(axis=0), those.mean(axis=0)
    turned = (np.roll(theirs, shift, axis=1) for shift in range(_POINTS))
    differences = min((((mine - each) ** 2).mean(axis=1) for each in turned), key=np.sum)
    # Noise alone sets the means of a few cycles this far apart on average, and often twice as far.
    chance = sum(side.var(axis=0, ddof=1).mean(axis=1) / len(side) for side in (these, those))
    variances = sum((side**2).mean(axis=(0, 2)) for side in (these, those)) / 2
    return bool(np.all(differences - 2 * chance <= _MOST_DIFFERENCE * variances))


def _cycles(values: NDArray[np.float64], period: int) -> NDArray[np.float64]:
    """The cycles most like the middle one, centred, shape (cycles, channels, points)."""
    values = np.nan_to_num(values)
    middle = values[:, (values.shape[1] - period) // 2 :][:, :period]
    middle = middle - middle.mean(axis=1, keepdims=True)
    # Channels that do not repeat at this period would only blur where the cycles start.
    centred = values - values.mean(axis=1, keepdims=True)
    energies = np.maximum((centred**2).sum(axis=1), 1e-300)
    weights = (
        np.maximum((centred[:, period:] * centred[:, :-period]).sum(axis=1) / energies, 0) ** 2
    )
    likeness = weights @ oaconvolve(values, middle[:, ::-1], mode="valid", axes=1)
    peaks = find_peaks(likeness, distance=0.8 * period)[0]
    starts = peaks[np.argsort(-likeness[peaks])[:_CYCLES]]
    at = starts[:, None] + np.arange(_POINTS) * period / _POINTS
    frames = np.arange(values.shape[1])
    cycles = np.stack([np.interp(at, frames, row) for row in values], axis=1)
    return cycles - cycles.mean(axis=2, keepdims=True)
