"""The places that a review offers, and which of them have a verdict already."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import compress

from lama.labels import Label
from lama.labels.scores import matched
from lama.labels.store.work import Work
from lama_app.state.labels.edits import free_letter, new_id

__all__ = ["Candidate", "motif_places", "open_proposals", "unjudged"]


@dataclass(frozen=True)
class Candidate:
    """A place on offer. Once judged, it is the label or the rejected place with the id `key`.

    Only a proposal's `place` has a name. Its `likeness` is its confidence.
    """

    key: str
    place: Label
    likeness: float | None = None

    @property
    def start(self) -> float:
        """Where it begins, in own time."""
        return self.place.start

    @property
    def end(self) -> float:
        """Where it ends, in own time."""
        return self.place.end


def motif_places(work: Work, spans: Iterable[tuple[float, float]]) -> tuple[str, list[Candidate]]:
    """The name for a motif, and its occurrences that have no verdict under that name.

    It is the name under which these very places were judged before, or else a free letter.
    "Motif 2" would come to stand beside another Motif 2 after the next search.
    """
    places = [(round(start, 9), round(end, 9)) for start, end in spans]
    known = set(places)
    names = Counter(it.name for it in _judged(work) if (it.start, it.end) in known)
    name = names.most_common(1)[0][0] if names else free_letter(work)
    return name, unjudged(work, name, [Candidate(new_id(), Label(*span)) for span in places])


def open_proposals(work: Work) -> dict[str, Label]:
    """The proposals, but for those where a label has been made since."""
    if not work.proposals:
        return {}
    labelled = [(it.start, it.end) for it in work.labels.values()]
    covered = matched(((it.start, it.end) for it in work.proposals.values()), labelled)
    return dict(compress(work.proposals.items(), ~covered))


def unjudged(work: Work, name: str, candidates: Sequence[Candidate]) -> list[Candidate]:
    """The candidates that are neither labelled nor rejected under this name."""
    judged = {(it.start, it.end) for it in _judged(work) if it.name == name}
    spans = [(it.start, it.end) for it in candidates]
    # Occurrences may overlap by half, and a verdict on one is none on its neighbour.
    covered = matched(spans, judged - set(spans))
    return [
        candidate
        for candidate, span, known in zip(candidates, spans, covered, strict=True)
        if not known and span not in judged
    ]


def _judged(work: Work) -> tuple[Label, ...]:
    return (*work.labels.values(), *work.rejected.values())
