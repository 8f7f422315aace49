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
from lama.exports.listing import Listing, Searched
from lama.exports.names import file_stem
from lama.readers.audio.sound import read_samples
from lama.recording import Sound
from lama.results import Motif

_PREVIEW_RATE = 32000


def write_clips(
    recording: Searched, motifs: Sequence[Motif], file: str | PathLike[str] | BinaryIO
) -> None:
    """Write a zip with a clip of every occurrence, at the sound's own rate and tracks.

    Clips are named like `song_motif-1_03_12.345s.wav`: motif, occurrence and start. The motifs of a
    scale go with the scale's `recording`.
    """
    listing = Listing.of_motifs(recording, motifs)
    for each in listing.recordings:
        if each.sound is None:
            raise ParameterError(f"{each.name} has no sound to cut clips from; export a CSV.")
    if not motifs:
        raise ParameterError("There is no motif to cut clips from; search first.")
    with zipfile.ZipFile(file, "w") as archive:
        for rank, motif in enumerate(motifs, start=1):
            digits = max(2, len(str(motif.k)))
            for number, occurrence in enumerate(motif.occurrences, start=1):
                source = listing.recordings[occurrence.recording]
                assert source.sound
                start, end = listing.span(occurrence)
                name = f"{file_stem(source)}_motif-{rank}_{number:0{digits}}_{start:.3f}s.wav"
                archive.writestr(name, _clip(source.sound, start, end))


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
