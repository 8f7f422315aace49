"""The gain of a set of windows: what describing its repeats once saves, and how many to take."""

from dataclasses import dataclass

import numpy as np

from lama.engine.evidence.model import EvidenceModel
from lama.engine.kernels import shapes as kernels
from lama.engine.kernels.shapes import Floats, Ints
from lama.engine.problem import Problem

# Gain grows less than linearly with the evidence per occurrence, so that a theme played five times
# can beat a sample pasted twice; the length makes up the difference.
EVIDENCE_POWER = 0.75
LENGTH_POWER = 0.25
# Repeats beyond about this many add nothing, so that a beat does not win by number.
MANY = 12
# This share of the evidence of the next best windows is held against a set: its elbow.
RIVAL = 0.7
# A window with this share of an occurrence's evidence is an echo of the motif.
ECHO = 0.25
# An occurrence needs these shares of the cost of naming its start and of the best ones' evidence,
_OF_COST, _OF_BEST = 0.5, 0.3
# and the occurrences on average need this share of the cost.
_MEAN_OF_COST = 0.75
# Nats to name the start of one more beat of a steady run.
_BEAT_COST = 1.0
_PARTNERS = 16
_SAMPLE = 6
_GUIDES = 8


@dataclass(frozen=True, eq=False)
class Candidate:
    """`starts` come best first. `echoes` are too weak to be occurrences, and are no new motif.

    `evidence` is in nats per channel. `pays` tells that it exceeds the cost of the repeats' starts,
    and `convincing` that it exceeds what a search finds in noise. `gain` has no unit, and only
    ranks. `pace` is the period, if the pattern is a beat.
    """

    length: int
    starts: Ints
    echoes: Ints
    evidence: Floats
    gain: float
    convincing: bool
    pays: bool
    pace: int | None = None

    @property
    def each(self) -> float:
        """The evidence per repeat."""
        return float(np.maximum(self.evidence, 0).sum()) / (len(self.starts) - 1)


def weigh(
    problem: Problem,
    model: EvidenceModel,
    starts: Ints,
    length: int,
    k: int | None,
    *,
    trusted: int = _SAMPLE,
    steady: bool = False,
    lengths: Ints | None = None,
) -> Candidate:
    """The first `k` of these windows, or as many of the first as gain most.

    The first `trusted` windows are known to match. `steady` tells that they come at an even pace.
    `lengths` are their own, if they differ; claims are then not heeded.
    """
    if lengths is None:
        windows = model.shapes(starts, length)
        free = model.free_shapes(windows, starts, length)
    else:
        windows = model.stretched_shapes(starts, lengths, length)
        free = np.ones(windows.shape[:2])
    trusted = min(max(k or trusted, 2), len(starts))
    sample = model.freedom(windows[:, : min(trusted, _SAMPLE)], length)
    freedom = 1 / np.mean(1 / (1 + sample), axis=1) - 1
    nats = kernels.support(windows, free, _PARTNERS)
    nats *= (freedom * model.weights)[:, None]
    sizes = np.arange(1, len(starts) + 1)
    repeats = np.maximum(sizes - 1, 1)
    # For every k at once: k - 1 times the mean over all pairs.
    evidence = 2 * np.cumsum(nats * (sizes - 1), axis=1) / sizes
    total, heard = _net_of_channels(problem, model.weights, evidence, trusted - 1)

    # A search over many places finds about the logarithm of their number in noise.
    detail = 1 + np.average(freedom, weights=np.maximum(evidence[:, trusted - 1], 1e-9))
    places = model.series.frames * min(detail / length, 1)
    anywhere = 1 + np.log1p(places / np.sqrt(sizes))
    cost = _BEAT_COST if steady else anywhere
    each = total / repeats
    support = np.maximum(nats[heard].sum(axis=0), 0)
    typical = np.maximum(evidence[heard].sum(axis=0) / repeats, 1e-9)
    rivals = np.convolve(np.append(support[1:], [0, 0]), [0.5, 0.5], "valid")
    clear = 1 if k else np.maximum(1 - RIVAL * rivals / typical, 0.05)

    if k is None:
        least = np.maximum(_OF_COST * cost, _OF_BEST * np.median(support[1:trusted]))
        worthy = np.flatnonzero((support > least) & (each > _MEAN_OF_COST * cost))
        most = max(worthy[-1] + 1, 2) if len(worthy) else 2
        k = 2 + int(np.argmax((repeats * _worth(each - cost) * clear)[1:most]))
    net = (repeats * (each - cost))[k - 1]
    gaps = np.diff(np.sort(starts[:k]))
    uneven = 0.0
    if steady:
        # Matches in noise may come at a roughly even pace too, so starts that are off cost more.
        off = np.abs(gaps - np.median(gaps)) * places / model.series.frames
        uneven = np.minimum(np.log1p(2 * off), anywhere[k - 1] - _BEAT_COST).sum()
    # Frames in which occurrences overlap are saved once.
    apart = np.minimum(gaps / length, 1).mean()
    worth = (_worth(each - anywhere) ** EVIDENCE_POWER * clear)[k - 1] * apart
    return Candidate(
        length=length,
        starts=starts[:k],
        echoes=starts[k:][support[k:] > ECHO * typical[k - 1]],
        evidence=evidence[:, k - 1],
        gain=float(MANY * np.tanh((k - 1) / MANY) * worth * length**LENGTH_POWER),
        # The first start and the length must be named too.
        convincing=bool(net - uneven > 2 * np.log1p(places)),
        pays=bool(net > 0),
    )


def guides(evidence: Floats) -> tuple[Ints, Floats]:
    """The few channels that carry most of a motif, and their shares."""
    channels = np.argsort(-evidence, kind="stable")[:_GUIDES]
    weights = np.maximum(evidence[channels], 1e-9)
    keep = weights >= 0.1 * weights[0]
    return channels[keep], weights[keep] / weights[keep].sum()


def _worth(surplus: Floats) -> Floats:
    """Positive even where evidence falls short of cost, so that best guesses can be ranked too."""
    return np.logaddexp(0, surplus)


def _net_of_channels(
    problem: Problem, weights: Floats, evidence: Floats, column: int
) -> tuple[Floats, Ints]:
    """Each column's evidence in the channels that pay for being named, and those of one column."""
    order = np.argsort(-evidence / weights[:, None], axis=0)
    named = np.cumsum(weights[order], axis=0)
    naming = named * (np.log(weights.sum() / named) + 0.5)
    totals = np.cumsum(np.take_along_axis(evidence, order, axis=0), axis=0) - naming
    total = totals.max(axis=0)
    if problem.required:
        weakest = np.maximum(evidence[list(problem.required)].min(axis=0), 0)
        total = np.minimum(total, 2 * len(order) * weakest)
    return total, order[: 1 + np.argmax(totals[:, column]), column]
