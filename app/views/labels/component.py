"""What the label views share: the labels and the review, as the browser gets them."""

from __future__ import annotations

import json
from collections import Counter
from typing import Any

import param

from lama_app.state.labels.annotation import Annotation
from lama_app.state.labels.review import Review
from lama_app.state.labels.times import exact_text
from lama_app.views.component import Component

__all__ = ["LabelComponent", "items_json", "lanes_state", "queue_state"]


class LabelComponent(Component):
    """`items` are the labels as JSON, apart from `state` so that a selection does not resend them.

    Until an edit's receipt comes, the script shows its own version of it, and it tells the user
    when none ever comes.
    """

    items = param.String("[]")


def items_json(annotation: Annotation) -> str:
    """Every label in order of time."""
    ordered = sorted(annotation.work.labels.items(), key=lambda it: (it[1].start, it[1].end, it[0]))
    return json.dumps(
        [
            {
                "id": key,
                "name": label.name,
                "start": label.start,
                "end": label.end,
                "from": exact_text(annotation.recording, label.start),
                "to": exact_text(annotation.recording, label.end),
            }
            for key, label in ordered
        ]
    )


def lanes_state(annotation: Annotation) -> list[dict[str, Any]]:
    """Each name with its colour and its number of labels."""
    counts = Counter(label.name for label in annotation.labels)
    return [
        {"name": name, "colour": annotation.colour(name), "count": counts[name]}
        for name in annotation.names
    ]


def queue_state(review: Review) -> dict[str, Any] | None:
    """The review under way, or None."""
    if not review.queue:
        return None
    return {
        "name": review.label_name,
        "colour": review.colour,
        "index": review.index,
        "channels": list(review.compared),
        "queue": [
            {
                "id": candidate.key,
                "start": candidate.start,
                "end": candidate.end,
                "from": exact_text(review.annotation.recording, round(candidate.start, 2)),
                "likeness": candidate.likeness,
                "verdict": review.verdict(candidate),
            }
            for candidate in review.queue
        ],
    }
