"""Cut: where occurrences begin and end."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from lama.engine.auto import constants
from lama.engine.auto.aspect import Aspect
from lama.engine.auto.outline import Outline
from lama.engine.kernels.shapes import Floats, Ints

_CORE = 16
_PLACES, _BINS = 9, 32


def fitted(outline: Outline, spans: NDArray[np.int32], taken: NDArray[np.bool_]) -> Floats:
    """A set's spans of points, the query first, moved together to where they stop agreeing.

    A cycle agrees everywhere, so it becomes one period that is cut where least happens.
    """
    size, reach, lengths = outline.size, outline.size * 2 // 3, np.diff(spans)
    t = np.arange(-reach, size + reach + 1)
    inside = np.clip(t, 0, size)
    edges = spans[:, :1] + inside * lengths / size + (t - inside)
    wanted = np.floor((edges[:_CORE, 1:] + edges[:_CORE, :-1]) / 2).astype(int)
    at = np.clip(wanted, 0, outline.count - 1)
    known = (at == wanted) & ~taken[at]
    nearby = np.clip(at[1:] + np.array([-1, 0, 1])[:, None, None], 0, outline.count - 1)
    closeness = np.log(outline.common_cost(at[0]) / outline.cost(at[0], nearby).min(axis=0))
    agreement = (closeness * known[1:] * known[0]).mean(axis=0)
    agreement /= max(agreement[reach:-reach].mean(), 0.05)
    gain = np.append(0, np.cumsum(agreement - constants.AGREEMENT)) / size

    motion = outline.motion[at].mean(axis=0)
    at_edges = np.convolve(np.pad(motion, 2, mode="edge"), [1 / 6, 1 / 3, 1 / 3, 1 / 6], "valid")
    unrest = constants.QUIET * np.minimum(at_edges / (motion[reach:-reach].mean() + 1e-9), 2)

    spacing = np.sort(np.diff(np.sort(spans[:, 0])))[(len(spans) - 2) // 4] * size / lengths.mean()
    shortest = constants.SHRINK * size
    longest = min(constants.STRETCH * size, max(spacing, shortest) + 0.99)
    first, stop = np.ogrid[: len(t), : len(t)]
    allowed = (stop - first >= shortest) & (stop - first <= max(longest, shortest + 0.99))
    worth = np.where(allowed, gain[stop] - gain[first] - unrest[first] - unrest[stop], -np.inf)
    return np.clip(
        edges[:, list(np.unravel_index(np.argmax(worth), worth.shape))], 0, outline.count
    )


def settled(aspect: Aspect, sets: Sequence[Ints]) -> list[Ints]:
    """The sets of one scale, likeliest first, with each bound at a quiet place nearby.

    No span overlaps another: neighbours of one set meet halfway, and later sets give way.
    """
    taken, result = np.zeros(aspect.frames, np.bool_), []
    for spans in sets:
        spans = _quiet(aspect, spans)
        spans = abutting(_without_silence(aspect, spans) if aspect.source.spectral else spans)
        before = np.append(0, np.cumsum(taken))
        lengths, lost = np.diff(spans)[:, 0], np.diff(before[spans])[:, 0]
        for i in np.flatnonzero(lost):
            edges = np.flatnonzero(np.diff(taken[slice(*spans[i])], prepend=True, append=True))
            runs = np.append(edges, [0, 0]).reshape(-1, 2)
            spans[i] = spans[i, 0] + runs[np.argmax(np.diff(runs))]
        spans = aspect.usable(spans[np.diff(spans)[:, 0] >= (1 - constants.OVERLAP) * lengths])
        for first, stop in spans if len(spans) > 1 else ():
            taken[first:stop] = True
        result.append(spans)
    return result


def _quiet(aspect: Aspect, spans: Ints) -> Ints:
    offsets = np.linspace(-1, 1, _PLACES + 1) * constants.SNAP
    edges = spans[..., None] + np.diff(spans)[..., None] * offsets
    unrest = aspect.activity_between(edges).mean(axis=-1)
    # Within a rest every place is as quiet as the next, and the bound stays.
    unrest += 0.1 * np.abs(np.linspace(-1, 1, _PLACES))
    middles = (edges[..., 1:] + edges[..., :-1]) / 2
    moved = np.take_along_axis(middles, unrest.argmin(axis=-1)[..., None], -1)[..., 0]
    moved = np.clip(np.rint(moved).astype(np.int64), 0, aspect.frames)
    return np.where(aspect.is_open(*moved.T)[:, None], moved, spans)


def _without_silence(aspect: Aspect, spans: Ints) -> Ints:
    edges = spans[:, :1] + np.diff(spans) * np.linspace(0, 1, _BINS + 1)
    activity = aspect.activity_between(edges)[..., 0]
    heard = activity >= constants.SILENT * activity.max(axis=1, keepdims=True)
    ends = np.column_stack([heard.argmax(axis=1), _BINS - heard[:, ::-1].argmax(axis=1)])
    return np.rint(np.take_along_axis(edges, ends, axis=1)).astype(np.int64)


def abutting(spans: Ints) -> Ints:
    """Spans that overlap meet halfway."""
    order = np.argsort(spans.sum(axis=1), kind="stable")
    first, stop = spans[order].T
    middle = (stop[:-1] + first[1:]) // 2
    stop[:-1], first[1:] = np.minimum(stop[:-1], middle), np.maximum(first[1:], middle)
    return np.column_stack([first, np.maximum(stop, first)])[np.argsort(order)]
