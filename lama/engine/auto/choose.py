"""From a candidate to a motif: its channels, and the occurrences that hold in all of them."""

from dataclasses import replace

import numpy as np

from lama.engine.evidence.explain import likeness
from lama.engine.evidence.gain import Candidate
from lama.engine.evidence.model import EvidenceModel
from lama.engine.kernels.distances import ZED
from lama.engine.problem import Found, Problem

# A channel carries a motif if it has this share of the best channel's evidence. After the first
# dozen it needs twice that, or a punch would be credited to the whole body that sways with it.
CARRIES = 0.25
_DOZEN = 12
# An occurrence with less than this share of the usual likeness is left out.
STRANGER = 0.5
# Under another distance than zed, a set ends where the squared distance jumps by this factor.
_JUMP = 4
_SAMPLE = 24


def to_found(
    problem: Problem, model: EvidenceModel, candidate: Candidate, most: int
) -> tuple[Candidate, Found] | None:
    """The candidate as it is to be claimed, and as it is reported; None if it breaks a setting."""
    length, starts = candidate.length, candidate.starts[:most]
    channels = _channels(problem, candidate.evidence / model.weights, starts[:_SAMPLE], length)
    whole = np.array([problem.usable(starts, length, channel) for channel in channels])
    # A gap or a flat stretch in one channel costs that channel where others can stand in.
    spare = [i for i, c in enumerate(channels) if not whole[i].all() and c not in problem.required]
    for i in reversed(spare):
        if len(channels) > (problem.fs[0] if problem.fs else 1):
            whole = np.delete(whole, i, axis=0)
            del channels[i]
    starts = starts[whole.all(axis=0)]
    if len(starts) < (problem.k or 2):
        return None
    if problem.k is None and len(starts) > 2:
        alike = likeness(problem, Found(length, tuple(starts.tolist()), tuple(channels)))
        starts = starts[alike >= min(STRANGER * np.median(alike), np.median(alike))]
    if problem.metric != ZED and problem.k is None:
        close = _close(problem, starts, length, channels)
        if len(close) < len(starts):
            starts, candidate = close, replace(candidate, starts=close, echoes=close[:0])
    rows, ordered = tuple(sorted(channels)), tuple(sorted(starts.tolist()))
    return candidate, Found(length, ordered, rows, candidate.convincing)


def _channels(problem: Problem, evidence: np.ndarray, starts: np.ndarray, length: int) -> list[int]:
    """Those that carry the motif, best first. If f allows fewer, the ones of least extent."""
    order = [int(c) for c in np.argsort(-evidence, kind="stable") if c not in problem.required]
    least = min(CARRIES * evidence.max(), evidence.max())
    carriers = [c for i, c in enumerate(order) if evidence[c] >= least * (1 + (i >= _DOZEN))]
    count = len(carriers)
    if problem.fs:
        taken = len(problem.required)
        count = min(max(count, problem.fs[0] - taken), problem.fs[-1] - taken)
    if count != len(carriers):
        extent = {
            c: problem.series.distances(starts, length, c, problem.metric).max()
            for c in (carriers if count < len(carriers) else order)
        }
        if count < len(carriers):
            order = sorted(carriers, key=extent.__getitem__)
        else:
            order.sort(key=lambda c: extent[c] == np.inf)
    return [*problem.required, *order[:count]]


def _close(problem: Problem, starts: np.ndarray, length: int, channels: list[int]) -> np.ndarray:
    """The occurrences that are alike under the user's distance too, which sees size or level."""
    pairs = np.sum(
        [problem.series.distances(starts, length, c, problem.metric) for c in channels], 0
    )
    centre = pairs[np.argmin(np.sort(pairs)[:, : len(starts) // 2 + 1].sum(axis=1))]
    order = np.argsort(centre, kind="stable")
    steps = centre[order]
    jumps = np.flatnonzero(steps[2:] > _JUMP * steps[1:-1] + 1e-9 * steps[-1])
    return starts[order[: jumps[-1] + 2]] if len(jumps) and steps[-1] > 1e-9 else starts
