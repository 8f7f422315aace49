"""Propose: many lists of spans, from events, from warped repeats and from LAMA's rigid motifs."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from lama.engine.auto import constants
from lama.engine.auto.aspect import Aspect, Source
from lama.engine.auto.channels import related
from lama.engine.auto.events import events
from lama.engine.auto.joins import joined
from lama.engine.auto.kinds import Comparison, given_kinds, kinds
from lama.engine.auto.measure import Proposal
from lama.engine.auto.own_bounds import with_own_bounds
from lama.engine.auto.repeats import ladder, repeats
from lama.engine.kernels.shapes import Ints
from lama.engine.problem import Found
from lama.engine.rigid.seeds import Seeds
from lama.engine.run.context import Context


def proposals(
    sources: Sequence[Source], seeds: Sequence[Seeds], context: Context
) -> list[Proposal]:
    """Those of events and warped repeats. `seeds` are LAMA's, of the first source."""
    tasks: list[Callable[[], list[Proposal]]] = []
    cuttings: list[tuple[Aspect, Ints]] = []
    for source in sources:
        series, quiet = source.problem.series, context.part(0, 0)
        sound = source.spectrum is not None
        groups = [np.flatnonzero(series.live)] if sound else related(series, quiet)
        for rows in context.checked(groups):
            aspect = Aspect(source, rows)
            if source.repeats:
                lengths = ladder(aspect.frames, *source.limits)
                tasks += [partial(_of_repeats, aspect, length, seeds) for length in lengths]
            cuttings += [(aspect, spans) for spans in events(aspect, quiet)]
    tasks += [partial(_grouped, *each, events=True) for each in cuttings if _fits(*each)]
    found = context.map(lambda task: task(), tasks)
    fitting = (
        replace(each, kinds=[it for it in each.kinds if _fits(it.comparison.aspect, it.spans)])
        for some in found
        for each in some
    )
    return [each for each in fitting if each.kinds]


def rigid_proposals(source: Source, rigid: Sequence[Found], context: Context) -> list[Proposal]:
    """LAMA's motifs, each list of them compared in its own channels."""
    lists = []
    for motifs in context.checked(_by_length(rigid)):
        aspect = Aspect(source, np.unique(np.concatenate([each.channels for each in motifs])))
        cut = [with_own_bounds(aspect, each) for each in context.checked(motifs)]
        lists.append(Proposal(given_kinds(aspect, [np.array(each.spans) for each in cut], cut)))
    return [each for each in lists if each.kinds]


def _of_repeats(aspect: Aspect, length: float, seeds: Sequence[Seeds]) -> list[Proposal]:
    found, lists = repeats(aspect, length, seeds), []
    if found.tight:
        lists.append(Proposal(given_kinds(aspect, found.tight[: constants.MOST_KINDS])))
    if found.loose:
        lists += _grouped(aspect, np.vstack(found.loose), events=False)
    for each in lists.copy():
        parts = [kind.spans for kind in each.kinds if kind.comparison.weight == 1]
        if parts and len(wholes := joined(parts)) < len(parts):
            lists.append(Proposal(given_kinds(aspect, wholes)))
    return lists


def _by_length(rigid: Sequence[Found]) -> list[tuple[Found, ...]]:
    """For each motif, those of a similar length. Best guesses count only if there are no others."""
    motifs = [each for each in rigid if each.convincing] or rigid
    similar = (
        tuple(other for other in motifs if 1 / 4 < other.length / each.length < 4)
        for each in motifs
    )
    return list(dict.fromkeys(some[: constants.MOST_KINDS] for some in similar))


def _grouped(aspect: Aspect, spans: Ints, events: bool) -> list[Proposal]:
    return [Proposal(kinds(Comparison(aspect, spans)), events)]


def _fits(aspect: Aspect, spans: Ints) -> bool:
    shortest, longest = aspect.source.limits
    return bool(shortest <= np.median(np.diff(spans)) <= longest)
