"""The first screen: a drop area, the samples and the recent recordings."""

from __future__ import annotations

from collections.abc import Iterable
from datetime import date, datetime
from typing import Any

from panel.custom import Child

from lama_app.state.collection.files import Files
from lama_app.state.jobs import Activity
from lama_app.state.wording import count_text
from lama_app.views.component import Actions, Component, script, styles
from lama_samples import SAMPLES

__all__ = ["Start"]

_LISTED = 8
_ICONS = {"music": "audio", "motion": "motion"}


class Start(Component):
    """Every way to open a recording."""

    drop = Child()

    _esm = script("opening/start.js")
    _stylesheets = styles("opening/start.css")

    def __init__(self, files: Files, drop: Any) -> None:
        session, opener = files.session, files.session.opener
        paths = {sample.key: sample.path for sample in SAMPLES}
        actions: Actions = {
            "sample": lambda key: session.open(paths[key]),
            "recent": lambda key, several: (files if several else opener).reopen(key),
            "forget": lambda key, several: (files if several else opener).forget(key),
            "cancel": lambda: session.jobs.cancel(
                "open", *(job.name for job in _opening(session.activities))
            ),
        }
        super().__init__(actions, drop=drop)
        self._session, self._files = session, files
        session.watch(files, self._show, "recent")
        session.on(self._show, "recent", "activities")

    def _show(self) -> None:
        session = self._session
        opening = next(iter(_opening(session.activities)), None)
        self.state = {
            "opening": opening and {"title": opening.title, "fraction": opening.fraction},
            "samples": [
                {
                    "key": sample.key,
                    "title": sample.title,
                    "description": sample.description,
                    "icon": _ICONS.get(sample.key, "table"),
                }
                for sample in SAMPLES
            ],
            "recent": self._recent(),
        }

    def _recent(self) -> list[dict[str, Any]]:
        """Collections, and the recordings that are in none of them, newest first."""
        collections = self._files.recent
        within = {member.path for each in collections for member in each.members}
        entries = [
            (it.opened, {"key": it.key, "name": it.name, "detail": _detail(it.labels, it.opened)})
            for it in self._session.recent
            if it.path not in within
        ]
        for each in collections:
            opened, members = each.opened or datetime.now(), each.members
            done = f"{sum(it.done for it in members):,} of {len(members):,} done"
            detail = f"{done} · {_detail(sum(it.labels for it in members), opened)}"
            entries.append((opened, {"key": each.id, "name": each.name, "detail": detail}))
        entries.sort(key=lambda entry: entry[0], reverse=True)
        ids = {each.id for each in collections}
        return [{**entry, "several": entry["key"] in ids} for _, entry in entries[:_LISTED]]


def _opening(activities: Iterable[Activity]) -> list[Activity]:
    """A drop is sorted in a job of its own before its recording is read."""
    return [job for job in activities if job.name.partition(" ")[0] == "open"]


def _detail(labels: int, opened: datetime) -> str:
    when = f"{opened:%H:%M}" if opened.date() == date.today() else f"{opened:%Y-%m-%d}"
    return f"{count_text(labels, 'label')} · {when}" if labels else when
