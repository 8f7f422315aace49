"""A named interval of a recording."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, field, replace
from typing import Any

from lama.errors import ParameterError


@dataclass(frozen=True)
class Label:
    """An interval in the recording's own time: seconds, or frames where it has no rate.

    An instant has `start == end`. `low_hz` and `high_hz` bound a label in frequency, as Audacity
    and Raven do. `note` is a free remark, and `columns` holds the text of any other columns by
    their titles. `confidence` is a detector's or a proposal's, usually from 0 to 1. Blanks around
    each text are dropped, and so are empty columns.

    >>> Label(0.35, 0.8, "call").name
    'call'
    """

    start: float
    end: float
    name: str = ""
    low_hz: float | None = None
    high_hz: float | None = None
    note: str = ""
    columns: Mapping[str, str] = field(default_factory=dict, hash=False)
    confidence: float | None = None

    def __post_init__(self) -> None:
        # Plain floats and valid Unicode, so that every format and the store can hold any label.
        for key in ("start", "end", "low_hz", "high_hz", "confidence"):
            value = getattr(self, key)
            if value is not None:
                object.__setattr__(self, key, float(value))
                if not math.isfinite(value):
                    raise ParameterError(f"A label's {key} must be a finite number, not {value}.")
        columns = ((_trimmed(title), _trimmed(text)) for title, text in self.columns.items())
        object.__setattr__(self, "columns", dict(filter(all, columns)))
        object.__setattr__(self, "name", _trimmed(self.name))
        object.__setattr__(self, "note", _trimmed(self.note))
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


def _trimmed(text: object) -> str:
    return valid_text(str(text)).strip()


def label_entry(label: Label) -> dict[str, Any]:
    """The label as JSON has it: its start, end and name, and whatever else it holds."""
    entry = {key: value for key, value in asdict(label).items() if value not in (None, "", {})}
    return {"start": label.start, "end": label.end, "name": label.name} | entry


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
