"""Cut: bounds of their own for the occurrences of a rigid motif."""

from dataclasses import replace

import numpy as np
from scipy.ndimage import gaussian_filter1d

from lama.engine.auto import constants
from lama.engine.auto.aspect import Aspect
from lama.engine.auto.cuts import abutting
from lama.engine.evidence.carriers import whole_spans
from lama.engine.kernels.shapes import Floats, Ints
from lama.engine.problem import Found

_PHASES = 32
_MOVES = 9


def with_own_bounds(aspect: Aspect, found: Found) -> Found:
    """Windows that follow each other become periods, and others follow their own tempo."""
    spans = np.array(found.spans)
    direct = np.abs(np.log(np.diff(found.starts) / found.length)) < np.log(constants.STRETCH)
    cyclic = len(spans) >= 4 and direct.mean() >= 0.5
    moved = _periods(aspect, spans, direct) if cyclic else _stretched(aspect, spans)
    kept = aspect.usable(abutting(moved))
    whole = whole_spans(aspect.source.problem, found.channels, kept, found.length)
    first, stop = kept[whole.all(axis=0)].T
    if len(first) < 2 or np.array_equal(moved, spans):
        return found
    return replace(found, starts=tuple(first.tolist()), lengths=tuple((stop - first).tolist()))


def _periods(aspect: Aspect, spans: Ints, direct: np.ndarray) -> Ints:
    """Each from where least happens to the next such place, if the next follows `direct`ly."""
    starts, length = spans[:, 0], spans[0, 1] - spans[0, 0]
    offsets = np.linspace(-0.5, 0.5, _PHASES + 1) * length
    unrest = aspect.activity_between(starts[:, None] + offsets)[..., 0].mean(axis=0)
    # The middle of a long calm, rather than a short dip.
    unrest = gaussian_filter1d(unrest, _PHASES / 8, mode="wrap")
    first = starts + round(offsets[np.argmin(unrest)] + length / _PHASES / 2)
    lengths = np.append(np.where(direct, np.diff(starts), length), length)
    return np.column_stack([first, first + lengths])


def _stretched(aspect: Aspect, spans: Ints) -> Ints:
    """Each with the bounds that match the mean shape best, where that is clearly better."""
    length = spans[0, 1] - spans[0, 0]
    steps = np.rint(np.linspace(-1, 1, _MOVES) * (constants.STRETCH - 1) / 2 * length).astype(int)
    moves = np.array([(0, 0), *((a, b) for a in steps for b in steps)])
    typical, moved = _shapes(aspect, spans).mean(axis=0), spans.copy()
    for span in moved:
        tried = span + moves
        costs = np.square(_shapes(aspect, tried) - typical).sum(axis=(1, 2))
        outside = (tried[:, 0] < 0) | (tried[:, 1] > aspect.frames)
        costs[outside | ~aspect.is_open(*tried.T)] = np.inf
        if costs.min() < constants.BETTER * costs[0]:
            span += moves[np.argmin(costs)]
    return moved


def _shapes(aspect: Aspect, spans: Ints) -> Floats:
    edges = spans[:, :1] + np.diff(spans) * np.linspace(0, 1, constants.WINDOW_POINTS + 1)
    shapes = aspect.mean_between(edges)
    return shapes - shapes.mean(axis=1, keepdims=True)
