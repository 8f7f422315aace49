"""The order of offers, given the places that were accepted and those that were rejected."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from numpy.typing import NDArray

from lama.engine.examples import constants
from lama.engine.examples.closeness import Chance, Yardstick
from lama.engine.examples.scan import align
from lama.engine.examples.track import Spans, Track, evenly
from lama.engine.examples.warping import Floats, apart


@dataclass(frozen=True, eq=False)
class Ranking:
    """What has been taught, as `portraits`.

    `channels` is their number if weights are to be learnt, and 0 if all count alike.
    """

    examples: Floats
    rejected: Floats
    yardstick: Yardstick
    chance: Chance
    channels: int

    def taught(self, accepted: Floats, rejected: Floats) -> Ranking:
        """With these verdicts too."""
        return replace(
            self,
            examples=thinned(np.concatenate([self.examples, accepted], axis=1)),
            rejected=thinned(np.concatenate([self.rejected, rejected], axis=1)),
        )

    def weights(self, offers: Floats, spans: Spans) -> Floats:
        """From what the examples share. While they are few, the best offers stand in for more."""
        weights = self.chance.weights()
        if not self.channels:
            return weights
        count = self.examples.shape[1]
        examples = _warped(self.examples)
        among = self.yardstick.measures(examples, examples)
        among = among[..., ~np.eye(count, dtype=np.bool_)]
        if count > 1:
            weights = self._learn(among)
        if (lacking := constants.WITNESSES + 1 - count) > 0 and len(spans):
            measures = self.yardstick.measures(examples, _warped(offers)).mean(axis=2)
            for _ in range(2):
                scores = np.einsum("vr,vro->o", weights, measures)
                best = apart(spans, scores, constants.OVERLAP)[:lacking]
                weights = self._learn(np.concatenate([among, measures[..., best]], axis=2))
        return weights

    def direct(self, offers: Floats, weights: Floats) -> Floats:
        """Each offer's closeness to the examples, less what draws it to a rejected place."""
        closeness = partial(self.yardstick.closeness, weights=weights)
        scores = nearest_mean(closeness(_warped(self.examples), _warped(offers)))
        if self.rejected.shape[1]:
            # Warping onto an example favours the examples, so an even pace is tried too.
            warped = closeness(_warped(self.rejected), _warped(offers)).max(axis=0) - scores
            even = closeness(_even(self.rejected), _even(offers)).max(axis=0)
            even -= nearest_mean(closeness(_even(self.examples), _even(offers)))
            scores -= constants.REPULSION * np.maximum(warped, even).clip(min=0)
        return scores

    def scores(self, offers: Floats, weights: Floats) -> NDArray[np.float64]:
        """Closeness to the examples and to the better offers, which show how the pattern varies."""
        direct = self.direct(offers, weights)
        order = np.argsort(-direct, kind="stable")
        peers = order[: constants.ECHO_PEERS]
        better = np.arange(len(peers))[:, None] < np.argsort(order)
        # A peer vouches for no more than its own score, so that poor offers cannot lift each other.
        echo = self.yardstick.closeness(_warped(offers[:, peers]), _warped(offers), weights)
        echo = np.minimum(echo, direct[peers, None])
        count = self.examples.shape[1]
        echo = (count * direct + (echo * better).sum(axis=0)) / (count + better.sum(axis=0))
        return (1 - constants.ECHO) * direct + constants.ECHO * echo

    def reorder(
        self, offers: Floats, accepted: Sequence[int], rejected: Sequence[int]
    ) -> list[int]:
        """The offers that have no verdict, best first."""
        left = np.setdiff1d(np.arange(offers.shape[1]), [*accepted, *rejected])
        ranking = self.taught(offers[:, list(accepted)], offers[:, list(rejected)])
        distinct = np.column_stack([left, left + 1.0])
        scores = ranking.scores(offers[:, left], ranking.weights(offers[:, left], distinct))
        return left[np.argsort(-scores, kind="stable")].tolist()

    def _learn(self, witnessed: Floats) -> Floats:
        return self.chance.weights(witnessed.mean(axis=2), self.channels)


def portraits(track: Track, spans: Spans, model: Floats, weights: Floats) -> Floats:
    """Each span warped onto `model` and then at an even pace, shape (rows, spans, 2 × points)."""
    warped = align(track, spans, model, weights).levels
    return np.concatenate([warped, track.stretched(spans, model.shape[1])], axis=2)


def _warped(both: Floats) -> Floats:
    return both[..., : both.shape[2] // 2]


def _even(both: Floats) -> Floats:
    return both[..., both.shape[2] // 2 :]


def nearest_mean(closeness: Floats) -> Floats:
    """For each column, the mean of its closer half: a name may cover several variants."""
    return np.sort(closeness, axis=0)[len(closeness) // 2 :].mean(axis=0)


def thinned(places: Floats) -> Floats:
    return places[:, evenly(places.shape[1], constants.PEERS)]
