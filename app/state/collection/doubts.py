"""How sure the proposals are that wait in each file of a collection."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import param
from numpy.typing import NDArray

from lama.labels.store.collections import Member
from lama_app.state.collection.files import Files
from lama_app.state.collection.members import Members
from lama_app.state.labels.review_places import open_proposals

__all__ = ["Doubts"]

_JOB = "doubts"
_PER_CENTS = np.arange(101) / 100
# More files than these are read in the background.
_READ_AT_ONCE = 2


@dataclass(frozen=True, eq=False)
class _Doubt:
    """One file's least confidence, and how many of its proposals reach each whole per cent."""

    least: float | None
    reaching: NDArray[np.intp]


class Doubts(param.Parameterized):
    """`waiting` counts the proposals of all files that reach each whole per cent, from 0 to 100.

    A file is read again only when its counts have changed.
    """

    waiting: param.Parameter[tuple[int, ...]] = param.Parameter((0,) * len(_PER_CENTS))

    def __init__(self, files: Files) -> None:
        super().__init__()
        self._files = files
        self._known: dict[Member, _Doubt] = {}
        files.session.watch(files, self._update, "collection")

    def forget(self) -> None:
        """The proposals are others, though there may be as many."""
        self._files.session.jobs.cancel(_JOB)
        self._known.clear()
        self._update()

    def least_sure(self) -> list[tuple[float, str]]:
        """The least confidence and the name of each file that has proposals, in rising order."""
        self._update(at_once=True)
        known = self._known.items()
        return sorted((doubt.least, it.name) for it, doubt in known if doubt.least is not None)

    def _update(self, *, at_once: bool = False) -> None:
        files, jobs = self._files, self._files.session.jobs
        due = [member for member in files.usable if member.proposals]
        self._known = {it: self._known[it] for it in due if it in self._known}
        missing = [member for member in due if member not in self._known]
        if len(missing) > _READ_AT_ONCE and not at_once:
            if not jobs.running(_JOB):
                saved = files.saved
                jobs.run(_JOB, lambda _: _read(saved, missing), done=self._learn, lasting=True)
            return
        self._known |= _read(files.saved, missing) if missing else {}
        total = sum((it.reaching for it in self._known.values()), np.zeros(len(_PER_CENTS), int))
        self.waiting = tuple(total.tolist())

    def _learn(self, doubts: dict[Member, _Doubt]) -> None:
        self._known |= doubts
        self._update()


def _read(saved: Members, members: Sequence[Member]) -> dict[Member, _Doubt]:
    doubts = {}
    for member in members:
        waiting = open_proposals(saved.notebook(member).read()).values()
        sure = np.sort([it.confidence or 0.0 for it in waiting])
        least = float(sure[0]) if len(sure) else None
        doubts[member] = _Doubt(least, len(sure) - np.searchsorted(sure, _PER_CENTS))
    return doubts
