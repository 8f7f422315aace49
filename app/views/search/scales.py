"""The row of scales: the sizes at which the recording repeats."""

from __future__ import annotations

from lama_app.state.search.scales import MotifList
from lama_app.state.session import Session
from lama_app.state.wording import count_text
from lama_app.views.component import Component, script, styles

__all__ = ["ScaleRow"]

_STRIKING = "The most striking repeats, whatever their length"


class ScaleRow(Component):
    """A choice for each list of motifs, the features of the one shown, and a way to label it."""

    _esm = script("scales/row.js")
    _stylesheets = styles("scales/row.css")

    def __init__(self, session: Session) -> None:
        super().__init__({"select": session.select_scale}, styles={"flex": "none"})
        self._session = session
        session.on(self._show, "lists", "scale", "activities")

    def _show(self) -> None:
        session = self._session
        scaled = any(each.number for each in session.lists)
        self.state = {
            "choices": [_choice(each) for each in session.lists] if scaled else [],
            "shown": session.scale,
            "features": session.listed.features if session.listed else "",
            "stale": session.searcher.stale,
        }


def _choice(listed: MotifList) -> dict[str, str]:
    count = len(listed.motifs)
    if listed.number is None:
        return {"size": "Striking", "kinds": count_text(count, "motif"), "help": _STRIKING}
    size = listed.recording.format_duration(listed.duration)
    places = count_text(sum(it.k for it in listed.whole or listed.motifs), "occurrence")
    about = f"{places} of about {size}" + (f", found in {listed.features}" * bool(listed.features))
    return {
        "size": size,
        "kinds": count_text(count, "kind"),
        "help": f"The likeliest scale: {about}" if listed.number == 1 else about,
    }
