"""Sound and motion, packed for the players in the browser."""

from __future__ import annotations

import math
import struct

import numpy as np

from lama.recording import Motion, Recording, Sound

__all__ = ["MAX_SAMPLES", "motion_bytes", "sound_bytes"]

# The player fetches a few seconds at a time, so no request needs much memory.
MAX_SAMPLES = 2**22

_MAX_MOTION_BYTES = 48 * 2**20
_IEEE_FLOAT = 3


def sound_bytes(sound: Sound, first: int, stop: int) -> bytes:
    """Samples [first, stop) as a float WAV file. More than two tracks are mixed into one."""
    from lama.readers.audio.sound import read_samples

    rate = sound.sample_rate
    samples = np.nan_to_num(read_samples(sound, first / rate, stop / rate), posinf=1, neginf=-1)
    if samples.shape[1] > 2:
        samples = samples.mean(axis=1, keepdims=True)
    data = samples.astype("<f4").tobytes()
    tracks = samples.shape[1]
    form = struct.pack("<HHIIHH", _IEEE_FLOAT, tracks, rate, rate * 4 * tracks, 4 * tracks, 32)
    chunks = b"WAVEfmt " + _size(len(form)) + form + b"data" + _size(len(data))
    return b"RIFF" + _size(len(chunks) + len(data)) + chunks + data


def motion_bytes(recording: Recording, motion: Motion) -> bytes:
    """Each frame's own time as float64, then positions (frames, joints, 3) as float32.

    The vertical axis comes second. A very long take is thinned to every nth frame.
    """
    step = max(math.ceil(motion.positions.size * 4 / _MAX_MOTION_BYTES), 1)
    times = recording.to_time(np.arange(0, len(motion.positions), step))
    # A cyclic order of the axes keeps left and right apart.
    axes = [(motion.up + shift) % 3 for shift in (-1, 0, 1)]
    positions = motion.positions[::step][:, :, axes]
    return times.astype("<f8").tobytes() + positions.astype("<f4").tobytes()


def _size(count: int) -> bytes:
    return struct.pack("<I", count)
