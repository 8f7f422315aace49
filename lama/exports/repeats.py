"""The map of repeats: the self-similarity matrix in a motif's channels, at a bounded cost."""

from __future__ import annotations

from dataclasses import dataclass
from statistics import median_low

import numpy as np
from numpy.typing import NDArray

from lama.exports.pictures import Span, inside, motif_rows
from lama.recording import Recording
from lama.results import Motif

Frames = NDArray[np.intp]

CELLS = 400
# A window is averaged down to so many points in each channel, and so many numbers in all.
_MOST_POINTS, _FEWEST_POINTS, _NUMBERS = 32, 8, 512
# The windows that a row of the map is compared with, the numbers in them, and how many go at once.
_MOST_WINDOWS, _BUDGET, _CHUNK = 2**16, 2**23, 4096
_FINEST_SHIFT = 1 / 32


@dataclass(frozen=True, eq=False)
class RepeatMap:
    """Both axes run over `view`, in own time, in cells of equal width.

    `likeness[i, j]` is the best mean correlation of a window centred in cell `i` with one centred
    in cell `j`, or NaN where a cell has none. Those two windows start at the frames `starts[i, j]`
    and `starts[j, i]`. If the map is `coarse`, windows were tried at steps of over a quarter of
    their length, so repeats other than the motif's may be missing; a narrower view is finer.
    """

    recording: Recording
    view: Span
    length: int
    likeness: NDArray[np.float32]
    starts: Frames
    coarse: bool

    def places(self, x: float, y: float) -> tuple[Span, Span] | None:
        """The two stretches of own time that are compared at this point, lined up."""
        cells, (start, end) = len(self.likeness), self.view
        i, j = (int((time - start) / (end - start) * cells // 1) for time in (x, y))
        if not (0 <= i < cells and 0 <= j < cells) or np.isnan(self.likeness[i, j]):
            return None
        span = self.recording.time_span
        return span(int(self.starts[i, j]), self.length), span(int(self.starts[j, i]), self.length)


def repeat_map(
    recording: Recording,
    motif: Motif,
    view: Span | None = None,
    *,
    file: int = 0,
    cells: int = CELLS,
) -> RepeatMap:
    """Compare windows of the motif's length. `file` is the recording's index in a joint search.

    One window of each cell is compared with all windows of the others, so that it meets its repeat
    at the right shift however wide a cell is. In a cell with an occurrence, it is that window.
    """
    view = inside(recording, view)
    first, stop = recording.frame_span(*view)
    # The motif's length is in the frames of the first recording.
    lengths = [it.length for it in motif.occurrences if file and it.recording == file]
    length = median_low(lengths or [motif.length])
    length, cells = min(length, recording.frames), max(min(cells, stop - first), 1)
    half, last = length // 2, recording.frames - length
    low, high = (int(np.clip(frame - half, 0, last)) for frame in (first, stop))
    rows = list(motif_rows(recording, motif))[: _NUMBERS // _FEWEST_POINTS]
    windows = _Windows(recording, rows, length, low, high)
    step = max(
        -(-(high - low) // min(_BUDGET // windows.size, _MOST_WINDOWS)),
        int(length * _FINEST_SHIFT),
        1,
    )
    step = min(step, max((stop - first) // cells, 1))
    own = [it.start for it in motif.occurrences if it.recording == file and low <= it.start <= high]
    tried = np.union1d(np.arange(low, high + 1, step), own).astype(np.intp)

    edges = recording.to_frames(np.linspace(*view, cells + 1)).round(6) - half
    bounds = np.searchsorted(tried, edges)
    firsts = np.minimum(bounds[:-1], len(tried) - 1)
    counts = np.maximum(np.diff(bounds), 1)
    queries = tried[firsts + counts // 2]
    held = np.searchsorted(edges, own, side="right") - 1
    queries[held[(held >= 0) & (held < cells)]] = np.array(own)[(held >= 0) & (held < cells)]
    best, partners = _best_in_cells(windows, queries, tried, firsts, counts)

    in_pause = np.isin(np.floor(edges[:-1] + half) + 1, recording.pauses) & (np.diff(bounds) == 0)
    empty = (edges[1:] <= low) | (edges[:-1] > high) | in_pause
    best[empty], best[:, empty] = -np.inf, -np.inf
    # Each pair of cells was compared both ways, and the better way counts for both.
    better = (best > best.T) | ((best == best.T) & np.tri(cells, dtype=bool))
    likeness = np.maximum(best, best.T)
    likeness = np.where(np.isfinite(likeness), likeness.clip(-1, 1), np.nan).astype(np.float32)
    starts = np.where(better, queries[:, None], partners.T)
    return RepeatMap(recording, view, length, likeness, starts, step > max(length / 4, 1))


class _Windows:
    """Windows as vectors whose product is their mean correlation over the channels."""

    def __init__(
        self, recording: Recording, rows: list[int], length: int, low: int, high: int
    ) -> None:
        points = min(max(_NUMBERS // len(rows), _FEWEST_POINTS), _MOST_POINTS, length)
        self.size = points * len(rows)
        self._cuts = np.linspace(0, length, points + 1).round().astype(np.intp) - low
        self._pauses, self._length = np.array(recording.pauses), length
        self._sums, self._gaps = [], []
        for row in rows:
            values = recording.values[row, low : high + length]
            known = np.isfinite(values)
            # Without its level, a large offset does not drown the sums' last digits.
            level = np.median(values[known][:: len(values) // 1000 + 1]) if known.any() else 0.0
            self._sums.append(np.append(0, np.where(known, values - level, 0).cumsum()))
            self._gaps.append(np.flatnonzero(~known) + low)

    def at(self, starts: Frames) -> tuple[NDArray[np.float32], NDArray[np.bool_]]:
        """The vectors, and which windows are whole: they span no pause and have some values."""
        stops, parts, whole = starts + self._length, [], np.zeros(len(starts), dtype=bool)
        for sums, gaps in zip(self._sums, self._gaps, strict=True):
            bounds = sums[starts[:, None] + self._cuts]
            means = np.diff(bounds) / np.diff(self._cuts)
            means -= means.mean(axis=1, keepdims=True)
            norms = np.sqrt(np.einsum("wp,wp->w", means, means))
            unbroken = np.searchsorted(gaps, starts) == np.searchsorted(gaps, stops)
            # In a flat window only the rounding of the sums is left.
            shaped = unbroken & (norms > 1e-13 * np.abs(bounds[:, [0, -1]]).max(axis=1))
            scale = np.divide(
                len(self._sums) ** -0.5, norms, out=np.zeros_like(norms), where=shaped
            )
            parts.append((means * scale[:, None]).astype(np.float32))
            whole |= unbroken
        pauses = self._pauses
        whole &= np.searchsorted(pauses, starts, side="right") == np.searchsorted(pauses, stops)
        return np.hstack(parts), whole


def _best_in_cells(
    windows: _Windows, queries: Frames, tried: Frames, firsts: Frames, counts: Frames
) -> tuple[NDArray[np.float32], Frames]:
    """For each query and each cell, the best correlation and the start of its window."""
    vectors, whole = windows.at(queries)
    best = np.empty((len(queries), len(queries)), dtype=np.float32)
    partners = np.empty(best.shape, dtype=np.intp)
    for group in np.array_split(
        np.arange(len(queries)), min(len(tried) // _CHUNK + 1, len(queries))
    ):
        begin, end = firsts[group[0]], (firsts + counts)[group].max()
        others, usable = windows.at(tried[begin:end])
        products = vectors @ others.T
        products[:, ~usable] = -np.inf
        for cell in group:
            own = products[:, firsts[cell] - begin :][:, : counts[cell]]
            best[:, cell], partners[:, cell] = (
                own.max(axis=1),
                tried[firsts[cell] + own.argmax(axis=1)],
            )
    best[~whole] = -np.inf
    return best, partners
