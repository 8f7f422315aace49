"""Compare methods: a table of their answers, and a lane for each on the timeline."""

from __future__ import annotations

from typing import Any

from bokeh.models import ColumnDataSource

from lama import Motif, Recording
from lama_app.state.analysis.compare import Answer, Comparison
from lama_app.state.labels.annotation import Annotation
from lama_app.state.palette import PICKED_COLOUR
from lama_app.state.session import Session
from lama_app.state.wording import count_text, size_text
from lama_app.views.component import Component, script, styles
from lama_app.views.theme import colours
from lama_app.views.timeline.strip import Lanes
from lama_app.views.timeline.timeline import Timeline

__all__ = ["CompareView"]

_SIDES = ("left", "right", "top", "bottom")
_REACH = 4  # pixels
# Pairs of frames, times channels, beyond which the competitors take minutes.
_SLOW_CELLS = 8e9


class CompareView(Component):
    """The Compare tab. It adds its lanes to the timeline, where they show once it has run."""

    _esm = script("search/compare.js")
    _stylesheets = styles("search/compare.css")

    def __init__(self, session: Session, annotation: Annotation, timeline: Timeline) -> None:
        comparison = Comparison(session, annotation)
        super().__init__(
            {
                "start": comparison.start,
                "cancel": comparison.cancel,
                "clear": comparison.clear,
                "select": comparison.select,
                "target": comparison.score_against,
            },
            sizing_mode="stretch_both",
        )
        self.comparison = comparison
        self._session, self._annotation = session, annotation
        self._bars = ColumnDataSource({column: [] for column in (*_SIDES, "colour")})
        self._lanes = Lanes("compare", timeline.x_range, 15, actions={"click": self._click})
        self._lanes.figure.quad(
            *_SIDES, source=self._bars, color="colour", fill_alpha=0.7, line_alpha=0.9
        )
        timeline.add(self._lanes)
        session.watch(comparison, self._show, "answers", "basis", "target")
        session.watch(annotation, self._show, "labels")
        session.on(self._show, "motif", "origin", "dark")

    def _show(self) -> None:
        session, comparison = self._session, self.comparison
        recording, motif, basis = session.recording, session.motif, comparison.basis
        answers = comparison.answers
        waiting = [answer for answer in answers if not (answer.result or answer.problem)]
        self.state = {
            "offer": recording and motif and _size(recording, motif),
            "basis": recording and basis and _size(recording, basis),
            "slow": bool(recording and self._cells(recording) > _SLOW_CELLS),
            "running": bool(basis and (waiting or not answers)),
            "names": list(self._annotation.names),
            "target": comparison.target,
            "rows": [self._row(answer, running=answer in waiting[:1]) for answer in answers],
        }
        self._draw()

    def _cells(self, recording: Recording) -> float:
        first, stop = self._session.common_arguments()["within"] or (0, recording.frames)
        return (stop - first) ** 2 * len(
            self._session.reading_settings.channels or recording.channels
        )

    def _row(self, answer: Answer, *, running: bool) -> dict[str, Any]:
        motif, scores = answer.motif, self.comparison.scores(answer)
        return {
            "title": answer.title,
            "status": "" if motif else answer.problem or ("Searching…" if running else "Waiting"),
            "k": motif and motif.k,
            "channels": motif and f"{motif.f} · {', '.join(map(str, motif.channels))}",
            "scores": scores and [scores.precision, scores.recall, scores.f1, scores.coverage],
            "shown": self.comparison.is_shown(answer),
        }

    def _draw(self) -> None:
        session, comparison = self._session, self.comparison
        colour = colours(session.dark)
        bars: list[tuple[Any, ...]] = []
        names = []
        for row, answer in enumerate(comparison.answers):
            shown, scores = comparison.is_shown(answer), comparison.scores(answer)
            false_hits = set(scores.false_hits if scores else ())
            own = PICKED_COLOUR if shown else colour.muted
            names.append({"name": answer.title, "strong": shown})
            for index, span in enumerate(session.spans(answer.motif) if answer.motif else ()):
                bars.append(
                    (*span, row + 0.2, row + 0.8, colour.bad if index in false_hits else own)
                )
        if names or self._lanes.visible:
            self._lanes.show_rows(names)
            self._bars.data = {
                column: [bar[i] for bar in bars] for i, column in enumerate((*_SIDES, "colour"))
            }

    def _click(self, time: float, row: int, pixel: float) -> None:
        answers = self.comparison.answers
        if 0 <= row < len(answers) and answers[row].motif:
            self.comparison.select(row)
            self._session.select_occurrence(self._session.occurrence_at(time, _REACH * pixel))


def _size(recording: Recording, motif: Motif) -> str:
    return f"{size_text(recording, motif)} in {count_text(motif.f, 'channel')}"
