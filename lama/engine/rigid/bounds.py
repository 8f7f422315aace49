"""Fitting a motif's start and length to what really repeats."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lama.engine.evidence.gain import Candidate, guides
from lama.engine.evidence.model import EvidenceModel
from lama.engine.kernels.distances import FLAT
from lama.engine.kernels.shapes import Floats
from lama.engine.problem import Found, Problem
from lama.engine.rigid.grow import CORE

# A frame belongs to a motif if the occurrences agree there this share as well as on average.
LEVEL = 0.15
# Agreement is the correlation within this fraction of the length to either side.
LOCAL = 3
# Agreement fades out where the energy falls to this share of the motif's: rest is no part of it.
QUIET = 0.1
# Copies differ this many times less from frame to frame than their surroundings do.
SHARP = 20
_BINS = 64


def fit(model: EvidenceModel, candidate: Candidate, shortest: int, longest: int) -> tuple[int, int]:
    """The shift of the starts, and the length, over which the occurrences agree."""
    length = candidate.length
    width = max(length // _BINS, 1)
    inside = length // width
    rows, known = _surroundings(model, candidate, width, inside)
    weights, reach = guides(candidate.evidence)[1], max(inside // LOCAL, 3)
    # Each end is judged against the frames outside it, so that the motif does not leak past it.
    rising = _surplus(rows, known, weights, reach, inside)
    falling = _surplus(rows[..., ::-1], known[..., ::-1], weights, reach, inside)
    first, stop = np.ogrid[: 2 * inside, : len(rising)]
    frames = (stop - first) * width
    # Occurrences that follow each other directly must not grow into each other.
    spacing = np.quantile(np.diff(np.sort(candidate.starts)), 0.25, method="lower")
    allowed = (
        (stop > inside) & (frames >= shortest) & (frames <= min(longest, max(spacing, shortest)))
    )
    if not allowed.any():
        return 0, length
    a, b = np.unravel_index(
        np.argmax(np.where(allowed, rising[first] + falling[::-1][stop], -np.inf)), allowed.shape
    )
    return int(a - inside) * width, int(b - a) * width


def sharpened(problem: Problem, found: Found) -> Found:
    """Copies that agree far better than their surroundings, cut to the frame where that ends."""
    length, starts, frames = found.length, np.array(found.starts[:CORE]), problem.series.frames
    before = min(length // 2, found.starts[0])
    t = np.arange(-before, min(3 * length // 2, frames - found.starts[-1]))
    rows = problem.series.source[np.array(found.channels)[:, None, None], starts[:, None] + t]
    discord = np.nan_to_num(np.diff(rows).var(axis=1), nan=1.0).mean(axis=0)
    logs = np.log(discord + 1e-6 * discord.mean() + 1e-300)
    within, outside = np.quantile(logs, [0.2, 0.8])
    if outside - within < np.log(SHARP):
        return found
    totals = np.append(0, np.cumsum((within + outside) / 2 - logs))
    if problem.length_limits:
        last = int(np.argmax(totals - np.minimum.accumulate(totals)))
        first = int(np.argmin(totals[: last + 1]))
        length = last - first + 1
    else:
        first = int(np.argmax(totals[length - 1 :] - totals[: len(totals) - length + 1]))
    shortest, longest = problem.length_limits or (length, length)
    moved = np.array(found.starts) + t[first]
    fits = max(shortest, found.length / 3) <= length <= longest
    if not fits or np.diff(moved).min() < problem.gap(length):
        return found
    sharp = replace(found, length=length, starts=tuple(moved.tolist()))
    clear = problem.series.open_starts(length)[moved].all()
    closer = problem.extent(sharp) / length < problem.extent(found) / found.length / 2
    return sharp if clear and closer else found


def _surroundings(
    model: EvidenceModel, candidate: Candidate, width: int, inside: int
) -> tuple[Floats, NDArray[np.bool_]]:
    """Means (channels, occurrences, 3 · inside) from one length before to one length after."""
    channels, _ = guides(candidate.evidence)
    edges = candidate.starts[:CORE, None] + np.arange(-inside, 2 * inside + 1) * width
    at = (channels[:, None, None], np.clip(edges, 0, model.series.frames))
    known = (edges[:, :-1] >= 0) & (edges[:, 1:] <= model.series.frames)
    known = known & (np.diff(model.holes[at]) == 0)
    return np.diff(model.sums[at]) * known / width, known


def _surplus(
    rows: Floats, known: NDArray[np.bool_], weights: Floats, reach: int, inside: int
) -> Floats:
    """For each possible start, the agreement above the level from there to the motif's middle."""
    level = _around(rows, reach, 0) / np.maximum(_around(known, reach, 0), 1)
    local = (rows - level) * known
    energy = _around(local**2, reach, reach) / np.maximum(_around(known, reach, reach), 1)
    quiet = QUIET * energy[..., inside : 2 * inside].mean(axis=2, keepdims=True)
    local /= np.sqrt(np.maximum(energy, 0) + np.maximum(quiet, FLAT**2))
    # Frames beyond the recording agree with nothing, so that bounds do not drift off it.
    agreement = weights @ (local.sum(axis=1) ** 2 - (local**2).sum(axis=1))
    needed = LEVEL * max(agreement[inside : 2 * inside].mean(), 0.0)
    totals = np.concatenate(([0], np.cumsum(agreement - needed)))
    return totals[3 * inside // 2] - totals


def _around(values: NDArray[Any], before: int, after: int) -> Floats:
    """Sums from `before` places earlier to `after` places later, along the last axis."""
    sums = np.zeros((*values.shape[:-1], values.shape[-1] + 1))
    np.cumsum(values, axis=-1, out=sums[..., 1:])
    at = np.arange(values.shape[-1])
    return sums[..., np.minimum(at + after + 1, len(at))] - sums[..., np.maximum(at - before, 0)]
