"""Places that wait for a verdict: the occurrences of a motif, or more like some examples."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import TYPE_CHECKING, Literal

import param

import lama
from lama.labels import Label
from lama.labels.store.work import Edit
from lama_app.state.labels import edits
from lama_app.state.labels.review_places import Candidate, frame_spans, name_given, unjudged
from lama_app.state.wording import count_text

if TYPE_CHECKING:
    from lama_app.state.jobs import Job
    from lama_app.state.labels.annotation import Annotation
    from lama_app.state.session import Session

__all__ = ["Review"]

Source = Literal["name", "label", "stretch"]
Verdict = Literal["accepted", "rejected"]

_OFFERED = 20
# More examples than this cost time and teach no more.
_MOST_EXAMPLES = 24
_JOB = "similar"


class Review(param.Parameterized):
    """A queue of candidates for one name. It is empty while no review is under way.

    `picked` are the channels that the user wants compared; with none, they are learnt from the
    examples. `compared` are those that the queue was found on.
    """

    queue: param.Parameter[tuple[Candidate, ...]] = param.Parameter(())
    index: param.Parameter[int] = param.Parameter(0)
    picked: param.Parameter[tuple[str, ...]] = param.Parameter(())
    compared: param.Parameter[tuple[str, ...]] = param.Parameter(())
    searching: param.Parameter[bool] = param.Parameter(False)

    def __init__(self, session: Session, annotation: Annotation) -> None:
        super().__init__()
        self.session, self.annotation = session, annotation
        self._name = ""
        self._colour: str | None = None
        self._examples: tuple[str, ...] = ()
        self._judged: set[str] = set()
        session.on(self._reset, "recording")
        annotation.param.watch(lambda _: self._follow_undo(), "work")

    @property
    def label_name(self) -> str:
        """The name that accepted places get. It follows when the labels are renamed."""
        labels = self.annotation.work.labels
        keys = (*self._examples, *(candidate.key for candidate in self.queue))
        names = Counter(labels[key].name for key in keys if key in labels)
        return names.most_common(1)[0][0] if names else self._name

    @property
    def colour(self) -> str:
        """The colour that accepted places get."""
        if self.label_name in self.annotation.work.lanes:
            return self.annotation.colour(self.label_name)
        return self._colour or edits.LABEL_COLOURS[0]

    def verdict(self, candidate: Candidate) -> Verdict | None:
        """What has been decided about a candidate."""
        work = self.annotation.work
        if candidate.key in work.labels:
            return "accepted"
        return "rejected" if candidate.key in work.rejected else None

    def accept_motif(self) -> str | None:
        """Label all occurrences of the motif but those rejected. Returns the name if it is new."""
        name, candidates = self._occurrences()
        is_new = bool(candidates) and name not in self.annotation.names
        if candidates:
            labels = {it.key: Label(it.start, it.end, name) for it in candidates}
            self.annotation.apply(Edit(labels=labels), "accepting the motif", self.session.colour)
            self.annotation.select(name=name)
        return name if is_new else None

    def review_motif(self) -> None:
        """Go through the occurrences of the motif that have no verdict yet."""
        name, candidates = self._occurrences()
        if candidates:
            self._begin(name, candidates, colour=self.session.colour)

    def sources(self) -> list[Source]:
        """What there is to find more like, the default first."""
        annotation, session = self.annotation, self.session
        sources: list[Source] = ["name"] if annotation.active is not None else []
        if annotation.selected and len(annotation.spans(annotation.active)) > 1:
            sources.append("label")
        # A stretch that limits the search is no example.
        if session.stretch and session.settings.scope != "stretch":
            sources.insert(len(sources) if annotation.selected else 0, "stretch")
        return sources

    def find_more(self, source: Source | None = None) -> None:
        """Queue the closest places that are neither labelled nor rejected for the active name."""
        annotation, session = self.annotation, self.session
        source = source or next(iter(self.sources()), None)
        if source == "stretch" and session.stretch:
            annotation.add(*session.stretch)
            session.select_stretch(None)
        name, recording = annotation.active, session.recording
        if name is None or recording is None:
            session.notify("Draw an example first: drag in the label lane.", "info")
            return
        same = edits.named(annotation.work.labels, name)
        one = annotation.selected if source == "label" and annotation.selected in same else None
        chosen = [same[one]] if one else sorted(same.values(), key=lambda label: label.start)
        chosen = chosen[:: -(-len(chosen) // _MOST_EXAMPLES)]
        judged = [*same.values(), *edits.named(annotation.work.rejected, name).values()]
        examples, avoid = frame_spans(recording, chosen), frame_spans(recording, judged)
        if not examples:
            session.notify(f"“{name}” is too short. Draw a longer example.", "warning")
            return
        channels, within = list(self.picked) or None, session.common_arguments()["within"]

        def search(job: Job) -> lama.Matches:
            return lama.find_similar(
                recording,
                examples,
                channels=channels,
                avoid=avoid,
                within=within,
                top=_OFFERED,
                progress=job.progress,
                cancel=job.cancel,
            )

        def failed(message: str) -> None:
            self.searching = False
            session.notify(message, "error")

        self.param.update(queue=(), index=0, searching=True)
        self._name, self._examples = name, tuple(same)
        session.jobs.run(
            _JOB,
            search,
            done=lambda found: self._offer(recording, found),
            failed=failed,
            cancelled=lambda: setattr(self, "searching", False),
            title="Finding more",
        )

    def pick_channels(self, channels: Sequence[str]) -> None:
        """Compare on these channels, or on learnt ones if there are none."""
        self.picked = self._known(channels)
        if self.annotation.ledger:
            self.annotation.ledger.choose("channels", self.picked)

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
        self.session.jobs.cancel(_JOB)
        verdicts, name = Counter(map(self.verdict, self.queue)), self.label_name
        if self.queue:
            self.param.update(queue=(), index=0)
            self.session.play([])
            self.annotation.select(name=name)
        if verdicts["accepted"] or verdicts["rejected"]:
            accepted = count_text(verdicts["accepted"], "place")
            text = f"Labelled {accepted} as “{name}”, rejected {verdicts['rejected']}."
            self.session.notify(text, "success")

    def _reset(self) -> None:
        ledger = self.annotation.ledger
        picked = self._known((ledger and ledger.choice("channels")) or ())
        self.param.update(queue=(), index=0, picked=picked, compared=(), searching=False)

    def _known(self, channels: Sequence[str]) -> tuple[str, ...]:
        known = self.session.recording.channels if self.session.recording else ()
        return tuple(name for name in known if name in channels)

    def _occurrences(self) -> tuple[str, list[Candidate]]:
        """The name for the motif, and its occurrences that have no verdict under that name."""
        annotation, work = self.annotation, self.annotation.work
        spans = annotation.occurrences
        name = name_given(work, spans) or edits.free_name(work, annotation.motif_name)
        candidates = unjudged(work, name, [Candidate(edits.new_id(), *span) for span in spans])
        if not spans:
            self.session.notify("There is no motif to label yet.", "info")
        elif not candidates:
            text = f"Every occurrence is already labelled “{name}” or rejected."
            self.session.notify(text, "info")
        return name, candidates

    def _offer(self, recording: lama.Recording, found: lama.Matches) -> None:
        self.searching = False
        name = self.label_name
        candidates = [
            Candidate(edits.new_id(), round(start, 9), round(end, 9), match.likeness)
            for match in found.matches
            for start, end in [recording.time_span(match.start, match.length)]
        ]
        if candidates := unjudged(self.annotation.work, name, candidates):
            self._begin(name, candidates, self._examples, tuple(map(str, found.channels)))
        else:
            self.session.notify(" ".join(found.notes) or f"Nothing more is like “{name}”.", "info")

    def _begin(
        self,
        name: str,
        candidates: list[Candidate],
        examples: tuple[str, ...] = (),
        channels: tuple[str, ...] = (),
        colour: str | None = None,
    ) -> None:
        self.session.jobs.cancel(_JOB)
        self._name, self._examples, self._colour, self._judged = name, examples, colour, set()
        self.annotation.select(name=name)
        self.param.update(queue=tuple(candidates), index=0, compared=channels)
        self.go(0)

    def _judge(self, candidates: Sequence[Candidate], verdict: Verdict) -> None:
        if not candidates:
            return
        name = self._name = self.label_name
        places = {
            it.key: Label(it.start, it.end, name)
            for it in candidates
            if self.verdict(it) != verdict
        }
        cleared = dict.fromkeys(places)
        if verdict == "accepted":
            self.annotation.apply(Edit(places, cleared), "accepting a place", self._colour)
        else:
            self.annotation.apply(Edit(cleared, places), "rejecting a place")
        waiting = [i for i, it in enumerate(self.queue) if self.verdict(it) is None]
        if waiting:
            self.go(next((i for i in waiting if i > self.index), waiting[0]))
        else:
            self.stop()

    def _follow_undo(self) -> None:
        """Go back to a candidate whose verdict was taken back."""
        judged = {it.key for it in self.queue if self.verdict(it)}
        reopened = [i for i, it in enumerate(self.queue) if it.key in self._judged - judged]
        self._judged = judged
        if reopened:
            self.go(reopened[0])
