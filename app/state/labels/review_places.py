"""The places that a review offers, and which of them have a verdict already."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from lama import Recording
from lama.labels import Label
from lama.labels.scores import matched
from lama.labels.store.work import Work

__all__ = ["Candidate", "frame_spans", "name_given", "unjudged"]


@dataclass(frozen=True)
class Candidate:
    """A place on offer. Once judged, it is the label or the rejected place with the id `key`."""

    key: str
    start: float
    end: float
    likeness: float | None = None


def name_given(work: Work, spans: Iterable[tuple[float, float]]) -> str | None:
    """The name under which these very places were accepted or rejected before, if any."""
    places = set(spans)
    names = Counter(it.name for it in _judged(work) if (it.start, it.end) in places)
    return names.most_common(1)[0][0] if names else None


def unjudged(work: Work, name: str, candidates: Sequence[Candidate]) -> list[Candidate]:
    """The candidates that are neither labelled nor rejected under this name."""
    judged = {(it.start, it.end) for it in _judged(work) if it.name == name}
    spans = [(it.start, it.end) for it in candidates]
    # Occurrences may overlap by half, and a verdict on one is none on its neighbour.
    covered = matched(spans, judged - set(spans))
    return [
        candidate
        for candidate, span, known in zip(candidates, spans, covered, strict=True)
        if not known and span not in judged
    ]


def frame_spans(recording: Recording, labels: Iterable[Label]) -> list[tuple[int, int]]:
    """The frames of those labels that hold any."""
    spans = (recording.frame_span(label.start, label.end) for label in labels)
    return [(first, stop) for first, stop in spans if stop > first]


def _judged(work: Work) -> tuple[Label, ...]:
    return (*work.labels.values(), *work.rejected.values())
