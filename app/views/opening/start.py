"""The first screen: a drop area, the samples and the recent recordings."""

from __future__ import annotations

from datetime import date
from typing import Any

from panel.custom import Child

from lama.labels.store.store import Recent
from lama_app.state.session import Session
from lama_app.state.wording import count_text
from lama_app.views.component import Actions, Component, script, styles
from lama_samples import SAMPLES

__all__ = ["Start"]

_ICONS = {"music": "audio", "motion": "motion"}


class Start(Component):
    """Every way to open a recording."""

    drop = Child()

    _esm = script("opening/start.js")
    _stylesheets = styles("opening/start.css")

    def __init__(self, session: Session, drop: Any) -> None:
        paths = {sample.key: sample.path for sample in SAMPLES}
        actions: Actions = {
            "sample": lambda key: session.open(paths[key]),
            "recent": session.opener.reopen,
            "forget": session.opener.forget,
            "cancel": lambda: session.jobs.cancel("open"),
        }
        super().__init__(actions, drop=drop)
        self._session = session
        session.on(self._show, "recent", "activities")

    def _show(self) -> None:
        session = self._session
        opening = next((job for job in session.activities if job.name == "open"), None)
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
            "recent": [
                {"key": recent.key, "name": recent.name, "detail": _detail(recent)}
                for recent in session.recent
            ],
        }


def _detail(recent: Recent) -> str:
    opened = recent.opened.astimezone()
    when = f"{opened:%H:%M}" if opened.date() == date.today() else f"{opened:%Y-%m-%d}"
    return f"{count_text(recent.labels, 'label')} · {when}" if recent.labels else when
