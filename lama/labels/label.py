"""A named interval of a recording."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace

from lama.errors import ParameterError


@dataclass(frozen=True)
class Label:
    """An interval in the recording's own time: seconds, or frames where it has no rate.

    An instant has `start == end`. `low_hz` and `high_hz` bound a label in frequency, as Audacity
    and Raven do. Blanks around the name are dropped.

    >>> Label(0.35, 0.8, "call").name
    'call'
    """

    start: float
    end: float
    name: str = ""
    low_hz: float | None = None
    high_hz: float | None = None

    def __post_init__(self) -> None:
        # Plain floats and valid Unicode, so that every format and the store can hold any label.
        for field in ("start", "end", "low_hz", "high_hz"):
            value = getattr(self, field)
            if value is not None:
                object.__setattr__(self, field, float(value))
                if not math.isfinite(value):
                    raise ParameterError(f"A label's {field} must be a finite number, not {value}.")
        object.__setattr__(self, "name", valid_text(str(self.name)).strip())
        if self.end < self.start:
            raise ParameterError(
                f"A label cannot end ({self.end:g}) before it starts ({self.start:g})."
            )


@dataclass(frozen=True)
class LabelFile:
    """What a file holds. `format` is a key of `FORMATS`; `notes` tell each guess that was made."""

    labels: tuple[Label, ...]
    format: str
    notes: tuple[str, ...] = ()


def valid_text(text: str) -> str:
    """The text with a question mark for each half of a character that UTF-8 cannot encode."""
    return text.encode("utf-8", "replace").decode("utf-8")


def in_order(labels: Iterable[Label]) -> tuple[Label, ...]:
    """The labels by start, then end, then name."""
    return tuple(sorted(labels, key=lambda label: (label.start, label.end, label.name)))


def as_segments(instants: Iterable[Label], end: float | None) -> tuple[Label, ...]:
    """Let each boundary last until the next one. The last lasts until `end`, if that is known."""
    ordered = in_order(instants)
    ends = [label.start for label in ordered[1:]]
    if ordered:
        ends.append(max(ordered[-1].start, end or ordered[-1].start))
    return tuple(replace(label, end=until) for label, until in zip(ordered, ends, strict=True))
