"""Group: spans that a person would give one name."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.cluster.hierarchy import linkage
from scipy.spatial.distance import squareform

from lama.engine.auto import constants
from lama.engine.auto.aspect import Aspect, principal
from lama.engine.auto.warping import warped_distances
from lama.engine.kernels.jit import kernel
from lama.engine.kernels.shapes import Floats, Ints

_RANDOM_PLACES = 24
_GOLDEN = (np.sqrt(5) - 1) / 2
_CHUNK = 1024


class Comparison:
    """The distances among a `sample` of some spans, and from each to random places (`chance`)."""

    def __init__(self, aspect: Aspect, spans: Ints) -> None:
        self.aspect, self.spans = aspect, spans
        # Steps of the golden ratio spread evenly, and fall in with no period of the recording.
        spread = np.arange(len(spans)) * _GOLDEN % 1
        self.sample = np.sort(np.argsort(spread)[: constants.SAMPLE])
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
        mean, detail = self.aspect.between(edges)
        mean -= (1 - constants.LEVEL) * mean.mean(axis=1, keepdims=True)
        return np.concatenate([mean, detail], axis=2) if self.aspect.has_detail else mean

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


@dataclass(frozen=True, eq=False)
class Kind:
    """`members` index the sample. `spread` is their mean distance, `rival` that to the nearest
    others, and `chance` that to random places."""

    members: Ints
    spread: float
    rival: float
    chance: float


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
        Kind(np.flatnonzero(members[node]), spread[node], rival[node], chance[node])
        for node in sorted(picks[-1], key=lambda node: -worth[node])[: constants.MOST_KINDS]
    ]


def given_kinds(comparison: Comparison, labels: Ints) -> list[Kind]:
    """The kinds that `labels` name for each span, as far as the sample holds two of each."""
    members = np.unique(labels)[:, None] == labels[comparison.sample]
    members = members[members.sum(axis=1) > 1]
    spread, _, rival, chance = _surveyed(comparison, members)
    return list(map(Kind, map(np.flatnonzero, members), spread, rival, chance))


def clearness(spread: Floats, rival: Floats) -> Floats:
    """Up to 1 for a set whose rivals are much farther than its members, and negative if nearer."""
    return np.tanh(1.5 * np.log(rival / spread))


def completed(comparison: Comparison, found: list[Kind]) -> list[Ints]:
    """Each kind's spans, the typical first. Those outside the sample join their nearest, if near."""
    if len(comparison.sample) == len(comparison.spans):
        inner = (comparison.distances[np.ix_(it.members, it.members)].sum(axis=1) for it in found)
        return [
            comparison.spans[it.members[np.argsort(d)]] for it, d in zip(found, inner, strict=True)
        ]
    nearest, distance = comparison.nearest()
    order = np.argsort(distance, kind="stable")
    spans, nearest, distance = comparison.spans[order], nearest[order], distance[order]
    return [spans[np.isin(nearest, kind.members) & (distance < kind.rival)] for kind in found]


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
