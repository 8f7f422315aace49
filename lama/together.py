"""Several recordings as one, with a pause between each and the next."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from lama.errors import ParameterError
from lama.recording import Recording
from lama.results import Motif

# Rates that differ by less than this share are the same, as a logger's clock varies that much.
_SAME_RATE = 0.02


@dataclass(frozen=True, eq=False)
class Together:
    """The `recordings` that have the first one's channels are searched, at its rate."""

    recordings: tuple[Recording, ...]

    @classmethod
    def of(cls, data: object) -> Together | None:
        """None unless the data is a list of recordings."""
        if not isinstance(data, Sequence) or not any(isinstance(it, Recording) for it in data):
            return None
        if not all(isinstance(it, Recording) for it in data):
            raise ParameterError("To search several together, give each as a Recording.")
        return cls(tuple(data))

    @cached_property
    def fitting(self) -> list[int]:
        """The indices of the recordings that are searched."""
        names = set(self.recordings[0].channels)
        return [i for i, each in enumerate(self.recordings) if names <= set(each.channels)]

    @property
    def notes(self) -> list[str]:
        """Why the others are not."""
        first = self.recordings[0]
        return [
            f"{each.name} is left out: it lacks the channel "
            f"{next(name for name in first.channels if name not in each.channels)} of {first.name}."
            for i, each in enumerate(self.recordings)
            if i not in self.fitting
        ]

    @cached_property
    def joined(self) -> Recording:
        """One after the other. Its sound, if any, has only their spectrograms."""
        parts = [self.recordings[i] for i in self.fitting]
        pauses = {
            int(first + round(pause / step))
            for part, first, step in zip(parts, self._firsts, self._steps, strict=False)
            for pause in (0, *part.pauses)
        }
        names = parts[0].channels
        rows = [part.values[[part.channels.index(name) for name in names]] for part in parts]
        pictures = [
            it.sound.spectrogram for it in parts if it.sound and it.sound.spectrogram is not None
        ]
        sound = parts[0].sound if len(pictures) == len(parts) else None
        if sound:
            sound = replace(
                sound, spectrogram=self._chained(pictures).astype(np.uint8), envelope=None
            )
        return Recording(
            self._chained(rows),
            names,
            parts[0].rate,
            pauses=tuple(sorted(pauses - {0})),
            sound=sound,
        )

    def parted(self, motif: Motif) -> Motif:
        """A motif of `joined`, with each occurrence in the frames of its own recording."""
        parts = np.searchsorted(self._firsts, motif.starts, "right") - 1
        spans = (np.array([motif.starts, motif.stops]) - self._firsts[parts]) * self._steps[parts]
        frames = [self.recordings[self.fitting[part]].frames for part in parts]
        starts, stops = np.minimum(np.rint(spans).astype(int), frames)
        return replace(
            motif,
            starts=tuple(starts.tolist()),
            lengths=tuple(np.maximum(stops - starts, 1).tolist()),
            recordings=tuple(self.fitting[part] for part in parts),
        )

    @cached_property
    def _steps(self) -> NDArray[np.float64]:
        """Each one's frames per frame of `joined`."""
        rate = self.recordings[0].rate
        steps = np.array(
            [(self.recordings[i].rate or rate) / rate if rate else 1.0 for i in self.fitting]
        )
        return np.where(np.abs(steps - 1) < _SAME_RATE, 1.0, steps)

    @cached_property
    def _firsts(self) -> NDArray[np.int64]:
        frames = np.array([self.recordings[i].frames for i in self.fitting])
        return np.append(0, np.cumsum(np.maximum(frames // self._steps, 1))).astype(np.int64)

    def _chained(self, arrays: Sequence[np.ndarray]) -> np.ndarray:
        return np.hstack(
            [
                rows
                if step == 1
                else [np.interp(np.arange(count) * step, np.arange(len(row)), row) for row in rows]
                for rows, step, count in zip(
                    arrays, self._steps, np.diff(self._firsts), strict=True
                )
            ]
        )
