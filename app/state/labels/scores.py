"""Which name a motif is scored against."""

from __future__ import annotations

from collections.abc import Sequence

from lama.labels import Label, Scores, score

__all__ = ["scored"]


def scored(
    occurrences: Sequence[tuple[float, float]],
    labels: Sequence[Label],
    names: Sequence[str],
    chosen: str | None,
) -> tuple[str | None, Scores | None]:
    """The chosen name, or else the one that the occurrences fit best, and their scores on it."""
    spans: dict[str, list[tuple[float, float]]] = {name: [] for name in names}
    for label in labels:
        spans[label.name].append((label.start, label.end))
    rivals = [chosen] if chosen in spans else names
    scores = {name: score(occurrences, spans[name]) for name in rivals}
    best = max(scores, key=lambda name: scores[name].f1 + scores[name].coverage, default=None)
    return best, scores[best] if best is not None and occurrences else None
