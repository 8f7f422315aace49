"""The work on one recording as a tab sees it: saved at once, undoable, and kept if saving fails."""

from __future__ import annotations

import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from lama import StoreError
from lama.labels.store.notebook import Notebook
from lama.labels.store.work import Edit, Work

__all__ = ["Ledger"]

# Edits that the store has refused so far. They belong to the process and not to a tab, so that
# they outlive a reload and the opening of another recording.
_unsaved: dict[tuple[Path, str], tuple[Notebook, Edit]] = {}
_lock = threading.RLock()


@dataclass(frozen=True)
class _Step:
    title: str
    before: Edit
    after: Edit


@dataclass(frozen=True)
class _Record:
    """A change to something that is not stored. Each call tells whether it could be made."""

    title: str
    undo: Callable[[], bool]
    redo: Callable[[], bool]
    subject: str


class Ledger:
    """`work` is what is saved plus what still waits to be. `problem` is why something waits."""

    def __init__(self, notebook: Notebook, earlier: Ledger | None = None) -> None:
        """Take over the history of `earlier` if that is another reading of the same recording."""
        self.notebook = notebook
        self.work = self._saved = Work()
        self.problem = ""
        self._key = (notebook.path, notebook.owner)
        self._done: list[_Step | _Record] = []
        self._undone: list[_Step | _Record] = []
        if earlier and earlier._key == self._key:
            self._done = [self._carried(step, earlier) for step in earlier._done]
            self._undone = [self._carried(step, earlier) for step in earlier._undone]
        self.sync()

    @property
    def undo_title(self) -> str:
        """What `undo` would take back, or ""."""
        return self._done[-1].title if self._done else ""

    @property
    def redo_title(self) -> str:
        """What `redo` would do again, or ""."""
        return self._undone[-1].title if self._undone else ""

    @property
    def unsaved(self) -> bool:
        """Whether an edit to this recording is held in memory only."""
        return self._key in _unsaved

    def commit(self, edit: Edit, title: str | None) -> None:
        """Make and save an edit. Without a title it is not the user's, and cannot be undone."""
        if title is not None:
            self._done.append(_Step(title, self.work.touched_by(edit), edit))
            self._undone.clear()
        self._write(edit)

    def record(
        self, title: str, undo: Callable[[], bool], redo: Callable[[], bool], subject: str
    ) -> None:
        """Add a step that is no edit to the work."""
        self._done.append(_Record(title, undo, redo, subject))
        self._undone.clear()

    def forget_records(self, subject: str) -> bool:
        """Drop those steps about this subject. False if there were none."""
        before = len(self._done) + len(self._undone)
        for steps in (self._done, self._undone):
            steps[:] = [
                it for it in steps if not (isinstance(it, _Record) and it.subject == subject)
            ]
        return len(self._done) + len(self._undone) < before

    def undo(self) -> bool:
        """Take back this tab's last step. False if another tab's edits left nothing to take."""
        step = self._done.pop()
        self._undone.append(step)
        if isinstance(step, _Record):
            return step.undo()
        return self._write(self.work.rebased(step.after, step.before))

    def redo(self) -> bool:
        """Do the last undone step again. False if another tab's edits left nothing to do."""
        step = self._undone.pop()
        self._done.append(step)
        if isinstance(step, _Record):
            return step.redo()
        return self._write(self.work.rebased(step.before, step.after))

    def choice(self, name: str) -> Any:
        """A choice that `choose` saved, or None. A failing store is reported through `problem`."""
        with suppress(StoreError):
            return self.notebook.choice(name)
        return None

    def choose(self, name: str, value: Any) -> None:
        """Remember a choice for the next visit, if the store allows. It is no edit."""
        with suppress(StoreError):
            self.notebook.choose(name, value)

    def sync(self) -> None:
        """Take in what other tabs have saved, and try again to save what waits."""
        with _lock:
            self.problem = ""
            try:
                self._read()
                self._flush()
            except StoreError as error:
                self.problem = str(error)
            self.work = self._saved.after(self._waiting()) if self.unsaved else self._saved

    def _write(self, edit: Edit) -> bool:
        if edit:
            with _lock:
                _unsaved[self._key] = (self.notebook, self._waiting() | edit)
                self.sync()
        return bool(edit)

    def _waiting(self) -> Edit:
        source, edit = _unsaved.get(self._key, (self.notebook, Edit()))
        return self.notebook.carried(edit, source)

    def _read(self) -> None:
        revision, saved = self.notebook.revision(), self._saved
        if revision < saved.revision:
            # The store was removed or replaced under us. Put back what is on screen.
            _unsaved[self._key] = (self.notebook, saved.whole() | self._waiting())
        if revision != saved.revision:
            self._saved = self.notebook.read()

    def _flush(self) -> None:
        if self.unsaved:
            edit = self._waiting()
            revision = self.notebook.write(edit)
            del _unsaved[self._key]
            # If another process wrote in between, the revisions differ and the next sync reads all.
            self._saved = self._saved.after(edit, min(revision, self._saved.revision + 1))
        for key, (notebook, edit) in list(_unsaved.items()):
            if notebook.path == self.notebook.path:
                notebook.write(edit)
                del _unsaved[key]

    def _carried(self, step: _Step | _Record, earlier: Ledger) -> _Step | _Record:
        if isinstance(step, _Record):
            return step
        before, after = (
            self.notebook.carried(edit, earlier.notebook) for edit in (step.before, step.after)
        )
        return _Step(step.title, before, after)
