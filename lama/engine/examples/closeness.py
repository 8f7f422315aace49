"""How close two aligned stretches are, and which rows and views tell.

Each row is compared in two views: with its level kept, and by its shape alone. Either distance is
about 1 by chance. Closeness is minus its logarithm, so that one row that agrees closely outweighs
several that have nothing to do with the pattern. A view of a row is a *measure*.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from lama.engine.examples import constants
from lama.engine.examples.warping import Floats

# Pairs times rows that are compared at once, which bounds the memory.
_BATCH = 2**19


@dataclass(frozen=True, eq=False)
class Yardstick:
    """Compares stretches of shape (rows, stretches, points), given each row's usual `variances`.

    With two sets of variances it compares at two resolutions, which gives four views.
    """

    variances: tuple[Floats, ...]

    @classmethod
    def of(cls, by_chance: Floats, *, twice: bool = False) -> Yardstick:
        resolutions = [by_chance, _coarse(by_chance)] if twice else [by_chance]
        return cls(tuple(each.var(axis=(1, 2)) + np.float32(1e-6) for each in resolutions))

    def measures(self, a: Floats, b: Floats, rows: slice = slice(None)) -> Floats:
        """Closeness of each in `a` to each in `b`, shape (views, rows, len of a, len of b)."""
        a, b = a[rows], b[rows]
        views = _distances(a, b, self.variances[0][rows])
        for variances in self.variances[1:]:
            views += _distances(_coarse(a), _coarse(b), variances[rows])
        distances = np.stack(views).clip(min=0)
        distances += np.float32(constants.NOISE)
        return -np.log(distances)

    def closeness(self, a: Floats, b: Floats, weights: Floats) -> Floats:
        """The weighted mean of the measures, shape (len of a, len of b)."""
        total = np.zeros((a.shape[1], b.shape[1]), np.float32)
        batch = max(_BATCH // max(total.size, 1), 1)
        for first in range(0, len(a), batch):
            rows = slice(first, first + batch)
            if weights[:, rows].any():
                total += np.einsum("vr,vrab->ab", weights[:, rows], self.measures(a, b, rows))
        return total


@dataclass(frozen=True, eq=False)
class Chance:
    """The mean and spread of each measure, shape (views, rows), between examples and any place."""

    mean: Floats
    spread: Floats
    live: NDArray[np.bool_]

    @classmethod
    def of(cls, yardstick: Yardstick, examples: Floats, by_chance: Floats) -> Chance:
        measures = yardstick.measures(examples, by_chance)
        spread = measures.std(axis=3).mean(axis=2) + np.float32(constants.LEAST_SPREAD)
        live = np.maximum(*(np.ptp(each, axis=(1, 2)) for each in (examples, by_chance))) > 0
        return cls(measures.mean(axis=(2, 3)), spread, live)

    def weights(self, witnessed: Floats | None = None, channels: int = 0) -> Floats:
        """Weights that sum to 1. A measure counts by how far repeats stand above chance in it.

        `witnessed` are the mean measures between repeats; without them all count alike. Given the
        number of `channels`, those that hardly count are left out.
        """
        worth = np.ones_like(self.mean)
        if witnessed is not None:
            worth = np.maximum((witnessed - self.mean) / self.spread, 0) + np.float32(1e-3)
        weights = worth / self.spread * (self.live | ~self.live.any())
        if channels:
            weights[1::2, channels:] *= constants.ROUGH_SHAPE
            shares = channel_shares(weights, channels)
            weights *= np.resize(shares >= constants.LEAST_WEIGHT * shares.max(), len(self.live))
        return weights / weights.sum()


def channel_shares(weights: Floats, channels: int) -> Floats:
    """Each channel's part in the weights, over its views and its roughness."""
    return weights.reshape(-1, channels).sum(axis=0)


def as_likeness(closeness: NDArray[np.floating]) -> NDArray[np.float64]:
    """On the scale of a correlation: 1 for a copy, about 0 by chance."""
    return np.clip(1 + constants.NOISE - np.exp(-closeness, dtype=np.float64), -1, 1)


def _distances(a: Floats, b: Floats, variances: Floats) -> list[Floats]:
    mean_a, mean_b = a.mean(axis=2, keepdims=True), b.mean(axis=2, keepdims=True)
    a, b = a - mean_a, b - mean_b
    share = np.float32(1 / a.shape[2])
    power_a = np.einsum("rap,rap->ra", a, a)[:, :, None] * share
    power_b = np.einsum("rbp,rbp->rb", b, b)[:, None] * share
    common = a @ b.transpose(0, 2, 1) * share
    usual = variances[:, None, None]
    level = (power_a + power_b - 2 * common + (mean_a - mean_b.transpose(0, 2, 1)) ** 2) / (
        2 * usual
    )
    flat = np.float32(constants.FLAT) * usual
    return [level, 1 - common / np.sqrt((power_a + flat) * (power_b + flat))]


def _coarse(stretches: Floats) -> Floats:
    group = min(constants.COARSE, max(stretches.shape[2] // constants.COARSE, 1))
    stop = stretches.shape[2] // group * group
    total = stretches[..., :stop:group].copy()
    for i in range(1, group):
        total += stretches[..., i:stop:group]
    return total / np.float32(group)
