"""The waveform and spectrogram of a stretch of sound, at the resolution of a screen."""

from __future__ import annotations

import math
import threading
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from lama import Cancelled, Recording
from lama.readers.audio.sound import read_samples
from lama.recording import Sound

__all__ = ["LEVELS", "Lens", "SoundPicture", "close_picture", "frame_picture", "frames_suffice"]

# Sound.spectrogram spreads this many decibels over 255 steps.
_STORED_DB = 80.0
_SHOWN_DB = 60.0
# What an image gives to its noise and to its loudest. The rest is room to change the contrast in.
LEVELS = (64, 224)
_WINDOWS = (32, 16384)
# A Hann window blurs less than its length suggests.
_WINDOW_FACTOR = 1.6
_BATCH_SAMPLES = 2**20
_MEL_KNEE_HZ = 700.0


@dataclass(frozen=True)
class Lens:
    """`rows` from `low` to `high` Hz, evenly spaced in mel or else in Hz.

    `window` is the length of a spectrum in samples, or None for one that suits the zoom.
    """

    low: float
    high: float
    rows: int = 128
    mel: bool = True
    window: int | None = None

    def scaled(self, hertz: float) -> float:
        """A frequency on the scale in which the rows are even."""
        return math.log1p(hertz / _MEL_KNEE_HZ) if self.mel else hertz

    def edges(self) -> NDArray[np.float64]:
        """The bounds of the rows in Hz, lowest first."""
        even = np.linspace(self.scaled(self.low), self.scaled(self.high), self.rows + 1)
        return _MEL_KNEE_HZ * np.expm1(even) if self.mel else even

    def window_for(self, rate: int, samples_per_column: float) -> int:
        """The window that blurs about as many pixels in time as in frequency."""
        row_hertz = float(np.median(np.diff(self.edges())))
        size = _WINDOW_FACTOR * math.sqrt(max(samples_per_column, 1) * rate / row_hertz)
        return min(max(self.window or 1 << round(math.log2(size)), _WINDOWS[0]), _WINDOWS[1])


@dataclass(frozen=True, eq=False)
class SoundPicture:
    """Equal columns from `start` to `end` seconds, with their extremes.

    Seen through a `lens`, it has a `spectrum` of shape (rows, columns) in dB, lowest row first.
    `window` is known if that was made from the samples.
    """

    start: float
    end: float
    low: NDArray[np.float32]
    high: NDArray[np.float32]
    lens: Lens | None = None
    spectrum: NDArray[np.floating] | None = None
    window: int | None = None

    def image(self) -> NDArray[np.uint8]:
        """The spectrum, with its noise and its loudest at the two `LEVELS`."""
        assert self.spectrum is not None
        floor, top = np.percentile(self.spectrum[::2, ::3], [25, 99.9])
        floor = min(max(floor, top - _SHOWN_DB), top - _SHOWN_DB / 3)
        # Silence has no loudest part.
        if np.ptp(self.spectrum) == 0:
            floor, top = top, top + 1
        level = LEVELS[0] + (self.spectrum - floor) * ((LEVELS[1] - LEVELS[0]) / (top - floor))
        return np.clip(level, 0, 255).astype(np.uint8)

    def outline(self) -> dict[str, NDArray[np.floating]]:
        """The waveform as one polygon, between y = 0 at the top and y = 1."""
        edges = np.linspace(self.start, self.end, len(self.low) + 1)
        x = (edges[:-1] + edges[1:]) / 2
        peak = max(float(self.high.max()), -float(self.low.min()), 1e-6)
        y = np.concatenate([self.high, self.low[::-1]]) / peak
        return {"x": np.concatenate([x, x[::-1]]), "y": 0.5 - 0.46 * y}


def frames_suffice(sound: Sound, lens: Lens) -> bool:
    """Whether the spectrogram that was kept with the frames has the frequencies for this lens."""
    hertz = sound.frequencies
    if hertz is None or lens.window:
        return False
    inside = np.count_nonzero((hertz >= lens.low) & (hertz <= lens.high))
    covered = hertz[0] <= lens.low + 100 and lens.high <= 1.06 * hertz[-1]
    return bool(covered and inside >= len(hertz) / 2)


def frame_picture(
    recording: Recording, start: float, end: float, columns: int, lens: Lens | None = None
) -> SoundPicture | None:
    """A stretch, from what was kept of the sound with each frame. None if nothing was."""
    sound = recording.sound
    if (
        not sound
        or sound.envelope is None
        or sound.spectrogram is None
        or sound.frequencies is None
    ):
        return None
    first, stop = recording.frame_span(start, end)
    first, stop = max(first - 1, 0), min(stop + 1, recording.frames)
    edges = np.linspace(0, stop - first, min(columns, stop - first), endpoint=False).astype(np.intp)
    low, high = sound.envelope[:, first:stop]
    spectrum = None
    if lens:
        bands = np.maximum.reduceat(sound.spectrogram[:, first:stop], edges, axis=1)
        spectrum = _rows(bands * np.float32(_STORED_DB / 255), sound.frequencies, lens)
        bounds = lens.edges()
        spectrum[(bounds[1:] < sound.frequencies[0]) | (bounds[:-1] > sound.frequencies[-1])] = 0
    # A frame is centred on its time.
    left, right = map(float, recording.to_time([first - 0.5, stop - 0.5]))
    extremes = np.minimum.reduceat(low, edges), np.maximum.reduceat(high, edges)
    return SoundPicture(left, right, *extremes, lens, spectrum)


def close_picture(
    sound: Sound,
    start: float,
    end: float,
    columns: int,
    lens: Lens | None = None,
    cancel: threading.Event | None = None,
) -> SoundPicture:
    """A stretch from the samples on disk, a batch at a time. No sound falls between two columns."""
    rate = sound.sample_rate
    first = min(round(start * rate), sound.samples - 1)
    stop = max(min(round(end * rate), sound.samples), first + 1)
    edges = np.rint(np.linspace(first, stop, min(columns, stop - first) + 1)).astype(np.intp)
    per_column = (stop - first) / (len(edges) - 1)
    size = lens.window_for(rate, per_column) if lens else 0
    batch = max(int(_BATCH_SAMPLES / max(per_column, size)), 1)
    lows, highs, spectra = [], [], []
    for at in range(0, len(edges) - 1, batch):
        if cancel and cancel.is_set():
            raise Cancelled
        part = edges[at : at + batch + 1]
        samples = _mono(sound, part[0] - size, part[-1] + size + 1)
        part = part - part[0] + size
        lows.append(np.minimum.reduceat(samples, part)[:-1])
        highs.append(np.maximum.reduceat(samples, part)[:-1])
        if lens:
            spectra.append(_spectra(samples, part, size, rate, lens))
    spectrum = np.hstack(spectra) if lens else None
    extremes = np.concatenate(lows), np.concatenate(highs)
    return SoundPicture(first / rate, stop / rate, *extremes, lens, spectrum, size or None)


def _spectra(
    samples: NDArray[np.float32], edges: NDArray[np.intp], size: int, rate: int, lens: Lens
) -> NDArray[np.floating]:
    """For each column, the loudest of the windows that cover it."""
    widths = np.diff(edges)
    count = math.ceil(1.5 * widths.max() / size)
    centres = edges[:-1, None] + (widths[:, None] * (np.arange(count) + 0.5) / count).astype(int)
    windows = np.lib.stride_tricks.sliding_window_view(samples, size)[centres - size // 2]
    # Short windows have few bins, and padding smooths them.
    padded = 2 * size if size <= 1024 and count == 1 else size
    tapered = windows * np.hanning(size).astype(np.float32)
    level = np.abs(np.fft.rfft(tapered, n=padded, norm="ortho")).max(axis=1).T
    return 20 * np.log10(_rows(level, np.fft.rfftfreq(padded, 1 / rate), lens) + 1e-7)


def _rows(
    bands: NDArray[np.floating], hertz: NDArray[np.floating], lens: Lens
) -> NDArray[np.floating]:
    """Bands at these frequencies as rows: the loudest in a row, or between the two nearest."""
    edges = lens.edges()
    place = np.interp((edges[:-1] + edges[1:]) / 2, hertz, np.arange(len(hertz)))
    below = np.minimum(place.astype(np.intp), len(hertz) - 2)
    share = (place - below).astype(np.float32)[:, None]
    rows = bands[below] * (1 - share) + bands[below + 1] * share
    firsts = np.minimum(np.searchsorted(hertz, edges), len(hertz) - 1)
    for row in np.flatnonzero(np.diff(firsts) > 1):
        rows[row] = bands[firsts[row] : firsts[row + 1]].max(axis=0)
    return rows


def _mono(sound: Sound, first: int, stop: int) -> NDArray[np.float32]:
    """Samples [first, stop) of all tracks mixed, with silence beyond the sound's ends."""
    begin, rate = max(first, 0), sound.sample_rate
    read = read_samples(sound, begin / rate, stop / rate)[: stop - begin].mean(axis=1)
    samples = np.zeros(stop - first, np.float32)
    samples[begin - first : begin - first + len(read)] = np.nan_to_num(read, posinf=0, neginf=0)
    return samples
