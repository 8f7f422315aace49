"""The classification score profile (ClaSP) of any stretch, from one set of neighbour tables.

ClaSP (Schäfer, Ermshaus and Leser, 2021) tries every split, labels the windows left and right,
and asks how well their nearest neighbours predict that label. Here each channel at each window
length is one voter, and each of a window's neighbours is one vote.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from lama.engine.kernels.distances import ZED
from lama.engine.kernels.jit import kernel
from lama.engine.neighbours.table import neighbour_table
from lama.engine.problem import Matching
from lama.engine.run.context import Context
from lama.engine.series import Series, average

_VOTES = 3
# Deep enough that a window keeps its votes inside a stretch although its regime recurs elsewhere.
_DEPTH = 20
_QUERY_STEP = 4
_MOST_CELLS = 4096
# A long recording is reduced: first averaged until a window has at most this many frames, and
# then, if the tables would still cost more than this many pairs, sampled in evenly spread excerpts.
_WINDOW_FRAMES = 48
_PAIRS = 6e9
_FEWEST_FRAMES = 8000
_EXCERPT_WINDOWS = 3


@dataclass(frozen=True, eq=False)
class Profile:
    """For each split of a stretch, between its cells: several views of the same votes.

    `score` is twice the balanced accuracy less one: 0 by chance, 1 if no vote crosses the split.
    `evidence` is the score times the square root of the number of independent windows behind it.
    `support` grows with every voter that scores the split, which tells rival splits apart.
    `crossings` counts the votes that cross, per voter, and `weights` say whose word counts.
    """

    score: NDArray[np.float64]
    evidence: NDArray[np.float64]
    support: NDArray[np.float64]
    crossings: NDArray[np.float64]
    weights: NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class _Arcs:
    """The cell of each query, and of its neighbours, shape (channels, queries, depth) or -1."""

    sources: NDArray[np.int32]
    targets: NDArray[np.int32]
    queries_per_window: float


@dataclass(frozen=True, eq=False)
class Votes:
    """The recording as `cells` of equal length. `spacing` is that of its excerpts, or 0."""

    frames: int
    cells: int
    spacing: int
    arcs: tuple[_Arcs, ...]

    @classmethod
    def of(cls, values: NDArray[np.float64], lengths: Sequence[int], context: Context) -> Votes:
        """`values` has shape (channels, frames), with NaN wherever no window may lie."""
        channels, frames = values.shape
        cells = min(frames * _QUERY_STEP // min(lengths), _MOST_CELLS)
        budget = max(int(np.sqrt(_PAIRS / (channels * len(lengths)))), _FEWEST_FRAMES)
        arcs, spacing = [], 0
        for number, length in enumerate(lengths):
            step = -(-length // _WINDOW_FRAMES)
            window = length // step
            kept = _excerpts(frames // step, window, budget)
            joints = (np.flatnonzero(np.diff(kept) > 1) + 1).tolist()
            if joints:
                spacing = max(spacing, frames // len(joints))
            table = neighbour_table(
                Series.of(average(values, step)[:, kept], [(joint, joint) for joint in joints]),
                Matching(window, max(window // 2, 1), ZED),
                _DEPTH,
                context.part(number / len(lengths), (number + 1) / len(lengths)),
                (range(0, len(kept) - window + 1, _QUERY_STEP),),
            )
            cell = ((kept + window // 2) * step * cells // frames).astype(np.int32)
            starts = table.starts[:, 1:_DEPTH].transpose(0, 2, 1)
            usable = starts >= 0
            if joints:
                # Windows of one excerpt are on the same side of every split, whatever they hold.
                excerpt = np.searchsorted(joints, np.arange(len(kept)), side="right")
                usable &= excerpt[starts] != excerpt[table.queries, None]
            targets = np.ascontiguousarray(np.where(usable, cell[starts], -1))
            arcs.append(_Arcs(cell[table.queries], targets, window / _QUERY_STEP))
        return cls(frames, cells, spacing, tuple(arcs))

    def frame(self, cell: int) -> int:
        """The first frame of a cell."""
        return cell * self.frames // self.cells

    def profile(self, first: int, stop: int) -> Profile:
        """The profile of cells [first, stop). Element i is the split before cell `first + i`."""
        tallies = [
            _tally(arcs.sources, arcs.targets, first, stop) / (_VOTES * arcs.queries_per_window)
            for arcs in self.arcs
        ]
        left, rightward, leftward = np.concatenate(tallies, axis=1)
        right = left[:, -1:] - left
        both = (left > 0) & (right > 0)
        with np.errstate(invalid="ignore", divide="ignore"):
            scores = np.where(both, np.maximum(1 - rightward / left - leftward / right, 0), 0)
            evidence = np.where(both, scores * np.sqrt(4 * left * right / (left + right)), 0)
        # A change may show in one channel of many, so the voters that see one outweigh the rest.
        weights = evidence**4
        weights /= np.maximum(weights.sum(axis=0), 1e-300)
        return Profile(
            score=(weights * scores).sum(axis=0),
            evidence=(weights * evidence).sum(axis=0),
            support=(scores**2).sum(axis=0),
            crossings=rightward + leftward,
            weights=weights,
        )


def _excerpts(frames: int, window: int, budget: int) -> NDArray[np.int64]:
    """The frames to keep."""
    if frames <= budget:
        return np.arange(frames)
    size = _EXCERPT_WINDOWS * window
    firsts = np.linspace(0, frames - size, budget // size).astype(np.int64)
    return (firsts[:, None] + np.arange(size)).ravel()


@kernel
def _tally(
    sources: NDArray[np.int32], targets: NDArray[np.int32], first: int, stop: int
) -> NDArray[np.float64]:
    """Per channel and split: votes cast from the left, and votes that cross to right and left."""
    counts = np.zeros((3, len(targets), stop - first + 1))
    for channel in range(len(targets)):
        for query in range(np.searchsorted(sources, first), np.searchsorted(sources, stop)):
            source, votes = sources[query] - first, 0
            for cell in targets[channel, query]:
                if first <= cell < stop and votes < _VOTES:
                    votes += 1
                    target = cell - first
                    way = 1 if source < target else 2
                    counts[way, channel, min(source, target) + 1] += 1
                    counts[way, channel, max(source, target) + 1] -= 1
            counts[0, channel, source + 1] += votes
        for kind in range(3):
            for split in range(stop - first):
                counts[kind, channel, split + 1] += counts[kind, channel, split]
    return counts
