"""The recording as seen at one length: averaged until a window has a few points."""

import numpy as np
from scipy.ndimage import uniform_filter1d

from lama.engine.auto import constants
from lama.engine.auto.aspect import Aspect
from lama.engine.kernels.shapes import Floats, Ints

_OTHERS = 64


class Outline:
    """`count` points, each the mean of `step` frames; a window has `size` of them.

    `points` has shape (count, components). The cost of two points is their squared distance times
    both their `scales`, which keep loud places from outweighing quiet ones. `motion` tells how much
    happens at each.
    """

    def __init__(self, aspect: Aspect, length: float) -> None:
        self.aspect, self.size = aspect, int(min(constants.WINDOW_POINTS, length))
        self.step = length / self.size
        self.count = int(aspect.frames / self.step)
        mean, detail = aspect.between(np.arange(self.count + 1) * self.step)
        slope = np.gradient(mean, axis=0)
        self.motion = np.sqrt((slope**2 / 12 + detail**2).sum(axis=1))
        level = uniform_filter1d(mean, 3 * self.size // 2 | 1, axis=0)
        points = mean - (1 - constants.MATCH_LEVEL) * level
        if aspect.has_detail:
            points = np.hstack([points, constants.MATCH_DETAIL * detail])
        points -= points.mean(axis=0)
        self.points = (points / (np.sqrt(points.var(axis=0).sum()) + 1e-12)).astype(np.float32)
        self._energy = np.einsum("pc,pc->p", self.points, self.points)
        self.scales = (uniform_filter1d(self._energy, self.size) + np.float32(0.05)) ** -0.125

    def variance(self, starts: Ints) -> Floats:
        """That of each window, summed over the components."""
        return self.points[starts[:, None] + np.arange(self.size)].var(axis=1).sum(axis=1)

    def cost(self, a: Ints, b: Ints) -> Floats:
        """Between the points at two arrays of indices."""
        squared = ((self.points[a] - self.points[b]) ** 2).sum(axis=-1)
        return squared * self.scales[a] * self.scales[b] + constants.NOISE

    def common_cost(self, at: Ints) -> Floats:
        """The cost at which a quarter of the recording matches each of these points."""
        others = np.arange(0, self.count, max(self.count // _OTHERS, 1))
        products = np.einsum("ac,bc->ab", self.points[at], self.points[others])
        squared = np.maximum(self._energy[at, None] + self._energy[others] - 2 * products, 0)
        costs = np.sort(squared * self.scales[others], axis=1)[:, len(others) // 4]
        return costs * self.scales[at] + constants.NOISE
