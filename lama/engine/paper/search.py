"""The paper's method: the length of lowest AU-EF, and there the k of the last elbow."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from lama.engine.paper import elbows
from lama.engine.paper.leitmotifs import leitmotifs
from lama.engine.paper.scan import Size
from lama.engine.problem import Found, Problem
from lama.engine.run.context import Context


@dataclass(frozen=True)
class Curve:
    """Sets and their extents along k or along f. None and infinity mark what is impossible."""

    sets: tuple[Found | None, ...]
    extents: tuple[float, ...]


def curve(problem: Problem, length: int, sizes: list[Size], context: Context) -> Curve:
    best = leitmotifs(problem, length, sizes, context)
    sets = tuple(best.get(size) for size in sizes)
    return Curve(sets, tuple(problem.extent(found) if found else np.inf for found in sets))


def extent_function(problem: Problem, length: int, f: int, context: Context) -> Curve:
    return curve(problem, length, [(k, f) for k in problem.ks], context)


def extent_functions(problem: Problem, f: int, context: Context) -> Iterator[Curve]:
    """The EF of each of the problem's lengths."""
    count = len(problem.lengths)
    for i, length in enumerate(problem.lengths):
        message = f"Length {i + 1} of {count}" if count > 1 else None
        yield extent_function(problem, length, f, context.part(i / count, (i + 1) / count, message))


def best(problem: Problem, context: Context) -> Found | None:
    """One motif. Of a range of f, the last elbow of the extent over f is taken."""
    f, length, k = problem.usual_f, problem.lengths[0], problem.k
    if k is None or len(problem.lengths) > 1:
        curves = [
            c
            for c in extent_functions(problem, f, context)
            if (c.sets[k - 2] if k else any(c.sets))
        ]
        if not curves:
            return None
        areas = np.nan_to_num([elbows.area(c.extents) for c in curves], nan=np.inf)
        chosen = curves[int(np.argmin(areas))]
        possible = [found for found in chosen.sets if found]
        length = possible[0].length
        k = k or max(elbows.elbows(chosen.extents), default=len(possible[-1].starts))
        if len(problem.fs) < 2:
            return chosen.sets[k - 2]
        context = context.part(1, 1)
    fs = problem.fs or (f,)
    sweep = curve(problem, length, [(k, each) for each in fs], context)
    # The elbow rule counts positions from 2, and the first step here spans fs[0] channels.
    steps = [extent - sweep.extents[0] * (1 - 1 / fs[0]) for extent in sweep.extents]
    bends = elbows.elbows(steps) if sweep.sets[0] else ()
    return sweep.sets[bends[-1] - 2 if bends else fs.index(f)] or sweep.sets[0]
