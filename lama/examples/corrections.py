"""Correcting a motif as a whole. Each function returns new motifs and changes nothing.

`data` is the recording that the motif's frames refer to, or the list that was searched together.
`distance` is that of the search, and decides the new extent.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lama import settings as check
from lama.engine.examples import sets
from lama.engine.examples.track import Scaling, Spans, Track, as_spans, lengths, shared
from lama.engine.problem import Found
from lama.errors import ParameterError
from lama.examples.places import is_several
from lama.recording import Recording
from lama.request import Request, as_recording
from lama.results import Motif

__all__ = ["drop_occurrences", "merge_motifs", "recut_motif", "split_motif"]


def recut_motif(
    data: Any, motif: Motif, index: int, start: int, stop: int, *, distance: str = "zed"
) -> Motif:
    """Give occurrence `index` these frames, and move the others' edges to the matching points.

    An edge that stays where it was stays so in all. No occurrence grows across a pause or an end,
    and one that is left with no room is dropped.

    >>> first = motif.occurrences[0]  # doctest: +SKIP
    >>> lama.recut_motif(recording, motif, 0, first.start + 12, first.stop)  # doctest: +SKIP
    """
    joined = _Joined.of(data, [motif])
    _check_indices(motif, [index])
    spans, rooms = joined.spans(motif), joined.rooms(motif)
    origin = joined.origins[motif.occurrences[index].recording]
    moved = (np.array(check.span("The occurrence", (start, stop), 2**62)) + origin).clip(
        *rooms[index]
    )
    if moved[1] - moved[0] < check.SHORTEST:
        raise ParameterError(
            f"An occurrence needs at least {check.SHORTEST} frames to have a shape; make it longer."
        )
    track = joined.track(joined.rows(motif), spans, rough=False)
    spans = np.floor(sets.follow(track, spans, index, moved) + 0.5)
    short = lengths(spans) < check.SHORTEST
    spans[short, 1] = spans[short, 0] + check.SHORTEST
    spans = spans.clip(rooms[:, :1], rooms[:, 1:])
    return joined.motif(motif, spans[lengths(spans) >= check.SHORTEST], distance)


def split_motif(data: Any, motif: Motif, *, distance: str = "zed") -> tuple[Motif, Motif]:
    """Divide the occurrences into the two groups that are most alike within, the larger first.

    All channels have a say, since what two kinds differ in is often not what they share.
    """
    if motif.k < 2:
        raise ParameterError("A motif with one occurrence cannot be split.")
    joined = _Joined.of(data, [motif])
    spans = joined.spans(motif)
    rows = range(len(joined.recording.channels))
    side = sets.halves([(joined.track(rows, spans, rough=joined.rough), spans)])
    a, b = sorted((side, ~side), key=lambda chosen: (-chosen.sum(), chosen.argmax()))
    return joined.motif(motif, spans[a], distance), joined.motif(motif, spans[b], distance)


def merge_motifs(data: Any, a: Motif, b: Motif, *, distance: str = "zed") -> Motif:
    """One motif with the occurrences and channels of both. Of two that coincide, `a`'s stays."""
    joined = _Joined.of(data, [a, b])
    ours, theirs = joined.spans(a), joined.spans(b)
    shorter = np.minimum(lengths(theirs)[:, None], lengths(ours))
    new = (2 * shared(theirs[:, None], ours) <= shorter).all(axis=1)
    channels = dict(zip([*joined.rows(a), *joined.rows(b)], a.channels + b.channels, strict=True))
    both = replace(
        a,
        channels=tuple(channels.values()),
        channel_indices=tuple(channels),
        convincing=a.convincing or b.convincing,
    )
    return joined.motif(both, np.concatenate([ours, theirs[new]]), distance)


def drop_occurrences(
    data: Any, motif: Motif, indices: Iterable[int], *, distance: str = "zed"
) -> Motif:
    """The motif without these occurrences."""
    dropped = list(indices)
    _check_indices(motif, dropped)
    if len(set(dropped)) == motif.k:
        raise ParameterError("That would leave the motif with no occurrence; keep at least one.")
    joined = _Joined.of(data, [motif])
    return joined.motif(motif, np.delete(joined.spans(motif), dropped, axis=0), distance)


@dataclass(frozen=True, eq=False)
class _Joined:
    """Recordings end to end, with a pause between them. Each begins at its frame in `origins`."""

    recording: Recording
    origins: NDArray[np.intp]
    several: bool
    rough: bool

    @classmethod
    def of(cls, data: Any, motifs: Sequence[Motif]) -> _Joined:
        recordings = [as_recording(each) for each in (data if is_several(data) else [data])]
        for it in (occurrence for motif in motifs for occurrence in motif.occurrences):
            if it.recording >= len(recordings) or it.stop > recordings[it.recording].frames:
                raise ParameterError(
                    "The motif lies outside this recording; give the one that it was found in."
                )
        first = recordings[0]
        origins = np.cumsum([0, *(each.frames for each in recordings)])
        if len(recordings) == 1:
            return cls(first, origins, False, not first.sound)
        values = np.full((len(first.channels), origins[-1]), np.nan)
        pauses = set(origins[1:-1].tolist())
        for each, origin in zip(recordings, origins.tolist(), strict=False):
            pauses.update(origin + pause for pause in each.pauses)
            for row, name in enumerate(first.channels):
                if name in each.channels:
                    values[row, origin : origin + each.frames] = each.values[
                        each.channels.index(name)
                    ]
        joined = Recording(values, first.channels, pauses=tuple(sorted(pauses)))
        return cls(joined, origins, True, not first.sound)

    def spans(self, motif: Motif) -> Spans:
        each = motif.occurrences
        return as_spans([np.array([it.start, it.stop]) + self.origins[it.recording] for it in each])

    def rooms(self, motif: Motif) -> Spans:
        """For each occurrence, the frames between the pauses around it."""
        walls = np.array([0, *self.recording.pauses, self.recording.frames])
        after = np.searchsorted(walls, self.spans(motif).mean(axis=1), "right")
        return as_spans(np.column_stack([walls[after - 1], walls[after]]))

    def rows(self, motif: Motif) -> list[int]:
        select = check.select_channels
        return [select(self.recording, [it])[0] for it in motif.channel_indices or motif.channels]

    def track(self, rows: Iterable[int], spans: Spans, *, rough: bool) -> Track:
        values = self.recording.values[list(rows)]
        return Track.of(values, Scaling.of(values, float(np.median(lengths(spans))), rough=rough))

    def motif(self, like: Motif, spans: Spans, distance: str) -> Motif:
        """These occurrences in the channels of `like`, with everything about them measured anew."""
        frames = np.unique(spans.astype(np.intp), axis=0)
        starts, sizes = frames[:, 0], frames[:, 1] - frames[:, 0]
        length = max(round(float(np.median(sizes))), check.SHORTEST)
        own = tuple(sizes.tolist()) if (sizes != length).any() else ()
        rows = self.rows(like)
        measured = replace(like, extent=0.0, shares=(), likeness=())
        if len(starts) > 1:
            request = Request.of(self.recording, length=length, channels=rows, distance=distance)
            channels = tuple(map(request.rows.index, rows))
            found = Found(length, tuple(starts.tolist()), channels, like.convincing, own)
            measured = request.motif(found)
        homes = np.searchsorted(self.origins, starts, "right") - 1
        return replace(
            measured,
            length=length,
            starts=tuple((starts - self.origins[homes]).tolist()),
            channels=like.channels,
            channel_indices=tuple(rows),
            lengths=own,
            recordings=tuple(homes.tolist()) if self.several else (),
        )


def _check_indices(motif: Motif, indices: Iterable[int]) -> None:
    for index in indices:
        if not (isinstance(index, Integral) and 0 <= index < motif.k):
            raise ParameterError(f"The motif has no occurrence {index!r}; give 0 to {motif.k - 1}.")
