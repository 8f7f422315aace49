"""The summary by segment: a card for each segment, and a lane whose boundaries can be dragged."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
import param

from lama import Motif, Recording
from lama_app.state.analysis.summary import Summarizer
from lama_app.state.labels.annotation import Annotation
from lama_app.state.palette import PICKED_COLOUR
from lama_app.state.session import Session
from lama_app.state.timeline.traces import occurrence_shapes
from lama_app.state.wording import count_text, size_text, span_text, time_text
from lama_app.views.component import Component, script, styles
from lama_app.views.timeline.timeline import Timeline

if TYPE_CHECKING:
    from lama import Segment

__all__ = ["SummaryView"]

_SHAPE_CHANNELS = 3
_SHAPE_POINTS = 96


class SegmentLane(Component):
    x_range = param.Parameter()

    _esm = script("search/summary_lane.js")
    _stylesheets = styles("search/summary.css")


class SummaryView(Component):
    """The Summary tab. It adds its lane to the timeline, where it shows once there are segments."""

    _esm = script("search/summary.js")
    _stylesheets = styles("search/summary.css")

    def __init__(self, session: Session, annotation: Annotation, timeline: Timeline) -> None:
        summarizer = Summarizer(session, annotation)
        actions: dict[str, Any] = {
            "find": summarizer.find,
            "labels": summarizer.take_labels,
            "restore": summarizer.restore,
            "select": summarizer.select,
            "play": lambda index: summarizer.select(index, play=True),
            "move": summarizer.move,
            "split": summarizer.split,
            "label": summarizer.label_segments,
            "cancel": summarizer.cancel,
            "clear": summarizer.clear,
        }
        picked = {"--picked": PICKED_COLOUR}
        super().__init__(actions, sizing_mode="stretch_both", styles=picked)
        self.summarizer = summarizer
        self._session, self._annotation = session, annotation
        self._lane = SegmentLane(
            actions, x_range=timeline.x_range, height=26, styles={"flex": "none", **picked}
        )
        timeline.add(self._lane)
        session.watch(summarizer, self._show, "summary", "running", "saved")
        session.watch(annotation, self._show, "names")
        session.on(self._show, "loaded", "motif")

    def _show(self) -> None:
        session, summarizer = self._session, self.summarizer
        recording, summary = session.loaded, summarizer.summary
        cards, bands = [], []
        if recording and summary:
            for segment, span in zip(summary.segments, summarizer.spans(), strict=True):
                shown = segment.motif is not None and segment.motif == session.motif
                starts = recording.to_time(segment.motif.starts if segment.motif else [])
                cards.append(
                    {"span": span, "when": span_text(recording, *span), "shown": shown}
                    | _card(recording, segment, running=summarizer.running)
                )
                bands.append(
                    {"span": span, "at": time_text(recording, span[0]), "shown": shown}
                    | {"starts": starts.tolist()}
                )
        self.state = {
            "segments": cards,
            "running": summarizer.running,
            "notes": list(summary.notes) if summary else [],
            "names": list(self._annotation.names),
            "restorable": summarizer.saved not in (None, tuple(summarizer.boundaries())),
            "playable": bool(recording and recording.kind != "table"),
        }
        self._lane.param.update(visible=bool(bands), state={"segments": bands})


def _card(recording: Recording, segment: Segment, *, running: bool) -> dict[str, Any]:
    motif = segment.motif
    if motif is None:
        return {"note": segment.note or ("Searching…" if running else "Not searched.")}
    order = np.argsort(motif.shares)[::-1] if motif.shares else np.arange(motif.f)
    rows = [motif.channel_indices[place] for place in order]
    return {
        "size": size_text(recording, motif),
        "channels": ", ".join(recording.channels[row] for row in rows),
        "described": f"The mean shape in {count_text(min(motif.f, _SHAPE_CHANNELS), 'channel')}",
        "shapes": [_shape(recording, motif, row) for row in rows[:_SHAPE_CHANNELS]],
        "note": segment.note,
    }


def _shape(recording: Recording, motif: Motif, row: int) -> list[float]:
    """The mean of the occurrences in one channel, scaled to run from 0 to 1."""
    shapes = occurrence_shapes(recording, row, motif.occurrences, _SHAPE_POINTS)
    mean = np.nan_to_num(shapes).mean(axis=0)
    return np.round((mean - mean.min()) / (np.ptp(mean) or 1), 3).tolist()
