"""Propose: windows that recur at another tempo, the tightest sets first."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import NDArray

from lama.engine.auto import constants
from lama.engine.auto.aspect import Aspect
from lama.engine.auto.cuts import fitted
from lama.engine.auto.outline import Outline
from lama.engine.auto.warping import matches
from lama.engine.kernels.shapes import Floats, Ints
from lama.engine.rigid.search import MOST_OCCURRENCES
from lama.engine.rigid.seeds import Seeds


@dataclass(frozen=True, eq=False)
class Repeats:
    """Sets of spans. Each `tight` one is a kind. The `loose` ones take in more and have fitted
    bounds; their kinds are still to be told."""

    tight: list[Ints]
    loose: list[Ints]


def ladder(frames: int, shortest: float, longest: float) -> list[float]:
    """The lengths to try: √2 apart, and twice as far where only some windows can be queries."""
    lengths, length = [], min(longest / 1.1, frames / 2.2)
    while length >= max(shortest / 1.1, 2 * constants.SHORTEST):
        points = frames * min(constants.WINDOW_POINTS / length, 1)
        if points * constants.FEWEST_QUERIES > constants.MATCH_CELLS:
            break
        lengths.append(length)
        length /= 2 if points**2 > constants.QUERY_STRIDE * constants.MATCH_CELLS else np.sqrt(2)
    return lengths


def repeats(aspect: Aspect, length: float, seeds: Sequence[Seeds]) -> Repeats:
    """What recurs at about this length."""
    outline = Outline(aspect, length)
    queries = _queries(outline, seeds)
    if not len(queries):
        return Repeats([], [])
    depth = min(3 * outline.count // (2 * outline.size) + 3, MOST_OCCURRENCES)
    spans = np.zeros((len(queries), depth, 2), np.int32)
    distances = np.full((len(queries), depth), np.inf, np.float32)
    usual = np.empty(len(queries), np.float32)
    points, costs = np.ascontiguousarray(outline.points.T), (constants.WARP_COST, constants.NOISE)
    matches(points, outline.scales, queries, outline.size, *costs, spans, distances, usual)
    # A match is close if it beats both the query's usual match and a flat line. Rest beats neither.
    chance = np.sqrt((2 * outline.variance(queries) + constants.NOISE) * usual)
    closeness = np.log(np.maximum(chance[:, None] / distances[:, 1:], 1), dtype=np.float32)
    used = 3 + int(np.count_nonzero(closeness, axis=1).max())
    spans, closeness = spans[:, :used], closeness[:, : used - 1]
    whole = aspect.is_open(*np.moveaxis(spans * outline.step, -1, 0))
    sets = partial(_sets, outline, spans, closeness, whole)
    return Repeats(sets(constants.TIGHT, fit=False), sets(constants.LOOSE, fit=True))


def _queries(outline: Outline, seeds: Sequence[Seeds]) -> Ints:
    """Windows all along the recording or, where that is too dear, around LAMA's best seeds."""
    last = outline.count - outline.size
    queries = np.append(np.arange(0, last, max(outline.size // 6, 1)), last)
    queries = queries[
        outline.aspect.is_open(*np.add.outer([0, outline.size], queries) * outline.step)
    ]
    most = constants.MATCH_CELLS // outline.count
    if len(queries) <= most:
        return queries
    length = outline.size * outline.step
    nearest = min(seeds, key=lambda each: abs(np.log(each.length / length)))
    at = np.searchsorted(queries, nearest.members[:, 0] / outline.step)
    promise = np.zeros(len(queries) + 1)
    np.maximum.at(promise, at, nearest.evidence.sum(axis=1))
    # The best of each stretch, so that one common pattern does not take all the queries.
    parts = np.array_split(np.arange(len(queries)), most)
    return queries[[part[np.argmax(promise[part])] for part in parts]]


def _sets(
    outline: Outline,
    spans: NDArray[np.int32],
    closeness: Floats,
    whole: np.ndarray,
    power: float,
    fit: bool,
) -> list[Ints]:
    """Again and again the best set of what is still free, as spans of frames."""
    taken = np.zeros(outline.count, np.bool_)
    padded = np.pad(closeness, ((0, 0), (0, 2)))
    rivals = constants.RIVAL * (padded[:, 1:-1] + padded[:, 2:]) / 2
    first, stop = np.moveaxis(spans, -1, 0)
    found = []
    rows = np.arange(len(spans))
    for _ in range(constants.MOST_SETS):
        before = np.append(0, np.cumsum(taken))
        room = constants.OVERLAP * (stop[rows] - first[rows])
        free = whole[rows] & (before[stop[rows]] - before[first[rows]] <= room)
        rows, free = rows[free[:, 0]], free[free[:, 0]]
        close = closeness[rows] * free[:, 1:]
        counts = np.cumsum(free[:, 1:], axis=1, dtype=np.float32)
        mean = np.cumsum(close, axis=1) / np.maximum(counts, 1)
        clear = np.maximum((mean + close) / 2 - rivals[rows], 0) * (close > 0)
        if not clear.any():
            break
        best, k = np.unravel_index(np.argmax(counts**constants.TIGHT * clear), clear.shape)
        k += np.argmax((counts[best] ** power * clear[best])[k:])
        members = spans[rows[best], : k + 2][free[best, : k + 2]]
        members = fitted(outline, members, taken) if fit else members
        for begin, end in np.rint(members).astype(int):
            taken[begin:end] = True
        found.append(members)
        rows = np.delete(rows, best)
    sets = (np.rint(each * outline.step).astype(np.int64) for each in found)
    return [each for each in map(outline.aspect.usable, sets) if len(each) > 1]
