"""The table of exact times, and beside it the list of places under review."""

from __future__ import annotations

from lama_app.state.labels.annotation import Annotation
from lama_app.state.labels.review import Review
from lama_app.state.session import Session
from lama_app.views.component import Actions, script, styles
from lama_app.views.labels.component import LabelComponent, lanes_state, queue_state

__all__ = ["LabelTable"]


class LabelTable(LabelComponent):
    """Every label in a row of its own, with its name, start and end open to typing."""

    _esm = script("labels/table.js")
    _stylesheets = styles("shared/menus.css", "labels/table.css")

    def __init__(self, session: Session, annotation: Annotation, review: Review) -> None:
        actions: Actions = {
            "select": annotation.select,
            "visit": self._visit,
            "set_time": annotation.set_time,
            "set_name": annotation.set_name,
            "delete": annotation.delete,
            "join_instants": annotation.join_instants,
            "undo": annotation.undo,
            "go": review.go,
        }
        super().__init__(actions, sizing_mode="stretch_both")
        self._session, self._annotation, self._review = session, annotation, review

    def redraw(self) -> None:
        """Send the present state."""
        recording = self._session.recording
        self.state = {
            "unit": "s" if recording and recording.rate else "frames",
            "dated": bool(recording and recording.origin),
            "playable": bool(recording and recording.kind != "table"),
            "lanes": lanes_state(self._annotation),
            "selected": self._annotation.selected,
            "review": queue_state(self._review),
        }

    def _visit(self, key: str) -> None:
        self._annotation.select(key)
        if label := self._annotation.work.labels.get(key):
            self._session.reveal(label.start, label.end)
            self._session.play([(label.start, label.end)])
