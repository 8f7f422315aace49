"""Where one regime ends and the next begins: binary segmentation on ClaSP scores."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from lama.engine.run.context import Context
from lama.engine.segments.cycle import same_cycle
from lama.engine.segments.period import dominant_period
from lama.engine.segments.profile import Votes
from lama.engine.series import FrameSpan, Series

_SHORTEST_WINDOW = 16
_LEAST_WINDOWS = 4  # in a segment
# A split must classify this well: a balanced accuracy of 0.75, which is ClaSP's usual threshold.
_LEAST_SCORE = 0.5
# The more windows, the likelier a few of them stand out by chance. A split's evidence must reach
# the square root of twice their logarithm plus this margin.
_EVIDENCE_MARGIN = 3.0
# Under a slow drift every window's neighbours are near it, and every split classifies well. A
# boundary must be crossed by at most this share of the votes that cross the splits around it.
_MOST_CROSSINGS = 0.8
# A spell of quicker steps classifies well too. Unless a split scores this high, its sides must
# differ in their cycle, judged within so many windows of it.
_BEYOND_DOUBT = 0.97
_NEARBY_WINDOWS = 64
_ROUNDS = 3


@dataclass(frozen=True)
class _Split:
    """`classifies` tells that the sides differ, and `convincing` that the regime changes there."""

    cell: int
    score: float = 0.0
    evidence: float = 0.0
    classifies: bool = False
    convincing: bool = False


def change_points(series: Series, context: Context, segments: int | None = None) -> tuple[int, ...]:
    """The first frames of all regimes but the first: as many as convince, or `segments` less 1."""
    values = series.values[series.live]
    if not len(values) or series.frames < 2 * _LEAST_WINDOWS * _SHORTEST_WINDOW or segments == 1:
        return ()
    lengths = _window_lengths(values, context)
    for first, stop in series.cuts:
        values[:, first : max(stop, first + 1)] = np.nan
    votes = Votes.of(values, lengths, context.part(0, 0.8))
    cells = _Splitter(values, votes, lengths, context).boundaries(segments)
    frames = [0, *map(votes.frame, cells), series.frames]
    if votes.spacing:
        for i in range(1, len(frames) - 1):
            part = context.part(0.8, 1).part((i - 1) / len(cells), i / len(cells))
            frames[i] = _sharpened(values, lengths, frames[i - 1 : i + 2], votes.spacing, part)
    return tuple(frames[1:-1])


def _window_lengths(values: NDArray[np.float64], context: Context) -> list[int]:
    """A short and a long cycle from around the recording, or just one if they are alike."""
    frames = values.shape[1]
    size = min(max(frames // 8, 256), frames, 2**16)
    periods = []
    for first in context.checked(np.linspace(0, frames - size, 15).astype(int)):
        # Where there is no cycle, a middling window still tells one texture from another.
        periods.append(dominant_period(values[:, first : first + size]) or min(frames // 100, 64))
    longest = max(frames // (6 * _LEAST_WINDOWS), _SHORTEST_WINDOW)
    short, long = np.clip(np.quantile(periods, [0.25, 0.85]), _SHORTEST_WINDOW, longest).tolist()
    return [round(short), round(long)] if long > 1.5 * short else [round(long)]


class _Splitter:
    """Splits are proposed by any part of a stretch, and judged between their two neighbours."""

    def __init__(
        self, values: NDArray[np.float64], votes: Votes, lengths: list[int], context: Context
    ) -> None:
        self._values, self._votes, self._context = values, votes, context
        window, self._nearby = min(lengths), _NEARBY_WINDOWS * max(lengths)
        frames = max(_LEAST_WINDOWS * window, 2 * votes.spacing)
        self._least = -(-frames * votes.cells // votes.frames)
        self._enough = float(np.sqrt(2 * np.log(votes.frames / window) + _EVIDENCE_MARGIN))
        self._best = cache(self._best_split)
        self._judged = cache(self._judged_split)

    def boundaries(self, segments: int | None) -> list[int]:
        edges = [0, self._votes.cells]
        # Moving and removing boundaries can leave a change uncovered, for the next round to find.
        for _ in range(_ROUNDS):
            while split := self._proposal(edges, forced=False):
                edges = sorted([*edges, split.cell])
            while (weakest := self._settle(edges)) and not weakest.convincing:
                edges.remove(weakest.cell)
        while len(edges) - 1 > (segments or len(edges)) and (weakest := self._settle(edges)):
            edges.remove(weakest.cell)
        while len(edges) - 1 < (segments or 0) and (split := self._proposal(edges, forced=True)):
            edges = sorted([*edges, split.cell])
        return edges[1:-1]

    def _proposal(self, edges: list[int], *, forced: bool) -> _Split | None:
        splits = (self._best(*part) for span in pairwise(edges) for part in self._parts(span))
        good = (split for split in splits if split and (split.classifies or forced))
        return max(good, key=lambda split: split.evidence, default=None)

    def _parts(self, span: FrameSpan) -> Iterator[FrameSpan]:
        """The stretch, and ever smaller overlapping parts of it.

        Where a regime returns, as in walk, run, walk, no split of the whole classifies well.
        """
        first, stop = span
        size = stop - first
        while size >= 2 * self._least:
            count = round(3 * (stop - first) / size) - 2
            for start in np.linspace(first, stop - size, count).astype(int).tolist():
                yield start, start + size
            size = 2 * size // 3

    def _settle(self, edges: list[int]) -> _Split | None:
        """Move each boundary to its best place between its neighbours, and return the weakest."""
        for _ in range(_ROUNDS):
            splits = []
            for i in range(1, len(edges) - 1):
                splits.append(self._judged(edges[i - 1], edges[i + 1]) or _Split(edges[i]))
                edges[i] = splits[-1].cell
        return min(splits, key=lambda split: (split.convincing, split.evidence), default=None)

    def _judged_split(self, first: int, stop: int) -> _Split | None:
        split = self._best(first, stop)
        if split is None or not split.convincing or split.score >= _BEYOND_DOUBT:
            return split
        before, at, after = map(self._votes.frame, (first, split.cell, stop))
        left = self._values[:, max(before, at - self._nearby) : at]
        right = self._values[:, at : min(after, at + self._nearby)]
        return replace(split, convincing=not same_cycle(left, right))

    def _best_split(self, first: int, stop: int) -> _Split | None:
        self._context.check()
        profile = self._votes.profile(first, stop)
        inner = slice(self._least, stop - first - self._least + 1)
        support, evidence = profile.support[inner], profile.evidence[inner]
        if not evidence.any():
            return None
        # Evidence favours the middle, so among the splits that have enough, the support decides.
        enough = evidence >= min(self._enough, 0.9 * evidence.max())
        at = self._least + int(np.argmax(np.where(enough, support, 0)))
        crossings = profile.weights[:, at] @ profile.crossings
        around = min(np.quantile(side, 0.75) for side in (crossings[:at], crossings[at:]))
        strength = float(profile.evidence[at])
        classifies = bool(profile.score[at] >= _LEAST_SCORE and strength >= self._enough)
        abrupt = bool(crossings[at] <= _MOST_CROSSINGS * around)
        return _Split(
            first + at, float(profile.score[at]), strength, classifies, classifies and abrupt
        )


def _sharpened(
    values: NDArray[np.float64],
    lengths: list[int],
    around: list[int],
    spacing: int,
    context: Context,
) -> int:
    """A boundary that was found between excerpts, placed again from all the frames near it."""
    before, boundary, after = around
    while spacing:
        reach = 2 * spacing + 4 * _LEAST_WINDOWS * max(lengths)
        first, stop = max(boundary - reach, before), min(boundary + reach, after)
        if stop - first < 2 * _LEAST_WINDOWS * max(lengths):
            break
        votes = Votes.of(values[:, first:stop], lengths, context)
        frames = first + np.arange(votes.cells + 1) * votes.frames // votes.cells
        near = np.abs(frames - boundary) <= 1.5 * spacing
        support = np.where(near, votes.profile(0, votes.cells).support, 0)
        if support.any():
            boundary = int(frames[np.argmax(support)])
        spacing = votes.spacing if votes.spacing < spacing else 0
    return boundary
