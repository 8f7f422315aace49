"""Where one regime ends and the next begins: binary segmentation on ClaSP scores."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from lama.engine.segments_period import dominant_period
from lama.engine.segments_profile import Votes
from lama.engine.series import Series, Span
from lama.engine.work import Work

_SHORTEST_WINDOW = 16
_LEAST_WINDOWS = 4  # in a segment
# A split must classify this well: a balanced accuracy of 0.75, which is ClaSP's usual threshold.
_LEAST_SCORE = 0.5
# About five standard deviations of the evidence for a split inside one regime.
_LEAST_EVIDENCE = 3.0
# Under a slow drift every window's neighbours are near it, and every split classifies well. A
# boundary must be crossed by at most this share of the votes that cross the splits around it.
_MOST_CROSSINGS = 0.6


@dataclass(frozen=True)
class _Split:
    cell: int
    evidence: float
    convincing: bool


def change_points(series: Series, work: Work, segments: int | None = None) -> tuple[int, ...]:
    """The first frames of all regimes but the first: as many as convince, or `segments` less 1."""
    values = series.values[series.live]
    if not len(values) or series.frames < 2 * _LEAST_WINDOWS * _SHORTEST_WINDOW or segments == 1:
        return ()
    lengths = _window_lengths(values, work)
    for first, stop in series.cuts:
        values[:, first : max(stop, first + 1)] = np.nan
    votes = Votes.of(values, lengths, work.part(0, 0.8))
    cells = _Splitter(votes, min(lengths), work).boundaries(segments)
    frames = [0, *map(votes.frame, cells), series.frames]
    if votes.spacing:
        for i in range(1, len(frames) - 1):
            part = work.part(0.8, 1).part((i - 1) / len(cells), i / len(cells))
            frames[i] = _sharpened(values, lengths, frames[i - 1 : i + 2], votes.spacing, part)
    return tuple(frames[1:-1])


def _window_lengths(values: NDArray[np.float64], work: Work) -> list[int]:
    """A short and a long cycle from around the recording, or just one if they are alike."""
    frames = values.shape[1]
    size = min(max(frames // 8, 256), frames, 2**16)
    periods = []
    for first in np.linspace(0, frames - size, 15).astype(int):
        work.check()
        # Where there is no cycle, a middling window still tells one texture from another.
        periods.append(dominant_period(values[:, first : first + size]) or min(frames // 100, 64))
    longest = max(frames // (6 * _LEAST_WINDOWS), _SHORTEST_WINDOW)
    short, long = np.clip(np.quantile(periods, [0.25, 0.85]), _SHORTEST_WINDOW, longest).tolist()
    return [round(short), round(long)] if long > 1.5 * short else [round(long)]


class _Splitter:
    """Splits are proposed by any part of a stretch, and judged between their two neighbours."""

    def __init__(self, votes: Votes, window: int, work: Work) -> None:
        self._votes, self._work = votes, work
        frames = max(_LEAST_WINDOWS * window, 2 * votes.spacing)
        self._least = -(-frames * votes.cells // votes.frames)
        self._best = cache(self._best_split)

    def boundaries(self, segments: int | None) -> list[int]:
        edges = [0, self._votes.cells]
        while split := self._proposal(edges, convincing=True):
            edges = sorted([*edges, split.cell])
        while (weakest := self._settle(edges)) and (
            not weakest.convincing or len(edges) - 1 > (segments or len(edges))
        ):
            edges.remove(weakest.cell)
        while len(edges) - 1 < (segments or 0) and (split := self._proposal(edges)):
            edges = sorted([*edges, split.cell])
        return edges[1:-1]

    def _proposal(self, edges: list[int], *, convincing: bool = False) -> _Split | None:
        splits = (self._best(*part) for span in pairwise(edges) for part in self._parts(span))
        good = (split for split in splits if split and (split.convincing or not convincing))
        return max(good, key=lambda split: split.evidence, default=None)

    def _parts(self, span: Span) -> Iterator[Span]:
        """The stretch, its halves, quarters and so on, overlapping.

        Where a regime returns, as in walk, run, walk, no split of the whole classifies well.
        """
        first, stop = span
        size = stop - first
        while size >= 2 * self._least:
            count = round(2 * (stop - first) / size) - 1
            for start in np.linspace(first, stop - size, count).astype(int).tolist():
                yield start, start + size
            size //= 2

    def _settle(self, edges: list[int]) -> _Split | None:
        """Move each boundary to its best place between its neighbours, and return the weakest."""
        splits = []
        for i in range(1, len(edges) - 1):
            split = self._best(edges[i - 1], edges[i + 1]) or _Split(edges[i], 0.0, False)
            edges[i] = split.cell
            splits.append(split)
        return min(splits, key=lambda split: (split.convincing, split.evidence), default=None)

    def _best_split(self, first: int, stop: int) -> _Split | None:
        self._work.check()
        profile = self._votes.profile(first, stop)
        inner = slice(self._least, stop - first - self._least + 1)
        score, evidence = profile.score[inner], profile.evidence[inner]
        if not evidence.any():
            return None
        # Evidence favours the middle, so among the splits that have enough, the score decides.
        enough = evidence >= min(_LEAST_EVIDENCE, 0.9 * evidence.max())
        at = self._least + int(np.argmax(np.where(enough, score, 0)))
        crossings = profile.weights[:, at] @ profile.crossings
        around = min(np.quantile(side, 0.75) for side in (crossings[:at], crossings[at:]))
        convincing = (
            profile.score[at] >= _LEAST_SCORE
            and profile.evidence[at] >= _LEAST_EVIDENCE
            and crossings[at] <= _MOST_CROSSINGS * around
        )
        return _Split(first + at, float(profile.evidence[at]), bool(convincing))


def _sharpened(
    values: NDArray[np.float64], lengths: list[int], around: list[int], spacing: int, work: Work
) -> int:
    """A boundary that was found between excerpts, placed again from all the frames near it."""
    before, boundary, after = around
    while spacing:
        reach = 2 * spacing + 4 * _LEAST_WINDOWS * max(lengths)
        first, stop = max(boundary - reach, before), min(boundary + reach, after)
        if stop - first < 2 * _LEAST_WINDOWS * max(lengths):
            break
        votes = Votes.of(values[:, first:stop], lengths, work)
        frames = first + np.arange(votes.cells + 1) * votes.frames // votes.cells
        near = np.abs(frames - boundary) <= 1.5 * spacing
        score = np.where(near, votes.profile(0, votes.cells).score, 0)
        if score.any():
            boundary = int(frames[np.argmax(score)])
        spacing = votes.spacing if votes.spacing < spacing else 0
    return boundary
