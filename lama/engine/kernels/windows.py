"""Statistics of every window of one channel, in time linear in the frames."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from lama.engine.kernels.distances import FLAT
from lama.engine.kernels.jit import kernel

# A running sum is recomputed once it falls to this share of its peak and has lost three digits.
_STALE = 1e-3
# A covariance that was carried past a window this many times as energetic as the current one may
# be wrong in its eighth digit, and is recomputed.
_CLIFF = 1e8


@dataclass(frozen=True, eq=False)
class Windows:
    """`values` is the channel with gaps filled. `energy` is the centred sum of squares."""

    values: NDArray[np.float64]
    mean: NDArray[np.float64]
    energy: NDArray[np.float64]
    usable: NDArray[np.bool_]


def windows(row: NDArray[np.float64], length: int, clear: NDArray[np.bool_]) -> Windows:
    """Describe the windows of `row`. Those not `clear`, flat, or with a gap are unusable."""
    missing = np.isnan(row)
    if missing.any():
        seen = np.concatenate(([0], np.cumsum(missing)))
        clear = clear & (seen[length:] == seen[:-length])
        row = np.where(missing, 0.0, row)
    mean, energy = moments(row, length)
    return Windows(row, mean, energy, clear & (energy > length * FLAT**2))


@kernel
def moments(
    row: NDArray[np.float64], length: int
) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Mean and centred sum of squares of each window."""
    count = len(row) - length + 1
    means, energies = np.empty(count), np.empty(count)
    mean = energy = peak = 0.0
    due = 0
    for i in range(count):
        if i < due:
            new, old = row[i + length - 1], row[i - 1]
            moved = mean + (new - old) / length
            energy += (new - old) * ((new - moved) + (old - mean))
            mean = moved
            peak = max(peak, energy)
        if i >= due or energy < _STALE * peak:
            window = row[i : i + length]
            total = energy = 0.0
            for t in range(length):
                total += window[t] - window[0]
            mean = window[0] + total / length
            for t in range(length):
                energy += (window[t] - mean) ** 2
            peak, due = energy, i + length
        means[i], energies[i] = mean, energy
    return means, energies


@kernel
def cliffs(energy: NDArray[np.float64], usable: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """Where covariances must start afresh: the first window, and the first after each spike."""
    fresh = np.zeros(len(energy), dtype=np.bool_)
    peak = 0.0
    for i in range(len(energy)):
        if i == 0 or (usable[i] and peak > _CLIFF * energy[i]):
            fresh[i], peak = True, 0.0
        peak = max(peak, energy[i])
    return fresh
