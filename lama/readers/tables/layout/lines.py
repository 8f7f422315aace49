"""The lines of a text, cut out only when they are asked for.

A million lines as strings of their own take longer to make than to parse in bulk.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lama.readers import limits

_PIECE = 2**18
_LINES_AT_ONCE = 10_000


@dataclass(frozen=True, eq=False)
class Lines(Sequence[str]):
    """`starts` has the place in `text` of each line, and of the one after the last."""

    text: str
    starts: NDArray[np.intp]

    @classmethod
    def of(cls, text: str, name: str) -> Lines:
        """The lines of the file called `name`, without blank ones at the end."""
        stop = len(text)
        while stop and not text[max(stop - _PIECE, 0) : stop].strip():
            stop = max(stop - _PIECE, 0)
        if not stop:
            return cls(text, np.zeros(1, np.intp))
        tail = text[max(stop - _PIECE, 0) : stop]
        stop = text.find("\n", stop - len(tail) + len(tail.rstrip()))
        stop = len(text) if stop < 0 else stop
        encoding, kind = ("ascii", "u1") if text.isascii() else ("utf-32-le", "<u4")
        starts, count = [np.zeros(1, np.intp)], 0
        for at in range(0, stop, _PIECE):
            piece = text[at : min(at + _PIECE, stop)].encode(encoding, "replace")
            starts.append(at + 1 + np.flatnonzero(np.frombuffer(piece, kind) == ord("\n")))
            limits.check_rows(name, count := count + len(starts[-1]))
        return cls(text, np.concatenate([*starts, [stop + 1]]))

    def __len__(self) -> int:
        return len(self.starts) - 1

    def __getitem__(self, index: Any) -> Any:
        found = range(len(self))[index]
        if isinstance(found, range):
            return Lines(self.text, self.starts[found.start : max(found.stop, found.start) + 1])
        return self.text[self.starts[found] : self.starts[found + 1] - 1]

    def __iter__(self) -> Iterator[str]:
        for first in range(0, len(self), _LINES_AT_ONCE):
            yield from self[first : first + _LINES_AT_ONCE].joined().split("\n")

    def joined(self) -> str:
        """All of them as one text."""
        return self.text[self.starts[0] : self.starts[-1] - 1]

    def longest(self) -> str:
        """The longest line."""
        return self[int(np.diff(self.starts).argmax())] if len(self) else ""
