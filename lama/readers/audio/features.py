"""MFCCs, chroma and mel bands from a stream of samples.

The numbers are librosa's, which the tests check. They are computed here because librosa compiles
for many seconds on first use and needs the whole sound in memory. Constant-Q chroma and PCEN are
left to librosa, in `by_librosa`.
"""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np
import soxr
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from lama.readers.audio.by_librosa import ConstantQ, Floats, pcen

BASE_RATE = 22050
MEL_BANDS = 128
_COEFFICIENTS = 20
# Neighbouring bands repeat each other, and every channel costs search time.
_MEL_CHANNELS = 32
_NOTES = ("C", "C#", "D", "D#", "E", "F", "F#", "G", "G#", "A", "A#", "B")
RANGE_DB = 80.0
_BATCH_SAMPLES = 2**18


@dataclass(frozen=True)
class Analysis:
    """How sound becomes frames. `hop` and `window` are in samples at `rate`."""

    features: str
    rate: int
    hop: int
    window: int
    fmin: float
    fmax: float


@dataclass(frozen=True, eq=False)
class Features:
    """The channels, and the pictures of the sound that `Sound` describes.

    `concert_pitch` is the frequency of A in Hz, where the features measure it.
    """

    values: NDArray[np.float64]
    channels: tuple[str, ...]
    envelope: Floats
    spectrogram: NDArray[np.uint8]
    frequencies: NDArray[np.float64]
    concert_pitch: float | None


def extract(blocks: Iterable[Floats], sample_rate: int, analysis: Analysis) -> Features:
    """Features of mono sound. Frame `i` is centred on sample `i * hop`."""
    bins = np.asarray(np.fft.rfftfreq(analysis.window, 1 / analysis.rate), dtype=np.float64)
    edges = _mel_edges(MEL_BANDS, analysis)
    banks = [_Bank(_triangles(edges, bins))]
    blocks = _resampled(blocks, sample_rate, analysis.rate)
    notes = None
    if analysis.features == "cqt":
        notes = ConstantQ(analysis.rate, analysis.hop, analysis.fmin, analysis.fmax)
        blocks = notes.passing(blocks)
    elif analysis.features == "chroma":
        banks.append(_Bank(_pitch_classes(bins, analysis)))
    elif analysis.features in ("mel", "pcen"):
        triangles = _triangles(_mel_edges(_MEL_CHANNELS, analysis), bins)
        banks.append(_Bank(triangles, magnitudes=analysis.features == "pcen"))

    hann = np.hanning(analysis.window + 1)[:-1].astype(np.float32)
    hop = slice(
        max((analysis.window - analysis.hop) // 2, 0), (analysis.window + analysis.hop + 1) // 2
    )
    envelope = []
    for frames in _frames(blocks, analysis):
        envelope.append(np.stack([frames[:, hop].min(axis=1), frames[:, hop].max(axis=1)]))
        # Scaled by a float32 factor, numpy transforms in single precision, which is much faster.
        spectrum = np.fft.rfft(frames * hann, norm="ortho")
        power = spectrum.real**2 + spectrum.imag**2
        for bank in banks:
            bank.add(power)

    mel = _decibels(banks[0].joined(analysis.window))
    if analysis.features == "mfcc":
        values = np.einsum("cb,bf->cf", _cosines(), mel)
        channels = tuple(f"MFCC {index}" for index in range(_COEFFICIENTS))
    elif notes:
        values, channels = _peak_of_one(notes.chroma(mel.shape[1], analysis.window)), _NOTES
    elif analysis.features == "chroma":
        values, channels = _peak_of_one(banks[1].joined(analysis.window)), _NOTES
    else:
        bands = banks[1].joined(analysis.window)
        normalised = analysis.features == "pcen"
        values = pcen(bands, analysis.rate, analysis.hop) if normalised else _decibels(bands)
        channels = tuple(f"{hz:.0f} Hz" for hz in _mel_edges(_MEL_CHANNELS, analysis)[1:-1])
    mel -= max(mel.max() - RANGE_DB, -100.0)
    mel *= 255 / RANGE_DB
    picture = mel.clip(0, 255, out=mel).astype(np.uint8)
    pitch = 440 * 2 ** (notes.tuning() / 12) if notes else None
    return Features(
        values.astype(np.float64), channels, np.hstack(envelope), picture, edges[1:-1], pitch
    )


class _Bank:
    """Filters over power, or its root. Each covers few bins, so small groups skip the rest."""

    def __init__(self, weights: NDArray[np.float64], magnitudes: bool = False) -> None:
        self._magnitudes = magnitudes
        self._groups = []
        self._outputs: list[Floats] = []
        for group in np.array_split(weights.astype(np.float32), math.ceil(len(weights) / 4)):
            used = np.flatnonzero(group.any(axis=0))
            span = slice(used[0], used[-1] + 1) if len(used) else slice(0, 1)
            self._groups.append((span, group[:, span].copy()))

    def add(self, power: NDArray[np.floating]) -> None:
        power = np.sqrt(power) if self._magnitudes else power
        parts = [np.einsum("mb,fb->mf", group, power[:, span]) for span, group in self._groups]
        self._outputs.append(np.vstack(parts))

    def joined(self, scale: float) -> Floats:
        outputs, self._outputs = np.hstack(self._outputs), []
        outputs *= math.sqrt(scale) if self._magnitudes else scale
        return outputs


def _resampled(blocks: Iterable[Floats], source: int, target: int) -> Iterator[Floats]:
    if source == target:
        yield from blocks
        return
    stream = soxr.ResampleStream(source, target, 1, dtype="float32", quality="HQ")
    taken = given = 0
    for block in blocks:
        yield (output := stream.resample_chunk(block))
        taken, given = taken + len(block), given + len(output)
    last = stream.resample_chunk(np.zeros(0, np.float32), last=True)
    lacking = max(math.ceil(taken * target / source) - given, 0)
    yield np.pad(last, (0, lacking))[:lacking]


def _frames(blocks: Iterable[Floats], analysis: Analysis) -> Iterator[Floats]:
    """Batches (frames, window) over the sound, with half a window of silence at each end."""
    window, hop = analysis.window, analysis.hop
    batch = max(_BATCH_SAMPLES // window, 1)

    def padded() -> Iterator[Floats]:
        yield from blocks
        yield np.zeros(window - window // 2, np.float32)

    held = np.zeros(window // 2, np.float32)
    for block in padded():
        held = np.concatenate([held, block])
        if len(held) >= window:
            frames = sliding_window_view(held, window)[::hop]
            for first in range(0, len(frames), batch):
                yield frames[first : first + batch]
            held = held[len(frames) * hop :]


def _peak_of_one(chroma: Floats) -> Floats:
    """In place, frame by frame."""
    return np.divide(chroma, np.maximum(chroma.max(axis=0), np.finfo(np.float32).tiny), out=chroma)


def _decibels(power: Floats) -> Floats:
    """In place. The floor follows the loudest frame, so this comes after the blocks are joined."""
    np.log10(np.maximum(power, 1e-10, out=power), out=power)
    power *= 10
    return np.maximum(power, power.max() - RANGE_DB, out=power)


def _mel_edges(bands: int, analysis: Analysis) -> NDArray[np.float64]:
    """Hertz at equal steps of Slaney's scale: linear to 1 kHz (15 mel), logarithmic above."""
    step = math.log(6.4) / 27
    low, high = (
        hz * 0.015 if hz < 1000 else 15 + math.log(hz / 1000) / step
        for hz in (analysis.fmin, analysis.fmax)
    )
    mel = np.linspace(low, high, bands + 2)
    return np.where(mel < 15, mel / 0.015, 1000 * np.exp(step * (mel - 15)))


def _triangles(edges: NDArray[np.float64], bins: NDArray[np.float64]) -> NDArray[np.float64]:
    """Filters (bands, bins) of equal area."""
    left, peak, right = edges[:-2, None], edges[1:-1, None], edges[2:, None]
    shape = np.minimum((bins - left) / (peak - left), (right - bins) / (right - peak)).clip(min=0)
    # A band too narrow to hold a bin would be dead, so it takes the nearest.
    for band in np.flatnonzero(~shape.any(axis=1)):
        shape[band, np.abs(bins - peak[band]).argmin()] = 1
    return shape * 2 / (right - left)


def _pitch_classes(bins: NDArray[np.float64], analysis: Analysis) -> NDArray[np.float64]:
    """Filters (12, bins): a bell around each pitch class at A = 440 Hz, strongest near 880 Hz."""
    semitones = 12 * np.log2(bins[1:] / 27.5)
    width = np.maximum(12 * np.log2(1 + bins[1] / bins[1:]), 1)
    away = (semitones - (np.arange(12)[:, None] + 3) + 6) % 12 - 6
    weights = np.exp(-2 * (away / width) ** 2)
    weights *= np.exp(-((semitones / 12 - 5) ** 2) / 8) / np.linalg.norm(weights, axis=0)
    weights[:, (bins[1:] < analysis.fmin) | (bins[1:] > analysis.fmax)] = 0
    return np.pad(weights, ((0, 0), (1, 0)))


def _cosines() -> Floats:
    """The first rows of the orthonormal DCT-II."""
    phase = np.outer(np.arange(_COEFFICIENTS), np.arange(MEL_BANDS) + 0.5) * np.pi / MEL_BANDS
    basis = np.cos(phase) * math.sqrt(2 / MEL_BANDS)
    basis[0] /= math.sqrt(2)
    return basis.astype(np.float32)
