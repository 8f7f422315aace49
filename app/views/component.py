"""The base of the page's own components: plain values go to a script, and actions come back."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

import param
from panel.io import hold

from lama_app.views.theme import asset_text
from lama_app.workarounds import QuickComponent

__all__ = ["Actions", "Component", "script", "styles"]

Actions = Mapping[str, Callable[..., object]]


def script(*names: str) -> str:
    """One module made of these scripts, after the helpers that all of them use."""
    return "\n".join(asset_text(name) for name in ("dom.js", *names))


def styles(*names: str) -> list[str]:
    """These style sheets, after the one that all components share."""
    return [asset_text(name) for name in ("base.css", *names)]


class Component(QuickComponent):
    """Draws `state`. Its script calls `act(model, name, ...arguments)` to run one of `actions`.

    `receipt` repeats the number of the last action that was carried out, so that a script can tell
    a state that does not know of the user's latest change yet.

    Scripts put strings on the page as text nodes only, so a user's names are never read as HTML.
    """

    state = param.Dict(default={})
    receipt = param.Integer(0)

    def __init__(self, actions: Actions | None = None, **params: Any) -> None:
        super().__init__(**{"margin": 0, "sizing_mode": "stretch_width", **params})
        self._actions = dict(actions or {})

    def _handle_msg(self, data: Any) -> None:
        # Whatever one action changes reaches the browser in one message, and is drawn once.
        with hold():
            try:
                self._actions[data["action"]](*data["arguments"])
            finally:
                self.receipt = data["number"]
