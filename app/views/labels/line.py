"""The one line between a tab's labels and all the scripts that show or edit them."""

from __future__ import annotations

import base64
from collections.abc import Mapping, Sequence
from itertools import count
from pathlib import Path
from typing import Any

import param

from lama.labels import FORMATS, Label
from lama.readers import body_parts
from lama_app.state.labels import edits
from lama_app.state.labels.find_more import Finder
from lama_app.state.labels.review import Review
from lama_app.state.labels.review_places import motif_places
from lama_app.state.wording import count_text
from lama_app.views.component import Actions, Component, script
from lama_app.views.labels.plain import Places, lanes_state, queue_state, scores_state

__all__ = ["LabelLine"]

# The file comes over the websocket, which closes without a word at about 18 MB.
_MOST_IMPORTED_BYTES = 10 * 2**20


class LabelLine(Component):
    """Draws nothing. With one line, edits have one order, and the labels are sent once.

    `places` is JSON, apart from `state` so that a selection does not send it again. `channels`
    lists what Find more may compare on, and `naming` asks for the name editor. `astray` are the
    numbers of edits that were made on a recording that is no longer shown.
    """

    places = param.String('{"items":[],"rejected":[],"proposals":[]}')
    channels = param.Dict(default={"names": [], "groups": []})
    astray = param.List()
    naming = param.Dict(default={})
    palette = param.List(list(edits.LABEL_COLOURS))
    formats = param.List([each.title for each in FORMATS.values()])
    most_bytes = param.Integer(_MOST_IMPORTED_BYTES)

    _esm = script("labels/line.js")

    def __init__(self, review: Review, finder: Finder) -> None:
        session, annotation = review.session, review.annotation
        # The browser keeps these until they are confirmed, and may send them twice. Their names
        # and arguments are a stored format: see outbox.js.
        self._edits: Actions = {
            "add": annotation.add,
            "drag": annotation.drag,
            "set_box": annotation.set_box,
            "set_time": annotation.set_time,
            "set_frequency": annotation.set_frequency,
            "set_text": annotation.set_text,
            "set_name": annotation.set_name,
            "set_names": annotation.set_names,
            "delete": annotation.delete,
            "rename": annotation.rename,
            "recolour": annotation.recolour,
            "delete_name": annotation.delete_name,
            "forget_rejected": annotation.forget_rejected,
            "join_instants": annotation.join_instants,
            "judge": self._judge,
            "label_spans": self._label_spans,
            "import": lambda name, data: annotation.import_file(Path(name), base64.b64decode(data)),
        }
        actions: Actions = {
            "edit": self._edit,
            "resume": self._resume,
            "undo": annotation.undo,
            "redo": annotation.redo,
            "retry": annotation.refresh,
            "select": annotation.select,
            "visit": self._visit,
            "play": lambda spans: session.play(map(tuple, spans)),
            "stretch": lambda start, end: session.select_stretch((start, end)),
            "score_against": annotation.score_against,
            "accept_motif": review.accept_motif,
            "accept_scale": review.accept_scale,
            "review_motif": review.review_motif,
            "propose": lambda: review.propose and review.propose(),
            "review_proposals": review.review_proposals,
            "accept_proposals": review.accept_proposals,
            "find_more": finder.find,
            "pick_channels": finder.pick_channels,
            "accept": review.accept,
            "reject": review.reject,
            "accept_rest": review.accept_rest,
            "name_review": review.rename,
            "go": review.go,
            "step": lambda by: review.go(review.index + by),
            "stop": self._stop,
            "notify": session.notify,
        }
        super().__init__(actions, sizing_mode="fixed", width=0, height=0)
        self._session, self._annotation = session, annotation
        self._review, self._finder = review, finder
        self._places, self._serial = Places(annotation), count()

    def show_places(self) -> None:
        """Send the labels, the rejected places and the proposals."""
        self.places = self._places.json()

    def show_channels(self) -> None:
        """Send the channels of the recording."""
        recording = self._session.recording
        parts = body_parts(recording) if recording else {}
        self.channels = {
            "names": list(recording.channels) if recording else [],
            "groups": [[part, list(names)] for part, names in parts.items()],
        }

    def ask_for_name(self) -> None:
        """Open the editor on the name that the review has made up."""
        if self._review.unnamed is not None:
            self.naming = {"name": self._review.unnamed, "serial": next(self._serial)}

    def show_state(self) -> None:
        """Send all the rest."""
        session, annotation, finder = self._session, self._annotation, self._finder
        recording, motif, ledger = session.recording, session.motif, annotation.ledger
        self.state = {
            "recording": ledger.notebook.owner if ledger else None,
            "duration": recording.duration if recording else 0,
            "unit": "s" if recording and recording.rate else "frames",
            "dated": bool(recording and recording.origin),
            "playable": bool(recording and recording.kind != "table"),
            "sound": bool(recording and recording.sound),
            "stretch": session.stretch,
            "motif": annotation.motif_name if annotation.occurrences else None,
            "motif_channels": list(map(str, motif.channels)) if motif else [],
            "lanes": lanes_state(annotation),
            "fresh": edits.free_name(annotation.work),
            "selected": annotation.selected,
            "active": annotation.active,
            "sources": finder.sources(),
            "picked": list(finder.picked),
            "searching": finder.searching,
            "proposes": self._review.propose is not None,
            "review": queue_state(self._review),
            "target": annotation.target,
            "scores": scores_state(annotation),
            "undo": annotation.history[0],
            "redo": annotation.history[1],
            "problem": annotation.problem,
            "unsaved": bool(ledger and ledger.unsaved),
        }

    def _stop(self) -> None:
        self._finder.cancel()
        self._review.stop()

    def _visit(self, key: str) -> None:
        self._annotation.select(key)
        if label := self._annotation.work.labels.get(key):
            self._session.reveal(label.start, label.end)
            self._session.play([(label.start, label.end)])

    def _judge(self, entries: Sequence[Mapping[str, Any]], accepted: bool) -> None:
        labels = self._annotation.work.labels
        places = {
            it["id"]: labels.get(it["id"]) or Label(it["start"], it["end"], it["name"], *it["band"])
            for it in entries
        }
        self._annotation.judge(places, accepted)

    def _label_spans(self, spans: Sequence[Sequence[float]], name: str | None = None) -> None:
        """Label occurrences under this name, or as accepting their motif would."""
        work = self._annotation.work
        places = [(round(start, 9), round(end, 9)) for start, end in spans]
        if name is None:
            name, candidates = motif_places(work, places)
            places = [(it.start, it.end) for it in candidates]
        edit = edits.additions(work, (Label(*span, name) for span in places))
        self._annotation.apply(edit, f"labelling {count_text(len(places), 'occurrence')}")

    def _shows(self, recording: str) -> bool:
        ledger = self._annotation.ledger
        return ledger is not None and ledger.notebook.owner == recording

    def _edit(self, recording: str, action: str, arguments: Sequence[Any]) -> None:
        if self._shows(recording):
            self._edits[action](*arguments)
        else:
            self.astray = [*self.astray, self.receipt + 1]
            self._session.notify("Your last edit is applied when its recording is shown again.")

    def _resume(self, recording: str, kept: Sequence[tuple[str, Sequence[Any]]]) -> None:
        """Make the edits that an earlier page never had confirmed."""
        annotation = self._annotation
        if not self._shows(recording):
            self.astray = [*self.astray, self.receipt + 1]
            return
        refusals = []
        with param.parameterized.batch_call_watchers(annotation):
            for action, arguments in kept:
                annotation.message = None
                self._edits[action](*arguments)
                if annotation.message and annotation.message.level == "error":
                    refusals.append(annotation.message.text)
            annotation.message = None
        text = (
            f"Applied {count_text(len(kept) - len(refusals), 'edit')} that this browser had kept."
        )
        if refusals:
            self._session.notify(f"{text} Not applied: {len(refusals)}. {refusals[0]}", "warning")
        else:
            self._session.notify(text, "success")
