"""Which features a sound calls for, judged by its spectrogram."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import uniform_filter1d

from lama.readers.audio.features import RANGE_DB
from lama.recording import Recording

_FEATURE_OPTIONS = {"features", "hop", "window", "fmin", "fmax"}
# Notes are held if the fine structure below this frequency correlates this much so many frames on.
_PITCH_HZ, _HELD, _LAG = 2500, 0.25, 6
# Longer music is not made of syllables.
_SHORT_SECONDS = 60
# Fine frames are this far apart, or farther where there would be more than this many.
_FINE_MS, _MOST_FRAMES = 4, 120_000
# A band is in use if its level swings by this share of the most.
_IN_USE = 0.4
# Rumble lies below, and hiss above, unless the sound was recorded for ultrasound.
_LOWEST_HZ, _HIGHEST_HZ, _ULTRASOUND_RATE = 150, 16_000, 96_001
_SAMPLE = 20_000


def decibels(recording: Recording) -> NDArray[np.float32]:
    """The spectrogram of a sound, of shape (bands, frames). A long one keeps only some bands."""
    assert recording.sound and recording.sound.spectrogram is not None
    step = min(math.ceil(recording.frames / _SAMPLE), 4)
    return recording.sound.spectrogram[::step] * np.float32(RANGE_DB / 255)


def suited_readings(recordings: Sequence[Recording]) -> list[dict[str, Any]]:
    """Options of `load` that are worth a search beside the defaults, unless the user chose any.

    Held notes call for pitch classes, and all else for fine mel bands over the range in use.
    """
    sounds = [each.sound for each in recordings if each.sound and each.path]
    if len(sounds) < len(recordings) or any(_FEATURE_OPTIONS & {*it.options} for it in recordings):
        return []
    share = _SAMPLE // len(recordings) + _LAG + 1
    levels = np.hstack([_excerpts(each, share) for each in recordings])
    frequencies, seconds = sounds[0].frequencies, sum(each.duration for each in sounds)
    assert frequencies is not None
    tonal = _held(levels[frequencies < _PITCH_HZ]) >= _HELD
    pitches = {"features": "chroma", "hop": "46ms" if seconds < _SHORT_SECONDS else "93ms"}
    readings: list[dict[str, Any]] = [pitches] if tonal else []
    rate = min(each.sample_rate for each in sounds)
    hop = max(1 if rate >= _ULTRASOUND_RATE else _FINE_MS, math.ceil(1000 * seconds / _MOST_FRAMES))
    if (seconds < _SHORT_SECONDS or not tonal) and hop < 1000 / (recordings[0].rate or 1):
        low, high = _range(levels, frequencies, rate)
        fine = {"hop": f"{hop}ms", "window": f"{max(3 * min(hop, _FINE_MS), 2 * hop)}ms"}
        if high >= 2 * low:
            readings.append({"features": "mel", **fine, "fmin": low, "fmax": high})
    return readings


def _excerpts(recording: Recording, frames: int) -> NDArray[np.float32]:
    """About this many frames of the spectrogram, in runs from all over it."""
    assert recording.sound and recording.sound.spectrogram is not None
    runs = np.arange(recording.frames) // 200 % math.ceil(recording.frames / frames) == 0
    return recording.sound.spectrogram[:, runs] * np.float32(RANGE_DB / 255)


def _held(levels: NDArray[np.float32]) -> float:
    partials = levels - uniform_filter1d(levels, 7, axis=0)
    partials -= partials.mean(axis=1, keepdims=True)
    partials *= np.maximum(levels - np.quantile(levels, 0.2, axis=1, keepdims=True), 0)
    return float((partials[:, _LAG:] * partials[:, :-_LAG]).sum() / ((partials**2).sum() + 1e-9))


def _range(levels: NDArray[np.float32], frequencies: NDArray[np.float64], rate: int) -> list[int]:
    quiet, loud = np.quantile(levels, [0.2, 0.99], axis=1)
    used = frequencies[loud - quiet >= _IN_USE * (loud - quiet).max()]
    # The spectrogram ends at 11 kHz, and what reaches its top may go on above.
    high = _HIGHEST_HZ if used[-1] > 0.85 * frequencies[-1] else 1.25 * used[-1]
    high = rate / 2 if rate >= _ULTRASOUND_RATE else min(high, rate / 2)
    return [
        int(hertz // 10 * 10) for hertz in (max(0.6 * used[0], min(_LOWEST_HZ, high / 8)), high)
    ]
