"""Why a set is a motif: each channel's share in it, and each occurrence's likeness to the rest."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from lama.engine.evidence.gain import weigh
from lama.engine.evidence.model import model_of
from lama.engine.evidence.scraps import is_scrap
from lama.engine.kernels.sets import correlations
from lama.engine.problem import Found, Problem


@dataclass(frozen=True)
class Reasons:
    shares: tuple[float, ...]
    likeness: tuple[float, ...]
    convincing: bool
    scrap: bool


def explain(problem: Problem, found: Found) -> Reasons:
    model = model_of(problem)
    starts, channels = np.array(found.starts), list(found.channels)
    lengths = np.array(found.lengths) if found.lengths else None
    candidate = weigh(problem, model, starts, found.length, len(starts), lengths=lengths)
    shares = np.maximum(candidate.evidence / model.weights, 1e-9)[channels]
    alike = np.clip(likeness(problem, found), -1, 1)
    scrap = is_scrap(problem, found, shares, float(alike.mean()))
    convincing = candidate.convincing if found.convincing is None else found.convincing
    return Reasons(
        shares=tuple((shares / shares.sum()).tolist()),
        likeness=tuple(alike.tolist()),
        convincing=bool(convincing) and not scrap,
        scrap=scrap,
    )


def likeness(problem: Problem, found: Found) -> NDArray[np.float64]:
    """Each occurrence's mean correlation with the others, over the set's channels."""
    where = np.array(found.channels, np.int64), np.array(found.spans, np.int64)
    total = correlations(problem.series.values, *where, found.length)
    return total / (len(found.channels) * (len(found.starts) - 1))
