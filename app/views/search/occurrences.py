"""The motif's occurrences: laid over each other in each channel, and as a list."""

from __future__ import annotations

import math
from itertools import zip_longest
from typing import Any

import numpy as np
import panel as pn
import param
from bokeh.models import ColumnDataSource, Range1d

from lama_app.state.session import Session
from lama_app.state.timeline.traces import channel_order, occurrence_shapes
from lama_app.state.wording import span_text, time_text
from lama_app.views.component import Component, script, styles
from lama_app.views.search.card import Card, share_of_row
from lama_app.views.theme import colours
from lama_app.views.timeline.strip import bare_figure

__all__ = ["OccurrenceList", "OverlayCard"]

_MOST_CHANNELS = 6
_MOST_OCCURRENCES = 24
_POINTS_ACROSS = 240


class OverlayCard:
    """One small plot for each of the motif's main channels. The marked occurrence is on top."""

    def __init__(self, session: Session) -> None:
        self._session = session
        plot = bare_figure(Range1d(start=0, end=1), Range1d(start=1, end=0))
        self._lines = ColumnDataSource(
            {"xs": [], "ys": [], "ink": [], "alpha": []}, name="overlaid"
        )
        plot.multi_line(source=self._lines, line_color="ink", line_alpha="alpha", line_join="bevel")
        caption = {
            "title": "Overlaid",
            "help": "The occurrences on top of each other, z-normalised, in each of the motif's "
            "channels.",
        }
        pane = pn.pane.Bokeh(plot, margin=0, sizing_mode="stretch_both")
        self.card = Card(pane, caption, weight=1.1)
        session.on(self._draw, "motif", "rank", "occurrence", "dark")

    def _draw(self) -> None:
        session = self._session
        recording, motif = session.recording, session.motif
        if recording is None or motif is None:
            self.card.state = {"value": "", "empty": "No motif yet."}
            return
        rows = channel_order(recording, motif)[: min(motif.f, _MOST_CHANNELS)]
        across = 1 if len(rows) <= 3 else 2
        down = math.ceil(len(rows) / across)
        drawn = list(motif.occurrences[:: math.ceil(motif.k / _MOST_OCCURRENCES)])
        marked = [] if session.occurrence is None else [motif.occurrences[session.occurrence]]
        colour = colours(session.dark)
        xs, ys = [], []
        for place, row in enumerate(rows):
            top, left = divmod(place, across)
            points = _POINTS_ACROSS // across
            shapes = occurrence_shapes(recording, row, drawn + marked, points)
            low, high = np.fmin.reduce(shapes, axis=None), np.fmax.reduce(shapes, axis=None)
            ys.append((top + 0.96 - 0.68 * (shapes - low) / (high - low or 1)) / down)
            xs.append((left + np.linspace(0.06, 0.96, shapes.shape[1])) / across)
        self._lines.data = {
            **_joined(xs, ys),
            "ink": [session.colour] * len(drawn) + [colour.text] * len(marked),
            "alpha": [max(1.3 / len(drawn) ** 0.6, 0.2)] * len(drawn) + [1.0] * len(marked),
        }
        names = [recording.channels[row] for row in rows]
        value = f"{len(rows)} of {motif.f} channels" if len(rows) < motif.f else ""
        self.card.state = {"value": value, "cells": names, "across": across}


def _joined(xs: list[Any], ys: list[Any]) -> dict[str, list[Any]]:
    """One line for each occurrence, through all the small plots with a gap after each."""
    x = np.concatenate([np.append(each, np.nan) for each in xs]).astype(np.float32)
    gap = np.full((len(ys[0]), 1), np.nan)
    lines = np.hstack([part for each in ys for part in (each, gap)]).astype(np.float32)
    return {"xs": [x] * len(lines), "ys": list(lines)}


class OccurrenceList(Component):
    """A click marks an occurrence, brings it into view and plays it."""

    marked = param.Integer(-1)

    _esm = script("search/occurrences.js")
    _stylesheets = styles("search/card.css")

    def __init__(self, session: Session) -> None:
        super().__init__({"select": session.select_occurrence}, **share_of_row(0.9))
        self._session = session
        session.on(self._show, "recording", "motif", "rank")
        session.on(self._mark, "occurrence")

    def _mark(self) -> None:
        self.marked = -1 if self._session.occurrence is None else self._session.occurrence

    def _show(self) -> None:
        session = self._session
        recording, motif = session.recording, session.motif
        # Dates are longer than clock readings, and worth the room.
        self.min_width = 100 + 7 * max(len(time_text(recording, 0)) if recording else 0, 14)
        self.state = {
            "colour": session.colour,
            "playable": bool(recording and recording.kind != "table"),
            "occurrences": [
                {
                    "start": time_text(recording, span[0]),
                    "span": span_text(recording, *span),
                    "likeness": likeness,
                }
                for span, likeness in zip_longest(session.spans(), motif.likeness if motif else ())
                if recording
            ],
        }
