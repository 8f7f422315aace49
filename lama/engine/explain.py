"""Why a set is a motif: each channel's share in it, and each occurrence's likeness to the rest."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from lama.engine.gain import weigh
from lama.engine.problem import Found, Problem


@dataclass(frozen=True)
class Reasons:
    shares: tuple[float, ...]
    likeness: tuple[float, ...]
    convincing: bool


def explain(problem: Problem, found: Found) -> Reasons:
    judge = problem.judge
    starts, channels = np.array(found.starts), list(found.channels)
    candidate = weigh(problem, judge, starts, found.length, len(starts))
    shares = np.maximum(candidate.evidence / judge.weights, 1e-9)[channels]
    likeness = sum(_correlations(problem, found, channel) for channel in channels) / len(channels)
    return Reasons(
        shares=tuple((shares / shares.sum()).tolist()),
        likeness=tuple(np.clip(likeness, -1, 1).tolist()),
        convincing=bool(candidate.convincing if found.convincing is None else found.convincing),
    )


def _correlations(problem: Problem, found: Found, channel: int) -> NDArray[np.float64]:
    """Each occurrence's mean correlation with the others, in one channel."""
    row = problem.series.values[channel]
    windows = np.nan_to_num([row[first:stop] for first, stop in found.spans])
    windows -= windows.mean(axis=1, keepdims=True)
    windows /= np.linalg.norm(windows, axis=1, keepdims=True) + 1e-300
    return np.einsum("wt,wt->w", windows, windows.sum(axis=0) - windows) / (len(windows) - 1)
