"""Propose: what happens between rests, at every smoothing of an activity curve."""

from collections.abc import Iterator

import numpy as np
from scipy.ndimage import uniform_filter1d

from lama.engine.auto import constants
from lama.engine.auto.aspect import Aspect
from lama.engine.kernels.jit import kernel
from lama.engine.kernels.shapes import Floats, Ints
from lama.engine.run.context import Context

# More events than this are the jitter of a long recording, or too many to list.
_MOST_EVENTS = 40_000
# A curve is thinned to about this many values per width of its smoothing.
_PER_WIDTH = 16
# Two lists are one if this share of their spans differ by less than a quarter of their length.
_SAME = 0.9


def events(aspect: Aspect, context: Context) -> list[Ints]:
    """Different ways to cut the recording, each as spans of shape (events, 2)."""
    lists: list[Ints] = []
    for curve in aspect.activity:
        width = aspect.source.finest
        while width and width < aspect.frames / 20:
            context.check()
            step = max(width // _PER_WIDTH, 1)
            smooth = curve[: len(curve) // step * step].reshape(-1, step).mean(axis=1)
            for _ in range(2):
                smooth = uniform_filter1d(smooth, width // step | 1, mode="nearest")
            for spans in _cuttings(smooth):
                spans = aspect.usable(np.rint(spans * step).astype(np.int64))
                if _is_usable(spans) and not any(_is_same(spans, other) for other in lists):
                    lists.append(spans)
            width *= 2
    return lists


def _cuttings(curve: Floats) -> Iterator[np.ndarray]:
    low, high, top = np.quantile(curve, [0.05, 0.97, 0.995])
    if not top > low:
        return
    threshold = _otsu(np.minimum(curve, top))
    for level in threshold, (threshold + low) / 2:
        runs = np.flatnonzero(np.diff(curve > level, prepend=False, append=False)).reshape(-1, 2)
        if len(runs):
            yield runs[np.maximum.reduceat(curve, runs[:, 0]) > level + (level - low) / 4]
    for prominence in constants.PROMINENCES:
        hills = _hills(curve, low, prominence * (high - low), constants.FOOT)
        if len(hills) >= 3:
            yield hills[:, ::2]
            yield _cycles(hills, len(curve))


def _otsu(curve: Floats) -> float:
    """The level that parts the values into two groups of least spread."""
    counts, edges = np.histogram(curve - curve.min(), 64)
    below, sums = np.cumsum(counts), np.cumsum(counts * (edges[1:] + edges[:-1]) / 2)
    between = (sums[-1] * below / below[-1] - sums) ** 2 / np.maximum(
        below * (below[-1] - below), 1
    )
    return float(curve.min() + edges[1 + np.argmax(between)])


@kernel
def _hills(curve: Floats, rest: float, prominence: float, foot: float) -> Ints:
    """First frame, peak and stop of each rise that stands this far above the valleys beside it."""
    hills = np.empty((len(curve) // 2 + 1, 3), np.int64)
    count, valley, peak, after, bottom = 0, 0, -1, 0, min(rest, curve[0])
    for t in range(len(curve) + 1):
        ended = t == len(curve)
        if peak < 0:
            if not ended and curve[t] < bottom:
                valley, bottom = t, curve[t]
            elif not ended and curve[t] > bottom + prominence:
                peak = after = t
        elif ended or min(curve[t], curve[peak]) > curve[after] + prominence:
            first, stop = valley, len(curve) if ended else after + 1
            while curve[first] < curve[valley] + foot * (curve[peak] - curve[valley]):
                first += 1
            while curve[stop - 1] < curve[after] + foot * (curve[peak] - curve[after]):
                stop -= 1
            hills[count, 0], hills[count, 1], hills[count, 2] = first, peak, stop
            count += 1
            valley, peak, after = after, t, t
        elif curve[t] > curve[peak]:
            peak = after = t
        elif curve[t] < curve[after]:
            after = t
    return hills[:count]


def _cycles(hills: Ints, frames: int) -> Floats:
    """Each event with the rest around it, up to the middle of that rest and to about one period."""
    first, peak, stop = hills.T
    periods = np.diff(peak)
    period = np.minimum(np.append(periods[0], periods), np.append(periods, periods[-1]))
    rest = constants.CYCLE_REST * np.maximum(period - (stop - first), 0)
    middles = np.concatenate([[0], (first[1:] + stop[:-1]) / 2, [frames]])
    return np.column_stack(
        [np.maximum(middles[:-1], first - rest), np.minimum(middles[1:], stop + rest)]
    )


def _is_usable(spans: Ints) -> bool:
    return 3 <= len(spans) <= _MOST_EVENTS and bool(np.median(np.diff(spans)) >= constants.SHORTEST)


def _is_same(a: Ints, b: Ints) -> bool:
    return len(a) == len(b) and np.mean(np.abs(a - b).sum(axis=1) < np.diff(a)[:, 0] / 4) > _SAME
