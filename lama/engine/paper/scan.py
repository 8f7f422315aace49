"""LAMA's set of each size among some queries: build their table, and scan it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from lama.engine.kernels.distances import COSINE
from lama.engine.kernels.least_extent import least_extent
from lama.engine.neighbours.table import CACHE_BYTES, Queries, Table, neighbour_table, split
from lama.engine.problem import Found, Problem
from lama.engine.run.context import Context
from lama.engine.run.workers import cores

Size = tuple[int, int]  # k and f

# A larger table is built and scanned in slabs of queries.
SLAB_BYTES = 192 * 2**20
# Extents that differ by less than this, per frame of a normalised channel, tie.
_TIE = 1e-11
# Scans of fewer queries times channels than this take less time than handing each to a thread.
_SMALL_SCAN = 2**17


@dataclass(frozen=True)
class Winner:
    """The best set, with its query as the first start, and its extent up to a tie."""

    found: Found
    extent: float


def most_occurrences(problem: Problem, length: int) -> int:
    """The largest k that is asked for and that fits into the series."""
    return min(problem.ks[-1], (problem.series.frames - length) // problem.gap(length) + 1)


def winners(
    problem: Problem,
    length: int,
    sizes: Sequence[Size],
    queries: Queries,
    context: Context,
) -> dict[Size, Winner]:
    """The winner of each size that is possible."""
    series, most = problem.series, most_occurrences(problem, length)
    sizes = [(k, f) for k, f in sizes if k <= most and f <= series.live.sum()]
    if not sizes or not queries:
        return {}
    units = series.units(problem.metric)
    is_optional = ~np.isin(np.arange(series.channels), problem.required)
    order = np.argsort(is_optional, kind="stable").astype(np.uint64)
    resolution = _TIE * length * units[series.live].min()
    if problem.metric == COSINE:
        resolution /= length * (1 + np.abs(series.levels[series.live]).max() ** 2)
    bounds = dict.fromkeys(sizes, np.inf)
    best: dict[Size, Found] = {}

    def scan(table: Table, some: Sequence[Size]) -> None:
        for size in some:
            members, channels = np.full(size[0], -1), np.full(size[1], -1)
            bounds[size] = least_extent(
                *(series.values, series.levels, units, table.starts, table.distances),
                *(problem.metric, length, len(problem.required), resolution, bounds[size]),
                *(order.copy(), np.empty(series.channels), members, channels),
            )
            if members[0] >= 0:
                best[size] = Found(
                    length, tuple(members.tolist()), tuple(sorted(channels.tolist()))
                )

    rows = max(SLAB_BYTES // (8 * most * series.channels), 1)
    slabs = list(split(queries, rows * queries[0].step))
    # Slabs that do not all fit into the cache would only push each other out.
    matching, keep = problem.matching(length), len(slabs) * SLAB_BYTES <= CACHE_BYTES
    for number, slab in enumerate(slabs):
        part = context.part(number / len(slabs), (number + 1) / len(slabs))
        table = neighbour_table(
            series, matching, most, part.part(0, 0.9), slab, enough=max(sizes)[0], keep=keep
        )
        tasks = cores() if len(table.queries) * series.channels < _SMALL_SCAN else len(sizes)
        shares = [sizes[::-1][first::tasks] for first in range(min(tasks, len(sizes)))]
        part.part(0.9, 1).map(partial(scan, table), shares)
        del table
    return {size: Winner(best[size], bounds[size] * resolution) for size in sizes if size in best}
