"""One lane of the timeline for each motif, with a bar for each occurrence."""

from __future__ import annotations

from typing import Any

from bokeh.models import ColumnDataSource, Range1d

from lama_app.state.palette import motif_colour
from lama_app.state.session import Session
from lama_app.state.wording import motif_name
from lama_app.views.theme import colours
from lama_app.views.timeline.strip import Lanes

__all__ = ["MotifLanes"]

_COLUMNS = ("left", "right", "top", "bottom", "colour", "alpha", "edge")
# A bar too thin to hit still answers this many pixels away.
_REACH = 4


class MotifLanes:
    """The motif shown is drawn bolder. A click shows a motif and plays the occurrence."""

    def __init__(self, session: Session, x_range: Range1d) -> None:
        self._session = session
        self._source = ColumnDataSource({column: [] for column in _COLUMNS}, name="occurrences")
        self.strip = Lanes("motifs", x_range, 17, actions={"click": self._click})
        self.strip.figure.quad(
            source=self._source,
            fill_color="colour",
            fill_alpha="alpha",
            line_color="edge",
            **{side: side for side in _COLUMNS[:4]},
        )
        session.on(self._show, "lists", "scale", "motif", "rank", "occurrence", "dark")

    def _show(self) -> None:
        session = self._session
        rows = []
        bars: list[tuple[Any, ...]] = []
        for row, (rank, motif) in enumerate(session.motifs()):
            shown, colour = rank == session.rank, motif_colour(rank)
            rows.append({"name": motif_name(rank), "colour": colour, "strong": shown})
            inset = 0.12 if shown else 0.26
            for index, (start, end) in enumerate(session.spans(motif)):
                marked = shown and index == session.occurrence
                edge = colours(session.dark).text if marked else colour
                alpha = 1.0 if marked else 0.62 if shown else 0.4
                bars.append((start, end, row + inset, row + 1 - inset, colour, alpha, edge))
        self.strip.show_rows(rows)
        self._source.data = {name: [bar[i] for bar in bars] for i, name in enumerate(_COLUMNS)}

    def _click(self, time: float, row: int, pixel: float) -> None:
        session, lanes = self._session, self._session.motifs()
        if not 0 <= row < len(lanes):
            return
        rank, _ = lanes[row]
        if rank is not None and rank != session.rank:
            session.select_motif(rank)
        session.select_occurrence(session.occurrence_at(time, _REACH * pixel))
