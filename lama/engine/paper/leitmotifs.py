"""LAMA at one length: exact, or from a few promising queries when the recording is long."""

from collections.abc import Iterable
from dataclasses import replace
from functools import partial

import numpy as np

from lama.engine.kernels.distances import COSINE
from lama.engine.kernels.least_extent import least_extent
from lama.engine.neighbours.plan import exact_cells, is_long, reduced_plan
from lama.engine.neighbours.table import Queries, Table, neighbour_table, split
from lama.engine.problem import Found, Problem
from lama.engine.run.context import Context

Size = tuple[int, int]  # k and f

# A larger table is built and scanned in slabs of queries.
SLAB_BYTES = 192 * 2**20
# Extents that differ by less than this, per frame of a normalised channel, tie.
_TIE = 1e-11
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
        size: replace(found, starts=tuple(sorted(found.starts)))
        for size, found in _best_sets(problem, length, sizes, queries, context).items()
    }


def cells(problem: Problem, length: int) -> float:
    """The cost of `leitmotifs`."""
    if not is_long(problem):
        return exact_cells(problem, length)
    plan = reduced_plan(problem, length)
    rows = _PLACES * (2 * _reach(plan.step, plan.queries) + length / 4)
    return plan.cells + rows * problem.series.frames * problem.series.channels


def _best_sets(
    problem: Problem, length: int, sizes: list[Size], queries: Queries, context: Context
) -> dict[Size, Found]:
    """The best set of each size among these queries, with the query as its first start."""
    series, matching = problem.series, problem.matching(length)
    most = (series.frames - length) // matching.gap + 1
    sizes = [(k, f) for k, f in sizes if k <= most and f <= series.live.sum()]
    if not sizes or not queries:
        return {}
    depth = min(problem.ks[-1], most)
    units = series.units(problem.metric)
    required = np.isin(np.arange(series.channels), problem.required)
    resolution = _TIE * length * units[series.live].min()
    if problem.metric == COSINE:
        resolution /= length * (1 + np.abs(series.levels[series.live]).max() ** 2)
    bounds = dict.fromkeys(sizes, np.inf)
    best: dict[Size, Found] = {}

    def scan(table: Table, size: Size) -> None:
        settings = (problem.metric, length, size[0], size[1], resolution, bounds[size])
        bounds[size], members, channels = least_extent(
            series.values, series.levels, units, required, table.starts, table.distances, *settings
        )
        if members[0] >= 0:
            best[size] = Found(length, tuple(members.tolist()), tuple(sorted(channels.tolist())))

    slabs = list(
        split(queries, max(SLAB_BYTES // (8 * depth * series.channels), 1) * queries[0].step)
    )
    for number, slab in enumerate(slabs):
        part = context.part(number / len(slabs), (number + 1) / len(slabs))
        table = neighbour_table(series, matching, depth, part.part(0, 0.9), slab)
        part.part(0.9, 1).map(partial(scan, table), reversed(sizes))
    return best


def _promising(problem: Problem, length: int, sizes: list[Size], context: Context) -> Queries:
    """Queries around the best sets of a reduced series.

    Small sets are tried too: averaging blurs occurrences that are out of step with each other, and
    one true pair is enough to lead the exact queries to the rest.
    """
    plan = reduced_plan(problem, length)
    coarse = replace(problem, series=problem.series.reduced(plan.step))
    smaller = {(max(k // part, 2), f) for k, f in sizes for part in (2, 4, k)}
    tried = [*sizes, *sorted(smaller - set(sizes))]
    sets = _best_sets(coarse, plan.length, tried, plan.queries, context)
    reach, count = _reach(plan.step, plan.queries), problem.series.frames - length + 1
    ranked = sorted(
        (rank, tried.index(size), start * plan.step)
        for size, found in sets.items()
        for rank, start in enumerate(found.starts)
    )
    places: list[int] = []
    for *_, start in ranked:
        if len(places) < _PLACES and all(abs(start - other) > 2 * reach for other in places):
            places.append(start)
    return tuple(range(max(p - reach, 0), min(p + reach, count)) for p in sorted(places))


def _reach(step: int, queries: Queries) -> int:
    """How far the best exact query may lie from the best reduced one."""
    return min(step * queries[0].step, 32)
