"""Places that resemble given examples, on the channels in which the resemblance stands out.

Each channel is correlated with the example at every start. A correlation counts by how far it
lies above that channel's usual ones: a slow drift resembles every other drift, and earns little.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.signal import oaconvolve

from lama.engine.kernels.distances import FLAT
from lama.engine.kernels.windows import windows
from lama.engine.run.context import Context
from lama.engine.series import FrameSpan, Series

# Drawn intervals are generous, so back-to-back repeats may share this much of the shorter one.
_OVERLAP = 0.25
# Correlations are scaled by this before Fisher's transform, which is infinite at 1.
_SHRINK = 0.98
# Channels are learnt from at least this many repeats; the best matches stand in for examples.
_WITNESSES = 3
# A channel with less than this share of the best one's weight is left out.
_LEAST_WEIGHT = 0.2


@dataclass(frozen=True)
class Similar:
    """Starts and their likeness, best first, and the channels compared, weightiest first."""

    length: int
    starts: tuple[int, ...]
    likeness: tuple[float, ...]
    channels: tuple[int, ...]


@dataclass(frozen=True, eq=False)
class _Profiles:
    """Fisher's z of a template with each window, shape (channels, starts); 0 where unusable."""

    fisher: NDArray[np.float32]
    usable: NDArray[np.bool_]
    mean: NDArray[np.float64]
    precision: NDArray[np.float64]

    def surprise(self, starts: Sequence[int] | slice) -> NDArray[np.float32]:
        """Standard deviations above each channel's usual correlation."""
        centred = self.fisher[:, starts] - self.mean[:, None].astype(np.float32)
        return centred * self.precision[:, None].astype(np.float32) * self.usable[:, starts]

    def likeness(self, weights: NDArray[np.float64]) -> NDArray[np.float64]:
        """The weighted mean correlation; minus infinity where most of the weight is unusable."""
        shares = weights * self.precision
        shares = (shares / shares.sum()).astype(np.float32)
        mean = np.minimum(np.tanh(shares @ self.fisher, dtype=np.float64) / _SHRINK, 1.0)
        return np.where(shares @ self.usable > 0.5, mean, -np.inf)


def find_like(
    series: Series,
    examples: Sequence[FrameSpan],
    *,
    avoid: Sequence[FrameSpan],
    within: FrameSpan,
    learn: bool,
    top: int,
    context: Context,
) -> Similar | None:
    """The `top` places most like the examples, or None if these are flat or hold gaps throughout.

    The example of middle length sets the length, and the others are aligned to it. Unless `learn`
    is set, every channel counts alike.
    """
    telling = [(a, b) for a, b in examples if _shapes(series.values[:, a:b]).any()]
    if not telling:
        return None
    telling.sort(key=lambda span: span[1] - span[0])
    anchor, stop = telling.pop((len(telling) - 1) // 2)
    length = stop - anchor
    allowed = _allowed(series.frames, length, [*examples, *avoid], within)

    profiles = _profiles(series, [anchor], length, context.part(0, 0.5 if telling else 1))
    evidence = np.square(np.maximum(profiles.surprise(slice(None)), 0)).sum(axis=0)
    aligned = [_align(evidence, span, length) for span in telling]
    weights = (profiles.precision > 0).astype(np.float64)
    if not weights.any():
        return Similar(length, (), (), ())
    if learn:
        witnesses = aligned
        if len(witnesses) < _WITNESSES:
            guide = profiles.likeness(_weights(profiles, aligned)) if aligned else evidence
            witnesses = aligned + _peaks(guide, allowed, length, _WITNESSES - len(aligned))
        weights = _weights(profiles, witnesses)
    if aligned:
        profiles = _profiles(series, [anchor, *aligned], length, context.part(0.5, 1))

    likeness = profiles.likeness(weights)
    starts = _peaks(likeness, allowed, length, top)
    channels = np.argsort(-weights, kind="stable")[: np.count_nonzero(weights)]
    return Similar(
        length, tuple(starts), tuple(likeness[starts].tolist()), tuple(channels.tolist())
    )


def _shapes(rows: NDArray[np.float64]) -> NDArray[np.float64]:
    """Each row centred and of norm 1; zeros if it is flat or holds a gap."""
    centred = rows - rows.mean(axis=1, keepdims=True)
    norms = np.linalg.norm(centred, axis=1, keepdims=True)
    usable = norms > FLAT * np.sqrt(rows.shape[1])
    return np.divide(centred, norms, out=np.zeros_like(centred), where=usable)


def _profiles(series: Series, starts: Sequence[int], length: int, context: Context) -> _Profiles:
    """Correlate every window with the mean shape of the windows at `starts`."""
    total = np.zeros((series.channels, length))
    for start in starts:
        total += _shapes(series.values[:, start : start + length])
    templates = _shapes(total)
    clear = series.open_starts(length)
    fisher = np.zeros((series.channels, len(clear)), dtype=np.float32)
    usable = np.zeros(fisher.shape, dtype=np.bool_)
    mean, precision = np.zeros(series.channels), np.zeros(series.channels)
    for channel, template in enumerate(templates):
        context.report(channel / series.channels, "Comparing with the example")
        w = windows(series.values[channel], length, clear)
        if not (template.any() and w.usable.any()):
            continue
        products = oaconvolve(w.values, template[::-1], mode="valid")[w.usable]
        z = np.arctanh(_SHRINK * np.clip(products / np.sqrt(w.energy[w.usable]), -1, 1))
        fisher[channel, w.usable], usable[channel] = z, w.usable
        # Even white noise spreads this much; less is an accident of having few windows.
        mean[channel], precision[channel] = z.mean(), 1 / max(z.std(), length**-0.5)
    return _Profiles(fisher, usable, mean, precision)


def _align(evidence: NDArray[np.float32], span: FrameSpan, length: int) -> int:
    """The best start among the windows that share half of themselves, or of `span`, with it."""
    half = min(length, span[1] - span[0]) // 2
    first = int(np.clip(span[0] + half - length, 0, len(evidence) - 1))
    return first + int(np.argmax(evidence[first : span[1] - half + 1]))


def _weights(profiles: _Profiles, witnesses: Sequence[int]) -> NDArray[np.float64]:
    """Weigh each channel by how clearly the example recurs in it at these starts."""
    weights = np.zeros(len(profiles.mean))
    if witnesses:
        weights += np.maximum(profiles.surprise(witnesses).mean(axis=1), 0) ** 2
    if not weights.any():
        return (profiles.precision > 0).astype(np.float64)
    return np.where(weights >= _LEAST_WEIGHT * weights.max(), weights, 0.0)


def _allowed(
    frames: int, length: int, avoid: Sequence[FrameSpan], within: FrameSpan
) -> NDArray[np.bool_]:
    allowed = np.zeros(frames - length + 1, dtype=np.bool_)
    allowed[within[0] : max(within[1] - length + 1, 0)] = True
    for first, stop in avoid:
        slack = int(_OVERLAP * min(length, stop - first))
        allowed[max(first + slack - length + 1, 0) : max(stop - slack, 0)] = False
    return allowed


def _peaks(
    scores: NDArray[np.floating], allowed: NDArray[np.bool_], length: int, count: int
) -> list[int]:
    """The highest positive local maxima that hardly overlap. A flank is no place of its own."""
    around = np.pad(scores, 1, constant_values=-np.inf)
    peaks = np.flatnonzero(allowed & (scores > 0) & (scores > around[:-2]) & (scores >= around[2:]))
    gap = length - int(_OVERLAP * length)
    free = np.ones(len(scores), dtype=np.bool_)
    starts: list[int] = []
    for start in peaks[np.argsort(-scores[peaks], kind="stable")].tolist():
        if len(starts) == count:
            break
        if free[start]:
            starts.append(start)
            free[max(start - gap + 1, 0) : start + gap] = False
    return starts
