"""Play the waltz on additive instruments in a small hall, a passage at a time."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

import numpy as np
import soundfile
from numpy.random import Generator
from numpy.typing import NDArray
from scipy.signal import fftconvolve, lfilter

from lama_samples.composition import BEATS_PER_BAR, Passage, compose
from lama_samples.truth import Truth

_BEAT = 60 / 112
_KEY = 2  # semitones above C
_RING = 3.0  # seconds that notes and the hall may sound after their passage
_SHORTEST_BARS = 10
_ROOM_TONE = 2e-4  # digital silence between the partials would dominate log-scaled features


@dataclass(frozen=True)
class _Instrument:
    """`decay` is the fundamental's, per second; higher partials die sooner."""

    partials: tuple[float, ...]
    attack: float
    decay: float
    release: float
    pan: float
    vibrato: float = 0.0
    detune: float = 0.0


_INSTRUMENTS = {
    "flute": _Instrument((0.9, 0.38, 0.2, 0.08, 0.05, 0.02, 0.01), 0.05, 0.2, 0.12, 0.55, 0.004),
    "harp": _Instrument((1.0, 0.4, 0.16, 0.09, 0.04, 0.02), 0.005, 1.9, 0.5, 0.3),
    "piano": _Instrument((0.9, 0.45, 0.12, 0.14, 0.05, 0.03, 0.01), 0.008, 1.3, 0.25, 0.65),
    "strings": _Instrument((0.4, 0.22, 0.12, 0.07, 0.04, 0.02), 0.35, 0.1, 0.5, 0.4, 0.002, 0.003),
    "bass": _Instrument((1.0, 0.45, 0.15, 0.05), 0.015, 1.0, 0.2, 0.5),
    "bells": _Instrument((0.8, 0.12, 0.0, 0.16, 0.0, 0.03), 0.003, 2.6, 0.8, 0.6),
}


def write_song(
    path: Path, *, seconds: float = 240, seed: int = 0, rate: int = 22050, tracks: int = 1
) -> Truth:
    """Write about `seconds` of music, and return where each theme sounds, in seconds.

    The suffix of `path` gives the format. Memory does not grow with the length.
    """
    rng = np.random.default_rng(seed)
    bars = max(_SHORTEST_BARS, round(seconds / (_BEAT * BEATS_PER_BAR)))
    hall = _hall(rate, tracks, rng)
    truth: dict[str, list[tuple[float, float]]] = {}
    ringing = np.zeros((round(_RING * rate), tracks))
    written = 0
    with soundfile.SoundFile(path, "w", rate, tracks) as file:
        for passage in compose(bars, rng):
            dry = _play(passage, rate, tracks, rng)
            sound = dry + fftconvolve(dry, hall, axes=0)[: len(dry)]
            sound[: len(ringing)] += ringing
            sound, ringing = sound[: -len(ringing)], sound[-len(ringing) :]
            if passage.label:
                span = (written / rate, (written + len(sound)) / rate)
                truth.setdefault(passage.label, []).append(span)
            _master(file.write, sound, rng)
            written += len(sound)
        _master(file.write, ringing[:rate] * np.linspace(1, 0, rate)[:, None], rng)
    return truth


def _master(write: Callable[[NDArray], None], sound: NDArray, rng: Generator) -> None:
    sound = np.tanh(0.24 * sound) + rng.normal(0, _ROOM_TONE, sound.shape)
    # libsndfile's Vorbis encoder overflows its stack on long blocks.
    for block in np.array_split(sound, len(sound) // 16384 + 1):
        write(block)


def _play(passage: Passage, rate: int, tracks: int, rng: Generator) -> NDArray[np.float64]:
    samples = round(passage.bars * BEATS_PER_BAR * _BEAT * rate) + round(_RING * rate)
    sound = np.zeros((tracks, samples))
    for note in passage.notes:
        tone = _tone(note.instrument, note.pitch, note.beats, rate)
        # No player is exactly on the beat, or equally loud twice.
        first = max(0, round((note.beat * _BEAT + rng.normal(0, 0.006)) * rate))
        loudness = note.loudness * rng.uniform(0.9, 1.1)
        angle = _INSTRUMENTS[note.instrument].pan * np.pi / 2
        gains = np.sqrt(2) * np.array([np.cos(angle), np.sin(angle)]) if tracks == 2 else [1.0]
        sound[:, first : first + len(tone)] += np.outer(np.multiply(gains, loudness), tone)
    return sound.T


@lru_cache(maxsize=512)
def _tone(name: str, pitch: int, beats: float, rate: int) -> NDArray[np.float32]:
    instrument = _INSTRUMENTS[name]
    held = beats * _BEAT
    time = np.arange(round((held + instrument.release) * rate)) / rate
    hertz = 440 * 2 ** ((pitch + _KEY - 69) / 12)
    vibrato = instrument.vibrato * np.minimum(time / 0.4, 1) * np.sin(2 * np.pi * 5.2 * time)
    phase = 2 * np.pi * hertz * np.cumsum(1 + vibrato) / rate
    tone = np.zeros_like(time)
    for order, weight in enumerate(instrument.partials, start=1):
        if order * hertz < 0.45 * rate:
            chorus = 0.7 + 0.3 * np.cos(order * instrument.detune * phase)
            fading = np.exp(-instrument.decay * order**0.7 * time)
            tone += weight * chorus * fading * np.sin(order * phase)
    rise = np.clip(time / instrument.attack, 0, 1)
    fall = np.clip((time[-1] - time) / instrument.release, 0, 1)
    return (tone * np.sin(rise * np.pi / 2) ** 2 * fall**2).astype(np.float32)


def _hall(rate: int, tracks: int, rng: Generator) -> NDArray[np.float64]:
    """An impulse response: dull noise that dies away in a second and a half."""
    time = np.arange(round(1.5 * rate))[:, None] / rate
    dullness = np.exp(-2 * np.pi * 2500 / rate)
    noise = lfilter([1.0], [1.0, -dullness], rng.normal(size=(len(time), tracks)), axis=0)
    response = noise * np.exp(-4.6 * time) * (time > 0.02)
    return 0.2 * response / np.sqrt((response**2).sum(axis=0))
