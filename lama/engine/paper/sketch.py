"""The EF of many lengths for a fraction of the work: enough to see the shape of the AU-EF.

A rough pass searches averaged frames. A fine pass then asks every query around the
occurrences of its sets, in frames that are averaged as little as it can afford.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from lama.engine.kernels.columns import SIDE
from lama.engine.neighbours.plan import Plan
from lama.engine.neighbours.table import Queries
from lama.engine.paper.scan import Winner, most_occurrences, winners
from lama.engine.problem import Problem
from lama.engine.run.context import Context

# Efforts are in cells swept. Up to this one, about a tenth of a second, all lengths are exact.
_NEGLIGIBLE = 1e9
# Each pass aims at this share of the effort of the exact EF, and over all lengths at most at this.
_ROUGH_SHARE, _FINE_SHARE, _MOST = 1 / 40, 1 / 16, 1.8e9
# Short windows cannot be averaged enough. With them, the rough passes may take this times as much.
_OVERRUN = 1.8
_FEWEST_POINTS = 10
_RUN = 256


@dataclass(frozen=True)
class _Pass:
    """Ask these queries in the means of `step` frames."""

    step: int
    queries: Queries
    effort: float


def is_worth_it(problem: Problem) -> bool:
    """Whether the user allows a sketch, and would notice the wait for exact curves."""
    exact = sum(_exact_effort(problem, length) for length in problem.lengths)
    return not problem.exact and exact > _NEGLIGIBLE


def extent_functions(problem: Problem, f: int, context: Context) -> Iterator[tuple[float, ...]]:
    """For each of the problem's lengths, extents that are about in proportion to its EF's."""
    sizes, count = [(k, f) for k in problem.ks], len(problem.lengths)
    for i, (length, rough) in enumerate(zip(problem.lengths, _rough_passes(problem), strict=True)):
        part = context.part(i / count, (i + 1) / count, f"Length {i + 1} of {count}")
        averaged = _averaged(problem, rough.step)
        best = winners(averaged, length // rough.step, sizes, rough.queries, part.part(0, 0.5))
        fine = _fine_pass(problem, length, rough, list(best.values()))
        averaged = _averaged(problem, fine.step)
        best = winners(averaged, length // fine.step, sizes, fine.queries, part.part(0.5, 1))
        yield tuple(best[size].extent if size in best else np.inf for size in sizes)


def _averaged(problem: Problem, step: int) -> Problem:
    return replace(problem, series=problem.series.reduced(step))


def _windows(problem: Problem, length: int, step: int) -> int:
    return problem.series.frames // step - length // step + 1


def _effort(problem: Problem, length: int, step: int, queries: Queries) -> float:
    return Plan(step, length // step, queries).cells(problem, most_occurrences(problem, length))


def _exact_effort(problem: Problem, length: int) -> float:
    return _effort(problem, length, 1, (range(_windows(problem, length, 1)),))


def _budget(problem: Problem, length: int, share: float) -> float:
    return min(share * _exact_effort(problem, length), _MOST / len(problem.lengths))


def _steps(length: int) -> Iterator[int]:
    """From 1 to the most frames that may be averaged, each about a tenth above the last."""
    step, most = 1, max(length // _FEWEST_POINTS, 1)
    while step < most:
        yield step
        step += max(step // 10, 1)
    yield most


def _rough_passes(problem: Problem) -> list[_Pass]:
    """The finest pass that fits each length's budget. Those that cannot share what is left."""
    budgets = [_budget(problem, length, _ROUGH_SHARE) for length in problem.lengths]
    passes = [_finest(problem, *each) for each in zip(problem.lengths, budgets, strict=True)]
    over = [each.effort > budget for each, budget in zip(passes, budgets, strict=True)]
    wanted = sum(each.effort for each, is_over in zip(passes, over, strict=True) if is_over)
    left = _OVERRUN * sum(budgets) - (sum(each.effort for each in passes) - wanted)
    return [
        _thinned(each, left / wanted) if is_over and wanted > left else each
        for each, is_over in zip(passes, over, strict=True)
    ]


def _finest(problem: Problem, length: int, budget: float) -> _Pass:
    """The least averaged pass within the budget, or else the cheapest."""
    for step in _steps(length):
        queries = (range(_windows(problem, length, step)),)
        tried = _Pass(step, queries, _effort(problem, length, step, queries))
        if tried.effort <= budget:
            break
    return tried


def _thinned(whole: _Pass, share: float) -> _Pass:
    """This share of the queries, in evenly spread stretches."""
    (queries,) = whole.queries
    run = min(_RUN, SIDE * math.ceil(share * len(queries) / (8 * SIDE)))
    firsts = range(0, len(queries), math.ceil(run / share))
    return _Pass(whole.step, tuple(queries[a : a + run] for a in firsts), share * whole.effort)


def _fine_pass(problem: Problem, length: int, rough: _Pass, best: list[Winner]) -> _Pass:
    """As many queries around the winners' occurrences as the budget allows, their own first."""
    budget, depth = _budget(problem, length, _FINE_SHARE), most_occurrences(problem, length)

    def reach(step: int) -> int:
        return SIDE // 2 * math.ceil(2 * rough.step / (step * SIDE))

    def around(start: int, step: int) -> range:
        centre, count = start // step, _windows(problem, length, step)
        return range(max(centre - reach(step), 0), min(centre + reach(step), count))

    def cost(step: int) -> float:
        """Of one more place."""
        queries = (range(2 * reach(step)),)
        return _effort(problem, length, step, queries) - _effort(problem, length, step, ())

    # About every other k has a winner at a place of its own.
    affordable = (s for s in _steps(length) if s < rough.step and cost(s) * depth / 2 <= budget)
    step = next(affordable, rough.step)
    starts = (
        winner.found.starts[rank] * rough.step
        for rank in range(depth)
        for winner in reversed(best)
        if rank < len(winner.found.starts)
    )
    asked = np.zeros(_windows(problem, length, step), np.bool_)
    place, spent = cost(step), 0.0
    query = _exact_effort(_averaged(problem, step), length // step) / len(asked)
    for start in starts:
        if spent > budget:
            break
        queries = around(start, step)
        known = asked[queries.start : queries.stop]
        spent += query * np.count_nonzero(~known) if known.any() else place
        known[:] = True
    edges = np.flatnonzero(np.diff(asked, prepend=False, append=False)).tolist()
    return _Pass(step, tuple(map(range, edges[::2], edges[1::2])), spent)
