"""Where decoded sound belongs, by the stamps on its packets.

Stamps are too coarse and too jittery to place each sample, so samples are counted, and the count
is corrected only when it strays from the stamps.
"""

import re
from dataclasses import dataclass

# Browsers' recorders stamp packets up to about 50 ms off.
_JITTER = 0.06
# Matroska stamps in milliseconds, and Opus starts 6.5 ms early.
_ROUNDING = 0.008
_LONGEST_OVERLAP = 0.5
_TAG = re.compile(rb"ID3[\x02-\x04]\x00|APETAGEX|\ATAG")
_LARGEST_FRAME = 8192


@dataclass
class PacketTimes:
    """`zero` is the stamp, in seconds, at which a player starts; None for that of the first sound.

    A stamp that is more than `longest_gap` seconds ahead, or later than `duration`, belongs to
    another clock, as where files were joined.
    """

    sample_rate: int
    zero: float | None
    duration: float
    longest_gap: float

    def correction(self, stamp: float, counted: int, *, after_damage: bool) -> int:
        """The samples of silence to put before the sound with this stamp; if negative, to drop."""
        if self.zero is None:
            self.zero = stamp - counted / self.sample_rate
        time = stamp - self.zero
        ahead = time - counted / self.sample_rate
        if abs(ahead) <= (_ROUNDING if after_damage or not counted else _JITTER):
            return 0
        if not -_LONGEST_OVERLAP <= ahead <= self.longest_gap or time > self.duration:
            self.zero += ahead
            return 0
        return round(ahead * self.sample_rate)


@dataclass
class ByteTimes:
    """Stamps for a bare stream such as MP3, whose own only count the frames that were found.

    Bytes that hold no sound stand for as much time as the others do on average.
    """

    _seconds: float = 0.0
    _heard_seconds: float = 0.0
    _heard_bytes: int = 0

    def fail(self, data: bytes) -> None:
        """Count a packet that cannot be decoded. A tag between joined files takes no time."""
        if not _TAG.search(data):
            self._seconds += len(data) * self._heard_seconds / max(self._heard_bytes, 1)

    def stamp(self, data: bytes, seconds: float) -> float:
        """When a packet starts that holds this much sound."""
        # The parser puts what it cannot make sense of in front of the next frame.
        if len(data) > _LARGEST_FRAME:
            self.fail(data)
        else:
            self._heard_seconds += seconds
            self._heard_bytes += len(data)
        self._seconds += seconds
        return self._seconds - seconds
