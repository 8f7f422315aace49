"""What the user has asked the search for."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, fields, replace
from typing import Any, Literal

from lama import Recording

__all__ = ["Scope", "Settings"]

Scope = Literal["all", "stretch", "unlabelled"]

_MOST_MOTIFS = 20


@dataclass(frozen=True)
class Settings:
    """Arguments of `lama.find`. None, or no channel at all, leaves the choice to the engine.

    `length` is in frames. `within` is in own time, and counts when `scope` is "stretch".
    """

    length: tuple[int, int] | None = None
    f: int | None = None
    k_max: int | None = None
    channels: tuple[str, ...] = ()
    require: tuple[str, ...] = ()
    distance: str = "zed"
    exclusion: float | None = None
    method: str = "auto"
    top: int | None = None
    exact: bool = False
    scheduler: str = ""
    scope: Scope = "all"
    within: tuple[float, float] | None = None

    def to_json(self) -> dict[str, Any]:
        """Plain values, for the store."""
        return asdict(self)

    @classmethod
    def from_json(cls, saved: Mapping[str, Any]) -> Settings:
        """The inverse of `to_json`. Names that this version does not know are passed over."""
        known = {field.name for field in fields(cls)}
        return cls(
            **{
                name: tuple(value) if isinstance(value, list) else value  # type: ignore[arg-type]
                for name, value in saved.items()
                if name in known
            }
        )

    def common(
        self, recording: Recording | None, labelled: Iterable[tuple[float, float]]
    ) -> dict[str, Any]:
        """The keyword arguments that `lama.find` and the curves share."""
        within, avoid = None, []
        if recording and self.scope == "stretch" and self.within:
            within = recording.frame_span(*self.within)
        elif recording and self.scope == "unlabelled":
            spans = (recording.frame_span(*span) for span in labelled)
            avoid = [(first, stop) for first, stop in spans if stop > first]
        return {
            "exclusion": self.exclusion,
            "distance": self.distance,
            "channels": list(self.channels) or None,
            "require": list(self.require) or None,
            "exact": self.exact,
            "within": within,
            "avoid": avoid,
            "scheduler": self.scheduler or None,
        }

    def searching(self) -> dict[str, Any]:
        """The other keyword arguments of `lama.find`."""
        length = self.length
        return {
            "length": length[0] if length and length[0] == length[1] else length,
            "f": self.f,
            "k_max": self.k_max,
            "top": self.top,
            "method": self.method,
        }

    def at_rate(self, old: float | None, new: float | None) -> Settings:
        """These settings for frames of another rate. By a length, the user meant a duration."""
        if not (self.length and old and new):
            return self
        low, high = (max(round(frames * new / old), 3) for frames in self.length)
        return replace(self, length=(low, high))

    def fitted(self, recording: Recording) -> Settings:
        """These settings without what the recording cannot give, such as channels it lacks."""
        channels = tuple(name for name in self.channels if name in recording.channels)
        searched = channels or recording.channels
        require = tuple(name for name in self.require if name in searched)
        too_long = self.length is not None and self.length[0] > recording.frames // 2
        return replace(
            self,
            channels=channels,
            require=require,
            f=_whole(self.f, max(len(require), 1), len(searched)),
            k_max=_whole(self.k_max, 2, max(recording.frames, 2)),
            top=_whole(self.top, 1, _MOST_MOTIFS),
            exclusion=self.exclusion and max(self.exclusion, 0),
            length=None if too_long else self.length,
            scope="all" if self.scope == "stretch" and self.within is None else self.scope,
        )


def _whole(value: float | None, least: int, most: int) -> int | None:
    return None if value is None else min(max(round(value), least), most)
