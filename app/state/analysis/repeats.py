"""The map of repeats of the motif shown, over the part of the recording that is in view."""

from __future__ import annotations

import param

from lama.exports.repeats import RepeatMap, repeat_map
from lama_app.state.jobs import Job
from lama_app.state.session import Session, Span

__all__ = ["Repeats"]

_JOB = "map"


class Repeats(param.Parameterized):
    """`map` is kept up to date only while it is `wanted`. `places` are the two last compared."""

    map: param.Parameter[RepeatMap | None] = param.Parameter(None)
    places: param.Parameter[tuple[Span, Span] | None] = param.Parameter(None)
    problem: param.Parameter[str] = param.Parameter("")

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._wanted = False
        self._drawn_for: object = None
        session.attach(self, self._clear)
        session.watch(session, self._update, "recording", "motif", "viewport")

    def want(self, wanted: bool) -> None:
        """Say whether the map can be seen."""
        self._wanted = wanted
        self._update()

    def compare(self, x: float, y: float) -> None:
        """Play the two places that meet at this point of the map, the earlier first."""
        if self.map and (places := self.map.places(x, y)):
            self.places = (min(places), max(places))
            self.play()

    def play(self, *which: int) -> None:
        """Play these of the two places, or both in turn."""
        if self.places:
            spans = [self.places[index] for index in which or (0, 1)]
            self._session.play(spans)

    def _clear(self) -> None:
        self._session.jobs.cancel(_JOB)
        self._drawn_for = None
        self.param.update(map=None, places=None, problem="")

    def _update(self) -> None:
        session = self._session
        recording, motif = session.recording, session.motif
        view = (session.viewport.start, session.viewport.end)
        if recording is None or motif is None:
            self._clear()
        elif self._wanted and self._drawn_for != (motif, view):
            self._drawn_for = (motif, view)

            def work(job: Job) -> RepeatMap:
                job.let_the_page_draw()
                return repeat_map(recording, motif, view)

            session.jobs.run(
                _JOB,
                work,
                done=lambda found: self.param.update(map=found, problem=""),
                failed=lambda message: self.param.update(map=None, problem=message),
            )
