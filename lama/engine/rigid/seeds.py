"""Where to start looking: LAMA's neighbour sets at one length, scored on all channels."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from lama.engine.evidence.model import EvidenceModel
from lama.engine.kernels.distances import ZED
from lama.engine.kernels.jit import kernel
from lama.engine.kernels.shapes import Floats, Ints, information
from lama.engine.kernels.simd import constant, loader, total
from lama.engine.kernels.windows import windows
from lama.engine.neighbours.plan import Plan
from lama.engine.neighbours.table import neighbour_table
from lama.engine.problem import Matching, Problem
from lama.engine.run.context import Context

# A seed has at most this many windows; growing finds the rest.
DEPTH = 12
_LANES = 64
_load, _zeros = loader(_LANES), constant([0] * _LANES)
# A query is scored in this many of its most promising channels, on the neighbours of the first few.
HEARD = 12
LEADERS = 3
_BATCH = 512


@dataclass(frozen=True, eq=False)
class Seeds:
    """Sets (query first, padded with -1), and the evidence of each in each channel."""

    length: int
    members: Ints
    evidence: NDArray[np.float32]


def seeds(
    problem: Problem, model: EvidenceModel, length: int, plan: Plan, context: Context
) -> Seeds:
    """The best set of each query of the plan."""
    series = problem.series.reduced(plan.step)
    matching = Matching(plan.length, max(problem.gap(length) // plan.step, 1), ZED)
    table = neighbour_table(series, matching, DEPTH, context.part(0, 0.8), plan.queries)
    last = problem.series.frames - length
    clear = series.open_starts(plan.length)
    values = np.zeros((series.channels, series.frames + _LANES))
    means, weights = np.empty((2, series.channels, len(clear)))
    for c, row in context.checked(enumerate(series.values)):
        w = windows(row, plan.length, clear)
        values[c, : series.frames], means[c] = w.values, w.mean
        weights[c] = w.usable / np.sqrt(np.maximum(w.energy, 1e-300))
    operands = (values, means, weights, table.queries, table.starts, table.distances)
    required = np.isin(model.all, problem.required)
    settings = (plan.length, min(problem.k or DEPTH, DEPTH), np.log(len(clear)))

    def score(first: int) -> tuple[Ints, NDArray[np.float32]]:
        at = np.minimum(table.queries[first : first + _BATCH] * plan.step, last)
        freedom = model.freedom(model.shapes(at, length), length)
        freedom = (np.minimum(freedom, plan.length) + 0.01) * model.weights[:, None]
        return _score(*operands, first, np.ascontiguousarray(freedom), required, *settings)

    parts = context.part(0.8, 1).map(score, range(0, len(table.queries), _BATCH))
    members, evidence = (np.concatenate(part) for part in zip(*parts, strict=True))
    members = np.where(members < 0, -1, np.minimum(members * plan.step, last))
    return Seeds(length, members[members[:, 0] >= 0], evidence[members[:, 0] >= 0])


@kernel
def _score(
    values: Floats,
    means: Floats,
    weights: Floats,
    queries: Ints,
    starts: NDArray[np.int32],
    distances: NDArray[np.float32],
    first: int,
    freedom: Floats,
    required: NDArray[np.bool_],
    length: int,
    depth: int,
    cost: float,
) -> tuple[Ints, NDArray[np.float32]]:
    """For the queries from `first`: the neighbours that are worth the `cost` of a start."""
    channels, count = freedom.shape
    members = np.full((count, depth), -1)
    evidence = np.zeros((count, channels), np.float32)
    promise, heard = np.empty(channels), np.empty(min(channels, HEARD), np.int64)
    pair, sums = np.empty(len(heard)), np.empty(len(heard))
    chosen = np.empty(depth, np.int64)
    flat, width = values.ravel(), -(-length // _LANES) * _LANES
    query = np.zeros(len(heard) * width)
    for q in range(count):
        for c in range(channels):
            promise[c] = 1e9 if required[c] else 0.0
            for rank in range(1, depth):
                r = 1.0 - distances[c, rank, first + q] / (2.0 * length)
                promise[c] += freedom[c, q] * information(max(r, 0.0)) / rank
        a = chosen[0] = queries[first + q]
        for n in range(len(heard)):
            c = 0
            for other in range(channels):
                c = other if promise[other] > promise[c] else c
            heard[n], promise[c] = c, -np.inf
            for t in range(length):
                query[n * width + t] = (values[c, a + t] - means[c, a]) * weights[c, a]
        best = -np.inf
        for leader in heard[:LEADERS]:
            sums[:] = 0.0
            size, gain = 1, 0.0
            for rank in range(1, depth):
                b = starts[leader, rank, first + q]
                if b < 0:
                    break
                nats = 0.0
                for n, channel in enumerate(heard):
                    dot, at = _zeros(), channel * values.shape[1] + b
                    for t in range(0, width, _LANES):
                        dot = dot + _load(query, n * width + t) * _load(flat, at + t)
                    pair[n] = freedom[channel, q] * information(total(dot) * weights[channel, b])
                    nats += pair[n]
                if nats > cost or rank == 1:
                    chosen[size] = b
                    size, gain = size + 1, gain + nats - cost
                    for n in range(len(heard)):
                        sums[n] += pair[n] * (1.0 - cost / max(nats, 1.1 * cost))
            if size > 1 and gain > best:
                best = gain
                for i in range(depth):
                    members[q, i] = chosen[i] if i < size else -1
                for n, channel in enumerate(heard):
                    evidence[q, channel] = sums[n]
    return members, evidence
