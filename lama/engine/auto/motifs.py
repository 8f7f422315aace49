"""From a list's kinds to motifs: their final bounds, their channels, and whether they convince."""

from collections.abc import Sequence

import numpy as np

from lama.engine.auto import constants
from lama.engine.auto.aspect import Aspect
from lama.engine.auto.cuts import settled
from lama.engine.auto.kinds import Kind
from lama.engine.evidence.carriers import carried
from lama.engine.evidence.explain import likeness
from lama.engine.evidence.gain import Candidate, guides, weigh
from lama.engine.evidence.model import model_of
from lama.engine.evidence.scraps import is_scrap
from lama.engine.kernels.shapes import Ints, align
from lama.engine.problem import Found, Problem
from lama.engine.rigid.search import MOST_OCCURRENCES

_WEIGHED = 48


def motifs(kinds: Sequence[Kind], twins: Sequence[Kind]) -> list[Found]:
    """Those of one scale, in their order but with the convincing first.

    Each kind takes the spans of its twin, which is itself unless another has better bounds.
    """
    aspect = kinds[0].comparison.aspect
    steps = (twin.comparison.aspect.source.step / aspect.source.step for twin in twins)
    spans = (np.rint(twin.all_spans() * step) for twin, step in zip(twins, steps, strict=True))
    sets = settled(aspect, [aspect.usable(each.astype(np.int64)) for each in spans])
    kinds = [
        twin if twin.comparison.aspect.source is aspect.source else kind
        for kind, twin in zip(kinds, twins, strict=True)
    ]
    found = (
        kind.rigid or _motif(kind.comparison.aspect, spans)
        for kind, spans in zip(kinds, sets, strict=True)
    )
    return sorted(dict.fromkeys(filter(None, found)), key=lambda each: not each.convincing)


def _motif(aspect: Aspect, spans: Ints) -> Found | None:
    """`spans` come best first."""
    problem, rows, (shortest, longest) = aspect.source.problem, aspect.rows, aspect.source.limits
    spans = spans[: problem.k_max or MOST_OCCURRENCES]
    if len(spans) < 2:
        return None
    model, some = model_of(problem), spans[:: -(-len(spans) // _WEIGHED)]
    lengths = np.diff(some)[:, 0]
    length = int(np.median(lengths))
    weighed = weigh(problem, model, some[:, 0].copy(), length, len(some), lengths=lengths)
    evidence = np.full(problem.series.channels, -np.inf)
    evidence[rows] = (weighed.evidence / model.weights)[rows]
    channels, spans = carried(problem, evidence, spans, length)
    if len(spans) < 2 or not shortest <= int(np.median(np.diff(spans))) <= longest:
        return None
    first, stop = spans[np.argsort(spans[:, 0])].T
    own = tuple((stop - first).tolist())
    convincing = _beats_noise(weighed) or _aligned(problem, some, weighed).convincing
    found = Found(int(np.median(own)), tuple(first.tolist()), channels, convincing, own)
    alike = float(likeness(problem, found).mean())
    scrap = is_scrap(problem, found, np.maximum(evidence[list(channels)], 1e-9), alike)
    return None if scrap else found


def _beats_noise(weighed: Candidate) -> bool:
    repeats = len(weighed.starts) - 1
    return repeats * (weighed.each - constants.NATS_EACH) > constants.NATS_IN_ALL


def _aligned(problem: Problem, spans: Ints, stretched: Candidate) -> Candidate:
    """The occurrences as windows of one length that are shifted to match, as spikes need to be."""
    model, length, channels = model_of(problem), stretched.length, guides(stretched.evidence)[0]
    starts = np.clip((spans.sum(axis=1) - length) // 2, 0, problem.series.frames - length)
    template = np.ascontiguousarray(model.shapes(starts[:1], length, channels)[:, 0])
    operands = (model.sums, model.holes, model.background(length).tilts, channels, template)
    shifts = np.arange(-8, 9) * length // 32
    tried = np.clip(starts[:, None] + shifts, 0, problem.series.frames - length)
    moved, scores = align(*operands, tried.ravel(), length, max(length // 64, 1))
    best = scores.reshape(tried.shape).argmax(axis=1)
    starts = moved.reshape(tried.shape)[np.arange(len(starts)), best]
    return weigh(problem, model, starts, length, len(starts))
