"""Occurrences as sound: exact WAV clips in a zip, and small ones for the report."""

from __future__ import annotations

import base64
import io
import zipfile
from collections.abc import Sequence
from os import PathLike
from typing import BinaryIO

import numpy as np
import soundfile
import soxr

from lama.errors import ParameterError
from lama.exports.names import file_stem
from lama.readers.audio.sound import read_samples
from lama.recording import Recording, Sound
from lama.results import Motif

_PREVIEW_RATE = 32000


def write_clips(
    recording: Recording, motifs: Sequence[Motif], file: str | PathLike[str] | BinaryIO
) -> None:
    """Write a zip with a clip of every occurrence, at the sound's own rate and tracks.

    Clips are named like `song_motif-1_03_12.345s.wav`: motif, occurrence and start.
    """
    sound = recording.sound
    if sound is None:
        raise ParameterError(f"{recording.name} has no sound to cut clips from; export a CSV.")
    if not motifs:
        raise ParameterError("There is no motif to cut clips from; search first.")
    stem = file_stem(recording)
    with zipfile.ZipFile(file, "w") as archive:
        for rank, motif in enumerate(motifs, start=1):
            digits = max(2, len(str(motif.k)))
            for number, frame in enumerate(motif.starts, start=1):
                start, end = recording.time_span(frame, motif.length)
                name = f"{stem}_motif-{rank}_{number:0{digits}}_{start:.3f}s.wav"
                archive.writestr(name, _clip(sound, start, end))


def preview_url(sound: Sound, start: float, end: float) -> str:
    """A stretch of the sound as a mono MP3 inside a data URL, which every browser plays."""
    samples = read_samples(sound, start, end).mean(axis=1)
    samples = soxr.resample(samples, sound.sample_rate, _PREVIEW_RATE).clip(-1, 1)
    mp3 = io.BytesIO()
    soundfile.write(mp3, samples, _PREVIEW_RATE, format="MP3")
    return "data:audio/mpeg;base64," + base64.b64encode(mp3.getvalue()).decode()


def _clip(sound: Sound, start: float, end: float) -> bytes:
    samples = read_samples(sound, start, end)
    wav = io.BytesIO()
    for bits in (16, 24):
        # The smallest depth that loses nothing: more programs open integers than floats.
        steps = samples.astype(np.float64) * 2 ** (bits - 1)
        if (steps == np.rint(steps)).all() and (samples >= -1).all() and (samples < 1).all():
            whole = steps.astype(np.int32) << (32 - bits)
            soundfile.write(wav, whole, sound.sample_rate, f"PCM_{bits}", format="WAV")
            break
    else:
        soundfile.write(wav, samples, sound.sample_rate, "FLOAT", format="WAV")
    return wav.getvalue()
