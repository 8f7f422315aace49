"""How much of the matrix a search can afford.

Budgets are in matrix cells, not seconds, so that a result does not depend on the machine.
"""

import math
from dataclasses import dataclass

from lama.engine.neighbours.table import Queries, effort
from lama.engine.problem import Problem

# A search with more cells than this is reduced: 5 to 15 s on two cores.
EXACT_CELLS = 5e10
# A reduced search averages frames until it has about this many cells,
_AIM_CELLS = 1.2e10
# and skips queries where even the shortest useful window leaves more than this many.
_MOST_CELLS = 1.2e11
_SHORTEST = 10
# Rows without neighbours to pick cost about half as much.
_STRIDE_SAVING = 0.55
_RUN = 512


@dataclass(frozen=True)
class Plan:
    """Search the means of `step` frames, with windows of `length` means, from `queries`."""

    step: int
    length: int
    queries: Queries

    def cells(self, problem: Problem, depth: int) -> float:
        """The cost of its table, in the time of cells swept."""
        count = problem.series.frames // self.step - self.length + 1
        return effort(self.queries, count, self.length, depth) * float(problem.series.live.sum())


def exact_cells(problem: Problem, length: int) -> float:
    return float(problem.series.live.sum()) * (problem.series.frames - length + 1) ** 2


def is_long(problem: Problem) -> bool:
    """Whether an exact table for every length is more than the user should wait for unasked."""
    return not problem.exact and sum(exact_cells(problem, n) for n in problem.lengths) > EXACT_CELLS


def reduced_plan(problem: Problem, length: int, least_step: int = 1) -> Plan:
    """The finest search of one length that fits its share of the budget."""
    share, cells = 1 / len(problem.lengths), exact_cells(problem, length) * _STRIDE_SAVING
    step = max(math.ceil(math.sqrt(cells / (_AIM_CELLS * share))), least_step)
    step = 1 if problem.exact else max(min(step, length // _SHORTEST), 1)
    short = length // step
    count = problem.series.frames // step - short + 1
    cells = float(problem.series.live.sum()) * count**2 * _STRIDE_SAVING
    stride = min(2 ** int(math.log2(max(short // 3, 1))), 8)
    kept = 1.0 if problem.exact else min(_MOST_CELLS * share / max(cells, 1.0), 1.0)
    if kept == 1.0:
        return Plan(step, short, (range(0, count, stride),))
    firsts = range(0, count, math.ceil(_RUN / kept))
    queries = tuple(range(first, min(first + _RUN, count), stride) for first in firsts)
    return Plan(step, short, queries)
