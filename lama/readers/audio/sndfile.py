"""Samples through libsndfile, which seeks exactly in WAV, AIFF and FLAC."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, BinaryIO

import soundfile

from lama.errors import ReadError
from lama.readers.audio.decoder import BLOCK, Decoder, Samples
from lama.readers.audio.ffmpeg import Ffmpeg
from lama.readers.audio.wav_header import Stretch, outgrown_data

_PLAIN_SUBTYPES = ("PCM_U8", "PCM_16", "PCM_24", "PCM_32", "FLOAT", "DOUBLE", "ULAW", "ALAW")


class Sndfile(Decoder):
    """Raises SoundFileError or ValueError for a file that is better left to FFmpeg."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._data: Stretch | None = None
        self._past_damage: Ffmpeg | None = None
        with self._open() as file:
            self.sample_rate, self.tracks = file.samplerate, file.channels
            self.expected, self._subtype = file.frames, file.subtype
            self._is_flac = file.format == "FLAC"
            if not file.seekable() or "MPEG" in file.subtype:
                raise ValueError
            self._cut = "(should be" in "".join(
                line for line in file.extra_info.splitlines() if line.startswith("data")
            )
        if self._subtype in _PLAIN_SUBTYPES:
            self._look_past_header()
        # A stream that was never finished gives no length.
        if not 0 < self.expected < 2**40:
            raise ValueError

    def _look_past_header(self) -> None:
        with self._path.open("rb") as raw:
            self._data = outgrown_data(raw)
        if self._data:
            with self._open() as file:
                self.expected = file.frames
            self.remark = (
                "The file holds more sound than its header says; "
                f"all {self.expected / self.sample_rate:,.1f} s were read."
            )

    @contextmanager
    def _open(self) -> Iterator[soundfile.SoundFile]:
        with self._path.open("rb") as raw:
            if self._data:
                form = (self.sample_rate, self.tracks, self._subtype, "LITTLE", "RAW")
                file = soundfile.SoundFile(_Part(raw, self._data), "r", *form)
            else:
                # By descriptor, as libsndfile cannot open every name that Python can.
                file = soundfile.SoundFile(raw.fileno(), closefd=False)
            with file:
                yield file

    def blocks(self, first: int = 0) -> Iterator[Samples]:
        """The sound from sample `first` to its end."""
        self.damaged |= self._cut
        try:
            with self._open() as file:
                file.seek(first)
                while len(block := file.read(BLOCK, dtype="float32", always_2d=True)):
                    first += len(block)
                    yield block
        except soundfile.SoundFileError:
            self.damaged = True
        # libsndfile stops at the first bad frame of a FLAC file. FFmpeg finds the next good one.
        if self._is_flac and first < self.expected:
            self.damaged = True
            with suppress(ReadError):
                self._past_damage = rest = self._past_damage or Ffmpeg(self._path)
                if (rest.sample_rate, rest.tracks) == (self.sample_rate, self.tracks):
                    yield from rest.blocks(first)
                    self.gaps = ((0, rest.delay),) * bool(rest.delay) + rest.gaps


class _Part:
    """Some bytes of a file, as a file."""

    def __init__(self, raw: BinaryIO, stretch: Stretch) -> None:
        self._raw, self._stretch = raw, stretch
        self.seek(0)

    def tell(self) -> int:
        return self._raw.tell() - self._stretch.start

    def seek(self, offset: int, whence: int = 0) -> int:
        self._raw.seek(self._stretch.start + offset + (0, self.tell(), self._stretch.size)[whence])
        return self.tell()

    def read(self, size: int) -> Any:
        return self._raw.read(max(min(size, self._stretch.size - self.tell()), 0))
