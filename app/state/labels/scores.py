"""Which name a motif is scored against, and which of its occurrences count."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import compress
from typing import Any

from lama.labels import Label, Scores, score
from lama.labels.scores import best_name, matched
from lama.labels.store.work import Work

__all__ = ["scored", "sparing", "undecided"]

Span = tuple[float, float]


def scored(
    occurrences: Sequence[Span], labels: Sequence[Label], names: Sequence[str], chosen: str | None
) -> tuple[str | None, Scores | None]:
    """The chosen name, or else the one that the occurrences fit best, and their scores on it."""
    spans: dict[str, list[Span]] = {name: [] for name in names}
    for label in labels:
        spans[label.name].append((label.start, label.end))
    if not spans:
        return None, None
    best = chosen if chosen in spans else best_name(occurrences, spans)
    return best, score(occurrences, spans[best]) if occurrences else None


def undecided(
    work: Work, name: str, spans: Mapping[int, Span], reviews: Sequence[Mapping[str, Any]]
) -> tuple[int, ...]:
    """Those of `spans` that a review for this name offered, and that were never rejected."""
    keys = {key for key, label in work.labels.items() if label.name == name}
    offered = [span for it in reviews if keys.intersection(it["keys"]) for span in it["spans"]]
    refused = [(it.start, it.end) for it in work.rejected.values() if it.name == name]
    places = list(spans.values())
    return tuple(compress(spans, matched(places, offered) & ~matched(places, refused)))


def sparing(occurrences: Sequence[Span], truth: Sequence[Span], spared: Sequence[int]) -> Scores:
    """The scores without the occurrences at these indices. `false_hits` still index them all."""
    counted = sorted(set(range(len(occurrences))).difference(spared))
    scores = score([occurrences[index] for index in counted], truth)
    return replace(scores, false_hits=tuple(counted[index] for index in scores.false_hits))
