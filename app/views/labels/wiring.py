"""The label views of one tab, wired to its session and its annotation."""

from __future__ import annotations

import weakref

import panel as pn
from bokeh.models import Range1d

from lama_app.state.labels.annotation import Annotation
from lama_app.state.labels.find_more import Finder
from lama_app.state.labels.review import Review
from lama_app.state.session import Session
from lama_app.views.labels.line import LabelLine
from lama_app.views.labels.parts import LabelBar, LabelLanes, LabelTable
from lama_app.views.shortcuts import Shortcuts

__all__ = ["LabelViews"]

# How soon the edits of another tab show, and a failed write is tried again.
_REFRESH_MS = 1500


class LabelViews:
    """`lanes` and `bar` belong in the timeline, `table` in a tab and `shortcuts` in the header."""

    def __init__(self, session: Session, annotation: Annotation, x_range: Range1d) -> None:
        self.review = review = Review(session, annotation)
        finder = Finder(review)
        line = LabelLine(review, finder)
        self.lanes = LabelLanes(x_range=x_range, styles={"flex": "none"})
        self.bar = LabelBar(line=line, height=36)
        self.table = LabelTable(sizing_mode="stretch_both")
        self.shortcuts = Shortcuts()

        def tell() -> None:
            if annotation.message:
                session.change(notice=annotation.message)

        shown = ["work", "selected", "active", "occurrences", "target", "scores", "undecided"]
        session.watch(annotation, line.show_places, "work")
        session.watch(annotation, line.show_state, *shown, "history", "problem")
        session.watch(annotation, tell, "message")
        session.watch(review, line.show_state, "queue", "index")
        session.watch(review, line.ask_for_name, "unnamed")
        session.watch(finder, line.show_state, "picked", "searching")
        session.on(line.show_places, "recording")
        session.on(line.show_channels, "recording")
        session.on(line.show_state, "recording", "stretch", "settings")
        _keep_fresh(annotation)


def _keep_fresh(annotation: Annotation) -> None:
    # A document may outlive its tab, callbacks and all, and must not hold on to the recording.
    weak = weakref.ref(annotation)

    def refresh() -> None:
        if (alive := weak()) is not None:
            alive.refresh()

    # Panel's own periodic callbacks would flag every open page as busy on each round.
    if (document := pn.state.curdoc) and document.session_context:
        document.add_periodic_callback(refresh, _REFRESH_MS)
