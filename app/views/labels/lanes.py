"""The lanes of the timeline in which labels are drawn, moved and named."""

from __future__ import annotations

from itertools import count

import param
from bokeh.models import Range1d

from lama_app.state.labels.annotation import Annotation
from lama_app.state.labels.edits import LABEL_COLOURS, free_name
from lama_app.state.labels.review import Review
from lama_app.state.session import Session
from lama_app.views.component import Actions, script, styles
from lama_app.views.labels.component import LabelComponent, lanes_state, queue_state

__all__ = ["LabelLanes"]


class LabelLanes(LabelComponent):
    """Follows `x_range` in the browser. `naming` asks the script to open its name editor."""

    x_range = param.Parameter()
    palette = param.List(list(LABEL_COLOURS))
    naming = param.Dict(default={})

    _esm = script("labels/lanes.js")
    _stylesheets = styles("shared/menus.css", "labels/lanes.css")

    def __init__(
        self, session: Session, annotation: Annotation, review: Review, x_range: Range1d
    ) -> None:
        actions: Actions = {
            "add": annotation.add,
            "drag": annotation.drag,
            "select": annotation.select,
            "set_name": annotation.set_name,
            "delete": annotation.delete,
            "rename": annotation.rename,
            "recolour": annotation.recolour,
            "delete_name": annotation.delete_name,
            "forget_rejected": annotation.forget_rejected,
            "undo": annotation.undo,
            "play": lambda spans: session.play(map(tuple, spans)),
            "stretch": lambda start, end: session.select_stretch((start, end)),
            "go": review.go,
            "find_more": review.find_more,
        }
        super().__init__(actions, x_range=x_range)
        self._session, self._annotation, self._review = session, annotation, review
        self._serial = count()

    def ask_for_name(self, name: str) -> None:
        """Open the editor on a lane."""
        self.naming = {"name": name, "serial": next(self._serial)}

    def redraw(self, marks: bool) -> None:
        """Send the present state. `marks` is whether misses and false hits are marked."""
        annotation, recording = self._annotation, self._session.recording
        scores = annotation.scores if marks and not self._review.queue else None
        truth = annotation.spans(annotation.target)
        self.state = {
            "duration": recording.duration if recording else 0,
            "playable": bool(recording and recording.kind != "table"),
            "stretch": self._session.stretch,
            "lanes": lanes_state(annotation),
            "fresh": free_name(annotation.work),
            "selected": annotation.selected,
            "active": annotation.active,
            "rejected": [
                {"start": place.start, "end": place.end, "name": place.name}
                for place in annotation.work.rejected.values()
            ],
            "review": queue_state(self._review),
            "target": annotation.target,
            "misses": [truth[index] for index in scores.misses] if scores else [],
            "false_hits": [annotation.occurrences[i] for i in scores.false_hits] if scores else [],
        }
