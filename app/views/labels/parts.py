"""Where the labels show. These scripts take all their state from the `LabelLine`."""

from __future__ import annotations

import param
from panel.custom import Child

from lama_app.views.component import Component, script, styles

__all__ = ["LabelBar", "LabelLanes", "LabelTable"]


class LabelLanes(Component):
    """The lanes of the timeline in which labels are drawn, moved and named."""

    x_range = param.Parameter()

    _esm = script("labels/lanes.js")
    _stylesheets = styles("shared/menus.css", "labels/lanes.css")


class LabelBar(Component):
    """The row of label actions and their keys. It also gives the line a place on the page."""

    line = Child()

    _esm = script("labels/bar/bar.js")
    _stylesheets = styles("shared/menus.css", "labels/bar/bar.css")


class LabelTable(Component):
    """Every label in a row that is open to typing, and beside them the places under review."""

    _esm = script("labels/table.js")
    _stylesheets = styles("shared/menus.css", "labels/table.css")
