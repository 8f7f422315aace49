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
from lama.engine.kernels.jit import kernel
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
    spans = spans[:, : 1 + np.count_nonzero(closeness, axis=1).max()].copy()
    closeness = np.pad(closeness[:, : spans.shape[1] - 1], ((0, 0), (1, 2)))
    whole = np.ascontiguousarray(aspect.is_open(*np.moveaxis(spans * outline.step, -1, 0)))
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
    length = outline.size * outline.step * outline.aspect.source.step
    nearest = min(seeds, key=lambda each: abs(np.log(each.length / length)))
    at = np.searchsorted(queries, nearest.members[:, 0] * outline.size / length)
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
    alive, found = whole[:, 0].copy(), []
    settings = (constants.OVERLAP, constants.RIVAL, constants.TIGHT, power)
    for _ in range(constants.MOST_SETS):
        before = np.append(0, np.cumsum(taken))
        best, ranks = _best_set(spans, closeness, whole, alive, before, *settings)
        if best < 0:
            break
        members = fitted(outline, spans[best, ranks], taken) if fit else spans[best, ranks]
        for begin, end in np.rint(members).astype(int):
            taken[begin:end] = True
        found.append(members)
    sets = (np.rint(each * outline.step).astype(np.int64) for each in found)
    return [each for each in map(outline.aspect.usable, sets) if len(each) > 1]


@kernel
def _best_set(
    spans: NDArray[np.int32],
    closeness: Floats,
    whole: np.ndarray,
    alive: np.ndarray,
    before: Ints,
    overlap: float,
    rival: float,
    tight: float,
    power: float,
) -> tuple[int, Ints]:
    """The query whose free matches are worth most, or -1, and the ranks of those that it takes.

    `before` counts the taken points before each. The query then ceases to be `alive`.
    """
    best, most = -1, 0.0
    ranks, kept, size = np.empty(spans.shape[1], np.int64), np.empty(spans.shape[1], np.int64), 0
    for q in range(len(spans)):
        count, total, worth, wider, taken = 0, 0.0, 0.0, 0.0, 0
        for rank in range(spans.shape[1] if alive[q] else 0):
            first, stop = spans[q, rank, 0], spans[q, rank, 1]
            free = whole[q, rank] and before[stop] - before[first] <= overlap * (stop - first)
            if (rank == 0 and not free) or (rank and closeness[q, rank] <= 0):
                break
            if free:
                ranks[count], total = rank, total + closeness[q, rank]
                rivals = rival * (closeness[q, rank + 1] + closeness[q, rank + 2])
                clear = (total / count + closeness[q, rank] - rivals) / 2 if count else 0.0
                if count**tight * clear > worth:
                    worth, wider = count**tight * clear, 0.0
                if count**power * clear > wider:
                    wider, taken = count**power * clear, count + 1
                count += 1
        if worth > most:
            best, most, size = q, worth, taken
            ranks, kept = kept, ranks
    if best >= 0:
        alive[best] = False
    return best, kept[:size]
