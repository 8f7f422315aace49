"""Edits to several recordings that are made, and taken back, as one."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from lama.labels.store.notebook import Notebook
from lama.labels.store.work import Edit, Work

__all__ = ["JointEdit"]


@dataclass(frozen=True)
class _Part:
    notebook: Notebook
    before: Edit
    after: Edit


class JointEdit:
    """Writes to each notebook the edit that `make` gives for its work, if there is one."""

    def __init__(self, notebooks: Iterable[Notebook], make: Callable[[Work], Edit]) -> None:
        # All are read first, since a write may change the lanes that they share.
        works = [(notebook, notebook.read()) for notebook in notebooks]
        self._parts = [
            _Part(notebook, work.touched_by(edit), edit)
            for notebook, work in works
            if (edit := make(work))
        ]
        for part in self._parts:
            part.notebook.write(part.after)

    @property
    def files(self) -> int:
        """How many recordings it changed."""
        return len(self._parts)

    @property
    def labels(self) -> int:
        """How many labels it made or changed."""
        return sum(len(part.after.labels) for part in self._parts)

    def turn(self, *, forward: bool) -> None:
        """Make it again or take it back, sparing whatever has been changed since."""
        edits = [
            part.notebook.read().rebased(
                *((part.before, part.after) if forward else (part.after, part.before))
            )
            for part in self._parts
        ]
        for part, edit in zip(self._parts, edits, strict=True):
            part.notebook.write(edit)
