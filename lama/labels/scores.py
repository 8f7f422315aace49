"""How well found intervals agree with true ones. Intervals are (start, end) in any one unit."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

__all__ = ["Scores", "best_name", "coverage", "matched", "score"]

Span = Sequence[float]

# An overlap of exactly half must count, also after frames were converted to seconds.
_ROUNDING = 1e-9
_MOST_PAIRS = 1_000_000


@dataclass(frozen=True)
class Scores:
    """Overlap precision, recall and F1, and coverage: the F1 over time. Each runs from 0 to 1.

    `misses` index the true intervals that nothing matched, `false_hits` the found intervals that
    match nothing.
    """

    precision: float
    recall: float
    f1: float
    coverage: float
    misses: tuple[int, ...]
    false_hits: tuple[int, ...]


def score(found: Iterable[Span], truth: Iterable[Span]) -> Scores:
    """Score found intervals against true ones. With none on either side, every score is 0.

    Two intervals match when they overlap by at least half of the shorter one. One true interval
    may match several found ones.

    >>> score([(0, 10), (50, 60)], [(2, 12)]).false_hits
    (1,)
    """
    found, truth = list(found), list(truth)
    hits, recalled = matched(found, truth), matched(truth, found)
    precision = float(hits.mean()) if found else 0.0
    recall = float(recalled.mean()) if truth else 0.0
    return Scores(
        precision=precision,
        recall=recall,
        f1=2 * precision * recall / (precision + recall) if precision + recall else 0.0,
        coverage=coverage(found, truth),
        misses=tuple(np.flatnonzero(~recalled).tolist()),
        false_hits=tuple(np.flatnonzero(~hits).tolist()),
    )


def best_name(found: Sequence[Span], truth: Mapping[str, Sequence[Span]]) -> str:
    """The name whose intervals the found ones fit best. There must be one."""
    scores = {name: score(found, spans) for name, spans in truth.items()}
    return max(scores, key=lambda name: scores[name].f1 + scores[name].coverage)


def matched(spans: Iterable[Span], others: Iterable[Span]) -> NDArray[np.bool_]:
    """For each span, whether it overlaps one of `others` by at least half of the shorter one.

    An instant matches an interval that holds it.
    """
    mine, theirs = _array(spans), _array(others)
    theirs = theirs[np.argsort(theirs[:, 0])]
    # Only those that start before a span's end, and reach to its start, can match it.
    firsts = np.searchsorted(np.maximum.accumulate(theirs[:, 1]), mine[:, 0])
    counts = np.maximum(np.searchsorted(theirs[:, 0], mine[:, 1], side="right") - firsts, 0)
    if counts.sum() <= _MOST_PAIRS:
        rows = np.repeat(np.arange(len(mine)), counts)
        near = np.arange(len(rows)) + np.repeat(firsts - (np.cumsum(counts) - counts), counts)
        return np.bincount(rows[_matches(mine[rows].T, theirs[near])], minlength=len(mine)) > 0
    if len(mine) <= len(theirs):
        return np.array([_matches(span, theirs).any() for span in mine], dtype=bool)
    result = np.zeros(len(mine), dtype=bool)
    for span in theirs:
        result |= _matches(span, mine)
    return result


def coverage(found: Iterable[Span], truth: Iterable[Span]) -> float:
    """F1 of the time covered by found intervals against the time covered by true ones."""
    mine, theirs = _array(found), _array(truth)
    total = _covered(mine) + _covered(theirs)
    shared = total - _covered(np.concatenate([mine, theirs]))
    return min(max(2 * shared / total, 0.0), 1.0) if total else 0.0


def _array(spans: Iterable[Span]) -> NDArray[np.float64]:
    return np.array(list(spans), dtype=np.float64).reshape(-1, 2)


def _matches(span: NDArray[np.float64], others: NDArray[np.float64]) -> NDArray[np.bool_]:
    overlap = np.minimum(span[1], others[:, 1]) - np.maximum(span[0], others[:, 0])
    shorter = np.minimum(span[1] - span[0], others[:, 1] - others[:, 0])
    return overlap >= shorter * (0.5 - _ROUNDING)


def _covered(spans: NDArray[np.float64]) -> float:
    """The length of the union."""
    starts, ends = spans[np.argsort(spans[:, 0])].T
    reached = np.concatenate([[-np.inf], np.maximum.accumulate(ends)])[:-1]
    return float(np.clip(ends - np.maximum(starts, reached), 0, None).sum())
