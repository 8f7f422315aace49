"""The Gallery tab. Its script knows the places, and asks for their likeness and their pictures."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import param

import lama
from lama.labels import Label
from lama_app.state.jobs import Job
from lama_app.state.labels.corrections import Corrections
from lama_app.state.session import Session
from lama_app.state.timeline.thumbnails import sound_thumbnail, trace_thumbnail
from lama_app.state.timeline.traces import channel_order
from lama_app.views.component import Component, script, styles
from lama_app.views.timeline.sound_strip import lens_of

__all__ = ["Gallery"]

_MOST_CHANNELS = 3


class Gallery(Component):
    """`likeness` and `pictures` each repeat the number of the request that they answer.

    Only the tiles in sight are asked for, so a thousand cost no more than twenty.
    """

    likeness = param.Dict(default={})
    pictures = param.Dict(default={})

    _esm = script("gallery/gallery.js")
    _stylesheets = styles("shared/menus.css", "gallery/gallery.css")

    def __init__(self, session: Session, corrections: Corrections) -> None:
        super().__init__(
            {
                "likeness": self._weigh,
                "pictures": self._picture,
                "mark": session.select_occurrence,
                "drop": corrections.drop,
            },
            sizing_mode="stretch_both",
        )
        self._session = session
        self._rows: list[int] = []
        session.on(self._show, "recording", "motif", "dark")

    def _show(self) -> None:
        recording, motif = self._session.recording, self._session.motif
        if recording is None:
            self.state = {}
            return
        count = min(motif.f if motif else _MOST_CHANNELS, _MOST_CHANNELS)
        self._rows = channel_order(recording, motif)[:count]
        traced = self._rows if recording.kind == "table" else []
        self.state = {
            "kind": recording.kind,
            "channels": [recording.channels[row] for row in traced],
            "dark": self._session.dark,
        }

    def _weigh(self, request: int, of_motif: bool, places: Sequence[Sequence[float]]) -> None:
        """Each place is a start and an end, and may go on with a band."""
        recording, motif = self._session.recording, self._session.motif
        channels = list(motif.channels) if of_motif and motif else None
        labels = [Label(it[0], it[1], "", *_band(it)) for it in places]

        def work(_: Job) -> list[float]:
            if of_motif and motif and len(motif.likeness) == len(places):
                return list(motif.likeness)
            return list(lama.likeness(recording, labels, channels=channels))

        if recording:
            self._answer("likeness", request, work)

    def _picture(
        self, request: int, spans: Sequence[Sequence[float]], lens: dict[str, float]
    ) -> None:
        recording, rows = self._session.recording, self._rows

        def work(job: Job) -> list[dict[str, Any]]:
            assert recording is not None
            wanted = (span for span in spans if not job.cancel.is_set())
            if sound := recording.sound:
                return [sound_thumbnail(sound, a, b, lens_of(lens, sound)) for a, b in wanted]
            return [trace_thumbnail(recording, a, b, rows) for a, b in wanted]

        if recording:
            self._answer("pictures", request, work)

    def _answer(self, name: str, request: int, work: Callable[[Job], list[Any]]) -> None:
        self._session.jobs.run(
            f"gallery {name}",
            work,
            done=lambda values: setattr(self, name, {"request": request, "values": values}),
            failed=lambda why: setattr(self, name, {"request": request, "problem": why}),
            cancelled=lambda: setattr(self, name, {"request": request, "cancelled": True}),
        )


def _band(place: Sequence[float]) -> tuple[float | None, float | None]:
    return (place[2], place[3]) if len(place) > 2 else (None, None)
