"""Rank: the few lists among which the wanted one most likely is."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from lama.engine.auto import constants
from lama.engine.auto.measure import Proposal, measures
from lama.engine.kernels.jit import kernel
from lama.engine.kernels.shapes import Floats, Ints


@dataclass(frozen=True, eq=False)
class Field:
    """Competing lists: each measure of each, and the event F1 of each (rows) if another were true."""

    measures: dict[str, Floats]
    agreement: Floats

    @classmethod
    def of(cls, proposals: Sequence[Proposal]) -> Field:
        by_kind, by_span = _agreement(proposals)
        own = [measures(each) for each in proposals]
        table = {name: np.array([each[name] for each in own]) for name in own[0]}
        np.fill_diagonal(by_span, 0)
        return cls({**table, "confirmed": np.sort(by_span)[:, -4:].mean(axis=1)}, by_kind)

    def ranked(self, weights: Mapping[str, float]) -> Iterator[int]:
        """The lists, each the one that adds most to the expected F1 of the best so far.

        The weights tell how likely each list is the wanted one. So a list that resembles many likely
        ones comes first, and the next are those that it does not stand in for.
        """
        odds = np.sum([weight * self.measures[name] for name, weight in weights.items()], axis=0)
        likely = np.exp((odds - odds.max()) / constants.DOUBT)
        reached, left = np.zeros(len(odds)), np.ones(len(odds), np.bool_)
        while left.any():
            expected = (np.maximum(self.agreement, reached) * likely).sum(axis=1)
            best = int(np.argmax(np.where(left, expected, -1)))
            yield best
            reached = np.maximum(reached, self.agreement[best])
            left &= (
                np.minimum(self.agreement[best], self.agreement[:, best]) <= constants.MOST_ALIKE
            )
            left[best] = False


def _agreement(proposals: Sequence[Proposal]) -> tuple[Floats, Floats]:
    """The event F1 of each list (rows) if each other were the truth: by kind, and of spans alone."""
    tables = []
    for each in proposals:
        spans, labels = each.spans, [[i] * len(k.members) for i, k in enumerate(each.kinds)]
        if each.weight > 1:
            spans, labels = each.comparison.spans, [[0] * len(each.comparison.spans)]
        table = np.column_stack([spans * each.comparison.aspect.source.step, np.hstack(labels)])
        tables.append(table[np.argsort(table[:, 0], kind="stable")].astype(np.float64))
    firsts = np.cumsum([0, *map(len, tables)])
    by_kind, by_span = _matched(np.vstack(tables), firsts, constants.MOST_KINDS)
    return by_kind, by_span


@kernel
def _matched(table: Floats, firsts: Ints, most: int) -> Floats:
    lists = len(firsts) - 1
    out, sizes, shared = (
        np.zeros((2, lists, lists)),
        np.zeros((lists, most)),
        np.zeros((most, most)),
    )
    for a in range(lists):
        for i in range(firsts[a], firsts[a + 1]):
            sizes[a, int(table[i, 2])] += 1
    for a in range(lists):
        for b in range(lists):
            first, stop, both = firsts[b], firsts[b + 1], 0
            for i in range(firsts[a], firsts[a + 1]):
                begin, end = table[i, 0], table[i, 1]
                while first < stop and table[first, 1] <= begin:
                    first += 1
                for j in range(first, stop):
                    if table[j, 0] >= end:
                        break
                    common = min(end, table[j, 1]) - max(begin, table[j, 0])
                    if 2 * common >= max(end, table[j, 1]) - min(begin, table[j, 0]):
                        shared[int(table[i, 2]), int(table[j, 2])] += 1
                        both += 1
                        break
            out[1, a, b] = 2 * both / (firsts[a + 1] - firsts[a] + stop - firsts[b])
            # The kinds are paired off greedily.
            while both:
                best, x, y = 0.0, 0, 0
                for p in range(most):
                    for q in range(most):
                        worth = 2 * shared[p, q] * sizes[b, q] / max(sizes[a, p] + sizes[b, q], 1)
                        if worth > best:
                            best, x, y = worth, p, q
                if best == 0:
                    break
                out[0, a, b] += best / (stop - firsts[b])
                for p in range(most):
                    shared[x, p] = shared[p, y] = 0
    return out
