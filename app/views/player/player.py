"""The transport. Sound and playhead run in the browser; Python only says what to play."""

from __future__ import annotations

from lama_app.server.services import Services
from lama_app.state.session import Session
from lama_app.views.component import Component, script, styles

__all__ = ["Player"]


class Player(Component):
    """Plays what the session asks for: sound for audio, and a silent clock for motion."""

    _esm = script("player/player.js")
    _stylesheets = styles("player/player.css")

    def __init__(self, session: Session, services: Services) -> None:
        super().__init__({"reached": self._reached, "notify": session.notify}, height=36)
        self._session = session
        self._services = services
        session.on(self._show, "recording", "motif", "stretch")
        session.param.watch(lambda _: self._play(), "play_request")

    def _show(self) -> None:
        session, recording = self._session, self._session.recording
        if recording is None or recording.kind == "table":
            self._services.withdraw_media()
            self.state = {"media": None}
            return
        sound = recording.sound
        self.state = {
            "media": {
                "url": self._services.media_url(recording),
                "duration": recording.duration,
                "timed": recording.rate is not None,
                "sound": sound and {"rate": sound.sample_rate, "samples": sound.samples},
            },
            "occurrences": session.spans(),
            "stretch": session.stretch,
        }

    def _play(self) -> None:
        if request := self._session.play_request:
            self._send_msg({"spans": [[float(a), float(b)] for a, b in request.spans]})

    def _reached(self, start: float, end: float) -> None:
        spans = self._session.spans()
        if (start, end) in spans:
            self._session.select_occurrence(spans.index((start, end)), play=False)
        else:
            self._session.reveal(start, end)
