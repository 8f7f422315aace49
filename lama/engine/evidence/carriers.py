"""The channels that carry a motif."""

from collections.abc import Sequence

import numpy as np

from lama.engine.kernels.distances import FLAT
from lama.engine.kernels.shapes import Floats, Ints
from lama.engine.problem import Problem

# A channel carries a motif if it has this share of the best channel's evidence. After the first
# dozen it needs twice that, or a punch would be credited to the whole body that sways with it.
CARRIES = 0.25
_DOZEN = 12
_SAMPLE = 24


def carried(
    problem: Problem, evidence: Floats, spans: Ints, length: int
) -> tuple[tuple[int, ...], Ints]:
    """A set's channels, by each one's `evidence`, and the spans that are whole in all of them."""
    channels = _channels(problem, evidence, spans[:_SAMPLE], length)
    whole = whole_spans(problem, channels, spans, length)
    # A gap or a flat stretch in one channel costs that channel where others can stand in.
    spare = [i for i, c in enumerate(channels) if not whole[i].all() and c not in problem.required]
    for i in reversed(spare):
        if len(channels) > (problem.fs[0] if problem.fs else 1):
            whole = np.delete(whole, i, axis=0)
            del channels[i]
    return tuple(sorted(channels)), spans[whole.all(axis=0)]


def whole_spans(problem: Problem, channels: Sequence[int], spans: Ints, length: int) -> np.ndarray:
    """For each channel and span, whether it is neither flat nor holds a gap."""
    return np.array([problem.series.windows(spans, length, c).std(axis=1) > FLAT for c in channels])


def _channels(problem: Problem, evidence: Floats, spans: Ints, length: int) -> list[int]:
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
            c: problem.series.distances(spans, length, [c], problem.metric).max()
            for c in (carriers if count < len(carriers) else order)
        }
        if count < len(carriers):
            order = sorted(carriers, key=extent.__getitem__)
        else:
            order.sort(key=lambda c: extent[c] == np.inf)
    return [*problem.required, *order[:count]]
