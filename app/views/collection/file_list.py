"""The files of a collection in the sidebar, and the stepper in the header."""

from __future__ import annotations

from typing import Any

import param

from lama.labels import count_labels
from lama.recording import format_seconds
from lama_app.state.collection.files import Files
from lama_app.state.collection.proposing import Proposer
from lama_app.state.collection.together import Together
from lama_app.views.component import Actions, Component, script, styles

__all__ = ["FileList", "FileStepper"]


class FileStepper(Component):
    """Which file of how many is shown. It also has the keys, wherever the list may be."""

    _esm = script("collection/stepper.js")
    _stylesheets = styles("collection/files.css")

    def __init__(self, files: Files) -> None:
        super().__init__({"step": files.step, "done": self._toggle_done}, sizing_mode=None)
        self._files = files
        files.session.watch(files, self._show, "collection", "current")

    def _toggle_done(self) -> None:
        for member in self._files.members:
            if member.name == self._files.current:
                self._files.mark(member.name, done=not member.done)

    def _show(self) -> None:
        members, current = self._files.members, self._files.current
        place = next((i for i, it in enumerate(members) if it.name == current), None)
        self.state = (
            {}
            if place is None
            else {"place": place, "count": len(members), "done": members[place].done}
        )


class FileList(Component):
    """`rows` are the files. `status` changes several times a second, and `counts` on request."""

    rows = param.List()
    status = param.Dict(default={})
    counts = param.Dict(default={})

    _esm = script("collection/files.js")
    _stylesheets = styles("collection/files.css")

    def __init__(self, files: Files, proposer: Proposer, together: Together) -> None:
        session = files.session
        actions: Actions = {
            "show": files.show,
            "done": lambda name, done: files.mark(name, done=done),
            "propose": proposer.propose,
            "review": proposer.review,
            "accept": proposer.accept_above,
            "undo": proposer.undo,
            "together": together.switch,
            "count": self._count,
            "cancel": session.jobs.cancel,
        }
        super().__init__(actions, sizing_mode="stretch_both", styles={"flex": "1 1 0"})
        self._files, self._proposer, self._together = files, proposer, together
        session.watch(files, self._show, "collection", "current")
        session.watch(proposer, self._show, "accepted")
        session.watch(proposer.doubts, self._show, "waiting")
        session.watch(together, self._show, "active")
        session.on(self._show, "lists", "scale", "rank")
        session.on(self._show_status, "activities")

    def _show(self) -> None:
        files, found = self._files, self._together.counts()
        self.rows = [
            {
                "name": it.name,
                "done": it.done,
                "labels": it.labels,
                "proposals": it.proposals,
                "problem": it.problem,
                "found": found.get(it.name),
            }
            for it in files.members
        ]
        self.state = {
            "name": files.collection.name if files.collection else "",
            "current": files.current,
            "waiting": self._proposer.doubts.waiting,
            "accepted": self._proposer.accepted,
            "together": self._together.active,
            "colour": files.session.colour if found else None,
            "motif": files.session.motif_name if found else None,
        }

    def _show_status(self) -> None:
        job = next(reversed(self._files.session.jobs.lasting), None)
        self.status = {"job": job.name, "title": job.title, "fraction": job.fraction} if job else {}

    def _count(self) -> None:
        saved, members = self._files.saved, self._files.usable

        def work(_: object) -> dict[str, Any]:
            labelled = saved.labelled(members)
            timed = all(it.recording.rate for it in labelled if it.recording)

            def text(span: float | None) -> str:
                return "" if not span else format_seconds(span) if timed else f"{span:,.0f} frames"

            cells = [
                [it.file, it.name, it.count, text(it.total), text(it.median)]
                for it in count_labels(labelled)
            ]
            return {"cells": cells}

        self.counts = {}
        self._files.session.jobs.run(
            "count", work, done=lambda counts: setattr(self, "counts", counts), lasting=True
        )
