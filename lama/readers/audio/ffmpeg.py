"""Samples through FFmpeg (PyAV): compressed sound, and the sound of a video."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lama.errors import ReadError
from lama.readers.audio.decoder import BLOCK, Decoder, Samples
from lama.readers.audio.packet_times import ByteTimes, PacketTimes

# Codecs that overlap their frames or borrow bits from earlier ones need a run-up after a seek.
_RUN_UP_SECONDS = 0.5
# FFmpeg also follows playlists to other files and to the network, so it gets a list of formats.
_CONTAINERS = (
    "aac,ac3,aiff,amr,ape,asf,au,avi,caf,eac3,flac,flv,matroska,mov,mp3,mpeg,mpegts,ogg,w64,wav,wv"
)
# These state their length and count from zero, unless they were cut from a longer stream.
_FROM_ZERO = ("mov", "matroska", "flac")
_LATEST_START = 10.0
# These count from their first picture or sound. All others count from their first sound.
_FROM_FIRST_STREAM = ("avi", "asf", "flv", "mpeg", "mpegts")
# A broadcast's clock may jump. Elsewhere a long step is a muted or paused recorder.
_LONGEST_GAP = {"mpeg": 10.0, "mpegts": 10.0}
# These have no stamps. FFmpeg makes some up, and others after a seek.
_BARE = ("mp3", "aac", "ac3", "eac3")
_MOST_FAILURES = 1000


@dataclass(frozen=True)
class _Packet:
    """A packet's stamp, the seconds at which its sound starts, and the sound.

    `key` tells it from the others: its stamp or, in a bare stream, its place in the file.
    """

    stamp: int | None
    key: int | None
    time: float | None
    pieces: list[Samples]
    after_damage: bool


@dataclass(frozen=True, eq=False)
class _Index:
    """Each packet's stamp, key and last sample, and by key the corrections that were made."""

    stamps: NDArray[np.int64] = field(default_factory=lambda: np.empty(0, np.int64))
    keys: NDArray[np.int64] = field(default_factory=lambda: np.empty(0, np.int64))
    ends: NDArray[np.int64] = field(default_factory=lambda: np.empty(0, np.int64))
    corrections: dict[int | None, int] = field(default_factory=dict)


class Ffmpeg(Decoder):
    """Containers stamp packets too coarsely to find a sample, so a full pass counts them."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._index = _Index()
        with self._open() as (container, stream):
            frame = next(
                (f for _, frames in self._packets(container, stream) for f in frames or ()), None
            )
            if frame is None or not frame.sample_rate:
                raise ReadError(f"{path.name} holds no sound that can be decoded; export it again.")
            self.sample_rate, self.tracks = frame.sample_rate, frame.layout.nb_channels
            self.expected = int((container.duration or 0) / 1e6 * self.sample_rate)
            self.stated = bool(self.expected) and _family(container) in _FROM_ZERO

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
            if streams[0].codec_context.name == "flac":
                # Or else a frame with a wrong checksum is played, as a burst of noise.
                streams[0].codec_context.options = {"err_detect": "crccheck+explode"}
            yield container, streams[0]

    def _packets(self, container: Any, stream: Any) -> Iterator[tuple[Any, list[Any] | None]]:
        """Each packet with its frames, or with None if it is damaged."""
        import av

        failures = 0
        # A demuxer that stumbles has moved on by the next call, unless the file has ended.
        while failures < _MOST_FAILURES:
            try:
                for packet in container.demux(stream):
                    try:
                        yield packet, packet.decode()
                    except av.FFmpegError:
                        self.damaged = True
                        yield packet, None
                return
            except (av.FFmpegError, IndexError):
                self.damaged = True
                failures += 1

    def _decoded(self, container: Any, stream: Any) -> Iterator[_Packet]:
        is_mp4 = "mp4" in container.format.name and stream.duration
        stop = (stream.start_time or 0) + stream.duration if is_mp4 else math.inf
        tick = float(stream.time_base)
        # FLAC's stamps are exact, and its parser skips a bad frame without a word.
        after_damage = exact = _family(container) == "flac"
        bare = ByteTimes() if _family(container) in _BARE else None
        for packet, frames in self._packets(container, stream):
            if bare and frames is None:
                bare.fail(bytes(packet))
            if not frames:
                after_damage |= frames is None
                continue
            pieces = [self._samples(frame) for frame in frames]
            # AAC pads its last packet, and only the container knows by how much.
            if len(pieces) == 1 and 0 < (left := stop - (packet.pts or 0)) <= 2 * (
                packet.duration or 0
            ):
                pieces[0] = pieces[0][: round(left * tick * self.sample_rate)]
            time = None if frames[0].pts is None else frames[0].pts * tick
            if bare:
                time = bare.stamp(bytes(packet), sum(map(len, pieces)) / self.sample_rate)
            yield _Packet(
                packet.pts, packet.pos if bare else packet.pts, time, pieces, after_damage
            )
            after_damage = exact

    def blocks(self, first: int = 0) -> Iterator[Samples]:
        """The sound from sample `first` to its end."""
        pieces: list[Samples] = []
        size = 0
        for end, piece in self._from_near(first):
            if end > first:
                pieces.append(piece[max(len(piece) - (end - first), 0) :])
                size += len(pieces[-1])
            if size >= BLOCK:
                yield np.concatenate(pieces)
                pieces, size = [], 0
        if size:
            yield np.concatenate(pieces)

    def _from_near(self, first: int) -> Iterator[tuple[int, Samples]]:
        """Pieces of sound, each with the sample at which it ends, from `first` or before it."""
        import av

        index, run_up = self._index, _RUN_UP_SECONDS * self.sample_rate
        # The count is taken up at the last packet that ends half a run-up before `first`.
        known = int(np.searchsorted(index.ends, first - run_up / 2, side="right")) - 1
        target = (
            int(np.searchsorted(index.ends, index.ends[known] - run_up)) - 1 if known > 0 else 0
        )
        if target > 0:
            end = None
            with self._open() as (container, stream), suppress(av.FFmpegError):
                container.seek(int(index.stamps[target]), stream=stream)
                for packet in self._decoded(container, stream):
                    if end is not None:
                        for piece in self._corrected(packet, index.corrections.get(packet.key, 0)):
                            yield (end := end + len(piece)), piece
                    elif packet.key == index.keys[known]:
                        end = int(index.ends[known])
                    elif packet.key is not None and packet.key > index.keys[known]:
                        break
            if end is not None:
                return
        yield from self._from_start()

    def _from_start(self) -> Iterator[tuple[int, Samples]]:
        end = delay = 0
        places, gaps, corrections = [], [], {}
        with self._open() as (container, stream):
            times = self._times(container)
            for packet in self._decoded(container, stream):
                shift = 0
                if packet.time is not None:
                    shift = times.correction(packet.time, end, after_damage=packet.after_damage)
                if shift:
                    corrections[packet.key] = shift
                if shift > 0 and end:
                    gaps.append((end, end + shift))
                elif shift > 0:
                    delay = shift
                for piece in self._corrected(packet, shift):
                    yield (end := end + len(piece)), piece
                if packet.stamp is not None and packet.key is not None:
                    places.append((packet.stamp, packet.key, end))
        self.gaps, self.delay = tuple(gaps), delay
        stamps, keys, ends = np.array(places, dtype=np.int64).reshape(-1, 3).T
        if (np.diff(keys) > 0).all() and None not in corrections:
            self._index = _Index(stamps, keys, ends, corrections)

    def _times(self, container: Any) -> PacketTimes:
        family, start = _family(container), (container.start_time or 0) / 1e6
        zero = None
        if family in _FROM_ZERO + _FROM_FIRST_STREAM:
            zero = 0.0 if family in _FROM_ZERO and start <= _LATEST_START else start
        duration = self.expected / self.sample_rate + _LATEST_START if self.stated else math.inf
        return PacketTimes(self.sample_rate, zero, duration, _LONGEST_GAP.get(family, 3600.0))

    def _corrected(self, packet: _Packet, shift: int) -> Iterator[Samples]:
        """A packet's sound after `shift` samples of silence, or without its first `-shift`."""
        for done in range(0, shift, BLOCK):
            yield np.zeros((min(BLOCK, shift - done), self.tracks), np.float32)
        for piece in packet.pieces:
            yield piece[max(-shift, 0) :]
            shift += len(piece)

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


def _family(container: Any) -> str:
    return container.format.name.partition(",")[0]
