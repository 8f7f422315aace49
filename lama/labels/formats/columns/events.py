"""Starts and stops in rows of their own, as event loggers write them."""

from __future__ import annotations

import re
import unicodedata
from collections import defaultdict, deque
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from lama.errors import ReadError
from lama.labels.formats.columns.rows import Row
from lama.labels.label import Label

Edge = Literal["start", "stop", "point"]

_EDGES: dict[str, Edge] = {
    **dict.fromkeys(("start", "started", "begin", "onset", "on"), "start"),
    **dict.fromkeys(("stop", "stopped", "end", "ended", "offset", "off"), "stop"),
    **dict.fromkeys(("point", "instant"), "point"),
}


@dataclass(frozen=True)
class Event:
    """An instant in `file`. A stop ends the oldest open start of the same name and `actor`."""

    label: Label
    edge: Edge
    file: str = ""
    actor: Hashable = None
    place: str = ""


def edge_of(cell: str) -> Edge | None:
    """What a cell such as "START" or "State stop" says."""
    return _EDGES.get(re.sub(r"^state | event$", "", cell.casefold()))


def edge_column(rows: Sequence[Row], likely: Iterable[int] = ()) -> int | None:
    """The column that tells starts from stops. A `likely` one need not hold both."""
    for column in range(max((len(row.cells) for row in rows[:200]), default=0)):
        edges = [edge_of(row.cell(column)) for row in rows[:200] if row.cell(column)]
        known = {edge for edge in edges if edge}
        # One misspelt word is an error to report by its line.
        mostly = edges.count(None) <= len(edges) / 4
        if mostly and ({"start", "stop"} <= known or (known and column in likely)):
            return column
    return None


def paired(
    events: Iterable[Event], end_of: Callable[[str], float | None]
) -> tuple[list[tuple[str, Label]], list[str]]:
    """Each interval and instant with its file, and notes. `end_of` gives a file's duration."""
    labels: list[tuple[str, Label]] = []
    waiting: dict[Hashable, deque[int]] = defaultdict(deque)
    for event in sorted(events, key=lambda event: event.label.start):
        label = event.label
        started = waiting[event.file, event.actor, unicodedata.normalize("NFC", label.name)]
        if event.edge != "stop":
            started += [len(labels)] * (event.edge == "start")
            labels.append((event.file, label))
        elif started:
            first = labels[index := started.popleft()][1]
            note = " ".join(dict.fromkeys((first.note, label.note)))
            columns = {**label.columns, **first.columns}
            labels[index] = event.file, replace(first, end=label.start, note=note, columns=columns)
        else:
            raise ReadError(f"{event.place}: {label.name!r} stops, but has not started")
    unfinished = [index for started in waiting.values() for index in started]
    for index in unfinished:
        file, label = labels[index]
        labels[index] = file, replace(label, end=max(label.start, end_of(file) or label.start))
    note = (
        f"Starts without a stop: {len(unfinished)}. "
        "They last until the recording ends, or are instants where its end is not known."
    )
    return labels, [note] * bool(unfinished)
