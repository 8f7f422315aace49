"""The recordings that a tab holds but does not show, each as it was left."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from lama import Recording
from lama_app.state.jobs import Job
from lama_app.state.search.curves import Curves
from lama_app.state.search.searching import Searcher

__all__ = ["Held", "Shelf"]

_MOST_RECORDINGS = 12
_MOST_BYTES = 400 * 2**20


@dataclass(frozen=True, eq=False)
class Held:
    """The session's `fields` for one recording, and the `search` that was running then."""

    fields: Mapping[str, Any]
    searcher: Searcher
    curves: Curves
    search: Job | None

    @property
    def loaded(self) -> Recording:
        """The file as it was read."""
        return self.fields["loaded"]

    @property
    def size(self) -> int:
        """Roughly the bytes that all its readings take."""
        readings = {self.loaded, *(each.recording for each in self.fields["lists"])}
        return sum(reading.values.nbytes for reading in readings)


class Shelf:
    """Keeps those left last, by the store's key. Older ones are read and searched again."""

    def __init__(self) -> None:
        self._held: dict[str, Held] = {}

    def put(self, key: str, held: Held) -> None:
        """Add one, and let go of the oldest until the rest are few and small enough."""
        self._held[key] = held
        while len(self._held) > 1 and (
            len(self._held) > _MOST_RECORDINGS
            or sum(each.size for each in self._held.values()) > _MOST_BYTES
        ):
            del self._held[next(iter(self._held))]

    def look(self, key: str) -> Recording | None:
        """The recording that is held under this key. A job may ask this."""
        held = self._held.get(key)
        return held.loaded if held else None

    def take(self, key: str) -> Held | None:
        """Remove what is held under this key."""
        return self._held.pop(key, None)
