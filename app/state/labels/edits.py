"""Edits that take more than one look at the work: naming, colouring, merging and importing."""

from __future__ import annotations

import uuid
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import count, product
from string import ascii_uppercase

from lama.labels import FORMATS, Label, LabelFile
from lama.labels.label import as_segments
from lama.labels.store.work import Edit, Lane, Work
from lama_app.state.wording import count_text

__all__ = [
    "LABEL_COLOURS",
    "additions",
    "free_letter",
    "free_name",
    "import_report",
    "joined_instants",
    "named",
    "names",
    "new_id",
    "removal",
    "renaming",
    "shown_lanes",
    "verdicts",
    "with_lanes",
]

# After Paul Tol's schemes for colour-blind readers, keeping to what shows on light and on dark.
LABEL_COLOURS = (
    *("#2a9d8f", "#aa4499", "#c99a1e", "#5470c6", "#cc6677"),
    *("#5b9e3c", "#33a6d6", "#e07b39", "#8d7bd0", "#8c8c8c"),
)


def new_id() -> str:
    """An id that no other tab will choose."""
    return uuid.uuid4().hex[:16]


def named(labels: Mapping[str, Label], name: str | None) -> dict[str, Label]:
    """The labels of one name, by id."""
    return {key: label for key, label in labels.items() if label.name == name}


def names(work: Work) -> tuple[str, ...]:
    """The names in use, in the order of their lanes."""
    used = {label.name for label in work.labels.values()}
    last = Lane("", len(work.lanes))
    return tuple(sorted(used, key=lambda name: (work.lanes.get(name, last).position, name)))


def free_name(work: Work, wanted: str | None = None) -> str:
    """A name that no label has: `wanted`, or "Label 1", with a higher number if need be."""
    taken = {label.name for label in work.labels.values()} | work.elsewhere
    if wanted is None:
        return next(name for n in count(1) if (name := f"Label {n}") not in taken)
    options = (f"{wanted} ({n})" if n > 1 else wanted for n in count(1))
    return next(name for name in options if name not in taken)


def free_letter(work: Work) -> str:
    """The first of A to Z, AA, AB and so on that nothing is labelled or rejected as."""
    taken = {it.name for it in (*work.labels.values(), *work.rejected.values())} | work.elsewhere
    options = ("".join(it) for size in count(1) for it in product(ascii_uppercase, repeat=size))
    return next(name for name in options if name not in taken)


def shown_lanes(work: Work) -> dict[str, Lane]:
    """The lanes, and those that the proposals will get once they are accepted."""
    added = with_lanes(work, Edit(labels=work.proposals)).lanes if work.proposals else {}
    return {**work.lanes, **{name: lane for name, lane in added.items() if lane}}


def verdicts(work: Work, places: Mapping[str, Label], accepted: bool) -> Edit:
    """Make labels or rejected places of these, whatever they were before."""
    # A verdict is the user's own, and so has no confidence.
    judged = {key: replace(place, confidence=None) for key, place in places.items()}
    cleared = dict.fromkeys(places)
    proposals = {key: None for key in places if key in work.proposals}
    if not accepted:
        return Edit(cleared, judged, proposals=proposals)
    new = {place.name for place in places.values()} - work.lanes.keys()
    lanes = {name: lane for name, lane in shown_lanes(work).items() if name in new}
    return Edit(judged, cleared, lanes, proposals=proposals)


def with_lanes(work: Work, edit: Edit, colour: str | None = None) -> Edit:
    """The edit, plus a lane for each new name: in `colour` if that is free, else the least used."""
    lanes = work.after(Edit(lanes=edit.lanes)).lanes
    wanted = dict.fromkeys(label.name for label in edit.labels.values() if label)
    shown = {label.name for label in work.labels.values()} | work.elsewhere
    used = Counter(lane.colour for name, lane in lanes.items() if name in shown)
    position = max((lane.position for lane in lanes.values()), default=-1)
    added = {}
    for name in (name for name in wanted if name not in lanes):
        free = colour if colour and not used[colour] else min(LABEL_COLOURS, key=used.__getitem__)
        used[free] += 1
        position += 1
        added[name] = Lane(free, position)
    return edit | Edit(lanes=added)


def additions(work: Work, labels: Iterable[Label]) -> Edit:
    """Add those of the labels that are not there yet."""
    there = set(map(_place, work.labels.values()))
    return Edit(labels={new_id(): label for label in labels if _place(label) not in there})


def import_report(found: LabelFile, file_name: str, added: int) -> str:
    """What an import has added, and what was guessed on the way."""
    text = (
        f"Imported {count_text(added, 'label')} from {file_name} ({FORMATS[found.format].title})."
    )
    known = len(found.labels) - added
    return " ".join((text, *([f"Already there: {known:,}."] if known else []), *found.notes))


def renaming(work: Work, old: str, new: str) -> Edit:
    """Give all of one name another. Where that name is in use, the two become one."""
    kept = set(map(_place, named(work.labels, new).values()))
    labels = {key: replace(label, name=new) for key, label in named(work.labels, old).items()}
    return Edit(
        labels={key: None if _place(label) in kept else label for key, label in labels.items()},
        rejected={key: replace(it, name=new) for key, it in named(work.rejected, old).items()},
        proposals={key: replace(it, name=new) for key, it in named(work.proposals, old).items()},
        lanes={old: None} if kept else {old: None, new: work.lanes.get(old)},
    )


def removal(work: Work, name: str) -> Edit:
    """Remove all of one name, with its colour, its proposals and its rejected places."""
    return Edit(
        labels=dict.fromkeys(named(work.labels, name)),
        rejected=dict.fromkeys(named(work.rejected, name)),
        proposals=dict.fromkeys(named(work.proposals, name)),
        lanes={name: None},
    )


def joined_instants(work: Work, duration: float) -> Edit:
    """Let every instant last until the next one, and the last until the end."""
    instants = {key: label for key, label in work.labels.items() if label.start == label.end}
    keys = sorted(instants, key=lambda key: (instants[key].start, instants[key].name))
    return Edit(labels=dict(zip(keys, as_segments(instants.values(), duration), strict=True)))


def _place(label: Label) -> tuple[str, float, float]:
    # Other programs write six decimals.
    return label.name, round(label.start, 5), round(label.end, 5)
