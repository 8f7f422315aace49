"""The moving figure. It is drawn in the browser, in step with the player's playhead."""

from __future__ import annotations

import re
from collections.abc import Sequence

from lama_app.server.services import Services
from lama_app.state.session import Session
from lama_app.views.component import Component, script, styles

__all__ = ["MotionPlayer"]

_LEFT = ((r"left", "right"), (r"(^|[^a-z])l", r"\1r"), (r"([^a-z])l$", r"\1r"))


class MotionPlayer(Component):
    """A stick figure, or points for markers, with the motif's joints in its colour."""

    _esm = script("player/motion_player.js")
    _stylesheets = styles("player/motion_player.css")

    def __init__(self, session: Session, services: Services) -> None:
        super().__init__({"select": session.select_occurrence}, sizing_mode="stretch_both")
        self._session = session
        self._services = services
        session.on(self._show, "recording", "motif", "rank", "occurrence", "dark")

    def _show(self) -> None:
        session, recording = self._session, self._session.recording
        if recording is None or recording.motion is None:
            self.state = {"take": None}
            return
        joints = recording.motion.joints
        channels = set(session.motif.channels if session.motif else ())
        self.state = {
            "take": {
                "url": self._services.media_url(recording),
                "joints": list(joints),
                "parents": [int(parent) for parent in recording.motion.parents],
                "pairs": _mirrored(joints),
            },
            "marked": [
                index
                for index, joint in enumerate(joints)
                if any(f"{joint}_{axis}" in channels for axis in "xyz")
            ],
            "occurrences": session.spans(),
            "occurrence": session.occurrence,
            "colour": session.colour,
            "dark": session.dark,
        }


def _mirrored(joints: Sequence[str]) -> list[tuple[int, int]]:
    """Left joints with their right twins, which tell the way that a figure faces."""
    places = {joint.lower(): index for index, joint in enumerate(joints)}
    twins = (
        (index, places.get(re.sub(left, right, name, count=1), index))
        for name, index in places.items()
        for left, right in _LEFT
    )
    return sorted({(left, right) for left, right in twins if left != right})
