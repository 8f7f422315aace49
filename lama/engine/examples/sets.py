"""A set of places as a whole: how alike they are, how they divide, and which points correspond."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from lama.engine.examples import constants
from lama.engine.examples.closeness import Chance, Yardstick, as_likeness
from lama.engine.examples.scan import align
from lama.engine.examples.track import Spans, Track, evenly, lengths
from lama.engine.examples.warping import Floats

Places = Sequence[tuple[Track, Spans]]


@dataclass(frozen=True, eq=False)
class _Compared:
    """The closeness of each place to a sample of them, and where that is a place with itself."""

    closeness: Floats
    itself: NDArray[np.bool_]


def likeness(places: Places, *, learn: bool) -> NDArray[np.float64]:
    """Each place's likeness to the others. There must be two."""
    compared = _compare(places, learn)
    return as_likeness(compared.closeness.mean(axis=1, where=~compared.itself))


def halves(places: Places) -> NDArray[np.bool_]:
    """Two groups, neither empty, that differ most in which places they are close to."""
    compared = _compare(places, learn=True)
    nearest = compared.closeness.max(axis=1, where=~compared.itself, initial=-np.inf, keepdims=True)
    profiles = np.where(compared.itself, nearest, compared.closeness)
    axis = np.linalg.svd(profiles - profiles.mean(axis=0), full_matrices=False)[0][:, 0]
    order = np.argsort(axis, kind="stable")
    sizes = np.arange(1, len(axis))
    between = np.cumsum(axis[order] - axis.mean())[:-1] ** 2 / (sizes * sizes[::-1])
    return np.argsort(order) <= between.argmax()


def follow(track: Track, spans: Spans, index: int, moved: NDArray[np.float64]) -> Spans:
    """The spans after the one at `index` got the bounds `moved`, and the others went along."""
    result = spans.copy()
    for side in np.flatnonzero(moved != spans[index]):
        result[:, side] = _matching(track, spans, spans[index], moved[side])
    result[index] = moved
    return result


def _matching(
    track: Track, spans: Spans, old: NDArray[np.float64], at: float
) -> NDArray[np.float64]:
    """The point of each span that matches `at`, which may lie inside or outside the span `old`."""
    tempos = lengths(spans) / (old[1] - old[0])
    model = np.array([min(old[0], at), max(old[1], at)])
    even = spans + np.outer(tempos, model - old)
    length = model[1] - model[0]
    points = int(np.clip(round(length), 3, constants.FOLLOW_POINTS))
    own = model[0] + (np.arange(points) + 0.5) * length / points
    nearest = np.argsort(np.abs(own - at))[:5]
    inside = np.abs(own - old.mean()) <= max((old[1] - old[0]) / 2, length / points)
    outside = ~inside if not inside.all() else inside
    shape = track.stretched(model[None], points)
    weights = np.full((1, len(shape)), 1 / len(shape), np.float32)
    slack = constants.SLACK + (~inside).mean() / 2
    found = align(track, even, shape[:, 0], weights, slack=slack, level=inside)

    def misfit(levels: Floats, part: NDArray[np.bool_]) -> Floats:
        apart = levels - shape
        apart -= apart[..., inside].mean(axis=2, keepdims=True)
        return (apart[..., part] ** 2).mean(axis=(0, 2))

    # Warping bends even unrelated noise into some likeness. So it is believed only if it does
    # much better than an even pace, and beyond an edge about as well as within.
    evenly_paced = track.stretched(even, points)
    within = np.minimum(misfit(found.levels, inside), misfit(evenly_paced, inside))
    believed = misfit(found.levels, outside) < np.minimum(
        misfit(evenly_paced, outside) * constants.WARP_GAIN,
        within * constants.BEYOND_EDGE + constants.NOISE * shape.var(axis=2).mean(),
    )
    # Each of the nearest points tells where `at` lies, and the median steadies them.
    told = found.positions[:, nearest] + np.outer(tempos, at - own[nearest])
    return np.where(believed, np.median(told, axis=1), spans[:, 0] + tempos * (at - old[0]))


def _compare(places: Places, learn: bool) -> _Compared:
    sizes = np.concatenate([lengths(spans) for _, spans in places])
    home = max(places, key=lambda each: len(each[1]))[0]
    length = float(np.median(sizes))
    points = int(np.clip(round(length), 3, constants.GALLERY_POINTS))
    by_chance = home.by_chance(length, points)
    yardstick = Yardstick.of(by_chance, twice=True)
    peers = evenly(len(sizes), 2 * constants.PEERS)
    itself = np.arange(len(sizes))[:, None] == peers

    sample = np.concatenate([track.stretched(spans, points) for track, spans in places], axis=1)
    sample = sample[:, peers]
    chance = Chance.of(yardstick, sample[:, evenly(len(peers), constants.TEMPLATES)], by_chance)
    weights = chance.weights()
    if learn:
        among = yardstick.measures(sample, sample)
        for _ in range(2):
            closeness = np.where(itself[peers], -np.inf, np.einsum("vr,vrab->ab", weights, among))
            nearer = np.argsort(-closeness, axis=1)[:, : max(len(peers) // 3, 1)]
            witnessed = among[:, :, np.arange(len(peers))[:, None], nearer]
            weights = chance.weights(witnessed.mean(axis=(2, 3)), home.channels)
    # All are warped onto the most typical one, which a stranger must not be.
    model = sample[:, yardstick.closeness(sample, sample, weights).sum(axis=1).argmax()]
    warped = [align(track, spans, model, weights).levels for track, spans in places]
    portraits = np.concatenate(warped, axis=1)
    closeness = yardstick.closeness(portraits, portraits[:, peers], weights)
    return _Compared(
        closeness - constants.LENGTH_COST * np.log(sizes[:, None] / sizes[peers]) ** 2, itself
    )
