"""The base of the page's own components: plain values go to a script, and actions come back."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

import param
from panel.io import hold

from lama_app.views.theme import asset_text
from lama_app.workarounds import QuickComponent
from lama_assets import script_route

__all__ = ["Actions", "Component", "script", "styles"]

Actions = Mapping[str, Callable[..., object]]


def script(path: str) -> str:
    """What Panel runs for a component: the `render` of this module in the assets."""
    # Panel loads this text from a blob, against which no address of ours resolves.
    address = f'new URL("{script_route()}{path}", location.href).href'
    return f"export const {{render}} = await import({address})"


def styles(*names: str) -> list[str]:
    """These style sheets, after the one that all components share."""
    return [asset_text(name) for name in ("shared/base.css", *names)]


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
