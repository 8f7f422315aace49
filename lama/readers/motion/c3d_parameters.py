"""The number formats and the parameter section of a C3D file."""

from dataclasses import dataclass
from math import prod

import numpy as np
from numpy.typing import NDArray

BLOCK = 512
INTEL, DEC, MIPS = 84, 85, 86


@dataclass(frozen=True)
class Numbers:
    """Reads numbers as one type of processor wrote them. Raises ValueError past the end."""

    data: bytes
    processor: int

    def integers(self, offset: int, count: int, *, signed: bool = True) -> NDArray[np.integer]:
        """16-bit integers."""
        order = ">" if self.processor == MIPS else "<"
        return np.frombuffer(self.data, f"{order}{'i' if signed else 'u'}2", count, offset)

    def floats(self, offset: int, count: int) -> NDArray[np.float32]:
        """32-bit floats."""
        if self.processor != DEC:
            return np.frombuffer(
                self.data, ">f4" if self.processor == MIPS else "<f4", count, offset
            )
        # A VAX float has its halves swapped, and an exponent that is higher by two.
        bits = np.frombuffer(self.data, "<u4", count, offset)
        return ((bits << 16) | (bits >> 16)).view(np.float32) / np.float32(4)


class Parameters:
    """Values by "GROUP:NAME". A damaged section yields those before the damage."""

    def __init__(self, numbers: Numbers, start: int) -> None:
        groups: dict[int, str] = {}
        found: dict[tuple[int, str], list[str] | NDArray[np.float64]] = {}
        data, at = numbers.data, start + 4
        while at + 2 < len(data) and data[at]:
            length, group = (int(byte) for byte in np.frombuffer(data, np.int8, 2, at))
            name = data[at + 2 : (at := at + 2 + abs(length))].decode("latin-1").upper().strip()
            try:
                step = int(numbers.integers(at, 1, signed=False)[0])
                if group < 0:
                    groups[-group] = name
                else:
                    found[group, name] = _value(numbers, at + 2)
            except (ValueError, IndexError):
                break
            if not step or len(found) > 10_000:
                break
            at += step
        self._values = {
            f"{groups.get(group)}:{name}": value for (group, name), value in found.items()
        }

    def numbers(self, key: str) -> NDArray[np.float64]:
        """A list of numbers; empty if there is none."""
        return np.concatenate(
            [[], *(part for part in self._parts(key) if not isinstance(part, list))]
        )

    def texts(self, key: str) -> list[str]:
        """A list of strings; empty if there is none."""
        return [text for part in self._parts(key) if isinstance(part, list) for text in part]

    def number(self, key: str, default: float = 0.0) -> float:
        """One number."""
        values = self.numbers(key)
        return float(values[0]) if len(values) and np.isfinite(values[0]) else default

    def count(self, key: str, default: int = 0) -> int:
        """One count, which files store in a signed field but mean without a sign."""
        value = int(self.number(key, default))
        return value % 2**16 if value < 0 else value

    def _parts(self, key: str) -> list[list[str] | NDArray[np.float64]]:
        """Lists of more than 255 entries go on in LABELS2, LABELS3 and so on."""
        keys = [key, *(f"{key}{number}" for number in range(2, 50))]
        return [self._values[name] for name in keys if name in self._values]


def _value(numbers: Numbers, at: int) -> list[str] | NDArray[np.float64]:
    data = numbers.data
    size, rank = data[at], data[at + 1]
    shape = list(data[at + 2 : at + 2 + rank])
    at, count = at + 2 + rank, prod(shape)
    if count > 2**16:
        raise ValueError
    if size == 0xFF:
        width = shape[0] if shape else 1
        return [_text(data[at + i : at + i + width]) for i in range(0, count, width or 1)]
    if size == 4:
        return numbers.floats(at, count).astype(np.float64)
    values = numbers.integers(at, count) if size == 2 else np.frombuffer(data, np.uint8, count, at)
    return values.astype(np.float64)


def _text(raw: bytes) -> str:
    raw = raw.partition(b"\x00")[0]
    try:
        return raw.decode("utf-8").strip()
    except UnicodeDecodeError:
        return raw.decode("latin-1").strip()
