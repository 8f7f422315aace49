"""The frame of the page: header, first screen, sidebar, timeline, tabs and notices."""

from __future__ import annotations

import base64
from collections.abc import Mapping
from dataclasses import asdict
from itertools import count
from typing import Any

import param
from panel.custom import Child, Children

from lama import Recording
from lama_app.state.collection.files import Files
from lama_app.state.wording import count_text
from lama_app.views.component import Component, script, styles
from lama_app.views.opening.import_preview import can_retry
from lama_app.views.theme import asset_text, css_variables

__all__ = ["Shell"]

_LOGO = "data:image/svg+xml;base64," + base64.b64encode(asset_text("icon.svg").encode()).decode()


class Shell(Component):
    """Places the other views. `side` shows for motion only, and `reading` in a dialog.

    For a collection, the sidebar has `file_list` as a second page. The dialog opens whenever
    `asks` in the state takes a new number.
    """

    start = Child()
    sidebar = Children()
    file_list = Child()
    stepper = Child()
    timeline = Child()
    side = Child()
    tabs = Children()
    opener = Child()
    tools = Children()
    reading = Child()

    tab_names = param.List()
    notice = param.Dict(default={})
    themes = param.Dict(default={"light": css_variables(False), "dark": css_variables(True)})
    logo = param.String(_LOGO)

    _esm = script("shell/shell.js")
    _stylesheets = styles("shell/shell.css")

    def __init__(self, files: Files, tabs: Mapping[str, Any], **children: Any) -> None:
        session = files.session

        def browse() -> None:
            files.list_recent()
            session.opener.list_recent()

        super().__init__(
            {"dark": lambda dark: session.change(dark=dark), "browse": browse},
            tabs=list(tabs.values()),
            tab_names=list(tabs),
            sizing_mode="stretch_both",
            **children,
        )
        self._session, self._files = session, files
        self._serial = count(1)
        session.on(self._show_recording, "loaded")
        session.on(self._show_notice, "notice")
        session.on(self._show_refusal, "refusal")

    def _show_recording(self) -> None:
        recording = self._session.loaded
        self.state = {
            "opened": next(self._serial),
            "name": recording.name if recording else "",
            "facts": _facts(recording) if recording else "",
            "key": self._session.opener.key if recording else None,
            "collection": self._files.id_for(recording),
            "audio": bool(recording and recording.sound),
            "motion": bool(recording and recording.motion),
            "readable": bool(recording and recording.path),
            "asks": next(self._serial) if recording and self._session.opener.needs_a_look else 0,
        }

    def _show_refusal(self) -> None:
        refusal = self._session.refusal
        if refusal and can_retry(refusal):
            self.state = {**self.state, "asks": next(self._serial)}
        elif refusal:
            self._session.notify(refusal.message, "error")
            self._session.change(refusal=None)

    def _show_notice(self) -> None:
        if notice := self._session.notice:
            self.notice = {**asdict(notice), "id": next(self._serial)}


def _facts(recording: Recording) -> str:
    facts = [count_text(len(recording.channels), "channel"), count_text(recording.frames, "frame")]
    if recording.kind != "table" and recording.rate and recording.duration >= 60:
        facts.insert(0, recording.format_time(recording.duration).partition(".")[0])
    elif recording.rate:
        facts.insert(0, recording.format_duration(recording.duration))
    return " · ".join(facts)
