"""Samples from sound files: libsndfile for what it reads exactly, FFmpeg (PyAV) for the rest."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import soundfile
from numpy.typing import NDArray

from lama.errors import ReadError
from lama.readers.files import read_head

Samples = NDArray[np.float32]

_BLOCK = 2**16
# Codecs that overlap their frames or borrow bits from earlier ones need a run-up after a seek.
_RUN_UP_SECONDS = 0.5
# FFmpeg also follows playlists to other files and to the network, so it gets a list of formats.
_CONTAINERS = (
    "aac,ac3,aiff,amr,ape,asf,au,avi,caf,eac3,flac,flv,matroska,mov,mp3,mpeg,mpegts,ogg,w64,wav,wv"
)


def open_decoder(path: Path) -> Decoder:
    """The decoder for this file. Raises ReadError."""
    head = read_head(path, 4, unpack=False)
    # libsndfile guesses the length of an MP3 and stops there, and seeks in Ogg only roughly.
    if head in (b"RIFF", b"RIFX", b"RF64", b"riff", b"FORM", b"fLaC", b"caff", b".snd"):
        try:
            return _Sndfile(path)
        except (soundfile.SoundFileError, ValueError):
            pass
    return _Ffmpeg(path)


class Decoder:
    """Blocks of shape (samples, tracks). `damaged` is set if some of the file had to be skipped."""

    sample_rate: int
    tracks: int
    expected: int
    damaged = False

    def blocks(self, first: int = 0) -> Iterator[Samples]:
        """The sound from sample `first` to its end."""
        raise NotImplementedError


class _Sndfile(Decoder):
    def __init__(self, path: Path) -> None:
        self._path = path
        with self._open() as file:
            self.sample_rate, self.tracks, self.expected = (
                file.samplerate,
                file.channels,
                file.frames,
            )
            # A recorder that lost power leaves a length of zero in the header.
            if not 0 < file.frames < 2**40 or not file.seekable() or "MPEG" in file.subtype:
                raise ValueError
            self._cut = "(should be" in "".join(
                line for line in file.extra_info.splitlines() if line.startswith("data")
            )

    @contextmanager
    def _open(self) -> Iterator[soundfile.SoundFile]:
        # By descriptor, as libsndfile cannot open every name that Python can.
        with self._path.open("rb") as raw, soundfile.SoundFile(raw.fileno(), closefd=False) as file:
            yield file

    def blocks(self, first: int = 0) -> Iterator[Samples]:
        self.damaged = self._cut
        try:
            with self._open() as file:
                file.seek(first)
                while len(block := file.read(_BLOCK, dtype="float32", always_2d=True)):
                    yield block
        except soundfile.SoundFileError:
            self.damaged = True


class _Ffmpeg(Decoder):
    """Containers stamp packets too coarsely to find a sample, so a full pass counts them."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._stamps = self._ends = np.empty(0, dtype=np.int64)
        with self._open() as (container, stream):
            frame = next(
                (f for _, frames in self._packets(container, stream) for f in frames), None
            )
            if frame is None or not frame.sample_rate:
                raise ReadError(f"{path.name} holds no sound that can be decoded; export it again.")
            self.sample_rate, self.tracks = frame.sample_rate, frame.layout.nb_channels
            self.expected = int((container.duration or 0) / 1e6 * self.sample_rate)

    @contextmanager
    def _open(self) -> Iterator[tuple[Any, Any]]:
        import av

        options = {"format_whitelist": _CONTAINERS, "protocol_whitelist": "file"}
        name = self._path.name
        # Before version 19, PyAV refuses a file whose tags are not UTF-8 unless it is told not to.
        lenient: dict[str, Any] = {}
        if int(av.__version__.partition(".")[0]) < 19:
            lenient["metadata_errors"] = "ignore"
        try:
            container = av.open(f"file:{self._path.absolute()}", options=options, **lenient)
        except (av.FFmpegError, ValueError):
            raise ReadError(
                f"{name} is damaged or not a sound file; export it again, as WAV if you can."
            ) from None
        with container:
            streams = [s for s in container.streams.audio if s.codec_context is not None]
            if not streams:
                raise ReadError(f"{name} has no sound track; choose a file with sound.")
            yield container, streams[0]

    def _packets(self, container: Any, stream: Any) -> Iterator[tuple[Any, list[Any]]]:
        import av

        try:
            for packet in container.demux(stream):
                try:
                    yield packet, packet.decode()
                except av.FFmpegError:
                    self.damaged = True
        except (av.FFmpegError, IndexError):
            self.damaged = True

    def _decoded(self, container: Any, stream: Any) -> Iterator[tuple[int | None, list[Samples]]]:
        """Each packet's stamp and sound."""
        is_mp4 = "mp4" in container.format.name and stream.duration
        stop = (stream.start_time or 0) + stream.duration if is_mp4 else math.inf
        for packet, frames in self._packets(container, stream):
            pieces = [self._samples(frame) for frame in frames]
            # AAC pads its last packet, and only the container knows by how much.
            if len(pieces) == 1 and 0 < (left := stop - (packet.pts or 0)) <= 2 * (
                packet.duration or 0
            ):
                pieces[0] = pieces[0][: round(left * packet.time_base * self.sample_rate)]
            yield packet.pts, pieces

    def blocks(self, first: int = 0) -> Iterator[Samples]:
        pieces: list[Samples] = []
        size = 0
        for end, piece in self._from_near(first):
            if end > first:
                pieces.append(piece[max(len(piece) - (end - first), 0) :])
                size += len(pieces[-1])
            if size >= _BLOCK:
                yield np.concatenate(pieces)
                pieces, size = [], 0
        if size:
            yield np.concatenate(pieces)

    def _from_near(self, first: int) -> Iterator[tuple[int, Samples]]:
        """Pieces of sound, each with the sample at which it ends, from `first` or before it."""
        import av

        run_up = _RUN_UP_SECONDS * self.sample_rate
        target = int(np.searchsorted(self._ends, first - 2 * run_up)) - 1
        if target > 0:
            with self._open() as (container, stream):
                try:
                    container.seek(int(self._stamps[target]), stream=stream)
                except av.FFmpegError:
                    pass
                else:
                    end = None
                    for stamp, pieces in self._decoded(container, stream):
                        if end is not None:
                            for piece in pieces:
                                yield (end := end + len(piece)), piece
                        elif stamp is not None and pieces:
                            at = min(int(np.searchsorted(self._stamps, stamp)), len(self._ends) - 1)
                            if self._ends[at] > first - run_up / 2:
                                break
                            if self._stamps[at] == stamp and self._ends[at] > first - run_up:
                                end = int(self._ends[at])
                    if end is not None:
                        return
        yield from self._from_start()

    def _from_start(self) -> Iterator[tuple[int, Samples]]:
        end = 0
        index = []
        with self._open() as (container, stream):
            for stamp, pieces in self._decoded(container, stream):
                for piece in pieces:
                    yield (end := end + len(piece)), piece
                if stamp is not None:
                    index.append((stamp, end))
        stamps, ends = np.array(index, dtype=np.int64).reshape(-1, 2).T
        if (np.diff(stamps) > 0).all():
            self._stamps, self._ends = stamps, ends

    def _samples(self, frame: Any) -> Samples:
        tracks = frame.layout.nb_channels
        kind = {"u8": "u1", "s16": "i2", "s32": "i4", "s64": "i8", "flt": "f4", "dbl": "f8"}
        dtype = np.dtype(kind[frame.format.name.removesuffix("p")])
        if frame.format.is_planar:
            raw = np.empty((frame.samples, tracks), dtype)
            for track, plane in enumerate(frame.planes):
                raw[:, track] = np.frombuffer(plane, dtype, frame.samples)
        else:
            raw = (
                np.frombuffer(frame.planes[0], dtype, frame.samples * tracks)
                .reshape(-1, tracks)
                .copy()
            )
        samples = raw.astype(np.float32, copy=False)
        if dtype.kind != "f":
            samples = samples / np.float32(2 ** (8 * dtype.itemsize - 1)) - (dtype.kind == "u")
        # Files that were joined end to end can change their tracks and rate midway.
        if tracks != self.tracks:
            samples = np.repeat(samples.mean(axis=1, keepdims=True), self.tracks, axis=1)
        if frame.sample_rate not in (0, self.sample_rate):
            count = round(len(samples) * self.sample_rate / frame.sample_rate)
            at = np.arange(count) * frame.sample_rate / self.sample_rate
            columns = [np.interp(at, np.arange(len(samples)), track) for track in samples.T]
            samples = np.stack(columns, axis=1).astype(np.float32)
        return samples
