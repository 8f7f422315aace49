"""The labels of the open recording as a tab shows them, and their scores against the motif."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

import param

from lama import LamaError, Recording
from lama.labels import Label, Scores
from lama.labels.label import in_order
from lama.labels.store.saved import new_truth
from lama.labels.store.store import Store
from lama.labels.store.work import Edit, Work
from lama_app.state.labels import edits
from lama_app.state.labels.ledger import Ledger
from lama_app.state.labels.scores import scored, sparing, undecided
from lama_app.state.session import Notice

__all__ = ["ShownLabels"]

_REMEMBERED_REVIEWS = 12


class ShownLabels(param.Parameterized):
    """One tab's labels. Times are in the recording's own time.

    `work` holds the labels by id, and `labels` the same in order of time. `names` are in the order
    of their lanes. `selected` is an id; `active` is the name last worked on. `scores` are those of
    the motif against the name `target`. They spare `undecided`, the occurrences that a review left
    without a verdict. `problem` says why work cannot be saved.
    """

    work: param.Parameter[Work] = param.Parameter(Work())
    labels: param.Parameter[tuple[Label, ...]] = param.Parameter(())
    names: param.Parameter[tuple[str, ...]] = param.Parameter(())
    selected: param.Parameter[str | None] = param.Parameter(None)
    active: param.Parameter[str | None] = param.Parameter(None)
    occurrences: param.Parameter[tuple[tuple[float, float], ...]] = param.Parameter(())
    target: param.Parameter[str | None] = param.Parameter(None)
    scores: param.Parameter[Scores | None] = param.Parameter(None)
    undecided: param.Parameter[tuple[int, ...]] = param.Parameter(())
    history: param.Parameter[tuple[str, str]] = param.Parameter(("", ""))
    problem: param.Parameter[str] = param.Parameter("")
    message: param.Parameter[Notice | None] = param.Parameter(None)

    def __init__(self, store: Store | None = None) -> None:
        super().__init__()
        self.store = store or Store()
        self.ledger: Ledger | None = None
        self.motif_name = ""
        self._chosen_target: str | None = None
        self._reviews: list[dict[str, Any]] = []

    @property
    def recording(self) -> Recording:
        """The open recording."""
        recording = self._ledger.notebook.recording
        assert recording is not None
        return recording

    def colour(self, name: str) -> str:
        """The colour of a name, as #rrggbb."""
        lane = self.work.lanes.get(name)
        return lane.colour if lane else edits.LABEL_COLOURS[-1]

    def spans(self, name: str | None) -> list[tuple[float, float]]:
        """Start and end of the labels of one name, in order of time."""
        return [(label.start, label.end) for label in self.labels if label.name == name]

    def open(self, recording: Recording | None, collection: str | None = None) -> None:
        """Show what is saved for a recording, and what is new in the ground truth beside it."""
        earlier, self.ledger = self.ledger, None
        with param.parameterized.batch_call_watchers(self):
            try:
                if recording is not None:
                    self.ledger = Ledger(self.store.notebook(recording, collection), earlier)
                    self._chosen_target = self.ledger.choice("target")
                    self._reviews = self.ledger.choice("reviews") or []
                    self._commit(new_truth(self.ledger.work, recording), None)
            except LamaError as error:
                self.message = Notice(str(error), "warning")
            self._publish()
            self.show_occurrences(())

    def show_occurrences(self, spans: Iterable[tuple[float, float]], name: str = "Motif") -> None:
        """Follow the motif on the page."""
        with param.parameterized.batch_call_watchers(self):
            self.motif_name = name
            self.occurrences = tuple((round(start, 9), round(end, 9)) for start, end in spans)
            self._score()

    def refresh(self) -> None:
        """Take in the edits of other tabs, and try again to save what could not be."""
        if self.ledger:
            self.ledger.sync()
            self._publish()

    def select(self, key: str | None = None, name: str | None = None) -> None:
        """Select a label, or just a name, or nothing."""
        label = self.work.labels.get(key or "")
        name = label.name if label else name
        self.param.update(
            selected=key if label else None, active=name if name in self.names else self.active
        )

    def score_against(self, name: str | None) -> None:
        """Choose the name to score against. None picks the one that the motif fits best."""
        self._chosen_target = name
        if self.ledger:
            self.ledger.choose("target", name)
        self._score()

    def note_review(self, keys: Sequence[str], spans: Sequence[tuple[float, float]]) -> None:
        """Remember what a review offers for the name of the labels with these ids."""
        self._reviews = [{"keys": keys, "spans": spans}, *self._reviews][:_REMEMBERED_REVIEWS]
        self._ledger.choose("reviews", self._reviews)

    @property
    def _ledger(self) -> Ledger:
        assert self.ledger is not None
        return self.ledger

    def _commit(self, edit: Edit, title: str | None, colour: str | None = None) -> None:
        work = self._ledger.work
        if work.after(edit) != work:
            self._ledger.commit(edits.with_lanes(work, edit, colour), title)

    def _publish(self) -> None:
        ledger = self.ledger
        work = ledger.work if ledger else Work()
        with param.parameterized.batch_call_watchers(self):
            if work is not self.work and work != self.work:
                self._set(work=work, labels=in_order(work.labels.values()), names=edits.names(work))
                self._score()
            selected = work.labels.get(self.selected or "")
            known = self.active if self.active in self.names else next(iter(self.names), None)
            self._set(
                selected=self.selected if selected else None,
                active=selected.name if selected else known,
                history=(ledger.undo_title, ledger.redo_title) if ledger else ("", ""),
                problem=ledger.problem if ledger else "",
            )

    def _score(self) -> None:
        target, scores = scored(self.occurrences, self.labels, self.names, self._chosen_target)
        spared: tuple[int, ...] = ()
        if target is not None and scores and self._reviews:
            unmatched = {index: self.occurrences[index] for index in scores.false_hits}
            if spared := undecided(self.work, target, unmatched, self._reviews):
                scores = sparing(self.occurrences, self.spans(target), spared)
        self._set(target=target, scores=scores, undecided=spared)

    def _set(self, **values: Any) -> None:
        self.param.update({name: new for name, new in values.items() if new != getattr(self, name)})
