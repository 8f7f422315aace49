"""One lane of the timeline for each motif, with a bar for each occurrence."""

from __future__ import annotations

import json

import param
from bokeh.models import Range1d

from lama_app.state.labels.corrections import Corrections
from lama_app.state.palette import motif_colour
from lama_app.state.session import Session
from lama_app.state.wording import motif_name
from lama_app.views.component import Component, script, styles

__all__ = ["MotifLanes"]


class MotifLanes(Component):
    """A click shows a motif and plays the occurrence, and a drag corrects the motif shown.

    `listed` is JSON, apart from `state` so that a selection does not send thousands of spans again.
    """

    x_range = param.Parameter()
    listed = param.String("[]")

    _esm = script("timeline/motif_lanes.js")
    _stylesheets = styles("shared/menus.css", "timeline/motif_lanes.css")

    def __init__(self, session: Session, corrections: Corrections, x_range: Range1d) -> None:
        super().__init__(
            {
                "select": self._select,
                "recut": corrections.recut,
                "drop": corrections.drop,
                "split": corrections.split,
                "merge": corrections.merge,
            },
            x_range=x_range,
            styles={"flex": "none"},
        )
        self._session, self._corrections = session, corrections
        self._sent: object = None
        session.on(self._list, "recording", "lists", "scale", "motif", "rank")
        session.on(self._mark, "rank", "occurrence")
        session.watch(corrections, self._mark, "busy")

    def _list(self) -> None:
        session = self._session
        if (sent := (session.recording, session.motifs())) == self._sent:
            return
        self._sent = sent
        listed = [
            {
                "rank": rank,
                "name": motif_name(rank),
                "colour": motif_colour(rank),
                "spans": [(round(start, 9), round(end, 9)) for start, end in session.spans(motif)],
            }
            for rank, motif in session.motifs()
            if motif.k
        ]
        self.listed = json.dumps(listed, separators=(",", ":"))

    def _mark(self) -> None:
        session, busy = self._session, self._corrections.busy
        self.state = {"rank": session.rank, "occurrence": session.occurrence, "busy": busy}

    def _select(self, rank: int | None, index: int | None, play: bool = True) -> None:
        if rank is not None and rank != self._session.rank:
            self._session.select_motif(rank)
        self._session.select_occurrence(index, play=play)
