"""What tells a list of units that people would label from any other list of repeats."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from lama.engine.auto import constants
from lama.engine.auto.kinds import Comparison, Kind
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
    """Those that need no other list. Means are over the occurrences."""
    aspect, spans = proposal.comparison.aspect, proposal.spans
    lengths = np.diff(spans)[:, 0]
    sizes = [len(kind.members) for kind in proposal.kinds]
    ratios = np.log([kind.chance / kind.spread for kind in proposal.kinds])
    scatter = np.array(
        [proposal.comparison.scatter[kind.members].mean() for kind in proposal.kinds]
    )

    # Activity in 16 bins of each occurrence, and in 4 more to either side.
    around = aspect.activity_between(spans[:, :1] + np.outer(lengths, np.linspace(-0.25, 1.25, 25)))
    inside = around[:, 4:20]
    mean = inside.mean(axis=1)
    at_cuts = np.maximum(around[:, 2:5].min(axis=1), around[:, 19:22].min(axis=1))
    before, after = (np.maximum.accumulate(way, axis=1) for way in (inside, inside[:, ::-1]))
    dips = (np.minimum(before, after[:, ::-1]) - inside).max(axis=1)
    weighted = proposal.weight * lengths
    activity = np.minimum(
        (weighted[:, None] * mean).sum(axis=0) / (aspect.activity_sums[-1] + 1e-9), 1
    ).mean()
    time = min(weighted.sum() / aspect.frames, 1)
    values = {
        "explained": np.average(np.tanh(ratios), weights=sizes) * activity,
        "odd_length": _oddness(float(np.median(lengths)), aspect.source.rate),
        "pause_inside": np.mean(dips / (inside.max(axis=1) + 0.05)),
        "cut_in_activity": proposal.events
        * np.minimum((at_cuts + 0.03) / (mean + 0.03), 1.5).mean(),
        "activity_over_time": proposal.events * (activity - time),
        "rigid_contrast": bool(proposal.rigid)
        * np.average(np.tanh(ratios / (scatter + 0.02) / 6), weights=sizes),
    }
    return {name: float(value) for name, value in values.items()}


def _oddness(frames: float, rate: float | None) -> float:
    """The logarithm of the factor by which a length lies outside the usual ones."""
    if rate:
        return max(np.log(constants.USUAL_SECONDS * rate / frames), 0)
    fewest, most = constants.USUAL_FRAMES
    return max(np.log(fewest / frames), min(np.log(frames / most), 2), 0)
