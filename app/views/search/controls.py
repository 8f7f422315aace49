"""The settings of the search, in the sidebar and its two dialogs."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import param

from lama import Recording
from lama.readers import body_parts
from lama.settings import default_lengths
from lama_app.state.search.scales import MotifList
from lama_app.state.search.settings import Settings
from lama_app.state.session import Session
from lama_app.state.wording import length_unit
from lama_app.views.component import Actions, Component, script, styles

__all__ = ["Controls"]

_UNDER_MORE = ("method", "distance", "exclusion", "top", "exact", "scheduler")
_SHORTEST = 3


class Controls(Component):
    """Every change searches again."""

    channels = param.Dict(default={})

    _esm = script("search/controls.js")
    _stylesheets = styles("search/controls.css")

    def __init__(self, session: Session) -> None:
        actions: Actions = {
            "configure": self._configure,
            "scope": session.set_scope,
            "reset": lambda: session.configure(**asdict(Settings())),
        }
        super().__init__(actions)
        self._session = session
        session.on(self._list_channels, "loaded")
        session.on(self._show, "loaded", "settings", "lists")

    def _configure(self, changes: dict[str, Any]) -> None:
        typed = Settings.from_json(changes)
        self._session.configure(**{name: getattr(typed, name) for name in changes})

    def _list_channels(self) -> None:
        if recording := self._session.loaded:
            parts = [[part, list(names)] for part, names in body_parts(recording).items()]
            self.channels = {"names": list(recording.channels), "parts": parts}

    def _show(self) -> None:
        recording, settings = self._session.loaded, self._session.settings
        if recording is None:
            return
        total = len(recording.channels)
        searched = len(settings.channels) or total
        channels = f"{searched} of {total}" if settings.channels else f"all {total}"
        required = f", {len(settings.require)} required" if settings.require else ""
        self.state = {
            "settings": settings.to_json(),
            "length": _length(recording, settings, self._session.lists),
            "searched": searched,
            "channels_text": f"Channels: {channels}{required}…",
            "changed": sum(getattr(settings, n) != getattr(Settings(), n) for n in _UNDER_MORE),
        }


def _length(recording: Recording, settings: Settings, lists: Sequence[MotifList]) -> dict[str, Any]:
    low, high = map(float, default_lengths(recording.frames))
    size, unit = length_unit(recording, math.sqrt(low * high))
    # With the length left free, a motif grows to what repeats, and a scale may be finer.
    for each in lists:
        for motif in each.motifs:
            frames = motif.length * each.recording.step / recording.step
            low, high = min(low, frames), max(high, frames)
    return {
        "value": settings.length,
        "automatic": (low, high),
        "limits": (_SHORTEST, max(recording.frames // 2, _SHORTEST + 1)),
        "unit": unit,
        "unit_frames": size,
    }
