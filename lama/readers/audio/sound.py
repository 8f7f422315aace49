"""Sound files, and the sound track of a video: as features to search, and as samples to play."""

from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path

import numpy as np

from lama.errors import ParameterError
from lama.readers import limits
from lama.readers.audio.decoders import Decoder, Samples, open_decoder
from lama.readers.audio.features import BASE_RATE, MEL_BANDS, Analysis, extract
from lama.readers.files import check_file
from lama.readers.reading import Reading, unique_names
from lama.recording import Recording, Sound

__all__ = ["read_samples"]

_TITLES = {"mfcc": "MFCCs", "chroma": "pitch classes", "mel": "mel bands"}
_LOUDEST = 1e12


def read(reading: Reading) -> Recording:
    """Decode and analyse block by block, so that the samples are never all in memory."""
    decoder = _decoder(reading.path)
    if not 100 <= decoder.sample_rate <= limits.MAX_SAMPLE_RATE:
        raise reading.error(f"its sample rate, {decoder.sample_rate} Hz, is not that of sound.")
    analysis = _analysis(reading, decoder.sample_rate)
    mix = _Mix(reading, decoder, analysis)
    features = extract(mix, decoder.sample_rate, analysis)
    if not mix.samples:
        raise reading.error("it holds no sound; record or export it again.")
    _describe(reading, analysis, len(features.channels))
    mix.describe()
    sound = Sound(
        reading.path.absolute(),
        decoder.sample_rate,
        mix.samples,
        decoder.tracks,
        features.envelope,
        features.spectrogram,
        features.frequencies,
    )
    rate = analysis.rate / analysis.hop
    return Recording(features.values, unique_names(features.channels), rate, sound=sound)


def read_samples(sound: Sound, start_s: float, end_s: float) -> Samples:
    """The samples nearest to [start_s, end_s), of shape (samples, tracks), at `sound.sample_rate`.

    They are the very samples that the features were made from, in every format.
    """
    first, stop = (
        round(min(max(s * sound.sample_rate, 0), sound.samples)) for s in (start_s, end_s)
    )
    samples = np.zeros((max(stop - first, 0), sound.tracks), np.float32)
    filled = 0
    for block in _decoder(sound.path).blocks(first) if len(samples) else ():
        count = min(len(block), len(samples) - filled)
        samples[filled : filled + count] = block[:count]
        if (filled := filled + count) == len(samples):
            break
    return np.nan_to_num(samples, copy=False, posinf=0.0, neginf=0.0)


def _decoder(path: Path) -> Decoder:
    check_file(path)
    status = path.stat()
    return _kept_decoder(path.absolute(), status.st_size, status.st_mtime_ns)


@lru_cache(maxsize=16)
def _kept_decoder(path: Path, size: int, modified: int) -> Decoder:
    """Kept because a decoder that has been through its file can seek in it."""
    return open_decoder(path)


class _Mix:
    """The mono blocks of a sound, with what was learnt on the way through them."""

    def __init__(self, reading: Reading, decoder: Decoder, analysis: Analysis) -> None:
        self._reading, self._decoder = reading, decoder
        self._frames_per_sample = analysis.rate / analysis.hop / decoder.sample_rate
        self._track = reading.options.get("track", 0)
        if self._track > decoder.tracks:
            raise ParameterError(f"track is {self._track}, but the sound has {decoder.tracks}.")
        self.samples = 0
        self._peak = self._mixed_peak = 0.0

    def __iter__(self) -> Iterator[Samples]:
        for block in self._decoder.blocks():
            self.samples += len(block)
            total = max(self._decoder.expected, self.samples)
            frames = int(self.samples * self._frames_per_sample)
            limits.check_shape(self._reading.name, MEL_BANDS, frames)
            self._reading.report(0.98 * self.samples / total)
            if not (peak := max(block.max(), -block.min())) < _LOUDEST:
                block, peak = np.where(np.abs(block) < _LOUDEST, block, np.float32(0)), 1.0
            if self._track:
                mono = block[:, self._track - 1].copy()
            else:
                mono = sum(block.T[1:], block[:, 0]) / np.float32(block.shape[1])
            self._peak = max(self._peak, peak)
            self._mixed_peak = max(self._mixed_peak, mono.max(), -mono.min())
            yield mono

    def describe(self) -> None:
        reading, tracks = self._reading, self._decoder.tracks
        if tracks > 1:
            text = f"The {tracks} tracks are mixed to one."
            cancels = self._mixed_peak < self._peak / 100
            if self._track:
                text = f"Only track {self._track} of {tracks} is used."
            elif cancels:
                text = "The tracks cancel each other when mixed; choose one of them."
            choices = [str(track + 1) for track in range(tracks)]
            reading.guess("track", self._track or "mix", text, doubtful=cancels, choices=choices)
        if not self._peak:
            reading.note("The sound is silent throughout.")
        if self._decoder.damaged:
            seconds = self.samples / self._decoder.sample_rate
            reading.note(f"The file is damaged or cut short; {seconds:.1f} s could be decoded.")


def _analysis(reading: Reading, sample_rate: int) -> Analysis:
    options = reading.options
    features = options.get("features", "mfcc")
    fmin, highest = options.get("fmin", 0.0), sample_rate / 2
    fmax = options.get("fmax", BASE_RATE / 2 if fmin < 10_000 else highest)
    if "fmax" in options and fmax > highest:
        reading.note(f"The sound holds nothing above {highest:,.0f} Hz, so the range ends there.")
        fmax = highest
    if fmin + 10 > min(fmax, highest):
        raise ParameterError(f"fmin must be at least 10 Hz below {min(fmax, highest):,.0f} Hz.")
    # Whole multiples keep the frame times the same, whatever the frequency range.
    factor = int(np.ceil(2 * fmax / BASE_RATE))
    hop, window = (
        options[name].count(BASE_RATE) if name in options else default
        for name, default in (("hop", 512), ("window", 4096 if features == "chroma" else 2048))
    )
    if not (round(hop * factor) >= 8 and hop <= 10 * BASE_RATE):
        raise ParameterError("hop must be from 8 samples to 10 s; for a time, add a unit: 10ms.")
    if not (round(window * factor) >= 32 and window <= 10 * BASE_RATE):
        raise ParameterError(
            "window must be from 32 samples to 10 s; for a time, add a unit: 25ms."
        )
    hop, window = round(hop * factor), round(max(window, hop) * factor)
    return Analysis(features, BASE_RATE * factor, hop, window + window % 2, fmin, fmax)


def _describe(reading: Reading, analysis: Analysis, channels: int) -> None:
    hop, window = (f"{1000 * n / analysis.rate:.3g}" for n in (analysis.hop, analysis.window))
    reading.guess(
        "features",
        analysis.features,
        f"{channels} {_TITLES[analysis.features]} every {float(hop):g} ms, "
        f"from {analysis.fmin:,.0f} to {analysis.fmax:,.0f} Hz.",
    )
    reading.guess("hop", f"{float(hop):g}ms", "")
    reading.guess("window", f"{float(window):g}ms", "")
    reading.guess("fmin", analysis.fmin, "")
    reading.guess("fmax", analysis.fmax, "")
