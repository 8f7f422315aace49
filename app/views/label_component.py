"""What the label views share: the labels as the browser gets them, and a receipt for each edit."""

from __future__ import annotations

import json
from collections import Counter
from collections.abc import Callable
from typing import Any

import param

from lama_app.state.annotation import Annotation
from lama_app.state.annotation_times import exact_text
from lama_app.state.review import Review
from lama_app.views.component import Component

__all__ = ["Actions", "LabelComponent", "items_json", "lanes_state", "queue_state"]

Actions = dict[str, Callable[..., None]]


class LabelComponent(Component):
    """`items` are the labels as JSON, apart from `state` so that a selection does not resend them.

    `receipt` repeats the number of the last action that was carried out. Until it comes, the
    script shows its own version of the edit, and it can tell the user when none ever comes.
    """

    items = param.String("[]")
    receipt = param.Number(0)

    def _handle_msg(self, data: Any) -> None:
        super()._handle_msg(data)
        self.receipt = data["number"]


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
