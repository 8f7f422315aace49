"""LAMA at one length: exact, or from a few promising queries when the recording is long."""

from collections.abc import Iterable
from dataclasses import replace

from lama.engine.neighbours.plan import Plan, is_long, reduced_plan
from lama.engine.neighbours.table import Queries
from lama.engine.paper.scan import Size, most_occurrences, winners
from lama.engine.problem import Found, Problem
from lama.engine.run.context import Context

# A reduced search is followed by exact queries around this many places.
_PLACES = 24


def leitmotifs(
    problem: Problem, length: int, sizes: Iterable[Size], context: Context
) -> dict[Size, Found]:
    """LAMA's set for each size that is possible."""
    sizes = list(sizes)
    queries: Queries = (range(problem.series.frames - length + 1),)
    if is_long(problem):
        queries = _promising(problem, length, sizes, context.part(0, 0.8))
        context = context.part(0.8, 1)
    return {
        size: replace(winner.found, starts=tuple(sorted(winner.found.starts)))
        for size, winner in winners(problem, length, sizes, queries, context).items()
    }


def cells(problem: Problem, length: int) -> float:
    """The cost of `leitmotifs`."""
    plans = [Plan(1, length, (range(problem.series.frames - length + 1),))]
    if is_long(problem):
        plan = reduced_plan(problem, length)
        plans = [plan, Plan(1, length, (range(2 * _reach(plan.step, plan.queries)),) * _PLACES)]
    return sum(each.cells(problem, most_occurrences(problem, length)) for each in plans)


def _promising(problem: Problem, length: int, sizes: list[Size], context: Context) -> Queries:
    """Queries around the best sets of a reduced series.

    Small sets are tried too: averaging blurs occurrences that are out of step with each other, and
    one true pair is enough to lead the exact queries to the rest.
    """
    plan = reduced_plan(problem, length)
    coarse = replace(problem, series=problem.series.reduced(plan.step))
    smaller = {(max(k // part, 2), f) for k, f in sizes for part in (2, 4, k)}
    tried = [*sizes, *sorted(smaller - set(sizes))]
    sets = winners(coarse, plan.length, tried, plan.queries, context)
    reach, count = _reach(plan.step, plan.queries), problem.series.frames - length + 1
    ranked = sorted(
        (rank, tried.index(size), start * plan.step)
        for size, winner in sets.items()
        for rank, start in enumerate(winner.found.starts)
    )
    places: list[int] = []
    for *_, start in ranked:
        if len(places) < _PLACES and all(abs(start - other) > 2 * reach for other in places):
            places.append(start)
    return tuple(range(max(p - reach, 0), min(p + reach, count)) for p in sorted(places))


def _reach(step: int, queries: Queries) -> int:
    """How far the best exact query may lie from the best reduced one."""
    return min(step * queries[0].step, 32)
