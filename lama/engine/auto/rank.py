"""Rank: how likely each kind is one that people would label, and the lists that hold the most."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from lama.engine.auto import constants
from lama.engine.auto.kinds import Kind
from lama.engine.auto.measure import Proposal, measures
from lama.engine.kernels.jit import kernel
from lama.engine.kernels.shapes import Floats, Ints
from lama.engine.run.context import Context

# The less likely kinds after these many decide nothing.
_LIKELY = 300
_WITNESSES = 4


@dataclass(frozen=True, eq=False)
class Field:
    """All the kinds that were proposed, each measure of each, and the event F1 of each two.

    `lists` index the kinds of each proposal. `spans` are each kind's, in the first source's frames,
    and `sources` number the sources that they were found in.
    """

    lists: list[Ints]
    spans: list[Floats]
    sources: Ints
    measures: dict[str, Floats]
    agreement: NDArray[np.float32]

    @classmethod
    def of(cls, proposals: Sequence[Proposal], context: Context) -> Field:
        kinds: list[Kind] = [kind for each in proposals for kind in each.kinds]
        ends = np.cumsum([len(each.kinds) for each in proposals])
        sources = [kind.comparison.aspect.source for kind in kinds]
        spans: list[Floats] = [
            kind.spans * np.float64(it.step) for kind, it in zip(kinds, sources, strict=True)
        ]
        agreement = _agreement(spans)
        own = [measures(each) for each in context.checked(proposals)]
        table = {name: np.concatenate([each[name] for each in own]) for name in own[0]}
        table["confirmed"] = np.sort(agreement)[:, -_WITNESSES:].sum(axis=1) / _WITNESSES
        np.fill_diagonal(agreement, 1)
        numbers = np.array(list(map(sources.index, sources)))
        return cls(np.split(np.arange(len(kinds)), ends[:-1]), spans, numbers, table, agreement)

    def ranked(self, weights: Mapping[str, float], reserved: int | None) -> Iterator[Ints]:
        """Lists of kinds, best first. The `reserved` kind gets the last place if none holds it."""
        for place, kinds in enumerate(self._by_gain(weights), start=1):
            if reserved is not None and self.agreement[reserved, kinds].max() >= 0.5:
                reserved = None
            if reserved is not None and place == constants.MOST_SCALES:
                yield np.array([reserved])
            yield kinds

    def _by_gain(self, weights: Mapping[str, float]) -> Iterator[Ints]:
        """Each list holds the most of the likely kinds that the earlier ones lack."""
        odds = np.sum([weight * self.measures[name] for name, weight in weights.items()], axis=0)
        odds = np.exp(constants.SHARPNESS * (odds - odds.max()))
        odds[self.measures["restfulness"] > constants.RESTFUL] = 0
        likely = np.argsort(-odds, kind="stable")[:_LIKELY]
        pruned = (self._without_scraps(each, odds) for each in (*self.lists, self._mixed(likely)))
        lists = [each for each in pruned if len(each)]
        if not lists:
            return
        holds = np.array([self.agreement[each][:, likely].max(axis=0) for each in lists])
        holds **= constants.STRICTNESS
        brevity = np.array([len(each) for each in lists]) ** -constants.BREVITY
        reached = np.zeros(len(likely))
        while (gain := (np.maximum(holds - reached, 0) * odds[likely]).sum(axis=1) * brevity).any():
            best = int(np.argmax(gain))
            yield lists[best]
            reached = np.maximum(reached, holds[best])
            # A list that has nothing of its own is no other choice.
            for other in np.flatnonzero(gain):
                alike = self.agreement[lists[other]][:, lists[best]].max(axis=1)
                holds[other] *= np.average(alike, weights=odds[lists[other]]) < constants.ALIKE

    def _without_scraps(self, kinds: Ints, odds: Floats) -> Ints:
        """Likeliest first, without those that are far less likely or distinct than the rest."""
        kinds = kinds[np.argsort(-odds[kinds], kind="stable")]
        kinds = kinds[odds[kinds] > constants.UNLIKELY * odds[kinds[0]]]
        if not len(kinds):
            return kinds
        contrast = self.measures["contrast"][kinds]
        usual = np.average(contrast, weights=(odds[kinds] / odds[kinds[0]]) ** 2)
        return kinds[contrast >= min(constants.INDISTINCT * usual, contrast.max())]

    def _mixed(self, likely: Ints) -> Ints:
        """The likeliest kinds of all lists that leave each other room, as exercises of a set do."""
        chosen = [likely[0]]
        for kind in likely[self.sources[likely] == self.sources[likely[0]]]:
            own, taken = self.spans[kind], np.vstack([self.spans[each] for each in chosen])
            common = np.minimum(own[:, 1:], taken[:, 1]) - np.maximum(own[:, :1], taken[:, 0])
            if common.clip(0).sum() <= constants.MIXED_OVERLAP * np.diff(own).sum():
                chosen.append(kind)
            if len(chosen) == constants.MOST_KINDS:
                break
        return np.array(chosen)


def _agreement(spans: Sequence[Floats]) -> NDArray[np.float32]:
    sizes = np.array([len(each) for each in spans])
    joined, kinds = np.vstack(spans), np.repeat(np.arange(len(spans)), sizes)
    order = np.argsort(joined[:, 0], kind="stable")
    shared = np.zeros((len(spans), len(spans)), np.float32)
    _count_matches(joined[order], kinds[order], shared)
    shared = np.minimum(shared + shared.T, np.minimum.outer(sizes, sizes).astype(np.float32))
    np.fill_diagonal(shared, 0)
    return 2 * shared / np.add.outer(sizes, sizes).astype(np.float32)


@kernel
def _count_matches(spans: Floats, kinds: Ints, shared: NDArray[np.float32]) -> None:
    """Spans ascend by their start. Two match if they share half of what either covers."""
    for i in range(len(spans)):
        first, stop = spans[i, 0], spans[i, 1]
        for j in range(i + 1, len(spans)):
            if 2 * spans[j, 0] > first + stop:
                break
            if 2 * (min(stop, spans[j, 1]) - spans[j, 0]) >= max(stop, spans[j, 1]) - first:
                shared[kinds[i], kinds[j]] += 1
