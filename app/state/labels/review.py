"""Places that wait for a verdict: a motif's occurrences, proposals, or more like some examples."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Literal

import param

from lama.labels import Label
from lama.labels.store.work import Edit
from lama_app.state.labels import edits
from lama_app.state.labels.review_places import Candidate, motif_places, open_proposals
from lama_app.state.palette import motif_colour
from lama_app.state.wording import count_text

if TYPE_CHECKING:
    from lama_app.state.labels.annotation import Annotation
    from lama_app.state.session import Session

__all__ = ["Reorder", "Review"]

Verdict = Literal["accepted", "rejected"]
# From the keys that were accepted and those rejected, the other keys, best first.
Reorder = Callable[[Sequence[str], Sequence[str]], Sequence[str]]


class Review(param.Parameterized):
    """A queue of candidates. It is empty while no review is under way.

    `compared` are the channels that the queue was found on. `unnamed` is set to a name that the
    program made up, when the user should be asked for a better one.

    Whoever makes proposals sets two hooks. `propose` makes them. `on_finished` is called when
    those of this recording run out, and returns whether it goes on with another.
    """

    queue: param.Parameter[tuple[Candidate, ...]] = param.Parameter(())
    index: param.Parameter[int] = param.Parameter(0)
    compared: param.Parameter[tuple[str, ...]] = param.Parameter(())
    unnamed: param.Parameter[str | None] = param.Parameter(None)

    def __init__(self, session: Session, annotation: Annotation) -> None:
        super().__init__()
        self.session, self.annotation = session, annotation
        self.propose: Callable[[], object] | None = None
        self.on_finished: Callable[[], bool] | None = None
        self._name = ""
        self._made_up: str | None = None
        self._colour: str | None = None
        self._examples: tuple[str, ...] = ()
        self._reorder: Reorder | None = None
        self._judged: set[str] = set()
        session.attach(self, self._reset, "loaded")
        annotation.param.watch(lambda _: self._follow_undo(), "work")

    @property
    def of_proposals(self) -> bool:
        """Whether the queue holds proposals, each with a name of its own."""
        return bool(self.queue and self.queue[0].place.name)

    @property
    def label_name(self) -> str:
        """The name that the current place would get. It follows when the labels are renamed."""
        labels = self.annotation.work.labels
        if self.of_proposals:
            current = self.queue[self.index]
            return labels.get(current.key, current.place).name
        keys = (*self._examples, *(candidate.key for candidate in self.queue))
        names = Counter(labels[key].name for key in keys if key in labels)
        return names.most_common(1)[0][0] if names else self._name

    @property
    def colour(self) -> str:
        """The colour that the current place would get."""
        if lane := edits.shown_lanes(self.annotation.work).get(self.label_name):
            return lane.colour
        return self._colour or edits.LABEL_COLOURS[0]

    def verdict(self, candidate: Candidate) -> Verdict | None:
        """What has been decided about a candidate."""
        work = self.annotation.work
        if candidate.key in work.labels:
            return "accepted"
        return "rejected" if candidate.key in work.rejected else None

    def accept_motif(self) -> None:
        """Label all occurrences of the motif but those rejected."""
        name, candidates = self._occurrences()
        if candidates:
            self.session.searcher.keep()
            is_new = name not in self.annotation.names
            labels = {it.key: replace(it.place, name=name) for it in candidates}
            self.annotation.apply(Edit(labels=labels), "accepting the motif", self.session.colour)
            self.annotation.select(name=name)
            if is_new:
                self._ask_for(name)

    def accept_scale(self) -> None:
        """Label the occurrences of every listed motif, each under a name of its own."""
        session, edit, names = self.session, Edit(), []
        for rank, motif in session.motifs():
            if rank is None:
                continue
            work = self.annotation.work.after(edit)
            name, candidates = motif_places(work, session.spans(motif))
            labels = {it.key: replace(it.place, name=name) for it in candidates}
            edit |= edits.with_lanes(work, Edit(labels=labels), motif_colour(rank))
            names += [name] if labels else []
        if not names:
            session.notify("There is no occurrence left to label.", "info")
            return
        session.searcher.keep()
        self.annotation.apply(edit, "accepting all motifs")
        places = count_text(len(edit.labels), "place")
        text = f"Labelled {places} as {', '.join(names)}. Click a name to change it."
        session.notify(text, "success")

    def review_motif(self) -> None:
        """Go through the occurrences of the motif that have no verdict yet."""
        name, candidates = self._occurrences()
        if candidates:
            self.begin(name, candidates, colour=self.session.colour)

    def review_proposals(self, key: str | None = None) -> None:
        """Go through the proposals, least certain first, or from the one with this id."""
        waiting = sorted(open_proposals(self.annotation.work).items(), key=_doubt)
        if not waiting:
            self.session.notify("No proposal is waiting here.", "info")
            return
        keys = [each for each, _ in waiting]
        candidates = [Candidate(each, place, place.confidence) for each, place in waiting]
        self.begin("", candidates, first=keys.index(key) if key in keys else 0)

    def accept_proposals(self, least: float = 0.0) -> None:
        """Label the proposals of at least this confidence, in one step."""
        waiting = open_proposals(self.annotation.work)
        sure = {key: it for key, it in waiting.items() if (it.confidence or 0) >= least}
        self.annotation.judge(sure, True, f"accepting {count_text(len(sure), 'proposal')}")

    def begin(
        self,
        name: str,
        candidates: Sequence[Candidate],
        *,
        examples: Sequence[str] = (),
        channels: Sequence[str] = (),
        reorder: Reorder | None = None,
        colour: str | None = None,
        first: int = 0,
    ) -> None:
        """Review these places for a name, which the labels with the ids `examples` have."""
        self.session.searcher.keep()
        self._name, self._examples, self._reorder = name, tuple(examples), reorder
        self._colour, self._judged = colour, set()
        self._made_up = None if name in self.annotation.names else name
        self.annotation.select(name=name)
        self.param.update(queue=tuple(candidates), index=first, compared=tuple(channels))
        self.go(first)

    def rename(self, name: str) -> None:
        """Name what is being reviewed. A proposal is accepted under that name."""
        if not (self.queue and (name := name.strip())):
            return
        if self.of_proposals:
            current = self.queue[self.index]
            place = self.annotation.work.labels.get(current.key, current.place)
            self.annotation.judge({current.key: replace(place, name=name)}, True)
            self._go_on()
        else:
            self.annotation.rename(self.label_name, name)
            self._name, self._made_up = name, None
            self.param.trigger("queue")

    def accept(self) -> None:
        """Label the current candidate and go on."""
        self._judge(self.queue[self.index : self.index + 1], "accepted")

    def reject(self) -> None:
        """Refuse the current candidate for good and go on."""
        self._judge(self.queue[self.index : self.index + 1], "rejected")

    def accept_rest(self) -> None:
        """Label every candidate that has no verdict."""
        self._judge([it for it in self.queue if self.verdict(it) is None], "accepted")

    def go(self, index: int) -> None:
        """Show and play a candidate."""
        if 0 <= index < len(self.queue):
            self.index = index
            candidate = self.queue[index]
            self.session.reveal(candidate.start, candidate.end)
            self.session.play([(candidate.start, candidate.end)])

    def stop(self) -> None:
        """End the review. Candidates without a verdict may be offered again."""
        if not self.queue:
            return
        verdicts, name = Counter(map(self.verdict, self.queue)), self.label_name
        named = "" if self.of_proposals else f" as “{name}”"
        self.param.update(queue=(), index=0)
        self.session.play([])
        self.annotation.select(name=name)
        if verdicts["accepted"] or verdicts["rejected"]:
            accepted = count_text(verdicts["accepted"], "place")
            left = f" Without a verdict: {verdicts[None]:,}." if verdicts[None] else ""
            text = f"Labelled {accepted}{named}, rejected {verdicts['rejected']}.{left}"
            self.session.notify(text, "success")
        if verdicts["accepted"] and name == self._made_up:
            self._ask_for(name)

    def _reset(self) -> None:
        self.param.update(queue=(), index=0, compared=())

    def _ask_for(self, name: str) -> None:
        self.unnamed = None
        self.unnamed = name

    def _occurrences(self) -> tuple[str, list[Candidate]]:
        spans = self.annotation.occurrences
        name, candidates = motif_places(self.annotation.work, spans)
        if not spans:
            self.session.notify("There is no motif to label yet.", "info")
        elif not candidates:
            text = f"Every occurrence is already labelled “{name}” or rejected."
            self.session.notify(text, "info")
        return name, candidates

    def _judge(self, candidates: Sequence[Candidate], verdict: Verdict) -> None:
        if not candidates:
            return
        name = self._name = self.label_name
        if not (self._judged or self.of_proposals):
            keys = [*self._examples, *(it.key for it in self.queue)]
            self.annotation.note_review(keys, [(it.start, it.end) for it in self.queue])
        places = {
            it.key: replace(it.place, name=it.place.name or name)
            for it in candidates
            if self.verdict(it) != verdict
        }
        self.annotation.judge(places, verdict == "accepted", colour=self._colour)
        self._go_on()

    def _go_on(self) -> None:
        self._put_best_first()
        waiting = [i for i, it in enumerate(self.queue) if self.verdict(it) is None]
        if waiting:
            later = [] if self._reorder else [i for i in waiting if i > self.index]
            self.go((later or waiting)[0])
        elif not (self.of_proposals and self.on_finished and self.on_finished()):
            self.stop()

    def _put_best_first(self) -> None:
        """What is left follows what has been judged, in the light of those verdicts."""
        if self._reorder is None:
            return
        judged = [it for it in self.queue if self.verdict(it)]
        accepted = [it.key for it in judged if self.verdict(it) == "accepted"]
        rejected = [it.key for it in judged if self.verdict(it) == "rejected"]
        left = {it.key: it for it in self.queue if not self.verdict(it)}
        order = self._reorder(accepted, rejected)
        self.queue = (*judged, *(left[key] for key in order if key in left))

    def _follow_undo(self) -> None:
        """Go back to a candidate whose verdict was taken back."""
        judged = {it.key for it in self.queue if self.verdict(it)}
        undone, self._judged = self._judged - judged, judged
        if reopened := [i for i, it in enumerate(self.queue) if it.key in undone]:
            self.go(reopened[0])


def _doubt(proposal: tuple[str, Label]) -> tuple[float, float]:
    _, place = proposal
    return place.confidence or 0.0, place.start
