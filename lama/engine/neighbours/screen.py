"""Which of very many channels are worth a search: those that hold the closest repeats."""

import numpy as np
from numpy.typing import NDArray

from lama.engine.kernels.distances import ZED
from lama.engine.neighbours.plan import reduced_plan
from lama.engine.neighbours.table import neighbour_table
from lama.engine.problem import Matching, Problem
from lama.engine.run.context import Context
from lama.engine.series import Series, average

# The hands-off search takes about half a megabyte and 20 ms for each channel of 2,000 frames.
MOST_CHANNELS = 400
_POINTS = 24
# A window is scored on itself and its two nearest neighbours.
_DEPTH = 3
_CHUNK = 256


def is_wide(problem: Problem) -> bool:
    """Whether there are more channels than the hands-off search should take on unasked."""
    return not problem.exact and problem.series.channels > _wanted(problem)


def promising_channels(problem: Problem, context: Context) -> list[int]:
    """The required channels, and those whose repeats stand out most from the other channels'."""
    lengths, scores = problem.lengths[::-2], []
    for i, length in enumerate(lengths):
        part = context.part(i / len(lengths), (i + 1) / len(lengths), "Choosing channels")
        shared = _closest_repeats(problem, length, part)
        some = shared[shared > 0] if shared.any() else shared
        low, middle, high = np.quantile(some, [0.25, 0.5, 0.75])
        scores.append((shared - middle) / (high - low + 1e-3))
    best = np.max(scores, axis=0)
    best[~problem.series.live], best[list(problem.required)] = -np.inf, np.inf
    return sorted(np.argsort(-best, kind="stable")[: _wanted(problem)].tolist())


def _wanted(problem: Problem) -> int:
    return max(MOST_CHANNELS, len(problem.required), *problem.fs[:1])


def _closest_repeats(problem: Problem, length: int, context: Context) -> NDArray[np.float64]:
    """For each channel, the most that a window shares with its neighbours, as -ln(1 - r²)."""
    series, plan = problem.series, reduced_plan(problem, length, length // _POINTS)
    matching = Matching(plan.length, plan.length, ZED)
    cuts = [(first // plan.step, -(-stop // plan.step)) for first, stop in series.cuts]
    shared = np.empty(series.channels)
    for first in range(0, series.channels, _CHUNK):
        rows = _whitened(average(series.source[first : first + _CHUNK], plan.step))
        part = context.part(first / series.channels, (first + _CHUNK) / series.channels)
        table = neighbour_table(
            Series.of(rows, cuts), matching, _DEPTH, part, plan.queries, keep=False
        )
        r = np.clip(1 - table.distances[:, 1:] / (2 * plan.length), 0, 0.9999)
        shared[first : first + _CHUNK] = -np.log1p(-(r**2)).sum(axis=1).min(axis=1)
    return shared


def _whitened(rows: NDArray[np.float64]) -> NDArray[np.float64]:
    """Less what the frame before predicts, or channels that only drift would match best."""
    known = np.nan_to_num(rows)
    known -= known.mean(axis=1, keepdims=True)
    carried = np.einsum("ct,ct->c", known[:, 1:], known[:, :-1])
    carried /= np.einsum("ct,ct->c", known, known) + 1e-300
    whitened = rows.copy()
    whitened[:, 1:] -= np.maximum(carried, 0)[:, None] * rows[:, :-1]
    whitened[:, 0] = whitened[:, 1]
    return whitened
