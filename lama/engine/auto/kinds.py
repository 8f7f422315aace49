"""Group: spans that a person would give one name."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.cluster.hierarchy import linkage
from scipy.spatial.distance import squareform

from lama.engine.auto import constants
from lama.engine.auto.aspect import Aspect, principal
from lama.engine.auto.warping import warped_distances
from lama.engine.evidence.explain import likeness
from lama.engine.kernels.jit import kernel
from lama.engine.kernels.shapes import Floats, Ints
from lama.engine.problem import Found

_RANDOM_PLACES = 24
_GOLDEN = (np.sqrt(5) - 1) / 2
_CHUNK = 1024


class Comparison:
    """The distances among a `sample` of some spans, and from each to random places (`chance`)."""

    def __init__(self, aspect: Aspect, spans: Ints) -> None:
        self.aspect, self.spans = aspect, spans
        self.sample = _sample(spans, aspect.frames)
        some, n = spans[self.sample], len(self.sample)
        places = np.arange(_RANDOM_PLACES)
        lengths = np.diff(some)[places * 7919 % n]
        starts = ((places * _GOLDEN % 1)[:, None] * (aspect.frames - lengths)).astype(np.int64)
        self._compared = np.vstack([some, np.hstack([starts, starts + lengths])])
        described = self._described(self._compared)
        flat = described.reshape(-1, described.shape[2])
        self._axes = principal(flat - flat.mean(axis=0), constants.SPAN_COMPONENTS)
        self._points = self._projected(described)
        self._energy = float(self._points.var(axis=0).sum(axis=0).mean()) + 1e-12
        all_pairs = self._distances(self._compared, self._points, same=True)
        self.distances = all_pairs[:n, :n].copy()
        np.fill_diagonal(self.distances, 0)
        self.scatter = np.log(all_pairs[:n, n:]).std(axis=1)
        self.chance = np.median(all_pairs[:n, n:], axis=1)

    @property
    def weight(self) -> float:
        """How many spans each one of the sample stands for."""
        return len(self.spans) / len(self.sample)

    @cached_property
    def nearest(self) -> tuple[Ints, Floats]:
        """For every span, the nearest of the sample and its distance."""
        found = []
        for first in range(0, len(self.spans), _CHUNK):
            spans = self.spans[first : first + _CHUNK]
            pairs = self._distances(spans, self._projected(self._described(spans)), same=False)
            pairs = pairs[:, : len(self.sample)]
            found.append((pairs.argmin(axis=1), pairs.min(axis=1)))
        nearest, distances = map(np.concatenate, zip(*found, strict=True))
        return nearest, distances

    def _described(self, spans: Ints) -> Floats:
        edges = spans[:, :1] + np.diff(spans) * np.linspace(0, 1, constants.SPAN_POINTS + 1)
        aspect = self.aspect
        mean, *detail = aspect.between(edges) if aspect.has_detail else [aspect.mean_between(edges)]
        mean -= (1 - constants.LEVEL) * mean.mean(axis=1, keepdims=True)
        return np.concatenate([mean, *detail], axis=2)

    def _projected(self, described: Floats) -> np.ndarray:
        points = described.reshape(-1, described.shape[2]) @ self._axes
        return np.ascontiguousarray(
            points.reshape(*described.shape[:2], -1).transpose(1, 2, 0), np.float32
        )

    def _distances(self, spans: Ints, points: np.ndarray, same: bool) -> Floats:
        squared = warped_distances(points, self._points, constants.SLIP, same) / self._energy
        squared = squared + squared.T if same else squared
        # Strong movements differ more than faint ones of the same kind do.
        own, other = (each.var(axis=0).sum(axis=0) for each in (points, self._points))
        squared = squared / np.sqrt((own[:, None] + other) / (2 * self._energy) + 0.05)
        ratios = np.log(np.diff(spans) / np.diff(self._compared).T)
        return np.sqrt(squared + constants.DURATION * ratios**2 + 1e-4)


def _sample(spans: Ints, frames: int) -> Ints:
    """Those in some stretches of the recording, which are the same for lists of a similar size."""
    stretches = 2 ** int(np.log2(len(spans) / 4 + 1))
    # Steps of the golden ratio spread evenly, and fall in with no period of the recording.
    turns = spans.sum(axis=1) * stretches // (2 * frames) * _GOLDEN % 1
    return np.sort(np.argsort(turns, kind="stable")[: constants.SAMPLE])


@dataclass(frozen=True, eq=False)
class Kind:
    """Some `members` of a comparison's sample.

    `spread` is their mean distance, `rival` that to the nearest others, and `chance` that to random
    places. `rigid` is the motif that they are, if LAMA's search gave them.
    """

    comparison: Comparison
    members: Ints
    spread: float
    rival: float
    chance: float
    rigid: Found | None = None

    @property
    def spans(self) -> Ints:
        """Those of the members."""
        return self.comparison.spans[self.comparison.sample[self.members]]

    @property
    def contrast(self) -> float:
        """From 0 to 1: how much nearer the members are than random places, by their scatter."""
        scatter = self.comparison.scatter[self.members].mean() + 0.02
        return float(np.tanh(np.log(self.chance / self.spread) / scatter / 6))

    @cached_property
    def rigid_likeness(self) -> float:
        """The mean likeness of a convincing rigid motif, and 0 for any other kind."""
        if not (self.rigid and self.rigid.convincing):
            return 0.0
        return float(likeness(self.comparison.aspect.source.problem, self.rigid).mean())

    def all_spans(self) -> Ints:
        """The typical first. A span outside the sample joins its nearest, unless that is far."""
        comparison = self.comparison
        if comparison.weight == 1:
            inner = comparison.distances[np.ix_(self.members, self.members)].sum(axis=1)
            return self.spans[np.argsort(inner, kind="stable")]
        nearest, distance = comparison.nearest
        own = np.flatnonzero(np.isin(nearest, self.members) & (distance < self.rival))
        return comparison.spans[own[np.argsort(distance[own], kind="stable")]]


def kinds(comparison: Comparison) -> list[Kind]:
    """Of the clusters in Ward's tree, those that stand clearest of their rivals, best first.

    This is the elbow of LAMA's extent function, sought for all sets at once.
    """
    distances, n = comparison.distances, len(comparison.sample)
    pairs = linkage(squareform(distances, checks=False), "ward")[:, :2].astype(np.int64)
    members = np.vstack([np.eye(n, dtype=np.bool_), np.empty((n - 1, n), np.bool_)])
    for node, (a, b) in enumerate(pairs, n):
        members[node] = members[a] | members[b]
    members = members[n:]
    sizes, (spread, nearest, rival, chance) = members.sum(axis=1), _surveyed(comparison, members)
    worth = (sizes - 0.5) * clearness(spread, rival) * (nearest / spread) ** constants.LOOSENESS

    best, picks = np.zeros(2 * n - 1), [[] for _ in range(n)]  # type: ignore[var-annotated]
    for node, (a, b) in enumerate(pairs):
        whole = worth[node] >= best[a] + best[b] and worth[node] > 0
        best[n + node] = worth[node] if whole else best[a] + best[b]
        picks.append([node] if whole else picks[a] + picks[b])
    return [
        Kind(comparison, np.flatnonzero(members[node]), spread[node], rival[node], chance[node])
        for node in sorted(picks[-1], key=lambda node: -worth[node])[: constants.MOST_KINDS]
    ]


def given_kinds(aspect: Aspect, sets: Sequence[Ints], rigid: Sequence[Found] = ()) -> list[Kind]:
    """These sets of spans as kinds, as far as the sample holds two of each."""
    comparison = Comparison(aspect, np.vstack(sets))
    labels = np.repeat(np.arange(len(sets)), [len(each) for each in sets])
    members = np.arange(len(sets))[:, None] == labels[comparison.sample]
    kept = np.flatnonzero(members.sum(axis=1) > 1)
    spread, _, rival, chance = _surveyed(comparison, members[kept])
    return [
        Kind(comparison, np.flatnonzero(members[i]), s, r, c, rigid[i] if rigid else None)
        for i, s, r, c in zip(kept.tolist(), spread, rival, chance, strict=True)
    ]


def clearness(spread: Floats, rival: Floats) -> Floats:
    """Up to 1 for a set whose rivals are much farther than its members, and negative if nearer."""
    return np.tanh(1.5 * np.log(rival / spread))


def _surveyed(comparison: Comparison, members: np.ndarray) -> tuple[Floats, Floats, Floats, Floats]:
    distances = comparison.distances
    spread, nearest, rival = _survey(distances, np.argsort(distances), members, constants.RIVALS)
    chance = (members * comparison.chance).sum(axis=1) / members.sum(axis=1)
    rival = np.where(members.all(axis=1), constants.NO_RIVAL * chance, np.minimum(rival, chance))
    return spread, nearest, rival, chance


@kernel
def _survey(distances: Floats, order: Ints, members: np.ndarray, rivals: int) -> Floats:
    """For each set, its members' mean distance to each other, to the nearest, and to rivals."""
    n = len(distances)
    out = np.zeros((3, len(members)))
    for s, inside in enumerate(members):
        k = 0
        for i in range(n):
            k += inside[i]
        wanted = min(k - 1, n - k, rivals)
        for i in range(n):
            own = other = 0
            for j in order[i, 1:] if inside[i] else order[i, :0]:
                if inside[j]:
                    out[0, s] += distances[i, j] / (k * (k - 1))
                    out[1, s] += distances[i, j] / k if own == 0 else 0.0
                    own += 1
                elif other < wanted:
                    out[2, s] += distances[i, j] / (k * wanted)
                    other += 1
                if own == k - 1 and other == wanted:
                    break
    return out
