"""How every recording is read to be compared with some examples.

The recording that holds the examples sets the channels, their scale and the frame rate. Sound is
analysed again, finely enough for the shortest example and within its band.
"""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from threading import Event
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from lama import settings as check
from lama.engine.examples.track import Scaling, Spans, Track, lengths
from lama.engine.series import average
from lama.errors import LamaError, ParameterError, ReadError
from lama.examples.places import Band, Source
from lama.readers import format_of, load
from lama.readers.audio.features import BASE_RATE
from lama.readers.audio.sound import sample_rate_of
from lama.readers.options import parse_option
from lama.recording import Recording

# For examples of at least so many seconds, the hop in samples at BASE_RATE. A window is four hops.
_HOPS = ((1.1, 512), (0.28, 128), (0.025, 64), (0.0, 16))
# A very long sound gets a longer hop, so that its analysis fits in memory.
_MOST_FRAMES = 2_000_000
# A band needs about this many frequency bins to have a shape.
_LEAST_BINS = 8
# Warping takes up a smaller difference of rates, and a larger one is taken for a mistake.
_RATE_RATIOS = (1.02, 50.0)

# The last analysis of each recording that gave examples, for the next search in it.
_kept: WeakKeyDictionary[Recording, tuple[object, Recording]] = WeakKeyDictionary()


@dataclass(frozen=True, eq=False)
class View:
    """A recording and its track. A frame position times `ratio`, plus `offset`, is the track's."""

    recording: Recording
    track: Track
    ratio: float
    offset: float

    def to_track(self, frames: Spans) -> Spans:
        return frames * self.ratio + self.offset

    def to_frames(self, span: NDArray[np.float64]) -> tuple[int, int]:
        """The nearest whole frames, at least one."""
        first, stop = np.rint((span - self.offset) / self.ratio).astype(int).tolist()
        first = min(max(first, 0), self.recording.frames - 1)
        return first, min(max(stop, first + 1), self.recording.frames)

    def to_times(self, span: NDArray[np.float64]) -> tuple[float, float]:
        """Own time: for a sound finer than its frames."""
        if not self.recording.sound:
            first, stop = self.to_frames(span)
            return self.recording.time_span(first, stop - first)
        times = self.recording.to_time((span - self.offset) / self.ratio)
        start, end = times.round(5).clip(0, self.recording.duration).tolist()
        return start, end


@dataclass(frozen=True, eq=False)
class Lens:
    """`rows` are the compared channels of the examples' recording, and `names` their names.

    `analyses` are the options with which a sound is read, each giving more rows. Without any, the
    channels are taken as loaded.
    """

    name: str
    is_sound: bool
    rows: tuple[int, ...]
    names: tuple[str, ...]
    rate: float | None
    analyses: tuple[Mapping[str, Any], ...]
    scaling: Scaling | None = None

    @classmethod
    def of(
        cls,
        recording: Recording,
        length: float,
        *,
        channels: check.Channels | None = None,
        band: Band | None = None,
        ceiling: float = np.inf,
        cancel: Event | None = None,
    ) -> Lens:
        """For examples of `length` frames. No frequency above `ceiling` is used."""
        rows = check.select_channels(recording, channels)
        if not recording.sound:
            # Other files need not have a channel that is dead here.
            rows = [row for row in rows if _varies(recording.values[row])] or rows
        names = tuple(recording.channels[row] for row in rows)
        lens = cls(recording.name, bool(recording.sound), tuple(rows), names, recording.rate, ())
        if recording.sound and recording.rate:
            analyses = _analyses(
                recording, length / recording.rate, band, ceiling, channels is None
            )
            # A sound whose file has gone is still searched, in the frames at hand.
            with suppress(ReadError):
                fine = replace(lens, analyses=analyses)
                lens = replace(fine, rate=fine._analysed(recording, {}, cancel, keep=True).rate)
        read = lens._analysed(recording, {}, cancel, keep=True) if lens.analyses else recording
        values = read.values if lens.analyses else recording.values[rows]
        ratio = (lens.rate or 1) / (recording.rate or 1)
        return replace(lens, scaling=Scaling.of(values, length * ratio, rough=not lens.is_sound))

    def view(self, source: Source, options: Mapping[str, Any], cancel: Event | None = None) -> View:
        """Raises a LamaError that names the file if it cannot be read or does not fit."""
        assert self.scaling is not None
        if self.analyses:
            read = self._analysed(source, options, cancel, keep=False)
            recording = source if isinstance(source, Recording) else read
            ratio = (read.rate or 1) / (recording.rate or 1)
            # A frame of sound is centred on its time.
            return View(recording, Track.of(read.values, self.scaling), ratio, 0.5)
        recording = opened(source, options, cancel)
        values, ratio = self._at_rate(recording, self._channels(recording))
        pauses = [pause * ratio for pause in recording.pauses]
        return View(recording, Track.of(values, self.scaling, pauses), ratio, 0.0)

    def _analysed(
        self, source: Source, options: Mapping[str, Any], cancel: Event | None, *, keep: bool
    ) -> Recording:
        if isinstance(source, Recording):
            if not source.sound:
                raise self._misfit(source.name, "it is no sound")
            key, kept = _kept.get(source, (None, source))
            if key == (self.analyses, self.rows):
                return kept
            path, options = source.sound.path, source.options
        elif format_of(path := source) != "audio":
            raise self._misfit(path.name, "it is no sound")
        if (ceiling := ceiling_of(source)) < self.analyses[0]["fmax"]:
            raise self._misfit(source.name, f"it holds nothing above {ceiling:,.0f} Hz")
        track = options.get("track")
        first, *more = (load(path, cancel=cancel, track=track, **each) for each in self.analyses)
        values = [first.values[list(self.rows)], *(each.values for each in more)]
        frames = min(each.shape[1] for each in values)
        names = self.names + tuple(name for each in more for name in each.channels)
        read = replace(
            first,
            values=np.vstack([each[:, :frames] for each in values]),
            channels=names,
            sound=first.sound and replace(first.sound, envelope=None, spectrogram=None),
        )
        if keep and isinstance(source, Recording):
            _kept[source] = (self.analyses, self.rows), read
        return read

    def _channels(self, recording: Recording) -> NDArray[np.float64]:
        own = recording.channels
        if all(
            row < len(own) and own[row] == n for row, n in zip(self.rows, self.names, strict=True)
        ):
            return recording.values[list(self.rows)]
        if lacking := [name for name in self.names if name not in own]:
            some = ", ".join(map(repr, lacking[:4])) + ", …" * (len(lacking) > 4)
            raise self._misfit(
                recording.name, f"it lacks the channel{'s' * (len(lacking) > 1)} {some}"
            )
        return recording.values[[own.index(name) for name in self.names]]

    def _at_rate(
        self, recording: Recording, values: NDArray[np.float64]
    ) -> tuple[NDArray[np.float64], float]:
        ratio = self.rate / recording.rate if self.rate and recording.rate else 1.0
        if max(ratio, 1 / ratio) <= _RATE_RATIOS[0]:
            return values, 1.0
        if ratio > _RATE_RATIOS[1] or recording.frames * ratio < 1:
            raise self._misfit(
                recording.name, f"its rate, {recording.format_rate()}, is too far off"
            )
        step = max(int(1 / ratio), 1)
        means = average(values, step)
        at = (np.arange(round(recording.frames * ratio)) + 0.5) / ratio / step - 0.5
        return np.array([np.interp(at, np.arange(len(row)), row) for row in means]), ratio

    def _misfit(self, name: str, cause: str) -> ParameterError:
        return ParameterError(f"{name} does not fit the examples in {self.name}: {cause}.")


def opened(source: Source, options: Mapping[str, Any], cancel: Event | None = None) -> Recording:
    return load(source, cancel=cancel, **options) if isinstance(source, Path) else source


def ceiling_of(source: Source) -> float:
    """The highest frequency in a sound. Anything else, even an unreadable file, has no limit."""
    if isinstance(source, Recording):
        return source.sound.sample_rate / 2 if source.sound else np.inf
    with suppress(LamaError):
        if format_of(source) == "audio":
            return sample_rate_of(source) / 2
    return np.inf


def frequencies(recording: Recording, band: Band | None) -> Band:
    """The range that is compared: the band, or else what the sound was loaded with."""
    given = {name: parse_option(name, value) for name, value in recording.options.items()}
    highest = ceiling_of(recording)
    low = given.get("fmin", 0.0)
    low, high = band or (low, given.get("fmax", BASE_RATE / 2 if low < 10_000 else highest))
    return low, min(high, highest)


def pitch(recording: Recording, spans: Spans, band: Band | None) -> float:
    """The frequency that a file must hold to show these examples: where they stand out most."""
    sound = recording.sound
    if band or not sound or sound.spectrogram is None or sound.frequencies is None:
        return sum(band or (0,)) / 2
    picture = sound.spectrogram
    spans = spans[lengths(spans) > 0].clip(0, recording.frames - 1).astype(int)
    loud = np.mean([picture[:, first : stop + 1].mean(axis=1) for first, stop in spans], axis=0)
    rise = np.maximum(loud - np.quantile(picture, 0.2, axis=1), 0) ** 2
    return float(sound.frequencies[np.searchsorted(np.cumsum(rise), rise.sum() / 3)])


def _analyses(
    recording: Recording, seconds: float, band: Band | None, ceiling: float, free: bool
) -> tuple[dict[str, Any], ...]:
    low, high = frequencies(recording, band)
    high = min(high, ceiling)
    if low + 10 > high:
        raise ParameterError(
            f"The band from {low:,.0f} Hz holds nothing of {recording.name} up to {high:,.0f} Hz; "
            "choose a wider or a lower one."
        )
    hop = next(hop for least, hop in _HOPS if seconds >= least)
    while recording.duration * BASE_RATE / hop > _MOST_FRAMES:
        hop *= 2
    window = 4 * hop
    while window * (high - low) < _LEAST_BINS * BASE_RATE and window < seconds * BASE_RATE / 2:
        window *= 2
    features = recording.options.get("features")
    timbre = {"features": features, "hop": hop, "window": window, "fmin": low, "fmax": high}
    # Pitch classes need their long window, and an example that holds several notes.
    melody = timbre | {"features": "chroma", "window": None}
    if features and parse_option("features", features) in ("chroma", "cqt"):
        return (melody | {"features": features},)
    return (
        (timbre, melody)
        if free and not (features or band) and seconds >= _HOPS[0][0]
        else (timbre,)
    )


def _varies(row: NDArray[np.float64]) -> bool:
    known = row[np.isfinite(row)]
    return bool(known.size and known.min() < known.max())
