"""The lists of motifs that a result offers: one for each scale, and its most striking repeats."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from statistics import median

from lama import Motif, Recording, Result
from lama.exports.listing import Listing

__all__ = ["MotifList", "lists_within", "motif_lists", "nearest"]


@dataclass(frozen=True)
class MotifList:
    """Motifs in the frames and channels of `recording`.

    `number` is the scale's, counted from 1. It is None for the motifs at the top of the result,
    which may be of any scale. `duration` is how long they typically last, in own time.
    `corrected` tells that the user has changed them. After a search across recordings, `whole`
    has each motif with its occurrences in all of them, and `motifs` only those in this one.
    """

    recording: Recording
    motifs: tuple[Motif, ...]
    duration: float
    number: int | None = None
    corrected: bool = False
    whole: tuple[Motif, ...] = ()

    @property
    def features(self) -> str:
        """What the channels of a sound were made of, for people; nothing for other recordings."""
        return Listing.of_motifs(self.recording, ()).features_text


def motif_lists(
    loaded: Recording, result: Result, readings: Iterable[Recording] = ()
) -> tuple[MotifList, ...]:
    """The scales in their order, and then the result's own motifs if one of them is in no scale.

    A scale's reading that is already among `readings` is taken from there, so that a later result
    of the same search does not look like another recording.
    """
    known = (loaded, *readings)
    lists = []
    for scale in Listing.of_scales(loaded, result):
        reading = next((it for it in known if _same_reading(it, scale.recording)), scale.recording)
        if scale.motifs:
            lists.append(MotifList(reading, scale.motifs, scale.duration(), scale.number))
    listed = {motif for each in lists if each.recording is loaded for motif in each.motifs}
    if not listed.issuperset(result.motifs):
        duration = median(loaded.duration_of(it.length, it.starts) for it in result.motifs)
        lists.append(MotifList(loaded, result.motifs, duration))
    return tuple(lists)


def lists_within(
    together: Sequence[Recording], result: Result, index: int, loaded: Recording
) -> tuple[MotifList, ...]:
    """The lists of a search across recordings, for the one of this index, which is `loaded`."""
    listings = [scale for scale in Listing.of_scales(together, result) if scale.motifs]
    scaled = {motif for scale in listings for motif in scale.motifs}
    if not scaled.issuperset(result.motifs):
        listings.append(Listing.of(together, result))
    return tuple(
        MotifList(
            loaded if _same_reading(loaded, each.recordings[index]) else each.recordings[index],
            tuple(_within(motif, index) for motif in each.motifs),
            each.duration(None if each.number else each.motifs[0]),
            each.number,
            whole=each.motifs,
        )
        for each in listings
    )


def _within(motif: Motif, index: int) -> Motif:
    own = [it for it in motif.occurrences if it.recording == index]
    return replace(
        motif,
        starts=tuple(it.start for it in own),
        lengths=tuple(it.length for it in own),
        likeness=tuple(it.likeness for it in own if it.likeness is not None),
        recordings=(),
    )


def nearest(lists: Sequence[MotifList], old: MotifList, motif: Motif | None) -> int:
    """The list that takes the place of `old`: one that holds its motif, or is most like it."""

    def distance(index: int) -> tuple[bool, bool, float]:
        new = lists[index]
        holds = new.recording is old.recording and motif in new.motifs
        other_sort = (new.number is None) != (old.number is None)
        return not holds, other_sort, abs(math.log((new.duration or 1) / (old.duration or 1)))

    return min(range(len(lists)), key=distance)


def _same_reading(one: Recording, other: Recording) -> bool:
    def described(it: Recording) -> tuple[object, ...]:
        return it.path, dict(it.options), it.rate, it.channels, it.frames

    return one is other or (one.path is not None and described(one) == described(other))
