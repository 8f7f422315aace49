"""The search for more places like some labels. What it finds goes to a review."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal

import param

import lama
from lama.labels import Label
from lama_app.state.jobs import Job
from lama_app.state.labels import edits
from lama_app.state.labels.review import Review
from lama_app.state.labels.review_places import Candidate, unjudged

__all__ = ["Finder"]

Source = Literal["name", "label", "stretch"]

_OFFERED = 20
_JOB = "similar"


class Finder(param.Parameterized):
    """`picked` are the channels to compare; with none, they are learnt from the examples."""

    picked: param.Parameter[tuple[str, ...]] = param.Parameter(())
    searching: param.Parameter[bool] = param.Parameter(False)

    def __init__(self, review: Review) -> None:
        super().__init__()
        self._review, self._session, self._annotation = review, review.session, review.annotation
        self._session.attach(self, self._recall_channels)
        review.param.watch(lambda _: self.cancel() if review.queue else None, "queue")

    def sources(self) -> list[Source]:
        """What there is to find more like, the default first."""
        annotation, session = self._annotation, self._session
        sources: list[Source] = ["name"] if annotation.active is not None else []
        if annotation.selected and len(annotation.spans(annotation.active)) > 1:
            sources.append("label")
        # A stretch that limits the search is no example.
        if session.stretch and session.settings.scope != "stretch":
            sources.insert(len(sources) if annotation.selected else 0, "stretch")
        return sources

    def find(self, source: Source | None = None) -> None:
        """Queue the closest places that are neither labelled nor rejected for the active name.

        Examples with frequency bounds are looked for within their band, and give it to the matches.
        """
        annotation, session = self._annotation, self._session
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
        examples = [same[one]] if one else list(same.values())
        labelled = list(same.values())
        rejected = list(edits.named(annotation.work.rejected, name).values())
        if not any(label.end > label.start for label in examples):
            session.notify(f"“{name}” has no length. Draw a longer example.", "warning")
            return
        examples = [label for label in examples if label.end > label.start]
        channels, within = list(self.picked) or None, session.common_arguments()["within"]

        def search(job: Job) -> lama.Matches:
            return lama.find_similar(
                recording,
                examples,
                channels=channels,
                avoid=labelled,
                rejected=rejected,
                within=within,
                top=_OFFERED,
                progress=job.progress,
                cancel=job.cancel,
            )

        def failed(message: str) -> None:
            self.searching = False
            session.notify(message, "error")

        self._review.param.update(queue=(), index=0)
        self.searching = True
        session.jobs.run(
            _JOB,
            search,
            done=lambda found: self._offer(found, name, tuple(same)),
            failed=failed,
            cancelled=lambda: setattr(self, "searching", False),
            title="Finding more",
        )

    def cancel(self) -> None:
        """Stop a search that is under way."""
        if self.searching:
            self._session.jobs.cancel(_JOB)

    def pick_channels(self, channels: Sequence[str]) -> None:
        """Compare on these channels, or on learnt ones if there are none."""
        self.picked = self._known(channels)
        if self._annotation.ledger:
            self._annotation.ledger.choose("channels", self.picked)

    def _recall_channels(self) -> None:
        ledger = self._annotation.ledger
        self.picked = self._known((ledger and ledger.choice("channels")) or ())

    def _known(self, channels: Sequence[str]) -> tuple[str, ...]:
        known = self._session.recording.channels if self._session.recording else ()
        return tuple(name for name in known if name in channels)

    def _offer(self, found: lama.Matches, name: str, examples: tuple[str, ...]) -> None:
        self.searching = False
        work = self._annotation.work
        # The examples may have been renamed meanwhile.
        name = next((work.labels[key].name for key in examples if key in work.labels), name)
        candidates = [
            Candidate(edits.new_id(), _place(match, found.band), match.likeness)
            for match in found.matches
        ]
        keys = [candidate.key for candidate in candidates]

        def reorder(accepted: Sequence[str], rejected: Sequence[str]) -> list[str]:
            good, bad = ([keys.index(key) for key in each] for each in (accepted, rejected))
            return [keys[index] for index in found.reordered(accepted=good, rejected=bad)]

        if offered := unjudged(work, name, candidates):
            channels = tuple(map(str, found.channels))
            self._review.begin(name, offered, examples=examples, channels=channels, reorder=reorder)
        else:
            self._session.notify(" ".join(found.notes) or f"Nothing more is like “{name}”.", "info")


def _place(match: lama.Match, band: tuple[float, float] | None) -> Label:
    assert match.start_time is not None and match.end_time is not None
    return Label(round(match.start_time, 9), round(match.end_time, 9), "", *band or ())
