"""Sound files, and the sound track of a video: as features to search, and as samples to play."""

from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from pathlib import Path

import numpy as np
import soundfile
from numpy.typing import NDArray

from lama.errors import ParameterError
from lama.readers import limits
from lama.readers.audio.by_librosa import HIGHEST_NOTE_HZ
from lama.readers.audio.decoder import Decoder, Samples
from lama.readers.audio.features import BASE_RATE, MEL_BANDS, Analysis, Features, extract
from lama.readers.audio.ffmpeg import Ffmpeg
from lama.readers.audio.sndfile import Sndfile
from lama.readers.files import check_file, read_head
from lama.readers.reading import Reading, counted, unique_names
from lama.recording import Recording, Sound, format_seconds

__all__ = ["read_samples"]

_TITLES = {
    "mfcc": "MFCCs",
    "chroma": "pitch classes",
    "mel": "mel bands",
    "cqt": "constant-Q pitch classes",
    "pcen": "PCEN mel bands",
}
_LOUDEST = 1e12
_SNDFILE_MAGIC = (b"RIFF", b"RIFX", b"RF64", b"riff", b"FORM", b"fLaC", b"caff", b".snd")
# One lost packet passes as silence: as a gap, it would rule out every occurrence around it.
_SHORTEST_GAP = 0.05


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
    _describe(reading, analysis, features)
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
    _mark_gaps(features.values, rate, decoder, reading)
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


def sample_rate_of(path: Path) -> int:
    """Samples per second, from the head of a sound file."""
    return _decoder(path).sample_rate


def _decoder(path: Path) -> Decoder:
    check_file(path)
    status = path.stat()
    return _kept_decoder(path.absolute(), status.st_size, status.st_mtime_ns)


@lru_cache(maxsize=16)
def _kept_decoder(path: Path, size: int, modified: int) -> Decoder:
    """Kept because a decoder that has been through its file can seek in it."""
    # libsndfile guesses the length of an MP3 and stops there, and seeks in Ogg only roughly.
    if read_head(path, 4, unpack=False) in _SNDFILE_MAGIC:
        with suppress(soundfile.SoundFileError, ValueError):
            return Sndfile(path)
    return Ffmpeg(path)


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
        if self._decoder.stated:
            self._check_length(self._decoder.expected)
        for block in self._decoder.blocks():
            self.samples += len(block)
            total = max(self._decoder.expected, self.samples)
            self._check_length(self.samples)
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

    def _check_length(self, samples: int) -> None:
        most = limits.MAX_VALUES / MEL_BANDS / self._frames_per_sample
        if samples > most:
            length, limit = (
                f"{n / self._decoder.sample_rate / 3600:,.3g} h" for n in (samples, most)
            )
            raise self._reading.error(
                f"{length} of sound is over the limit of {limit} at this hop; "
                "open a part of it, or set a longer hop."
            )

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
        decoder = self._decoder
        if decoder.remark:
            reading.note(decoder.remark)
        if decoder.delay and not decoder.damaged:
            delay = format_seconds(decoder.delay / decoder.sample_rate)
            reading.note(f"The sound sets in after {delay}; times are those of a player.")
        if decoder.damaged:
            seconds = (self.samples - sum(b - a for a, b in decoder.gaps)) / decoder.sample_rate
            reading.note(f"The file is damaged or cut short; {seconds:.1f} s could be decoded.")


def _mark_gaps(
    values: NDArray[np.float64], rate: float, decoder: Decoder, reading: Reading
) -> None:
    """Blank the frames for which the file holds no sound, so that no occurrence spans them."""
    gaps = [(a / decoder.sample_rate, b / decoder.sample_rate) for a, b in decoder.gaps]
    for start, end in gaps:
        if end - start >= _SHORTEST_GAP:
            values[:, round(start * rate) : round(end * rate)] = np.nan
    if gaps:
        start, end = max(gaps, key=lambda gap: gap[1] - gap[0])
        longest = "" if len(gaps) == 1 else ", the longest"
        reading.note(
            f"The sound has {counted(len(gaps), 'gap')}{longest} from {start:,.2f} to {end:,.2f} s."
        )


def _analysis(reading: Reading, sample_rate: int) -> Analysis:
    options = reading.options
    features = options.get("features", "mfcc")
    fmin, highest = options.get("fmin", 0.0), sample_rate / 2
    usual = HIGHEST_NOTE_HZ if features == "cqt" and fmin < HIGHEST_NOTE_HZ / 2 else BASE_RATE / 2
    fmax = options.get("fmax", usual if fmin < 10_000 else highest)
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


def _describe(reading: Reading, analysis: Analysis, features: Features) -> None:
    hop, window = (f"{1000 * n / analysis.rate:.3g}" for n in (analysis.hop, analysis.window))
    tuned = f", with A at {features.concert_pitch:.0f} Hz" if features.concert_pitch else ""
    reading.guess(
        "features",
        analysis.features,
        f"{len(features.channels)} {_TITLES[analysis.features]} every {float(hop):g} ms, "
        f"from {analysis.fmin:,.0f} to {analysis.fmax:,.0f} Hz{tuned}.",
    )
    reading.guess("hop", f"{float(hop):g}ms", "")
    reading.guess("window", f"{float(window):g}ms", "")
    reading.guess("fmin", analysis.fmin, "")
    reading.guess("fmax", analysis.fmax, "")
