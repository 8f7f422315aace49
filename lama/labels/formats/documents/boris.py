"""BORIS: its project files. The tables that it exports are read like any other."""

from __future__ import annotations

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import accumulate
from typing import Any

from lama.errors import ReadError
from lama.labels.formats.columns import cells
from lama.labels.formats.columns.events import Edge, Event, paired
from lama.labels.formats.columns.reader import read_table
from lama.labels.formats.documents.parsing import MISSHAPEN, has_key, is_json, parse_json
from lama.labels.formats.format import LabelFormat, Source
from lama.labels.label import Label, LabelFile


def _read(source: Source) -> LabelFile:
    if not is_json(source.text):
        return read_table(source)
    project = parse_json(source.text)
    found: list[tuple[str, Label]] = []
    notes: list[str] = []
    try:
        behaviours = project["behaviors_conf"].values()
        kinds = {it["code"].strip(): it["type"].casefold() for it in behaviours}
        states = {code for code, kind in kinds.items() if "state" in kind}
        observations = project["observations"]
        for id, observation in observations.items():
            files, starts, end = _media(observation)
            events = _events(id, observation, states, named=len(observations) > 1)
            labels, unfinished = paired(events, {"": end}.get)
            notes += [f"{id}: {note}" for note in unfinished]
            for _, label in labels:
                index = max(bisect_right(starts, label.start) - 1, 0)
                first, last = (cells.exact_sum(t, -starts[index]) for t in (label.start, label.end))
                found.append((files[index] or id, replace(label, start=first, end=last)))
    except MISSHAPEN as error:
        raise ReadError(
            "a BORIS project needs behaviours, and observations whose events have a time, a "
            "subject and a behaviour"
        ) from error
    if unknown := sorted({label.name for _, label in found} - kinds.keys()):
        notes.append(f"Not in the ethogram, and so read as instants: {', '.join(unknown[:6])}.")
    return LabelFile.of(found, "boris", notes)


def _media(observation: dict[str, Any]) -> tuple[list[str], list[float], float | None]:
    """The first player's files, which play in turn, when each starts, and when the last ends."""
    listed = observation.get("file")
    files = [str(file) for file in listed.get("1", ())] if isinstance(listed, dict) else []
    lengths = (observation.get("media_info") or {}).get("length", {})
    if not files or not all(file in lengths for file in files):
        return files[:1] or [""], [0.0], None
    *starts, end = accumulate(
        (float(lengths[file]) for file in files), cells.exact_sum, initial=0.0
    )
    return files, starts, end


def _events(id: str, observation: dict[str, Any], states: set[str], named: bool) -> Iterator[Event]:
    """Events do not say whether they start or stop a state: the two alternate."""
    offset = float(observation.get("time offset") or 0)
    seen: Counter[tuple[str, ...]] = Counter()
    for stored, subject, code, *rest in sorted(observation["events"], key=lambda it: float(it[0])):
        modifiers, comment = (*rest, "", "")[:2]
        actor = (subject, code, modifiers)
        edges: tuple[Edge, Edge] = (
            ("start", "stop") if code.strip() in states else ("point", "point")
        )
        columns = {"Subject": subject, "Modifiers": modifiers, "Observation id": id * named}
        time = cells.exact_sum(float(stored), -offset)
        label = Label(time, time, code, note=comment, columns=columns)
        yield Event(label, edges[seen[actor] % 2], actor=actor)
        seen[actor] += 1


FORMAT = LabelFormat(
    "boris",
    "BORIS",
    ".boris",
    read=_read,
    recognises=partial(has_key, keys="behaviors_conf|project_format_version"),
    own_suffix=True,
)
