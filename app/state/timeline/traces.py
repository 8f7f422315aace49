"""Channels reduced to what a screen can show, without losing a spike or hiding a gap."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from lama import Motif, Occurrence, Recording

__all__ = ["Traces", "channel_order", "occurrence_shapes", "traces"]

# To either side of the view lies one more view's worth, this much coarser, to pan into.
_MARGIN_COARSER = 6
_SAMPLED_FRAMES = 200


@dataclass(frozen=True, eq=False)
class Traces:
    """`values` has shape (channels, points), with NaN in gaps. `times` ascend, in own time."""

    times: NDArray[np.float64]
    values: NDArray[np.float64]

    def limits(self, start: float, end: float) -> NDArray[np.float64]:
        """Each channel's least and greatest value between these times, of shape (2, channels)."""
        first, stop = np.searchsorted(self.times, [start, end])
        shown = self.values[:, max(first - 1, 0) : stop + 1]
        return np.stack([np.fmin.reduce(shown, axis=1), np.fmax.reduce(shown, axis=1)])

    def scaled(self, start: float, end: float) -> NDArray[np.float64]:
        """Each channel from 0 to 1, over the range that it covers between these times."""
        low, high = self.limits(start, end)[:, :, None]
        flat = ~(high > low)
        return np.clip((self.values - low) / np.where(flat, 1, high - low) + 0.5 * flat, 0, 1)


def channel_order(recording: Recording, motif: Motif | None) -> list[int]:
    """Row numbers: the motif's channels, largest share first, then the rest, and flat ones last."""
    first = list(motif.channel_indices) if motif else []
    if motif and motif.shares:
        share = dict(zip(first, motif.shares, strict=True))
        first.sort(key=lambda row: -share[row])
    taken = set(first)
    sample = recording.values[:, :: max(recording.frames // _SAMPLED_FRAMES, 1)]
    flat = ~(np.fmax.reduce(sample, axis=1) > np.fmin.reduce(sample, axis=1))
    return first + [row for row in np.argsort(flat, kind="stable").tolist() if row not in taken]


def traces(
    recording: Recording, rows: Sequence[int], start: float, end: float, columns: int
) -> Traces:
    """These channels around a view: every frame if they are few, else each column's extremes."""
    width, coarse = end - start, columns // _MARGIN_COARSER
    times = np.concatenate(
        [
            np.linspace(start - width, start, coarse, endpoint=False),
            np.linspace(start, end, columns, endpoint=False),
            np.linspace(end, end + width, coarse + 1),
        ]
    )
    edges = np.clip(np.ceil(recording.to_frames(times)), 0, recording.frames).astype(np.intp)
    first = min(max(int(edges[0]) - 1, 0), recording.frames - 1)
    stop = min(int(edges[-1]) + 1, recording.frames)
    pauses = [pause for pause in recording.pauses if first < pause < stop]
    if edges[coarse + columns] - edges[coarse] <= 2 * columns and stop - first <= 8 * columns:
        frames = np.arange(first, stop)
        values = recording.values[list(rows), first:stop]
    else:
        # Too many pauses to see one by one are no reason to send more points.
        pauses = pauses if len(pauses) <= columns else []
        starts = np.unique(np.concatenate([[first], edges[edges < stop], pauses])).astype(np.intp)
        frames = np.column_stack([starts, np.append(starts[1:], stop) - 1]).ravel()
        values = np.stack([_extremes(recording.values[row, :stop], starts) for row in rows])
    breaks = np.searchsorted(frames, pauses)
    shown = recording.to_time(frames)
    return Traces(
        np.insert(shown, breaks, shown[breaks]), np.insert(values, breaks, np.nan, axis=1)
    )


def _extremes(values: NDArray[np.float64], starts: NDArray[np.intp]) -> NDArray[np.float64]:
    """The least and greatest value of each run, in the order in which the run tends."""
    low, high = np.fmin.reduceat(values, starts), np.fmax.reduceat(values, starts)
    falling = values[starts] > values[np.append(starts[1:], len(values)) - 1]
    return np.column_stack([np.where(falling, high, low), np.where(falling, low, high)]).ravel()


def occurrence_shapes(
    recording: Recording, row: int, occurrences: Sequence[Occurrence], points: int
) -> NDArray[np.float64]:
    """One channel's occurrences, z-normalised and brought to one length of at most `points`."""
    points = min(points, max(it.length for it in occurrences))
    shapes = np.stack(
        [_resized(recording.values[row, it.start : it.stop], points) for it in occurrences]
    )
    shapes -= shapes.mean(axis=1, keepdims=True)
    spread = shapes.std(axis=1, keepdims=True)
    return shapes / np.where(spread > 0, spread, 1)


def _resized(values: NDArray[np.float64], points: int) -> NDArray[np.float64]:
    """Averaged down, or drawn out, to so many points."""
    if len(values) < points:
        return np.interp(np.linspace(0, len(values) - 1, points), np.arange(len(values)), values)
    edges = np.arange(points + 1) * len(values) // points
    return np.add.reduceat(values, edges[:-1]) / np.diff(edges)
