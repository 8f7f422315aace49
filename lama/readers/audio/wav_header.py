"""Where a WAV file's samples really end, when its header says that they end sooner.

Recorders that lose power leave the size of their last update, and past 4 GB the size wraps round.
"""

import re
import struct
from dataclasses import dataclass
from typing import BinaryIO

_WRAP = 2**32
_MOST_CHUNKS = 1000
# Less than this after the samples is a writer's padding or signature.
_LEAST_EXCESS = 1024
_TAG = re.compile(rb"\x00?(ID3[\x02-\x04 ]|id3 |TAG[ -~]{3}|APETAGEX|LIST|RIFF)")
_CHUNK = re.compile(rb"[A-Za-z_][\w ]{3}")


@dataclass(frozen=True)
class Stretch:
    """Some bytes of a file."""

    start: int
    size: int


def outgrown_data(file: BinaryIO) -> Stretch | None:
    """The bytes of all the samples, or None if the header is right about them."""
    total = file.seek(0, 2)
    stated = _stated_data(file)
    if stated is None or total - stated.start - stated.size < _LEAST_EXCESS:
        return None
    for size in range(stated.size, total - stated.start + 1, _WRAP):
        if _ends_samples(file, stated.start + size, total):
            return Stretch(stated.start, size) if size > stated.size else None
    # A file that was reserved in advance has zeros where nothing was recorded.
    probes = range(stated.start + stated.size, total, max((total - stated.size) // 16, 1))
    if stated.size and not any(_read(file, at, 4096).strip(b"\x00") for at in probes):
        return None
    return Stretch(stated.start, total - stated.start)


def _stated_data(file: BinaryIO) -> Stretch | None:
    if _read(file, 0, 4) not in (b"RIFF", b"RF64"):
        return None
    at, long_size = 12, None
    for _ in range(_MOST_CHUNKS):
        if len(head := _read(file, at, 24)) < 24:
            break
        name, size, _, data_size = struct.unpack("<4sIQQ", head)
        if name == b"data":
            return Stretch(at + 8, size if long_size is None else long_size)
        long_size = data_size if name == b"ds64" else long_size
        at += 8 + size + size % 2
    return None


def _ends_samples(file: BinaryIO, at: int, total: int) -> bool:
    """Whether the file ends here, or goes on with a tag or another chunk."""
    head = _read(file, at, 16)
    if len(head) < 9 or _TAG.match(head):
        return True
    # An odd size may or may not be followed by the byte of padding that the format asks for.
    return any(
        _CHUNK.match(head, skip) and at + struct.unpack_from("<I", head, skip + 4)[0] < total
        for skip in range(1 + at % 2)
    )


def _read(file: BinaryIO, at: int, size: int) -> bytes:
    file.seek(at)
    return file.read(size)
