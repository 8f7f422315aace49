"""Statistics of every window of one channel, in time linear in the frames."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lama.engine.kernels.distances import FLAT
from lama.engine.kernels.jit import bare_kernel, kernel, part_of_kernel

# A running sum is recomputed once it falls to this share of its peak and has lost three digits.
_STALE = 1e-3
# A covariance that was carried past a window this many times as energetic as the current one may
# be wrong in its eighth digit, and is recomputed.
_CLIFF = 1e8
# Larger values count as gaps: their squares could not be summed.
_OVERFLOW = 1e140


class Windows(NamedTuple):
    """`values` is the channel with gaps filled. `energy` is the centred sum of squares.

    Covariances must start afresh at the `fresh` windows: the first, and the first after each spike.
    `rough` is the complexity of `cid`, which only `measure_roughness` fills in, using `room`.
    """

    values: NDArray[np.float64]
    mean: NDArray[np.float64]
    energy: NDArray[np.float64]
    usable: NDArray[np.bool_]
    fresh: NDArray[np.bool_]
    rough: NDArray[np.float64]
    room: NDArray[np.float64]

    @classmethod
    def of(cls, count: int, length: int) -> "Windows":
        """Room for this many windows."""
        (mean, energy, rough), (usable, fresh) = np.zeros((3, count)), np.zeros((2, count), bool)
        frames = count + length - 1
        return cls(np.zeros(frames), mean, energy, usable, fresh, rough, np.empty((2, frames)))


def windows(row: NDArray[np.float64], length: int, clear: NDArray[np.bool_]) -> Windows:
    """Describe the windows of `row`. Those not `clear`, flat, or with a gap are unusable."""
    w = Windows.of(len(clear), length)
    w.values[:] = row
    measure(w, length, clear)
    return w


@bare_kernel
def measure(w: Windows, length: int, clear: NDArray[np.bool_]) -> None:
    """Fill the gaps of `w.values`, and describe as many windows as `clear` has entries."""
    count, last_gap, peak = len(clear), -1, 0.0
    for t in range(count + length - 1):
        if not abs(w.values[t]) < _OVERFLOW:
            w.values[t], last_gap = 0.0, t
        start = t - length + 1
        if start >= 0:
            w.usable[start] = clear[start] and last_gap < start
    moments(w.values, length, w.mean[:count], w.energy)
    for i in range(count):
        w.usable[i] &= w.energy[i] > length * FLAT**2
        w.fresh[i] = i == 0 or (w.usable[i] and peak > _CLIFF * w.energy[i])
        peak = max(0.0 if w.fresh[i] else peak, w.energy[i])


@bare_kernel
def measure_roughness(w: Windows, length: int, count: int) -> None:
    """After `measure`: the root of each window's summed squared steps, or 1 if it is unusable."""
    steps, slope = w.room[0], w.room[1][:count]
    for t in range(count + length - 2):
        steps[t] = w.values[t + 1] - w.values[t]
    moments(steps, length - 1, slope, w.rough)
    for i in range(count):
        w.rough[i] = np.sqrt(w.rough[i] + (length - 1) * slope[i] ** 2) if w.usable[i] else 1.0


@part_of_kernel
def moments(
    row: NDArray[np.float64], length: int, means: NDArray[np.float64], energies: NDArray[np.float64]
) -> None:
    """Fill in the mean and centred sum of squares of each window that `means` has room for."""
    mean = energy = peak = 0.0
    due = 0
    for i in range(len(means)):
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


@kernel
def stretched(
    row: NDArray[np.float64], spans: NDArray[np.int64], length: int
) -> NDArray[np.float64]:
    """These spans of a channel, each interpolated to one length."""
    out = np.empty((len(spans), length))
    for i in range(len(spans)):
        if not 0 <= spans[i, 0] < spans[i, 1] <= len(row):
            raise IndexError("A span lies outside the series.")
        own = row[spans[i, 0] : spans[i, 1]]
        if len(own) == length:
            for t in range(length):
                out[i, t] = own[t]
            continue
        for t in range(length):
            whole, part = divmod(t * (len(own) - 1), max(length - 1, 1))
            rise = own[min(whole + 1, len(own) - 1)] - own[whole]
            out[i, t] = own[whole] + part / max(length - 1, 1) * rise
    return out
