"""The labels, the review and the scores as the plain values that the browser gets."""

from __future__ import annotations

import json
from collections import Counter
from collections.abc import Mapping
from math import inf
from typing import Any

from lama.labels import Label
from lama_app.state.labels.annotation import Annotation
from lama_app.state.labels.edits import shown_lanes
from lama_app.state.labels.review import Review
from lama_app.state.labels.review_places import open_proposals
from lama_app.state.labels.times import exact_text

__all__ = ["Places", "lanes_state", "queue_state", "scores_state"]


class Places:
    """Writes the work as JSON. An edit touches few of thousands of labels, so the rest are kept."""

    def __init__(self, annotation: Annotation) -> None:
        self._annotation = annotation
        self._ledger = annotation.ledger
        self._written: dict[str, tuple[Label, str]] = {}

    def json(self) -> str:
        """`items` are the labels. Each list is in order of time."""
        annotation, work = self._annotation, self._annotation.work
        known = self._written if annotation.ledger is self._ledger else {}
        self._ledger, self._written = annotation.ledger, {}
        parts = {"items": work.labels, "rejected": work.rejected, "proposals": open_proposals(work)}
        lists = (f'"{name}":[{self._entries(part, known)}]' for name, part in parts.items())
        return f"{{{','.join(lists)}}}"

    def _entries(self, places: Mapping[str, Label], known: Mapping[str, tuple[Label, str]]) -> str:
        texts = []
        for key, place in sorted(places.items(), key=lambda it: (it[1].start, it[1].end, it[0])):
            old, text = known.get(key, (None, ""))
            if old is not place:
                recording = self._annotation.recording
                start, end = (exact_text(recording, time) for time in (place.start, place.end))
                entry = {**_place(key, place), "from": start, "to": end}
                text = json.dumps(entry, separators=(",", ":"))
            self._written[key] = place, text
            texts.append(text)
        return ",".join(texts)


def lanes_state(annotation: Annotation) -> list[dict[str, Any]]:
    """Each name of a label, of a proposal or in the other files, with its colour and its count."""
    counts = Counter(label.name for label in annotation.labels)
    work, lanes = annotation.work, shown_lanes(annotation.work)
    names = {*counts, *(it.name for it in work.proposals.values()), *work.elsewhere}
    return [
        {
            "name": name,
            "colour": lanes[name].colour if name in lanes else annotation.colour(name),
            "count": counts[name],
        }
        for name in sorted(names, key=lambda it: (lanes[it].position if it in lanes else inf, it))
    ]


def queue_state(review: Review) -> dict[str, Any] | None:
    """The review under way, or None."""
    if not review.queue:
        return None
    return {
        "name": review.label_name,
        "colour": review.colour,
        "index": review.index,
        "proposals": review.of_proposals,
        "channels": list(review.compared),
        "queue": [
            {
                **_place(candidate.key, candidate.place),
                "from": exact_text(review.annotation.recording, round(candidate.start, 2)),
                "likeness": candidate.likeness,
                "verdict": review.verdict(candidate),
            }
            for candidate in review.queue
        ],
    }


def scores_state(annotation: Annotation) -> dict[str, Any] | None:
    """The motif's scores, with the places that the lanes mark."""
    scores, occurrences = annotation.scores, annotation.occurrences
    if scores is None:
        return None
    truth = annotation.spans(annotation.target)
    return {
        "precision": scores.precision,
        "recall": scores.recall,
        "coverage": scores.coverage,
        "misses": [truth[index] for index in scores.misses],
        "false_hits": [occurrences[index] for index in scores.false_hits],
        "undecided": [occurrences[index] for index in annotation.undecided],
    }


def _place(key: str, label: Label) -> dict[str, Any]:
    band = [label.low_hz, label.high_hz]
    more = {
        "band": None if None in band else band,
        "note": label.note or None,
        "columns": dict(label.columns) or None,
        "confidence": label.confidence,
    }
    return {"id": key, "name": label.name, "start": label.start, "end": label.end} | {
        name: value for name, value in more.items() if value is not None
    }
