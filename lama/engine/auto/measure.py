"""Rank: what tells a unit that people would label from any other set of repeats."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from lama.engine.auto.kinds import Kind, clearness
from lama.engine.kernels.shapes import Floats, Ints

_BINS = 16
_RUN = 6


@dataclass(frozen=True, eq=False)
class Proposal:
    """The kinds of one list of spans. `events` tells that it was cut by activity alone."""

    kinds: list[Kind]
    events: bool = False


def measures(proposal: Proposal) -> dict[str, Floats]:
    """A value for each kind. docs/method.md says what each measure means."""
    kinds, comparison = proposal.kinds, proposal.kinds[0].comparison
    aspect, spans = comparison.aspect, np.vstack([kind.spans for kind in kinds])
    lengths, sizes = np.diff(spans)[:, 0], np.array([len(kind.members) for kind in kinds])

    def by_kind(values: Floats | Ints) -> Floats:
        return np.add.reduceat(values, np.cumsum(sizes) - sizes) / sizes

    def edges(first: float, stop: float, bins: int) -> Floats:
        return spans[:, :1] + np.outer(lengths, np.linspace(first, stop, bins + 1))

    shapes = aspect.mean_between(edges(0, 1, 24))
    energy, steps = (
        np.einsum("spc,spc->s", each, each) / each.shape[1]
        for each in (shapes - shapes.mean(axis=1, keepdims=True), np.diff(shapes, axis=1))
    )

    around = aspect.activity_between(edges(-0.25, 1.25, _BINS + 8))
    inside = around[:, 4:-4]
    mean, overall = inside.mean(axis=1), aspect.activity_sums[-1] / aspect.frames + 1e-9
    at_cuts = np.maximum(around[:, 2:5].min(axis=1), around[:, -5:-2].min(axis=1))
    before, after = (np.maximum.accumulate(way, axis=1) for way in (inside, inside[:, ::-1]))
    dips = (np.minimum(before, after[:, ::-1]) - inside).max(axis=1) / (inside.max(axis=1) + 0.05)
    shares = lengths * comparison.weight / aspect.frames
    activity = min((shares * (mean / overall).mean(axis=1)).sum(), 1)

    spread, rival, chance = np.array([(it.spread, it.rival, it.chance) for it in kinds]).T
    contrast = np.array([kind.contrast for kind in kinds])
    coverage = np.minimum(by_kind(shares) * sizes, 1)
    cycle = coverage * [_cyclic(kind.spans) for kind in kinds]
    rigid = kinds[0].rigid is not None
    values = {
        "contrast": contrast,
        "rigid_likeness": np.maximum([kind.rigid_likeness - 0.6 for kind in kinds], 0),
        "coverage": np.log(coverage),
        "fewness": 1 / sizes,
        "clearness": clearness(spread, rival),
        "cycle": cycle,
        "odd_length": _oddness(by_kind(lengths), *aspect.source.usual) * (1 - cycle),
        "energy": by_kind(np.log(energy + 0.02)),
        "detail": by_kind(np.log(steps / (energy + 1e-9) + 0.01)),
        "restfulness": np.maximum(
            np.log((overall.mean() + 0.05) / (by_kind(mean.mean(1)) + 0.05)), 0
        ),
        "channels": 0 if rigid else np.log(len(aspect.rows) / aspect.series.live.sum()),
        "pauses_inside": dips.mean(),
        "cuts_in_activity": proposal.events
        * np.minimum((at_cuts + 0.03) / (mean + 0.03), 1.5).mean(),
        "activity_over_time": proposal.events * (activity - min(shares.sum(), 1)),
        "explained": np.average(np.tanh(np.log(chance / spread)), weights=sizes) * activity,
    }
    return {name: np.broadcast_to(value, sizes.shape) for name, value in values.items()}


def _cyclic(spans: Ints) -> float:
    """How far the spans follow each other directly and at an even pace."""
    if len(spans) < _RUN:
        return 0.0
    first, stop = spans[np.argsort(spans[:, 0])].T
    periods = np.diff(first + stop) + 1
    even = np.abs(np.log(np.maximum(periods, 1) / np.median(periods))) < 0.2
    return float(even.mean() * np.mean(first[1:] - stop[:-1] < 0.3 * (stop - first)[1:]))


def _oddness(frames: Floats, fewest: float, most: float) -> Floats:
    """The logarithm of the factor by which each length lies outside the usual ones, up to 2."""
    return np.clip(np.log(np.maximum(fewest / frames, frames / most)), 0, 2)
