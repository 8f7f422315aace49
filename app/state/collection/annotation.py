"""The labels of the recording shown, where what is done to them reaches the other files too."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from lama.labels import Label
from lama.labels.store.notebook import Notebook
from lama.labels.store.store import Store
from lama.labels.store.work import Edit, Work
from lama_app.state.collection.steps import JointEdit
from lama_app.state.labels import edits
from lama_app.state.labels.annotation import Annotation
from lama_app.state.session import Notice
from lama_app.state.wording import count_text

__all__ = ["SharedAnnotation"]


class SharedAnnotation(Annotation):
    """`notebooks` gives the work of all the files, and `changed` is called after each write."""

    def __init__(
        self, store: Store, notebooks: Callable[[], list[Notebook]], changed: Callable[[], None]
    ) -> None:
        super().__init__(store)
        self._notebooks, self._changed = notebooks, changed

    def rename(self, old: str, new: str) -> None:
        """A name means the same in every file, so it changes in all."""
        if old not in self.work.elsewhere or not new.strip() or new == old:
            super().rename(old, new)
            return
        new = Label(0, 0, new).name

        def renaming(work: Work) -> Edit:
            edit = edits.renaming(work, old, new)
            if not (edit.labels or edit.rejected or edit.proposals):
                return Edit()
            # A name that is in use keeps its colour.
            return edit | Edit(lanes={new: work.lanes[new]} if new in work.elsewhere else {})

        def turn(forward: bool) -> bool:
            joint.turn(forward=forward)
            self._changed()
            return True

        joint = JointEdit(self._notebooks(), renaming)
        self._changed()
        self.record(f"renaming “{old}” in all files", partial(turn, False), partial(turn, True))
        self.select(name=new)
        self.message = Notice(f"Renamed in {count_text(joint.files, 'file')}.", "success")
