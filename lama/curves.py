"""The paper's curves: extent over k (EF), its area over length (AU-EF), and extent over f.

Each function also takes these arguments of `find`: exclusion, distance, channels, require, exact,
within, avoid, executor, scheduler, progress and cancel.
"""

from collections.abc import Callable
from typing import Any

from lama import settings as check
from lama.engine.neighbours.plan import is_long
from lama.engine.paper import elbows, sketch
from lama.engine.paper import search as paper
from lama.engine.run.context import Context
from lama.errors import ParameterError
from lama.request import Request
from lama.results import ChannelCurve, ExtentCurve, LengthCurve, Motif


def extent_curve(
    data: Any, *, length: int | str, f: int | None = None, k_max: int | None = None, **common: Any
) -> ExtentCurve:
    """LAMA's motif for every k from 2 to `k_max` (24), at one length and f (√channels).

    >>> import numpy as np
    >>> values = np.random.default_rng(0).normal(size=(1, 1000))
    >>> values[0, 400:440] = values[0, 700:740] = values[0, 100:140]
    >>> extent_curve(values, length=40, k_max=6).elbows
    (3,)
    """
    request, context = _prepare(data, length=length, f=f, k_max=k_max, **common)
    problem, frames = request.problem, _one_length(request)
    curve = paper.extent_function(problem, frames, problem.usual_f, context)
    return ExtentCurve(
        length=frames,
        f=problem.usual_f,
        ks=tuple(problem.ks),
        extents=curve.extents,
        motifs=_motifs(request, curve),
        elbows=elbows.elbows(curve.extents),
        area=elbows.area(curve.extents),
        approximate=is_long(problem),
    )


def length_curve(
    data: Any,
    *,
    length: check.Lengths | None = None,
    f: int | None = None,
    k_max: int | None = None,
    on_update: Callable[[LengthCurve], None] | None = None,
    **common: Any,
) -> LengthCurve:
    """AU-EF over a range of lengths. `on_update` is called with the curve so far.

    Unless `exact` is set or the recording is tiny, the areas come from averaged frames and some of
    the queries, and the curve is `approximate`. `extent_curve` gives LAMA's motifs at a length.
    """
    request, context = _prepare(data, length=length, f=f, k_max=k_max, **common)
    problem = request.problem
    areas: list[float] = []
    approximate, f = sketch.is_worth_it(problem), problem.usual_f
    exact = (curve.extents for curve in paper.extent_functions(problem, f, context))
    for extents in sketch.extent_functions(problem, f, context) if approximate else exact:
        areas.append(elbows.area(extents))
        lengths = problem.lengths[: len(areas)]
        minima = tuple(lengths[i] for i in elbows.minima(areas))
        result = LengthCurve(lengths, tuple(areas), minima, approximate)
        if on_update is not None:
            on_update(result)
    return result


def channel_curve(
    data: Any, *, length: int | str, k: int, f: check.Counts | None = None, **common: Any
) -> ChannelCurve:
    """LAMA's motif for every f in a range (all), at one length and k."""
    request, context = _prepare(data, length=length, k=k, f=f, **common)
    problem, frames = request.problem, _one_length(request)
    fs = problem.fs or tuple(range(max(len(problem.required), 1), problem.series.channels + 1))
    curve = paper.curve(problem, frames, [(int(k), each) for each in fs], context)
    return ChannelCurve(frames, k, fs, curve.extents, _motifs(request, curve), is_long(problem))


def _prepare(data: Any, **settings: Any) -> tuple[Request, Context]:
    where = [settings.pop(name, None) for name in ("executor", "scheduler", "progress", "cancel")]
    return Request.of(data, **settings), Context.of(*where)


def _one_length(request: Request) -> int:
    if len(request.problem.lengths) > 1:
        raise ParameterError("This curve is for one length; give one, or use length_curve.")
    return request.problem.lengths[0]


def _motifs(request: Request, curve: paper.Curve) -> tuple[Motif | None, ...]:
    return tuple(request.motif(found) if found else None for found in curve.sets)
