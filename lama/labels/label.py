"""A named interval of a recording."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import zip_longest
from typing import TYPE_CHECKING, Any

from lama.errors import ParameterError

if TYPE_CHECKING:
    from lama.recording import Recording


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
    """What a file holds. `format` is a key of `FORMATS`; `notes` tell each guess that was made.

    `files` names each label's recording, where the file does. `unit` is "frames" or "samples" where
    the file counts those and no recording was given to convert them.
    """

    labels: tuple[Label, ...]
    format: str
    notes: tuple[str, ...] = ()
    files: tuple[str, ...] = ()
    unit: str = "seconds"

    @classmethod
    def of(
        cls, rows: Sequence[tuple[str, Label]], format: str, notes: Iterable[str] = ()
    ) -> LabelFile:
        """From labels that each come with the name of their recording, or with ""."""
        files = tuple(file for file, _ in rows)
        return cls(tuple(it for _, it in rows), format, tuple(notes), files if any(files) else ())

    def by_file(self) -> dict[str, tuple[Label, ...]]:
        """The labels of each recording that is named; under "", those of none."""
        labels: dict[str, list[Label]] = {}
        for file, label in zip_longest(self.files, self.labels):
            labels.setdefault(file or "", []).append(label)
        return {file: tuple(own) for file, own in labels.items()}


@dataclass(frozen=True)
class RecordingLabels:
    """The labels of one recording among several, which a table calls `file`.

    The `recording` gives dates, the highest frequency and, for Raven, where the next file begins.
    """

    file: str
    labels: Sequence[Label]
    recording: Recording | None = None


def in_frames(files: Iterable[RecordingLabels]) -> bool:
    """Whether the own time of these recordings is frames. One table cannot mix it with seconds."""
    unit = {it.recording.rate is None: it.file for it in files if it.recording}
    if len(unit) > 1:
        raise ParameterError(
            f"{unit[True]} has no rate and {unit[False]} has one, so their times cannot share a "
            "table; give a rate, or write a file for each."
        )
    return True in unit


def date_text(recording: Recording | None, time: float) -> str:
    """The date at an own time as ISO 8601 spells it, or "" where there is none."""
    date = recording.to_date(time) if recording else None
    return date.isoformat() if date else ""


def valid_text(text: str) -> str:
    """The text with a question mark for each half of a character that UTF-8 cannot encode."""
    return text.encode("utf-8", "replace").decode("utf-8")


def _trimmed(text: object) -> str:
    return valid_text(str(text)).strip()


def label_entry(label: Label, recording: Recording | None = None) -> dict[str, Any]:
    """The label as JSON has it: its start, end and name, and whatever else is known."""
    dates = {f"{key}_date": date_text(recording, getattr(label, key)) for key in ("start", "end")}
    known = {key: it for key, it in (vars(label) | dates).items() if it not in (None, "", {})}
    return {"start": label.start, "end": label.end, "name": label.name} | known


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
