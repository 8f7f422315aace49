"""The label views of one tab, wired to its session and its annotation."""

from __future__ import annotations

import weakref

import panel as pn
from bokeh.models import Range1d

from lama_app.state.labels.annotation import Annotation
from lama_app.state.labels.review import Review
from lama_app.state.session import Session
from lama_app.views.labels.bar import LabelBar
from lama_app.views.labels.component import items_json
from lama_app.views.labels.lanes import LabelLanes
from lama_app.views.labels.table import LabelTable
from lama_app.views.shortcuts import Shortcuts

__all__ = ["LabelViews"]

# How soon the edits of another tab show, and a failed write is tried again.
_REFRESH_MS = 1500


class LabelViews:
    """`lanes` and `bar` belong in the timeline, `table` in a tab and `shortcuts` in the header."""

    def __init__(self, session: Session, annotation: Annotation, x_range: Range1d) -> None:
        self._session, self._annotation = session, annotation
        self.review = review = Review(session, annotation)
        self.lanes = LabelLanes(session, annotation, review, x_range)
        self.bar = LabelBar(session, annotation, review, self.lanes.ask_for_name)
        self.table = LabelTable(session, annotation, review)
        self.shortcuts = Shortcuts()

        shown = ["work", "selected", "active", "occurrences", "target", "scores", "history"]
        annotation.param.watch(lambda _: self._show_items(), "work")
        annotation.param.watch(lambda *_: self._show(), [*shown, "problem"])
        annotation.param.watch(lambda told: session.change(notice=told.new), "message")
        review.param.watch(lambda *_: self._show(), ["queue", "index", "picked", "searching"])
        self.bar.param.watch(lambda _: self._show(), "marks")
        session.on(self._show_items, "recording")
        session.on(self._show, "recording", "stretch", "settings")
        _keep_fresh(annotation)

    def _show_items(self) -> None:
        self.lanes.items = self.table.items = items_json(self._annotation)

    def _show(self) -> None:
        self.lanes.redraw(self.bar.marks)
        self.bar.redraw()
        self.table.redraw()


def _keep_fresh(annotation: Annotation) -> None:
    # A document may outlive its tab, callbacks and all, and must not hold on to the recording.
    weak = weakref.ref(annotation)

    def refresh() -> None:
        if (alive := weak()) is not None:
            alive.refresh()

    # Panel's own periodic callbacks would flag every open page as busy on each round.
    if (document := pn.state.curdoc) and document.session_context:
        document.add_periodic_callback(refresh, _REFRESH_MS)
