"""Constant-Q chroma and PCEN, which librosa computes, a block at a time.

librosa takes seconds to import, so only a reading that asks for these features imports it.
"""

import math
from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import NDArray

from lama.errors import ParameterError

Floats = NDArray[np.float32]

# C1 and C8, the ends of librosa's seven octaves.
LOWEST_NOTE_HZ, HIGHEST_NOTE_HZ = 32.7, 4186.0
_BINS_PER_NOTE = 3
_BINS_PER_OCTAVE = 12 * _BINS_PER_NOTE
# A filter is this many of its periods long.
_PERIODS = 1 / (2 ** (1 / _BINS_PER_OCTAVE) - 1)
_BLOCK_SECONDS = 45
# librosa's settings for PCEN are meant for the range of 32-bit integer samples.
_PCEN_SCALE = 2.0**31
_PCEN_SECONDS, _PCEN_BLOCK = 0.4, 2**14


class ConstantQ:
    """Pitch classes of the sound that passes, in the tuning of all of it.

    Thirds of a semitone are kept until the end, so that one pass serves and a note has the same
    class in every block.
    """

    def __init__(self, rate: int, hop: int, fmin: float, fmax: float) -> None:
        # The highest filter must end below half the rate.
        low, high = (
            12 * math.log2(hz / 440) for hz in (max(fmin, LOWEST_NOTE_HZ), min(fmax, 0.47 * rate))
        )
        self._lowest = 440 * 2 ** (math.ceil(low) / 12)
        self._notes = math.floor(high) - math.ceil(low) + 1
        if self._notes < 2:
            raise ParameterError(
                f"cqt needs two notes between fmin and fmax, from {LOWEST_NOTE_HZ} Hz up; "
                "widen the range."
            )
        self._rate, self._hop = rate, hop
        # librosa halves the rate for each octave only while its hop is even, and is slow otherwise.
        self._step = 2 ** int(math.log2(np.clip(hop, rate / 150, rate / 40)))
        self._margin = math.ceil(_PERIODS * rate / self._lowest / self._step) * self._step
        self._thirds: list[Floats] = []

    def passing(self, blocks: Iterable[Floats]) -> Iterator[Floats]:
        """The same blocks, transformed on the way."""
        size = _BLOCK_SECONDS * self._rate // self._step * self._step
        held, count = [np.zeros(self._margin, np.float32)], self._margin
        for block in blocks:
            held.append(block)
            count += len(block)
            while count >= size + 2 * self._margin:
                samples = np.concatenate(held)
                self._transform(samples[: size + 2 * self._margin])
                held, count = [samples[size:]], count - size
            yield block
        self._transform(np.concatenate([*held, np.zeros(self._margin + self._step, np.float32)]))

    def _transform(self, samples: Floats) -> None:
        import librosa

        spectrum = librosa.cqt(
            samples,
            sr=self._rate,
            hop_length=self._step,
            n_bins=self._notes * _BINS_PER_NOTE,
            fmin=self._lowest,
            bins_per_octave=_BINS_PER_OCTAVE,
            tuning=0.0,
        )
        edge = self._margin // self._step
        magnitudes = np.abs(spectrum[:, edge : -edge - 1])
        # C lies nine semitones below A.
        first = round(_BINS_PER_OCTAVE * math.log2(self._lowest / 440)) + 9 * _BINS_PER_NOTE
        thirds = np.zeros((_BINS_PER_OCTAVE, magnitudes.shape[1]), np.float32)
        for index, row in enumerate(magnitudes, first):
            thirds[index % _BINS_PER_OCTAVE] += row
        self._thirds.append(thirds)

    def tuning(self) -> float:
        """Semitones from A = 440 Hz, within a half: where between the notes the energy lies."""
        energy = sum(np.square(each, dtype=np.float64).sum(axis=1) for each in self._thirds)
        turns = np.exp(2j * np.pi * np.arange(_BINS_PER_OCTAVE) / _BINS_PER_NOTE)
        return float(np.angle((energy * turns).sum()) / (2 * np.pi))

    def chroma(self, frames: int, window: int) -> Floats:
        """Shape (12, frames), from C. Frame `i` sums `window` samples around sample `i * hop`."""
        centres = (np.arange(12)[:, None] + self.tuning()) * _BINS_PER_NOTE
        half = _BINS_PER_OCTAVE / 2
        away = np.abs((np.arange(_BINS_PER_OCTAVE) - centres + half) % _BINS_PER_OCTAVE - half)
        weights = ((_BINS_PER_NOTE + 1) / 2 - away).clip(0, 1).astype(np.float32)
        notes = np.hstack([np.einsum("nb,bf->nf", weights, each) for each in self._thirds])
        edges = (np.arange(notes.shape[1] + 1) - 0.5) * self._step
        times, reach = np.arange(frames) * self._hop, max(window, self._step) / 2
        chroma = np.empty((12, frames), np.float32)
        for row, note in zip(chroma, notes, strict=True):
            sums = np.pad(note.cumsum(dtype=np.float64), (1, 0))
            row[:] = np.interp(times + reach, edges, sums) - np.interp(times - reach, edges, sums)
        return chroma


def pcen(bands: Floats, rate: int, hop: int) -> Floats:
    """In place: mel magnitudes (bands, frames), each against its own recent level."""
    import librosa

    # From librosa's own start, silence, a steady background would begin with a loud event.
    opening = bands[:, : math.ceil(_PCEN_SECONDS * rate / hop)]
    level = _PCEN_SCALE * opening.mean(axis=1, keepdims=True, dtype=np.float64)
    for first in range(0, bands.shape[1], _PCEN_BLOCK):
        block = bands[:, first : first + _PCEN_BLOCK]
        block[:], level = librosa.pcen(
            _PCEN_SCALE * block.astype(np.float64),
            sr=rate,
            hop_length=hop,
            time_constant=_PCEN_SECONDS,
            zi=level,
            return_zf=True,
        )
    return bands
