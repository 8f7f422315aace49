"""What tells a list of units that people would label from any other list of repeats."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from lama.engine.auto.kinds import Comparison, Kind, clearness
from lama.engine.kernels.shapes import Ints
from lama.engine.problem import Found


@dataclass(frozen=True, eq=False)
class Proposal:
    """Spans in their kinds. `rigid` are the motifs that they are, if LAMA's search gave them."""

    comparison: Comparison
    kinds: list[Kind]
    events: bool = False
    rigid: tuple[Found, ...] = ()

    @property
    def spans(self) -> Ints:
        """Those of the sample that have a kind, kind after kind."""
        members = np.concatenate([kind.members for kind in self.kinds])
        return self.comparison.spans[self.comparison.sample[members]]

    @property
    def weight(self) -> float:
        """How many spans each one of the sample stands for."""
        return len(self.comparison.spans) / len(self.comparison.sample)


def measures(proposal: Proposal) -> dict[str, float]:
    return {}
