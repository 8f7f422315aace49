"""The scales at which a recording repeats: the best of all proposed lists, as motifs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from lama.engine.auto import constants
from lama.engine.auto.aspect import Source
from lama.engine.auto.kinds import Kind
from lama.engine.auto.measure import Proposal
from lama.engine.auto.motifs import motifs
from lama.engine.auto.rank import Field
from lama.engine.problem import Found
from lama.engine.run.context import Context


@dataclass(frozen=True, eq=False)
class FoundScale:
    """Motifs of one size, in the frames and channels of a source."""

    source: Source
    motifs: list[Found]


def scales(lists: Sequence[Proposal], context: Context) -> list[FoundScale]:
    """The likeliest first."""
    if not lists:
        return []
    return chosen_scales(lists, Field.of(lists, context), constants.WEIGHTS, context)


def chosen_scales(
    lists: Sequence[Proposal], field: Field, weights: Mapping[str, float], context: Context
) -> list[FoundScale]:
    """The best of these lists under some weights, as motifs. Mere guesses come last."""
    found: list[FoundScale] = []
    kinds = [kind for each in lists for kind in each.kinds]
    unrest = field.measures["cuts_in_activity"]
    steady = np.array([kind.rigid_likeness > constants.STEADY for kind in kinds])
    precise = steady | ((unrest > 0) & (unrest < constants.AT_REST))
    for chosen in field.ranked(weights, _beat(kinds, field)):
        context.report(len(found) / constants.MOST_SCALES)
        agreement = field.agreement[chosen] * steady
        has_twin = (agreement.max(axis=1) >= constants.TWIN) & ~precise[chosen]
        twins = np.where(has_twin, agreement.argmax(axis=1), chosen)
        some = motifs([kinds[i] for i in chosen], [kinds[i] for i in twins])
        if some and not any(set(some) <= set(each.motifs) for each in found):
            found.append(FoundScale(kinds[chosen[0]].comparison.aspect.source, some))
        if len(found) == constants.MOST_SCALES:
            break
    return sorted(found, key=lambda each: not each.motifs[0].convincing)


def _beat(kinds: Sequence[Kind], field: Field) -> int | None:
    """The convincing rigid cycle that fills most of the recording, if there is one."""
    cycles = field.measures["cycle"] * [kind.rigid_likeness > 0 for kind in kinds]
    return int(np.argmax(cycles)) if cycles.max() > constants.BEAT else None
