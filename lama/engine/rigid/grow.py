"""From a few windows that match to all the occurrences of their pattern."""

from dataclasses import replace

import numpy as np

from lama.engine.evidence.gain import Candidate, guides, weigh
from lama.engine.evidence.model import EvidenceModel
from lama.engine.kernels import shapes as kernels
from lama.engine.kernels.jit import kernel
from lama.engine.kernels.shapes import Floats, Ints, Shapes
from lama.engine.kernels.windows import moments
from lama.engine.problem import Problem

# The pattern is the mean of at most this many windows.
CORE = 16
# Enough occurrences to rank a candidate; only a winner is searched for in full.
ENOUGH = 40
# The whole series is searched with between this many means per window and twice as many.
_COARSE = 24
# Places that match this share as well as the known windows do are looked at closely.
_PROMISING = 0.4
# Places that match this share as well are the same thing again.
AS_GOOD = 0.75
# At least this many of those, most of them within this share of one pace, make a beat.
_RUN, _WOBBLE = 7, 0.15


def grow(
    problem: Problem,
    model: EvidenceModel,
    starts: Ints,
    length: int,
    evidence: Floats,
    most: int = ENOUGH,
    pace: int | None = None,
) -> Candidate | None:
    """Search the whole series for the mean of these windows, and keep the best set.

    At most `most` windows are weighed. `pace` is given where the pattern is known to be a beat.
    """
    channels, weights = guides(evidence)
    core, frames, gap = starts[:CORE], model.series.frames, problem.gap(length)
    step = max(length // _COARSE, 1)
    points, untilted = length // step, np.zeros(len(model.all))
    coarse = kernels.shapes(
        model.sums, model.holes, channels, core, points * step, points, untilted
    )
    profile = _match(model.sums, channels, _template(coarse, weights), step)

    clear = model.series.open_starts(length)
    at = np.minimum(np.arange(len(profile)) * step, frames - length)
    profile[~clear[at]] = -np.inf
    around = np.pad(profile, 1, constant_values=-np.inf)
    peaks = np.flatnonzero(clear[at] & (profile >= np.maximum(around[:-2], around[2:])))
    peaks = peaks[model.free_share(at[peaks], length, channels, weights) > 0.1]
    order = peaks[np.argsort(-profile[peaks], kind="stable")]
    order = kernels.spaced(order, at, max(gap - step, 1), frames)
    if len(order) < 2:
        return None
    level = profile[order[: len(core)]].mean()
    promising = order[profile[order] > _PROMISING * level]
    # A few more than can be members, as the rivals that the set must stand clear of.
    order = order[: 2 * problem.k + 8 if problem.k else min(len(promising) + 3, most)]

    template = _template(model.shapes(core, length, channels), weights)
    operands = (model.sums, model.holes, model.background(length).tilts, channels, template)
    moved, scores = kernels.align(*operands, at[order], length, (step + 1) // 2)
    order = np.argsort(-scores, kind="stable")
    ranked = moved[kernels.spaced(order[clear[moved[order]]], moved, gap, frames)]
    if len(ranked) < (problem.k or 2):
        return None
    pace = pace or _pace(at[peaks[profile[peaks] > AS_GOOD * level]], length, step)
    best = weigh(problem, model, ranked, length, problem.k, trusted=len(core), steady=bool(pace))
    return replace(best, pace=pace)


def _pace(starts: Ints, length: int, step: int) -> int | None:
    """The period of these ascending starts, if they follow each other steadily and for long."""
    if len(starts) < _RUN:
        return None
    gaps = np.diff(starts)
    pace = np.quantile(gaps, 0.35, method="lower")
    # A weak beat or two may be missing.
    beats = np.clip(np.rint(gaps / pace), 1, 3)
    steady = np.abs(gaps - beats * pace) <= max(_WOBBLE * pace, step, 1)
    runs = 1 + np.count_nonzero(gaps > max(3.5 * pace, length / 2))
    # A burst also matches itself a few periods early and late, but not half its length away.
    if steady.mean() < 0.7 or len(starts) * pace < runs * length:
        return None
    return round(gaps[steady].sum() / beats[steady].sum())


def _template(windows: Shapes, weights: Floats) -> Shapes:
    mean = windows.sum(axis=1)
    return (mean * (weights / (np.linalg.norm(mean, axis=1) + 1e-30))[:, None]).astype(np.float32)


@kernel
def _match(sums: Floats, channels: Ints, template: Shapes, step: int) -> Floats:
    """The template's correlation with every window of the series averaged by `step`."""
    points = template.shape[1]
    row = np.empty((sums.shape[1] - 1) // step)
    profile = np.zeros(len(row) - points + 1)
    dots, mean, energy = np.empty(len(profile)), np.empty(len(profile)), np.empty(len(profile))
    for n, c in enumerate(channels):
        for i in range(len(row)):
            row[i] = sums[c, (i + 1) * step] - sums[c, i * step]
        moments(row, points, mean, energy)
        residue = 0.0
        dots[:] = 0.0
        for t in range(points):
            later, weight = row[t:], template[n, t]
            residue += weight
            for i in range(len(dots)):
                dots[i] += weight * later[i]
        for i in range(len(dots)):
            if energy[i] > 1e-12 * step * step:
                profile[i] += (dots[i] - mean[i] * residue) / np.sqrt(energy[i])
    return profile
