"""What windows of one series are worth as evidence, and which of them are already claimed.

Two windows with correlation r share -½·ln(1 - r²) nats per degree of freedom. A window has 1/v
degrees of freedom, where v is its mean squared correlation with the rest of its channel, so fades
and drifts, which resemble everything, have few. docs/method.md gives the reasons in full.
"""

import math
from copy import copy
from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np
from scipy.fft import dct

from lama.engine.kernels import shapes as kernels
from lama.engine.kernels.shapes import Floats, Ints, Shapes
from lama.engine.problem import Problem
from lama.engine.series import Series

# Windows are compared on at most this many means, which forgives slight changes of tempo.
POINTS = 64
# Each mean loses this share of what the one before predicts, so that detail counts beside trend.
TILT = 0.5
# A frequency with less than this share of a channel's power is no degree of freedom.
FAINT = 0.003
# A motif claims the channels in which it is at least this share as alike as in its best.
CLAIM = 0.4
# Where its occurrences typically have the correlation r, it claims windows that have this times r².
# The closer they are, the less a window that matches in part is one of them.
LIKE = 0.85
_BACKGROUND_WINDOWS = 64
# Spikes are clipped at this many times the channel's scale, to keep the running sums precise.
_LOUDEST = 1e6
_TWIN_LAG = 4


@dataclass(frozen=True, eq=False)
class Background:
    """Each channel's tilt, mean spectrum and most degrees of freedom, in windows of one length."""

    tilts: Floats
    power: Floats
    most: Floats


class EvidenceModel:
    """`sums` and `holes` are as the shape kernels need them. `weights` discount twin channels."""

    def __init__(self, series: Series) -> None:
        self.series = series
        self.all = np.arange(series.channels)
        missing = np.isnan(series.source)
        values = np.clip(series.source, -_LOUDEST, _LOUDEST)
        values[missing] = 0.0
        self.sums = np.zeros((series.channels, series.frames + 1))
        np.cumsum(values, axis=1, out=self.sums[:, 1:])
        self.holes = np.zeros(self.sums.shape, np.int32)
        if missing.any():
            np.cumsum(missing, axis=1, out=self.holes[:, 1:])
        self.weights = 1 / _twins(values)
        self._claimed = np.zeros(self.sums.shape, np.int32)
        self._backgrounds: dict[int, Background] = {}
        self._liveliness: dict[tuple[int, int], float] = {}

    def shapes(self, starts: Ints, length: int, channels: Ints | None = None) -> Shapes:
        """Shape (channels, starts, points)."""
        back, rows = self.background(length), self.all if channels is None else channels
        points = back.power.shape[1]
        return kernels.shapes(self.sums, self.holes, rows, starts, length, points, back.tilts)

    def stretched_shapes(self, starts: Ints, lengths: Ints, length: int) -> Shapes:
        """As `shapes`, for windows of their own `lengths` that are compared at one."""
        back = self.background(length)
        points = back.power.shape[1]
        # A window cannot have more points than frames, so the shortest take in their surroundings.
        widened = np.maximum(lengths, points)
        starts = np.clip(starts - (widened - lengths) // 2, 0, self.series.frames - widened)
        windows = np.empty((len(self.all), len(starts), points), np.float32)
        for each in np.unique(widened):
            some = widened == each
            operands = (self.sums, self.holes, self.all, starts[some], int(each), points)
            windows[:, some] = kernels.shapes(*operands, back.tilts)
        return windows

    def background(self, length: int) -> Background:
        """Lengths within a quarter of an octave share one."""
        near = math.ceil(2 ** (math.floor(4 * math.log2(length)) / 4))
        if near not in self._backgrounds:
            points = min(near, POINTS)
            starts = self._places(near)
            sample = (self.sums, self.holes, self.all, starts, near, points)
            plain = kernels.shapes(*sample, np.zeros(len(self.all)))
            carried = np.einsum("cwp,cwp->c", plain[..., 1:], plain[..., :-1]) / len(starts)
            tilts = TILT * np.clip(carried, 0, 1).astype(np.float64)
            audible = _spectrum(plain)
            most = np.maximum((audible / (audible + FAINT)).sum(axis=1, keepdims=True), 1)
            power = _spectrum(kernels.shapes(*sample, tilts))
            self._backgrounds[near] = Background(tilts, power, most)
        return self._backgrounds[near]

    def liveliness(self, length: int, channel: int) -> float:
        """The standard deviation that a tenth of a channel's windows exceed."""
        if (length, channel) not in self._liveliness:
            spans = self._places(length)[:, None] + [0, length]
            spreads = self.series.windows(spans, length, channel).std(axis=1)
            self._liveliness[length, channel] = float(np.quantile(np.fmax(spreads, 0), 0.9))
        return self._liveliness[length, channel]

    def _places(self, length: int) -> Ints:
        return np.linspace(0, self.series.frames - length, _BACKGROUND_WINDOWS).astype(np.int64)

    def freedom(self, windows: Shapes, length: int) -> Floats:
        """Degrees of freedom (channels, windows), less the one that any two trends share."""
        back = self.background(length)
        v = np.einsum("cwp,cp->cw", _power(windows), back.power)
        squares = np.square(windows)
        peaks = np.einsum("cwp,cwp->cw", squares, squares)
        # A click is one event, however long the window around it. Gaussian noise has spread 1.
        spread = np.minimum(3 / (windows.shape[2] * peaks + 1e-9), 1) * (peaks > 0)
        return np.clip(spread / (v + 1e-9), 1, back.most).astype(np.float64) - 1

    def free(self, starts: Ints, length: int) -> Floats:
        """How much each window (channels, starts) counts: 1 if unclaimed, 0 if half is claimed."""
        claimed = self._claimed.take(starts + length, axis=1) - self._claimed.take(starts, axis=1)
        return np.maximum(1 - claimed * (2 / length), 0)

    def free_share(self, starts: Ints, length: int, channels: Ints, weights: Floats) -> Floats:
        """The weighted mean of `free` over some channels, for each window."""
        return weights @ self.free(starts, length)[channels]

    def free_shapes(self, windows: Shapes, starts: Ints, length: int) -> Floats:
        """As `free`, but a window also counts as claimed if most of its energy is."""
        free = self.free(starts, length)
        c, w = np.nonzero((free > 0) & (free < 1))
        at = starts[w, None] + np.arange(windows.shape[2]) * length // windows.shape[2]
        claimed = self._claimed[c[:, None], at + 1] > self._claimed[c[:, None], at]
        free[c, w] = np.clip(1 - 2 * (windows[c, w] ** 2 * claimed).sum(axis=1), 0, free[c, w])
        return free

    @property
    def has_claims(self) -> bool:
        return bool(self._claimed[:, -1].any())

    def unclaimed(self) -> "EvidenceModel":
        """The same model, as it was before any claim."""
        fresh = copy(self)
        fresh._claimed = np.zeros(self.sums.shape, np.int32)
        return fresh

    def claim(self, starts: Ints, k: int, length: int) -> None:
        """Claim these windows, each in the channels where it resembles the first `k`."""
        windows = self.shapes(starts, length)
        r = np.einsum("cwp,cp->cw", windows, windows[:, :k].sum(axis=1))
        r[:, :k] = (r[:, :k] - 1) / (k - 1)
        r[:, k:] /= k
        typical = r[:, :k].mean(axis=1)
        for channel in np.flatnonzero(typical >= min(CLAIM * typical.max(), typical.max())):
            taken = np.diff(self._claimed[channel]) > 0
            for start in starts[r[channel] >= LIKE * np.median(r[channel, :k]) ** 2]:
                taken[start : start + length] = True
            np.cumsum(taken, out=self._claimed[channel, 1:])


_models: WeakKeyDictionary[Problem, EvidenceModel] = WeakKeyDictionary()


def model_of(problem: Problem) -> EvidenceModel:
    """The model that all who weigh this problem's sets share. To claim any, take `unclaimed()`."""
    if problem not in _models:
        _models[problem] = EvidenceModel(problem.series)
    return _models[problem]


def _power(windows: Shapes) -> Shapes:
    return np.square(dct(windows, norm="ortho"))


def _spectrum(windows: Shapes) -> Floats:
    power = _power(windows).sum(axis=1, dtype=np.float64) + 1e-9
    return power / power.sum(axis=1, keepdims=True)


def _twins(values: Floats) -> Floats:
    """How many channels say what each one says, as the joints of one arm do: at least 1."""
    changes = np.clip(np.diff(values[:, ::_TWIN_LAG]), -3, 3)
    changes /= np.linalg.norm(changes, axis=1, keepdims=True) + 1e-30
    return np.maximum((np.einsum("at,bt->ab", changes, changes) ** 2).sum(axis=1), 1)
