"""The motifs that an export lists, with the readings that their frames refer to."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from statistics import median

from lama.errors import ParameterError
from lama.recording import Recording, distinct_names
from lama.results import Motif, Occurrence, Result

# One recording, or those that were searched together, in the order that `find` was given them.
Searched = Recording | Sequence[Recording]


@dataclass(frozen=True)
class Listing:
    """A result's own motifs, or those of the scale with this `number`, counted from 1.

    `length` is the scale's typical one, in frames.
    """

    recordings: tuple[Recording, ...]
    motifs: tuple[Motif, ...]
    together: bool = False
    number: int | None = None
    length: int = 0

    @classmethod
    def of(cls, searched: Searched, result: Result, scale: int | None = None) -> Listing:
        """The motifs of one scale, or without `scale` those at the top of the result."""
        if scale is None:
            return cls.of_motifs(searched, result.motifs)
        scales = cls.of_scales(searched, result)
        if not scales:
            raise ParameterError("This search found no scales; leave the scale out.")
        if scale not in range(1, len(scales) + 1):
            choice = f"one from 1 to {len(scales)}" if scales[1:] else "1, the only one"
            raise ParameterError(f"There is no scale {scale!r}; choose {choice}.")
        return scales[scale - 1]

    @classmethod
    def of_motifs(cls, searched: Searched, motifs: Sequence[Motif]) -> Listing:
        """Motifs in the frames of the recordings as they were loaded."""
        recordings = (searched,) if isinstance(searched, Recording) else tuple(searched)
        needed = 1 + max((index for motif in motifs for index in motif.recordings), default=0)
        if len(recordings) < needed:
            raise ParameterError("Give the list of all the recordings that were searched together.")
        return cls(recordings, tuple(motifs), together=not isinstance(searched, Recording))

    @classmethod
    def of_scales(cls, searched: Searched, result: Result) -> tuple[Listing, ...]:
        """A listing for each scale, on the scale's own reading where it has one."""
        listings = []
        for number, scale in enumerate(result.scales, start=1):
            loaded = cls.of_motifs(searched, scale.motifs)
            first = scale.recording or loaded.recording
            readings = scale.recordings or (first, *loaded.recordings[1:])
            listings.append(cls(readings, scale.motifs, loaded.together, number, scale.length))
        return tuple(listings)

    @property
    def recording(self) -> Recording:
        """The first recording, which names the channels."""
        return self.recordings[0]

    @cached_property
    def files(self) -> tuple[str, ...]:
        """A name for each recording that tells it from the others."""
        return distinct_names(self.recordings)

    @property
    def notes(self) -> tuple[str, ...]:
        """What the readers remarked. A remark that not all the files share names its file."""
        shared = [n for n in self.recording.notes if all(n in it.notes for it in self.recordings)]
        own = (
            f"{name}: {note}"
            for name, recording in zip(self.files, self.recordings, strict=True)
            for note in recording.notes
            if note not in shared
        )
        return (*shared, *own)

    def span(self, occurrence: Occurrence) -> tuple[float, float]:
        """Where an occurrence begins and ends, in the own time of its recording."""
        return self.recordings[occurrence.recording].time_span(occurrence.start, occurrence.length)

    def spans(self, motif: Motif, file: int = 0) -> list[tuple[float, float]]:
        """The same for each of a motif's occurrences in the recording at this index."""
        return [self.span(it) for it in motif.occurrences if it.recording == file]

    def duration(self, motif: Motif | None = None) -> float:
        """How long a motif typically lasts, in own time; without one, how long the scale's do."""
        length = motif.length if motif else self.length
        starts: dict[int, list[int]] = {}
        for each in [motif] if motif else self.motifs:
            for occurrence in each.occurrences:
                starts.setdefault(occurrence.recording, []).append(occurrence.start)
        first = self.recording
        # The length is in the frames of the first recording, and the others may have another rate.
        durations = [
            self.recordings[index].duration_of(length, own)
            for index, own in starts.items()
            if self.recordings[index].rate == first.rate
        ]
        return median(durations or [first.duration_of(length)])

    def describe(self) -> str:
        """A scale for people: "80 ms · 9 kinds"."""
        kinds = len(self.motifs)
        length = self.recording.format_duration(self.duration())
        return f"{length} · {kinds} kind{'s' * (kinds != 1)}"

    @property
    def features(self) -> str | None:
        """The `features` option that made the channels of a sound; None for other recordings."""
        guesses = self.recording.guesses
        return next((str(guess.value) for guess in guesses if guess.option == "features"), None)

    @property
    def features_text(self) -> str:
        """The same for people: "20 MFCCs every 23.2 ms, from 0 to 11,025 Hz", or nothing."""
        guesses = self.recording.guesses
        return next((it.text.rstrip(".") for it in guesses if it.option == "features"), "")


def file_count(motif: Motif) -> int:
    """How many of the recordings hold the motif."""
    return len({occurrence.recording for occurrence in motif.occurrences})
