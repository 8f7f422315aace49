"""Distinct motifs of one length each, best first, with length, k and f from the data.

LAMA's neighbour tables give seeds at every length. Each seed is grown by searching for its mean,
and the best are fitted and ranked by gain. The winner claims all its repeats, and the next motif is
sought in what is left.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from lama.engine.evidence.explain import explain
from lama.engine.evidence.gain import Candidate, guides, weigh
from lama.engine.evidence.model import EvidenceModel, model_of
from lama.engine.kernels.shapes import Floats
from lama.engine.neighbours import plan
from lama.engine.paper import leitmotifs
from lama.engine.problem import Found, Problem
from lama.engine.rigid.bounds import sharpened
from lama.engine.rigid.choose import to_found
from lama.engine.rigid.grow import ENOUGH, grow
from lama.engine.rigid.pool import Pool
from lama.engine.rigid.seeds import DEPTH, seeds
from lama.engine.run.context import Context

MOST_OCCURRENCES = 1000
# Unless the user says otherwise: all convincing motifs up to the larger number, and the best
# guesses up to the smaller.
_FEWEST, _MOST = 3, 5
# Where k is free, occurrences overlap no more than a change of tempo explains.
_EXCLUSION = 0.85
# Seeds of long motifs come from means of several frames, at least this many per window.
_WINDOW = 32
# With length and k given, the sets that have this share of the best gain compete on extent. LAMA's
# own set stays unopposed if it is convincing and has half that.
CONTENDER = 0.5
_SEARCHES = 3
# This many scraps are set aside before the search gives up.
_SCRAPS = 3
# A first motif is shown after this share of the work, if the next length costs this much.
_EARLY, _SLOW_CELLS = 0.1, 5e8
# Scoring the seeds and growing them: in any search, and per frame and channel.
_CELLS, _CELLS_PER_VALUE = 6e9, 11_000


def empty_pool(problem: Problem) -> Pool:
    """For one `search`, which leaves its seeds in it."""
    model = model_of(problem).unclaimed()
    if problem.exclusion is None and problem.k is None:
        problem = replace(problem, exclusion=_EXCLUSION)
    return Pool(problem, model)


def search(pool: Pool, context: Context) -> Iterator[list[Found]]:
    """Ever better lists of motifs; the last is the answer."""
    problem = pool.problem
    plans = sorted(_plans(problem).items(), reverse=True)
    costs = np.array([each.cells(problem, DEPTH) for _, each in plans])
    ends = np.cumsum([0, *costs + 1])
    ends = 0.7 * ends / ends[-1]
    looks = _looks([each for _, each in plans], costs)
    for i, (length, each) in enumerate(plans):
        if i in looks:
            first = _next(pool, context.part(ends[i], ends[i]), complete=False)
            if first and (first[0].convincing or i == looks[-1]) and not _is_scrap(pool, first[1]):
                yield [first[1]]
        part = context.part(ends[i], ends[i + 1], f"Length {i + 1} of {len(plans)}")
        pool.seeds.append(seeds(problem, pool.model, length, each, part))

    motifs: list[Found] = []
    scraps: list[Found] = []
    top = problem.top or _MOST
    while len(motifs) < top and len(scraps) <= _SCRAPS:
        done = len(motifs)
        part = context.part(
            0.7 + 0.3 * done / top, 0.7 + 0.3 * (done + 1) / top, f"Motif {done + 1}"
        )
        best = _tightest(pool, part) if _is_fixed(problem) and not motifs else _next(pool, part)
        if best is None or not (problem.top or done < _FEWEST or best[0].convincing):
            break
        if _is_scrap(pool, best[1]):
            scraps.append(best[1])
        else:
            motifs = [*motifs, best[1]]
            yield motifs
        if len(motifs) < top:
            pool.claim(best[0])
    if not motifs:
        yield scraps[:1]


def cells(problem: Problem) -> float:
    """The cost of `search`, in the time of cells swept."""
    total = sum(each.cells(problem, DEPTH) for each in _plans(problem).values())
    if _is_fixed(problem):
        total += leitmotifs.cells(problem, problem.lengths[0])
    rest = _CELLS + _CELLS_PER_VALUE * problem.series.source.size
    return total + rest * min(len(problem.lengths) / 8, 1)


def is_approximate(problem: Problem) -> bool:
    """Whether the recording is so long that even one length is not searched exactly."""
    return plan.is_long(replace(problem, lengths=problem.lengths[:1]))


def _plans(problem: Problem) -> dict[int, plan.Plan]:
    return {n: plan.reduced_plan(problem, n, n // _WINDOW) for n in problem.lengths}


def _looks(plans: list[plan.Plan], costs: Floats) -> list[int]:
    """Before which of these lengths, longest first, to show the best motif so far.

    Long motifs are cheap to find, so the first look comes early. The second precedes the dearest
    lengths, which are not averaged.
    """
    slow = [i for i in range(1, len(plans)) if costs[i] > _SLOW_CELLS]
    early = [i for i in slow if costs[: i + 1].sum() > _EARLY * costs.sum()]
    return sorted({*early[:1], *[i for i in slow if plans[i].step == 1][:1]})


def _is_scrap(pool: Pool, found: Found) -> bool:
    """Where the user gave the length, a scrap is listed, as one that does not convince."""
    return pool.problem.length_limits is not None and explain(pool.problem, found).scrap


def _is_fixed(problem: Problem) -> bool:
    return problem.k is not None and len(problem.lengths) == 1


def _next(pool: Pool, context: Context, complete: bool = True) -> tuple[Candidate, Found] | None:
    problem, model = pool.problem, pool.model
    for best in pool.best(context):
        if complete and not problem.k:
            best = _in_full(problem, model, best)
        if chosen := to_found(problem, model, best, problem.k or problem.k_max or MOST_OCCURRENCES):
            return chosen[0], sharpened(problem, chosen[1])
    return None


def _in_full(problem: Problem, model: EvidenceModel, best: Candidate) -> Candidate:
    """All of a motif's occurrences, however many, with a minority that lie in earlier motifs."""
    known = (best.starts, best.length, best.evidence, problem.series.frames, best.pace)
    if len(best.starts) + len(best.echoes) > ENOUGH * 0.75:
        best = replace(grow(problem, model, *known) or best, convincing=best.convincing)
        if not model.has_claims:
            return best
    everywhere = grow(problem, model.unclaimed(), *known) if best.convincing else None
    if everywhere and len(best.starts) < len(everywhere.starts):
        free = model.free_share(everywhere.starts, best.length, *guides(everywhere.evidence))
        if np.mean(free > 0.5) >= 0.5:
            return replace(everywhere, convincing=True)
    return best


def _tightest(pool: Pool, context: Context) -> tuple[Candidate, Found] | None:
    """With length and k given: LAMA's criterion, the least extent, among the sets that say much."""
    problem, model = pool.problem, pool.model
    length, k = problem.lengths[0], problem.k or 2
    candidates = pool.grown(context.part(0, 0.1))
    exact = leitmotifs.leitmotifs(problem, length, [(k, problem.usual_f)], context.part(0.1, 1))
    own = [_settled(pool, found) for found in exact.values()]
    least = CONTENDER * max((c.gain for c in candidates if c.pays), default=0)
    kept = [c for c in own if c.convincing and c.gain >= least / 2]
    contenders = kept or [c for c in (*own, *candidates) if c.gain >= least]
    alike = replace(problem, fs=(problem.usual_f,))
    sets = filter(None, (to_found(alike, model, c, k) for c in contenders))
    best = min(sets, key=lambda pair: problem.extent(pair[1]), default=None)
    return to_found(problem, model, best[0], k) if best else None


def _settled(pool: Pool, found: Found) -> Candidate:
    """LAMA's set came from one window in one channel; search again from its mean, in all."""
    problem, model = pool.problem, pool.model
    best = weigh(problem, model, np.array(found.starts), found.length, len(found.starts))
    for _ in range(_SEARCHES):
        again = grow(problem, model, best.starts, found.length, best.evidence)
        if again is None or again.gain < 0.9 * best.gain:
            break
        best = again
    return best
