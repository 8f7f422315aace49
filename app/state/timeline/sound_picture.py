"""The waveform and spectrogram of a stretch of sound, at the resolution of a screen."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from lama import Recording
from lama.readers.audio.sound import read_samples
from lama.recording import Sound

__all__ = ["SoundPicture", "close_picture", "frame_picture"]

_WINDOW_SECONDS = 0.023
# Sound.spectrogram spreads this many decibels over 255 steps.
_STORED_DB = 80.0
_SHOWN_DB = 60.0


@dataclass(frozen=True, eq=False)
class SoundPicture:
    """Equal columns from `start` to `end` seconds: their extremes, and (bands, columns) in dB."""

    start: float
    end: float
    low: NDArray[np.float32]
    high: NDArray[np.float32]
    spectrum: NDArray[np.floating]

    def image(self) -> NDArray[np.uint8]:
        """The spectrum from 0 (quiet) to 255 (the loudest here), highest band first."""
        floor, top = np.percentile(self.spectrum[::2, ::3], [10, 99.9])
        floor = min(max(floor, top - _SHOWN_DB), top - _SHOWN_DB / 3)
        level = np.clip((self.spectrum[::-1] - floor) / (top - floor), 0, 1)
        return (level * 255).astype(np.uint8)

    def outline(self) -> dict[str, NDArray[np.floating]]:
        """The waveform as one polygon, between y = 0 at the top and y = 1."""
        edges = np.linspace(self.start, self.end, len(self.low) + 1)
        x = (edges[:-1] + edges[1:]) / 2
        peak = max(float(self.high.max()), -float(self.low.min()), 1e-6)
        y = np.concatenate([self.high, self.low[::-1]]) / peak
        return {"x": np.concatenate([x, x[::-1]]), "y": 0.5 - 0.46 * y}


def frame_picture(
    recording: Recording, start: float, end: float, columns: int
) -> SoundPicture | None:
    """A stretch, from what was kept of the sound with each frame. None if nothing was."""
    sound = recording.sound
    if sound is None or sound.envelope is None or sound.spectrogram is None:
        return None
    first, stop = recording.frame_span(start, end)
    first, stop = max(first - 1, 0), min(stop + 1, recording.frames)
    edges = np.linspace(0, stop - first, min(columns, stop - first), endpoint=False).astype(np.intp)
    low, high = sound.envelope[:, first:stop]
    # A frame is centred on its time.
    left, right = recording.to_time([first - 0.5, stop - 0.5])
    return SoundPicture(
        float(left),
        float(right),
        np.minimum.reduceat(low, edges),
        np.maximum.reduceat(high, edges),
        np.maximum.reduceat(sound.spectrogram[:, first:stop], edges, axis=1) * (_STORED_DB / 255),
    )


def close_picture(sound: Sound, start: float, end: float, columns: int) -> SoundPicture:
    """A short stretch, finer than its frames, from the samples on disk."""
    rate = sound.sample_rate
    first, stop = round(start * rate), min(round(end * rate), sound.samples)
    size = max(1 << round(np.log2(rate * _WINDOW_SECONDS)), 16)
    samples = _mono(sound, first - size, stop + size)
    places = np.linspace(0, stop - first, max(min(columns, stop - first), 1) + 1)
    edges = size + np.rint(places).astype(np.intp)
    windows = np.lib.stride_tricks.sliding_window_view(samples, size)
    centred = windows[(edges[:-1] + edges[1:] - size) // 2]
    level = np.abs(np.fft.rfft(centred * np.hanning(size).astype(np.float32), n=2 * size))
    hertz = sound.frequencies if sound.frequencies is not None else np.linspace(0, rate / 2, 128)
    bands = np.append(hertz, hertz[-1]) - np.append(np.diff(hertz, prepend=hertz[0]), 0) / 2
    bins = np.minimum(np.rint(bands * 2 * size / rate).astype(np.intp), size)
    return SoundPicture(
        first / rate,
        stop / rate,
        np.minimum.reduceat(samples, edges)[:-1],
        np.maximum.reduceat(samples, edges)[:-1],
        20 * np.log10(np.maximum.reduceat(level, bins, axis=1)[:, :-1].T + 1e-7),
    )


def _mono(sound: Sound, first: int, stop: int) -> NDArray[np.float32]:
    """Samples [first, stop) of all tracks mixed, with silence beyond the sound's ends."""
    begin, rate = max(first, 0), sound.sample_rate
    read = read_samples(sound, begin / rate, stop / rate)[: stop - begin].mean(axis=1)
    samples = np.zeros(stop - first, np.float32)
    samples[begin - first : begin - first + len(read)] = np.nan_to_num(read, posinf=0, neginf=0)
    return samples
