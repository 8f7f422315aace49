"""The length of one cycle of a quasi-periodic stretch, from its dominant Fourier frequency."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray
from scipy import fft

_FEWEST_CYCLES = 4
_SHORTEST = 4
# A frequency counts by the power that it has beyond this many times the median of its octave.
# Drift has the most power of all, but no more at one frequency than at the next.
_ABOVE_FLOOR = 4.0
# The dominant frequency may be this high a harmonic of the cycle.
_HARMONICS = 12
# A shorter cycle wins if it repeats nearly as well as its best multiple.
_NEARLY = 0.85
# Below this autocorrelation at the cycle's length, in every channel, nothing is periodic.
_LEAST_CORRELATION = 0.3
# A few events fall into step by chance, up to this correlation over the root of their number.
_CHANCE = 1.6
_CLIP = 6.0


def dominant_period(values: NDArray[np.float64]) -> int | None:
    """Frames per cycle in normalised channels, shape (channels, frames); None if there is none."""
    frames = values.shape[1]
    longest = frames // _FEWEST_CYCLES
    if longest < _SHORTEST:
        return None
    size = fft.next_fast_len(frames + longest + 2, real=True)
    excess = np.zeros(size // 2 + 1)
    strength = np.zeros(longest + 1)
    for row in values:
        power = _power(row, size)
        if power is None:
            continue
        peaks = np.maximum(power - _ABOVE_FLOOR * _floor(power), 0)
        peaks[: _FEWEST_CYCLES * size // frames] = 0
        peaks /= power.sum()
        excess += peaks * peaks.sum()
        strength = np.maximum(strength, _repetition(power, size, longest))
    if not excess.any():
        return None

    # A tempo that wavers spreads a peak over a few percent of its frequency.
    bins = np.arange(len(excess))
    total = np.concatenate(([0], np.cumsum(excess)))
    spread = total[np.minimum(bins + bins // 30 + 2, len(bins))] - total[bins - bins // 30]
    centre = int(np.argmax(spread[: size // 2]))
    near = slice(centre - centre // 30, centre + centre // 30 + 2)
    dominant = size / np.average(bins[near], weights=excess[near])

    correlation = fft.irfft(excess, size)[: longest + 1]
    lags = []
    for multiple in dominant * np.arange(1, _HARMONICS + 1):
        reach = min(dominant / 2, 0.1 * multiple + 1)
        low, high = max(round(multiple - reach), _SHORTEST), min(round(multiple + reach), longest)
        if low <= high:
            lags.append(low + int(np.argmax(correlation[low : high + 1])))
    if not lags:
        return None
    best = correlation[lags].max()
    period = next((lag for lag in lags if correlation[lag] >= _NEARLY * best), lags[0])
    least = max(_LEAST_CORRELATION, _CHANCE * np.sqrt(period / frames))
    return period if strength[period] >= least else None


def _power(row: NDArray[np.float64], size: int) -> NDArray[np.float64] | None:
    """The periodogram, with gaps at the median and spikes clipped; None for a flat row."""
    known = np.isfinite(row)
    if not known.any():
        return None
    centred = np.clip(np.where(known, row - np.median(row[known]), 0.0), -_CLIP, _CLIP)
    centred -= np.linspace(*_ends(centred), len(row))
    return np.abs(fft.rfft(centred, size)) ** 2 if centred.std() > 1e-7 else None


def _ends(row: NDArray[np.float64]) -> tuple[float, float]:
    """Where the least-squares line starts and ends."""
    ramp = np.linspace(-1, 1, len(row))
    rise = float(ramp @ row / (ramp @ ramp))
    return row.mean() - rise, row.mean() + rise


def _floor(power: NDArray[np.float64]) -> NDArray[np.float64]:
    """The median power of the octave around each frequency."""
    centres = np.unique(np.geomspace(1, len(power) - 1, 48).round().astype(int))
    reaches = np.maximum(centres // 3, np.minimum(centres - 1, 6))
    medians = [np.median(power[c - r : c + r + 1]) for c, r in zip(centres, reaches, strict=True)]
    return np.interp(np.arange(len(power)), centres, medians)


def _repetition(power: NDArray[np.float64], size: int, longest: int) -> NDArray[np.float64]:
    """At each lag, how far the autocorrelation has recovered from its lowest point towards 1."""
    correlation = fft.irfft(power, size)[: longest + 1]
    correlation /= correlation[0]
    lowest = np.maximum(np.minimum.accumulate(correlation), 0)
    return (correlation - lowest) / np.maximum(1 - lowest, 1e-9)
