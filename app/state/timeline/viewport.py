"""The part of the recording that the timeline shows."""

from __future__ import annotations

from dataclasses import dataclass, replace

__all__ = ["Viewport"]


@dataclass(frozen=True)
class Viewport:
    """From `start` to `end` in own time, across so many pixels."""

    start: float = 0.0
    end: float = 1.0
    pixels: int = 980

    @property
    def columns(self) -> int:
        """How many columns are worth drawing."""
        return min(max(self.pixels, 400), 2000)

    def including(self, start: float, end: float, duration: float) -> Viewport:
        """This view if it shows the stretch, or else one of the same width around it."""
        width = self.end - self.start
        if end - start > width:
            shown = start < self.end and end > self.start
            first = start
        else:
            shown = start >= self.start and end <= self.end
            first = (start + end - width) / 2
        if shown:
            return self
        first = max(min(first, duration - width), 0.0)
        return replace(self, start=first, end=first + width)
