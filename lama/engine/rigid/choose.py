"""From a candidate to a motif: the occurrences that hold in all of its channels."""

from dataclasses import replace

import numpy as np

from lama.engine.evidence.carriers import carried
from lama.engine.evidence.explain import likeness
from lama.engine.evidence.gain import Candidate
from lama.engine.evidence.model import EvidenceModel
from lama.engine.kernels.distances import ZED
from lama.engine.problem import Found, Problem

# An occurrence with less than this share of the usual likeness is left out.
STRANGER = 0.5
# Under another distance than zed, a set ends where the squared distance jumps by this factor.
_JUMP = 4


def to_found(
    problem: Problem, model: EvidenceModel, candidate: Candidate, most: int
) -> tuple[Candidate, Found] | None:
    """The candidate as it is to be claimed, and as it is reported; None if it breaks a setting."""
    length = candidate.length
    spans = candidate.starts[:most, None] + np.array([0, length])
    channels, spans = carried(problem, candidate.evidence / model.weights, spans, length)
    if len(spans) < (problem.k or 2):
        return None
    if problem.k is None and len(spans) > 2:
        alike = likeness(problem, Found(length, tuple(spans[:, 0].tolist()), channels))
        spans = spans[alike >= min(STRANGER * np.median(alike), np.median(alike))]
    starts = spans[:, 0]
    if problem.metric != ZED and problem.k is None:
        close = starts[_close(problem, spans, length, channels)]
        if len(close) < len(starts):
            starts, candidate = close, replace(candidate, starts=close, echoes=close[:0])
    return candidate, Found(length, tuple(sorted(starts.tolist())), channels, candidate.convincing)


def _close(
    problem: Problem, spans: np.ndarray, length: int, channels: tuple[int, ...]
) -> np.ndarray:
    """The occurrences that are alike under the user's distance too, which sees size or level."""
    pairs = problem.series.distances(spans, length, channels, problem.metric)
    centre = pairs[np.argmin(np.sort(pairs)[:, : len(spans) // 2 + 1].sum(axis=1))]
    order = np.argsort(centre, kind="stable")
    steps = centre[order]
    jumps = np.flatnonzero(steps[2:] > _JUMP * steps[1:-1] + 1e-9 * steps[-1])
    return order[: jumps[-1] + 2] if len(jumps) and steps[-1] > 1e-9 else order
