"""The row of label actions: accept, review, find more, scores, undo and import, and their keys."""

from __future__ import annotations

import base64
from collections.abc import Callable
from pathlib import Path
from typing import Any

import param

from lama.readers import body_parts
from lama_app.state.labels.annotation import Annotation
from lama_app.state.labels.review import Review
from lama_app.state.session import Session
from lama_app.views.component import Actions, script, styles
from lama_app.views.labels.component import LabelComponent, queue_state

__all__ = ["LabelBar"]

# The file comes over the websocket, which closes without a word at about 18 MB.
_MOST_IMPORTED_BYTES = 10 * 2**20


class LabelBar(LabelComponent):
    """`channels` lists what Find more may compare on. `marks` is the user's switch for them."""

    channels = param.Dict(default={"names": [], "groups": []})
    marks = param.Boolean(True)
    most_bytes = param.Integer(_MOST_IMPORTED_BYTES)

    _esm = script("labels/bar.js")
    _stylesheets = styles("shared/menus.css", "labels/bar.css")

    def __init__(
        self,
        session: Session,
        annotation: Annotation,
        review: Review,
        on_new_name: Callable[[str], None],
    ) -> None:
        actions: Actions = {
            "accept_motif": self._accept_motif,
            "review_motif": review.review_motif,
            "find_more": review.find_more,
            "pick_channels": review.pick_channels,
            "accept": review.accept,
            "reject": review.reject,
            "accept_rest": review.accept_rest,
            "go": review.go,
            "step": lambda by: review.go(review.index + by),
            "stop": review.stop,
            "score_against": annotation.score_against,
            "marks": lambda shown: setattr(self, "marks", shown),
            "undo": annotation.undo,
            "redo": annotation.redo,
            "delete": lambda: annotation.delete(annotation.selected or ""),
            "deselect": annotation.select,
            "retry": annotation.refresh,
            "import": lambda name, data: annotation.import_file(Path(name), base64.b64decode(data)),
            "refuse": lambda text: session.notify(text, "error"),
        }
        super().__init__(actions, height=36)
        self._session, self._annotation, self._review = session, annotation, review
        self._on_new_name = on_new_name
        session.on(self._show_channels, "recording")

    def redraw(self) -> None:
        """Send the present state."""
        annotation, review, motif = self._annotation, self._review, self._session.motif
        self.state = {
            "open": annotation.ledger is not None,
            "motif": annotation.motif_name if annotation.occurrences else None,
            "motif_channels": list(map(str, motif.channels)) if motif else [],
            "names": list(annotation.names),
            "active": annotation.active,
            "examples": len(annotation.spans(annotation.active)),
            "selected": annotation.selected,
            "sources": review.sources(),
            "picked": list(review.picked),
            "searching": review.searching,
            "review": queue_state(review),
            "target": annotation.target,
            "scores": self._scores(),
            "undo": annotation.history[0],
            "redo": annotation.history[1],
            "problem": annotation.problem,
            "unsaved": bool(annotation.ledger and annotation.ledger.unsaved),
        }

    def _accept_motif(self) -> None:
        if (name := self._review.accept_motif()) is not None:
            self._on_new_name(name)

    def _scores(self) -> dict[str, Any] | None:
        scores = self._annotation.scores
        if scores is None:
            return None
        return {
            "precision": scores.precision,
            "recall": scores.recall,
            "coverage": scores.coverage,
            "misses": len(scores.misses),
            "false_hits": len(scores.false_hits),
        }

    def _show_channels(self) -> None:
        recording = self._session.recording
        parts = body_parts(recording) if recording else {}
        self.channels = {
            "names": list(recording.channels) if recording else [],
            "groups": [[part, list(names)] for part, names in parts.items()],
        }
