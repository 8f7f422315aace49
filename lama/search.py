"""`find`: the one entry to every method."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import cache
from threading import Event
from typing import Any

import numpy as np

from lama import scales
from lama import settings as check
from lama.engine.neighbours import pace, plan, screen
from lama.engine.paper import leitmotifs
from lama.engine.paper import search as paper
from lama.engine.problem import Found, Problem
from lama.engine.rigid import search as rigid
from lama.engine.run.context import Context
from lama.engine.series import FrameSpan
from lama.progress import Progress, ProgressCallback
from lama.recording import Recording
from lama.request import Request
from lama.results import Estimate, Result
from lama.together import Together

METHODS = ("auto", "paper", "mstamp", "mstamp-mdl", "emd", "kmotifs-f", "kmotifs-all", "per-pair")
# A competitor's time per cell of the matrix, in cells swept. Those not listed take about three.
_COMPETITOR_COST = {"mstamp": 200, "mstamp-mdl": 200, "emd": 1, "per-pair": 10}
# A search for rigid motifs with more cells than this does not keep the scales waiting.
_LONG_CELLS = 5e10


def find(
    data: Any,
    *,
    length: check.Lengths | None = None,
    k: int | None = None,
    k_max: int | None = None,
    f: check.Counts | None = None,
    top: int | None = None,
    exclusion: float | None = None,
    distance: str = "zed",
    channels: check.Channels | None = None,
    require: check.Channels | None = None,
    pose: str | None = None,
    method: str = "auto",
    exact: bool = False,
    within: FrameSpan | None = None,
    avoid: Iterable[FrameSpan] = (),
    executor: Any = None,
    scheduler: str | None = None,
    progress: ProgressCallback | None = None,
    cancel: Event | None = None,
    on_update: Callable[[Result], None] | None = None,
) -> Result:
    """Find what repeats. Whatever is not given is chosen from the data.

    Parameters
    ----------
    data
        A Recording, a DataFrame, or an array of shape (channels, frames). NaN marks gaps.
        A list of Recordings is searched as one, and each occurrence names its recording.
    length
        Frames (`120`), a time (`"2.5s"`), or a range (`(100, 200)`, `"4s:8s"`, `"100:200:10"`).
    k, k_max
        The number of occurrences, or the most that a motif may have.
    f
        Channels per motif, or a range (`(2, 5)`, `"2:5"`).
    top
        The most motifs to return.
    exclusion
        Two starts of one motif are at least this share of its length apart.
    distance
        `"zed"` (z-normalised Euclidean), `"ed"`, `"cosine"` or `"cid"`.
    channels, require
        The channels to search, and those that every motif must use: names, patterns such as
        `"r*"`, or row numbers.
    pose
        `"root"` or `"world"`: read a motion recording again with this pose.
    method
        `"auto"`, `"paper"`, or one of the paper's competitors: `"mstamp"`, `"mstamp-mdl"`,
        `"emd"`, `"kmotifs-f"`, `"kmotifs-all"`, `"per-pair"`.
    exact
        Never search a reduced version, however long it takes. See `estimate`.
    within, avoid
        Frames `(first, stop)` to search in, and a list of such spans to leave out.
    executor, scheduler
        Run on this `concurrent.futures` executor or Dask client, or on the Dask cluster at this
        address, instead of on threads.
    progress, on_update
        Called with a `Progress`, and with the `Result` so far.
    cancel
        Setting this event makes the call raise `Cancelled`.

    Examples
    --------
    >>> values = np.random.default_rng(0).normal(size=(3, 2000))
    >>> for start in (100, 700, 1500):
    ...     values[:2, start : start + 50] = values[:2, 100:150]
    >>> motif = find(values, length=50, k=3, f=2).motifs[0]
    >>> motif.starts, motif.channels
    ((100, 700, 1500), (0, 1))
    """
    return search(
        data,
        length=length,
        k=k,
        k_max=k_max,
        f=f,
        top=top,
        exclusion=exclusion,
        distance=distance,
        channels=channels,
        require=require,
        pose=pose,
        method=method,
        exact=exact,
        within=within,
        avoid=avoid,
        executor=executor,
        scheduler=scheduler,
        progress=progress,
        cancel=cancel,
        on_update=on_update,
    )


def search(
    data: Any,
    *,
    with_scales: bool = True,
    pose: str | None = None,
    method: str = "auto",
    executor: Any = None,
    scheduler: str | None = None,
    progress: ProgressCallback | None = None,
    cancel: Event | None = None,
    on_update: Callable[[Result], None] | None = None,
    **asked: Any,
) -> Result:
    """`find`, which callers that need only the motifs can spare the search for scales."""
    check.choice("method", method, METHODS)
    request = Request.of(_posed(data, pose), **asked)
    problem, context = request.problem, Context.of(executor, scheduler, progress, cancel)
    context.report(0)
    if method == "auto" and screen.is_wide(problem):
        request = request.only(screen.promising_channels(problem, context.part(0, 0.5)))
        problem, context = request.problem, context.part(0.5, 1)
    settings = {"method": method, **request.settings, **({"pose": pose} if pose else {})}
    approximate = _is_approximate(problem, method)
    result = Result((), approximate=approximate, settings=settings, lengths=problem.lengths)
    free = with_scales and method == "auto" and scales.has_scales(problem)
    stages = _with_scales(request, context) if free else _motifs_only(request, method, context)
    for stage in stages:
        result = replace(result, motifs=stage.motifs, scales=stage.scales, notes=stage.notes)
        if on_update is not None:
            on_update(result)
    if result.motifs and not result.scales:
        result = replace(result, scales=(scales.scale_of(request, result.motifs),))
    context.report(1, "Done")
    return replace(result, notes=(*_notes(request, result), *result.notes))


def _motifs_only(request: Request, method: str, context: Context) -> Iterator[Result]:
    motif = cache(request.motif)
    for sets in _search(request.problem, method, context):
        yield Result(tuple(map(motif, sets)))


def _with_scales(request: Request, context: Context) -> Iterator[Result]:
    """The rigid motifs as they come, and then the scales.

    A long search proposes scales right after its first motif, and ranks them again at its end.
    """
    pool, motif = rigid.empty_pool(request.problem), cache(request.motif)
    own, rest = rigid.cells(request.problem), scales.cells(request)
    share, fraction = 0.95 * rest / (own + rest), 0.0
    result, search, sets = Result(()), None, []

    def report(progress: Progress) -> None:
        nonlocal fraction
        fraction = progress.fraction * (0.95 - share) + (share if search else 0)
        context.report(fraction, progress.message)

    def proposed() -> scales.ScaleSearch:
        return scales.ScaleSearch(request, pool.seeds, context.part(fraction, fraction + share))

    for sets in rigid.search(pool, replace(context, progress=report)):
        yield (result := replace(result, motifs=tuple(map(motif, sets))))
        if not search and own > _LONG_CELLS:
            search = proposed()
            early = search.scales(sets, context.part(fraction + share, fraction + share))
            yield (result := replace(result, scales=early))
    search = search or proposed()
    yield Result(result.motifs, search.notes, scales=search.scales(sets, context.part(0.95, 1)))


def estimate(
    data: Any, *, method: str = "auto", pose: str | None = None, **settings: Any
) -> Estimate:
    """Roughly how long `find` would take on this machine's cores, with these arguments."""
    check.choice("method", method, METHODS)
    for name in ("executor", "scheduler", "progress", "cancel", "on_update"):
        settings.pop(name, None)
    request = Request.of(data, **settings)
    problem = request.problem
    rest = scales.cells(request) if method == "auto" and scales.has_scales(problem) else 0
    asked, exact = (_cells(p, method) + rest for p in (problem, replace(problem, exact=True)))
    each = pace.seconds_per_cell(exact)
    return Estimate(asked * each, exact * each, _is_approximate(problem, method))


def _posed(data: Any, pose: str | None) -> Any:
    if pose is None:
        return data
    check.choice("pose", pose, ("root", "world"))
    if together := Together.of(data):
        return [_posed(each, pose) for each in together.recordings]
    if not (isinstance(data, Recording) and data.motion and data.path):
        return data
    from lama.readers import load

    return load(data.path, **{**data.options, "pose": pose})


def _is_approximate(problem: Problem, method: str) -> bool:
    if method == "auto":
        return rigid.is_approximate(problem)
    return method == "paper" and plan.is_long(problem)


def _cells(problem: Problem, method: str) -> float:
    if method == "auto":
        return rigid.cells(problem)
    if method == "paper":
        cells = sum(leitmotifs.cells(problem, n) for n in problem.lengths)
    else:
        cells = _COMPETITOR_COST.get(method, 3) * plan.exact_cells(problem, problem.lengths[0])
    return cells * (problem.top or 1)


def _search(problem: Problem, method: str, context: Context) -> Iterator[list[Found]]:
    """Ever better lists of motifs; the last is the answer."""
    if not problem.series.live.any():
        return
    if method == "auto":
        yield from rigid.search(rigid.empty_pool(problem), context)
        return
    sets: list[Found] = []
    top = problem.top or 1
    for i in range(top):
        part = context.part(i / top, (i + 1) / top)
        found = (
            paper.best(problem, part) if method == "paper" else _competitor(problem, method, part)
        )
        if found is None:
            return
        sets = [*sets, found]
        yield sets
        problem = replace(problem, series=problem.series.without(found.spans))


def _competitor(problem: Problem, method: str, context: Context) -> Found | None:
    """The competitors cannot choose length, k or f, so they are given those of our first motif."""
    from lama import baselines

    if len(problem.lengths) > 1 or problem.k is None or len(problem.fs) != 1:
        *_, ours = [], *_search(replace(problem, top=1), "auto", context.part(0, 0.2))
        if not ours:
            return None
        length, k, f = ours[0].length, len(ours[0].starts), len(ours[0].channels)
        problem = replace(problem, lengths=(length,), length_limits=None, k=k, fs=(f,))
        context = context.part(0.2, 1)
    return baselines.run(method, problem, context)


def _notes(request: Request, result: Result) -> Iterator[str]:
    problem = request.problem
    motifs = [*result.motifs, *(motif for scale in result.scales for motif in scale.motifs)]
    if not motifs:
        yield _why_none(problem)
    elif not any(motif.convincing for motif in motifs):
        yield "Nothing repeats convincingly: chance alone gives matches as good as these."
    if any(motif.k == rigid.MOST_OCCURRENCES for motif in motifs) and not (
        problem.k or problem.k_max
    ):
        yield f"Only a motif's best {rigid.MOST_OCCURRENCES:,} occurrences are listed; raise k_max."
    gaps = np.isnan(problem.series.source).sum(axis=1)
    if gaps.any():
        yield (
            f"Missing values: {gaps.sum():,} in {np.count_nonzero(gaps)} of the searched channels. "
            "Windows that touch a gap are left out in that channel."
        )
    if request.together:
        yield from request.together.notes
    if request.spared:
        yield (
            f"Of {len(request.rows) + request.spared:,} channels, the {len(request.rows):,} with "
            "the closest repeats were searched. An exact search takes them all."
        )
    if result.approximate:
        yield (
            "The search was approximate: a reduced version of this long recording was searched "
            "first. Starts, channels and extents are at full resolution."
        )


def _why_none(problem: Problem) -> str:
    series, length, k = problem.series, problem.lengths[0], problem.k or 2
    live = int(series.live.sum())
    most = (series.frames - length) // problem.gap(length) + 1
    if live == 0 or not series.live[list(problem.required)].all():
        return "No motif: the searched or required channels are constant or empty."
    if problem.fs and problem.fs[0] > live:
        return f"No motif: f = {problem.fs[0]} is unavailable, as only {live} channels vary."
    if k > most:
        return (
            f"No motif: k = {k} is unavailable, as {series.frames} frames are too short for more "
            f"than {most} of length {length}. Lower k, the length or the exclusion."
        )
    return (
        f"No motif: k = {k} is unavailable, as too few windows are clear of each other and of "
        "gaps, flat stretches and left-out places. Lower k, f or the length."
    )
