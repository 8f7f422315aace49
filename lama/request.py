"""From a user's data and settings to the engine's problem, and from its sets back to motifs."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

from lama import settings as check
from lama.engine.evidence.explain import explain
from lama.engine.kernels.distances import DISTANCES
from lama.engine.problem import Found, Problem
from lama.engine.rigid.helpings import is_of_convincing_motif
from lama.engine.series import FrameSpan, Series
from lama.errors import ParameterError
from lama.readers.in_memory import as_recording, has_names
from lama.recording import Recording
from lama.results import Motif
from lama.together import Together

__all__ = ["Request"]


@dataclass(frozen=True, eq=False)
class Request:
    """`rows` are the recording's searched channels, and `first` is its first searched frame."""

    recording: Recording
    problem: Problem
    rows: tuple[int, ...]
    first: int
    named: bool
    settings: dict[str, Any]
    together: Together | None = None
    spared: int = 0  # channels that were asked for and are not worth a search

    @classmethod
    def of(
        cls,
        data: Any,
        *,
        length: check.Lengths | None = None,
        k: int | None = None,
        k_max: int | None = None,
        f: check.Counts | None = None,
        top: int | None = None,
        exclusion: float | None = None,
        distance: str = "zed",
        channels: check.Channels | None = None,
        require: check.Channels | None = None,
        exact: bool = False,
        within: FrameSpan | None = None,
        avoid: Iterable[FrameSpan] = (),
    ) -> Request:
        """Check the settings against the data. They are those of `lama.find`."""
        together, avoid = Together.of(data), list(avoid)
        if together and (within or avoid):
            raise ParameterError("within and avoid are frames of one recording; search it alone.")
        recording = together.joined if together else as_recording(data)
        required = [] if require is None else check.select_channels(recording, require)
        rows = sorted({*check.select_channels(recording, channels), *required})
        first, stop = check.span("within", within or (0, recording.frames), recording.frames)
        if first == stop:
            raise ParameterError(f"within {within} holds none of the {recording.frames} frames.")
        avoided = [check.span("avoid", each, recording.frames) for each in avoid]
        cuts = [*(s for s in avoided if s[0] < s[1]), *((p, p) for p in recording.pauses)]
        inside = [(max(a - first, 0), b - first) for a, b in cuts if b > first and a < stop]
        lengths = check.lengths(length, recording, stop - first)
        k, k_max = check.whole("k", k, 2), check.whole("k_max", k_max, 2)
        if k and k_max and k > k_max:
            raise ParameterError(f"k = {k} is above k_max = {k_max}; give only one of them.")
        problem = Problem(
            series=Series.of(recording.values[rows, first:stop], inside),
            lengths=lengths.searched,
            length_limits=lengths.limits,
            k=k,
            k_max=k_max,
            fs=check.channel_counts(f, len(rows), len(required)),
            top=check.whole("top", top, 1),
            exclusion=None if exclusion is None else check.exclusion(exclusion),
            metric=DISTANCES.index(check.choice("distance", distance, DISTANCES)),
            required=tuple(rows.index(row) for row in required),
            exact=bool(exact),
        )
        given = {
            "length": lengths.text,
            "k": k,
            "k_max": k_max,
            "f": check.range_text(problem.fs[0], problem.fs[-1]) if problem.fs else None,
            "top": problem.top,
            "exclusion": problem.exclusion,
            "distance": distance,
            "channels": None if channels is None else [recording.channels[r] for r in rows],
            "require": [recording.channels[row] for row in required] or None,
            "exact": problem.exact or None,
            "within": [first, stop] if within else None,
            "avoid": [list(each) for each in avoided] or None,
        }
        settings = {name: value for name, value in given.items() if value is not None}
        named = bool(together) or has_names(data)
        return cls(recording, problem, tuple(rows), first, named, settings, together)

    @property
    def recordings(self) -> tuple[Recording, ...]:
        """As they were given; `recording` joins them."""
        return self.together.recordings if self.together else (self.recording,)

    def only(self, channels: list[int]) -> Request:
        """The same request in these of its problem's channels, the required ones among them."""
        problem = replace(
            self.problem,
            series=self.problem.series.only(channels),
            required=tuple(map(channels.index, self.problem.required)),
            fs=tuple(f for f in self.problem.fs if f <= len(channels)),
        )
        rows = tuple(self.rows[channel] for channel in channels)
        return replace(self, problem=problem, rows=rows, spared=len(self.rows) - len(rows))

    def motif(self, found: Found) -> Motif:
        """The public form of a set, with its extent and the reasons for it."""
        rows = tuple(self.rows[channel] for channel in found.channels)
        reasons = explain(self.problem, found)
        convincing = reasons.convincing
        if not (convincing or reasons.scrap or found.lengths) and found.convincing is None:
            convincing = is_of_convincing_motif(self.problem, found)
        motif = Motif(
            length=found.length,
            starts=tuple(start + self.first for start in found.starts),
            channels=tuple(self.recording.channels[row] for row in rows) if self.named else rows,
            extent=self.problem.extent(found),
            channel_indices=rows,
            shares=reasons.shares,
            likeness=reasons.likeness,
            convincing=convincing,
            lengths=found.lengths,
        )
        return self.together.parted(motif) if self.together else motif
