"""A small figure under a title, in the row of the Motif tab."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import param
from panel.custom import Child

from lama_app.views.component import Actions, Component, script, styles

__all__ = ["Card", "share_of_row"]


def share_of_row(weight: float) -> dict[str, Any]:
    """The arguments that give a component this weight in a row of full height."""
    return {
        "sizing_mode": "stretch_both",
        "styles": {"flex": f"{weight} 1 0", "min-width": "0"},
    }


class Card(Component):
    """`caption` has a title, symbol and help. With `noun`, two phrases, there is a stepper.

    `state` has the stepper's `value` and which of its two `steps` are possible. `stale` fades the
    figure, `empty` is a sentence in its place, and `offer` adds a button for the action "draw".
    `note` is written over the figure. `cells` name the parts of a figure that is a grid, `across`
    to a row.
    """

    plot = Child()
    caption = param.Dict(default={})

    _esm = script("search/card.js")
    _stylesheets = styles("search/card.css")

    def __init__(
        self,
        plot: Any,
        caption: Mapping[str, Any],
        actions: Actions | None = None,
        weight: float = 1,
    ) -> None:
        super().__init__(actions, plot=plot, caption=dict(caption), **share_of_row(weight))
