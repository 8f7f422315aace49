"""Every edit to the labels of the open recording."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import wraps
from pathlib import Path
from typing import Concatenate, Literal, ParamSpec

import param

from lama import LamaError, ParameterError
from lama.labels import Label, read_label_file
from lama.labels.files import parse_label_file
from lama.labels.store.store import Store
from lama.labels.store.work import Edit, Lane
from lama_app.state.labels import edits
from lama_app.state.labels.shown import ShownLabels
from lama_app.state.labels.times import drawn_span, frequency_band, typed_frequency, typed_time
from lama_app.state.session import Notice
from lama_app.state.wording import count_text

__all__ = ["Annotation"]

_Arguments = ParamSpec("_Arguments")


def _action(
    method: Callable[Concatenate[Annotation, _Arguments], None],
) -> Callable[Concatenate[Annotation, _Arguments], None]:
    """Start from what other tabs have saved, show the outcome, and turn an error into a message."""

    @wraps(method)
    def act(self: Annotation, /, *args: _Arguments.args, **kwargs: _Arguments.kwargs) -> None:
        if self.ledger is None:
            self.message = Notice("Open a recording first.", "warning")
            return
        self.ledger.sync()
        with param.parameterized.batch_call_watchers(self):
            try:
                method(self, *args, **kwargs)
            except LamaError as error:
                self.message = Notice(str(error), "error")
            self._publish()

    return act


class Annotation(ShownLabels):
    """Each edit is saved at once, and is one step of the history."""

    def __init__(self, store: Store | None = None) -> None:
        super().__init__(store)
        # Offered the name and the bytes of an import first, and tells whether it has taken them.
        self.import_elsewhere: Callable[[str, bytes], bool] | None = None

    @_action
    def apply(self, edit: Edit, title: str, colour: str | None = None) -> None:
        """Make any edit as one step. A new name takes `colour` if no other has it."""
        self._commit(edit, title, colour)

    @_action
    def judge(
        self,
        places: Mapping[str, Label],
        accepted: bool,
        title: str | None = None,
        colour: str | None = None,
    ) -> None:
        """Accept or reject these places as one step, each under its id and its name."""
        verb = "accepting" if accepted else "rejecting"
        title = title or f"{verb} {count_text(len(places), 'place')}"
        self._commit(edits.verdicts(self._ledger.work, places, accepted), title, colour)

    @_action
    def add(
        self,
        start: float,
        end: float,
        name: str | None = None,
        key: str | None = None,
        band: Sequence[float] | None = None,
    ) -> None:
        """Add a drawn interval or box under this name, or under a new one, and select it.

        Where the browser gives the id, adding twice adds once. A proposal's id accepts it.
        """
        work, key = self._ledger.work, key or edits.new_id()
        name = edits.free_name(work) if name is None else name
        bounds = frequency_band(self.recording, *band) if band else ()
        label = work.labels.get(key) or Label(
            *drawn_span(self.recording, start, end), name, *bounds
        )
        self._commit(edits.verdicts(work, {key: label}, True), "adding a label")
        self.param.update(selected=key, active=label.name)

    @_action
    def drag(
        self, key: str, start: float | None, end: float | None, name: str | None = None
    ) -> None:
        """Move a label, into another lane if `name` is given, or drag the one bound given."""
        label = self._label(key)
        moved = start is not None and end is not None
        span = drawn_span(self.recording, start, end, label)
        changed = replace(label, start=span[0], end=span[1], name=name or label.name)
        self._change(key, changed, "moving a label" if moved else "resizing a label")

    @_action
    def set_time(self, key: str, bound: Literal["start", "end"], text: str) -> None:
        """Set a start or an end to exactly what was typed."""
        label, time = self._label(key), typed_time(self.recording, text)
        start, end = (time, label.end) if bound == "start" else (label.start, time)
        # Whoever types a start beyond the end will type the end next.
        if bound == "start" and start > end:
            end = min(round(start + label.end - label.start, 9), self.recording.duration)
        self._change(key, replace(label, start=start, end=end), "changing a time")

    @_action
    def set_name(self, key: str, name: str) -> None:
        """Give one label another name."""
        self._change(key, replace(self._label(key), name=_checked(name)), "renaming a label")

    @_action
    def set_names(self, keys: Sequence[str], name: str) -> None:
        """Give several labels another name."""
        name = _checked(name)
        labels = {key: replace(self._label(key), name=name) for key in keys}
        self._commit(Edit(labels=labels), f"renaming {count_text(len(labels), 'label')}")

    @_action
    def set_text(self, key: str, column: str | None, text: str) -> None:
        """Write in one of a label's columns, or with None, its note."""
        label = self._label(key)
        if column is None:
            self._change(key, replace(label, note=text), "changing a note")
        else:
            changed = replace(label, columns={**label.columns, column: text})
            self._change(key, changed, f"changing “{column}”")

    @_action
    def set_box(self, key: str, start: float, end: float, low: float, high: float) -> None:
        """Give a label these bounds in time and in frequency."""
        start, end = drawn_span(self.recording, start, end)
        low, high = frequency_band(self.recording, low, high)
        changed = replace(self._label(key), start=start, end=end, low_hz=low, high_hz=high)
        self._change(key, changed, "changing a box")

    @_action
    def set_frequency(self, key: str, bound: Literal["low", "high"], text: str) -> None:
        """Set a frequency bound to what was typed. With nothing typed, the label has none."""
        label = self._label(key)
        band: tuple[float | None, float | None] = None, None
        if text.strip():
            bounds = {"low": label.low_hz, "high": label.high_hz, bound: typed_frequency(text)}
            band = frequency_band(self.recording, **bounds)
        self._change(key, replace(label, low_hz=band[0], high_hz=band[1]), "changing a frequency")

    @_action
    def delete(self, key: str) -> None:
        """Delete one label."""
        if key in self._ledger.work.labels:
            self._commit(Edit(labels={key: None}), "deleting a label")

    @_action
    def rename(self, old: str, new: str) -> None:
        """Give all labels of one name another. If that is in use, the two merge."""
        new = _checked(new)
        edit = edits.renaming(self._ledger.work, old, new)
        if new != old and (edit.labels or edit.rejected or edit.proposals):
            self._commit(edit, f"renaming “{old}”")
            self.active = new
            if self._chosen_target == old:
                self.score_against(new)

    @_action
    def recolour(self, name: str, colour: str) -> None:
        """Colour the labels of one name."""
        if not re.fullmatch("#[0-9a-fA-F]{6}", colour):
            raise ParameterError(f"{colour!r} is not a colour; write it as #rrggbb.")
        lane = self._ledger.work.lanes.get(name, Lane(colour, len(self.names)))
        edit = Edit(lanes={name: replace(lane, colour=colour.lower())})
        self._commit(edit, f"recolouring “{name}”")

    @_action
    def delete_name(self, name: str) -> None:
        """Delete all labels of one name."""
        self._commit(edits.removal(self._ledger.work, name), f"deleting “{name}”")

    @_action
    def forget_rejected(self, name: str) -> None:
        """Let the places rejected for a name be offered again."""
        rejected = dict.fromkeys(edits.named(self._ledger.work.rejected, name))
        self._commit(Edit(rejected=rejected), "forgetting rejected places")

    @_action
    def join_instants(self) -> None:
        """Take all instants for boundaries."""
        edit = edits.joined_instants(self._ledger.work, self.recording.duration)
        self._commit(edit, "joining the instants")

    @_action
    def import_file(self, path: Path, data: bytes | None = None) -> None:
        """Add the labels in a file, or in its bytes, that are not there yet."""
        if data is None:
            found = read_label_file(path, recording=self.recording)
        elif self.import_elsewhere and self.import_elsewhere(path.name, data):
            return
        else:
            found = parse_label_file(data, path.name, self.recording)
        labels = [replace(label, name=label.name or path.stem) for label in found.labels]
        edit = edits.additions(self._ledger.work, labels)
        self._commit(edit, f"importing {path.name}")
        text = edits.import_report(found, path.name, len(edit.labels))
        self.message = Notice(text, "success" if edit else "info")

    @_action
    def record(
        self, title: str, undo: Callable[[], bool], redo: Callable[[], bool], subject: str = ""
    ) -> None:
        """Put a change to something else, such as a motif, in the same history."""
        self._ledger.record(title, undo, redo, subject)

    def forget_records(self, subject: str) -> None:
        """Take out of the history what `record` put there about this subject."""
        if self.ledger and self.ledger.forget_records(subject):
            self._publish()

    @_action
    def undo(self) -> None:
        """Take back this tab's last edit."""
        if self._ledger.undo_title and not self._ledger.undo():
            self.message = Notice("Not undone: another tab has changed that since.", "warning")

    @_action
    def redo(self) -> None:
        """Make the last undone edit again."""
        if self._ledger.redo_title and not self._ledger.redo():
            self.message = Notice("Not redone: another tab has changed that since.", "warning")

    def _label(self, key: str) -> Label:
        if key not in self._ledger.work.labels:
            raise ParameterError("That label has been deleted in the meantime.")
        return self._ledger.work.labels[key]

    def _change(self, key: str, label: Label, title: str) -> None:
        if label != self._label(key):
            self._commit(Edit(labels={key: label}), title)
        self.param.update(selected=key, active=label.name)


def _checked(name: str) -> str:
    if not name.strip():
        raise ParameterError("A label needs a name.")
    return Label(0, 0, name).name
