"""The scales at which a recording repeats: the best of all proposed lists, as motifs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from lama.engine.auto import constants
from lama.engine.auto.aspect import Source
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
    return chosen_scales(lists, Field.of(lists), constants.WEIGHTS, context) if lists else []


def chosen_scales(
    lists: Sequence[Proposal], field: Field, weights: Mapping[str, float], context: Context
) -> list[FoundScale]:
    """The best of these lists under some weights, as motifs."""
    found: list[FoundScale] = []
    kinds = [kind for each in lists for kind in each.kinds]
    for chosen in field.ranked(weights):
        context.report(len(found) / constants.MOST_SCALES)
        if some := motifs([kinds[i] for i in chosen]):
            found.append(FoundScale(kinds[chosen[0]].comparison.aspect.source, some))
        if len(found) == constants.MOST_SCALES:
            break
    return found
