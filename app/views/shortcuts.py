"""The list of keys and gestures that `?` opens."""

from __future__ import annotations

import param

from lama_app.views.component import Component, script, styles

__all__ = ["Shortcuts"]

# Keys are separated by spaces; a word in lower case is shown as a word and not as a key.
_GROUPS = {
    "Labels": (
        ("drag", "Draw in a lane; move a label or its edge"),
        ("N", "New label on the selected stretch"),
        ("B", "Draw boxes on the spectrogram; or Alt and drag"),
        ("F2 or double-click", "Rename the selected label"),
        ("Delete", "Delete the selected label"),
        ("Shift+A", "Accept the whole motif"),
        ("R", "Review the proposals, or else the motif"),
        ("M", "Find more like the selected label"),
        ("Ctrl+Z", "Undo"),
        ("Ctrl+Shift+Z or Ctrl+Y", "Redo"),
    ),
    "In a review": (
        ("A or Enter", "Accept, and play the next"),
        ("X", "Reject, and play the next"),
        ("R", "Play again"),
        ("← →", "Previous, next"),
        ("F2", "Name what is reviewed"),
        ("Shift+A", "Accept all the rest"),
        ("Esc", "End the review"),
    ),
    "Motifs and timeline": (
        ("1 to 9", "Show that motif"),
        ("S or Shift+S", "Next, previous scale"),
        ("[ ]", "Previous, next occurrence"),
        ("drag", "An occurrence or its edge: recut the motif"),
        ("X", "Drop the marked occurrence"),
        ("G", "The gallery"),
        ("+ - or wheel", "Zoom"),
        ("0", "The whole recording"),
        ("← → or drag", "Pan"),
        ("Shift and drag", "Select a stretch"),
        ("O", "Open a file"),
        ("?", "This list"),
    ),
    "In a collection": (
        ("J or PageDown", "Next file"),
        ("K or PageUp", "Previous file"),
        ("D", "This file is done"),
    ),
    "Playing": (
        ("Space", "Play or pause"),
        ("P", "Play all occurrences in turn"),
        ("L", "Loop"),
        (", .", "Slower, faster"),
        ("← → ↑ ↓", "Turn the figure, when it has the focus"),
        ("Home", "Turn the figure back"),
    ),
}


class Shortcuts(Component):
    """A `?` button for the header, with the list behind it."""

    groups = param.List([[title, [list(row) for row in rows]] for title, rows in _GROUPS.items()])

    _esm = script("shell/shortcuts.js")
    _stylesheets = styles("shared/menus.css", "shell/shortcuts.css")

    def __init__(self) -> None:
        super().__init__(sizing_mode="fixed", width=28, height=28)
