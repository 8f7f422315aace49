"""All that was annotated on one recording, and edits to it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any, TypeVar

from lama.labels.label import Label


@dataclass(frozen=True)
class Lane:
    """How the labels of one name are shown: in `colour` (#rrggbb), and by rising `position`."""

    colour: str
    position: int


_Item = TypeVar("_Item", Label, Lane)


@dataclass(frozen=True)
class Edit:
    """Items of a `Work` to set, or to remove where the value is None.

    An edit holds only what it touches, so that edits from several tabs add up.
    """

    labels: Mapping[str, Label | None] = field(default_factory=dict)
    rejected: Mapping[str, Label | None] = field(default_factory=dict)
    lanes: Mapping[str, Lane | None] = field(default_factory=dict)
    seen: frozenset[str] = frozenset()
    proposals: Mapping[str, Label | None] = field(default_factory=dict)

    def __bool__(self) -> bool:
        return bool(self.labels or self.rejected or self.lanes or self.seen or self.proposals)

    def __or__(self, later: Edit) -> Edit:
        return Edit(
            {**self.labels, **later.labels},
            {**self.rejected, **later.rejected},
            {**self.lanes, **later.lanes},
            self.seen | later.seen,
            {**self.proposals, **later.proposals},
        )


@dataclass(frozen=True)
class Work:
    """Labels, rejected places and proposals by id, and lanes by name.

    A rejected place carries the name that it was refused for. `seen` holds the ids of the labels
    that a ground-truth file has already brought. `revision` rises with every stored edit.
    `elsewhere` are the names that labels have in the other files of its collection.
    """

    labels: Mapping[str, Label] = field(default_factory=dict)
    rejected: Mapping[str, Label] = field(default_factory=dict)
    lanes: Mapping[str, Lane] = field(default_factory=dict)
    seen: frozenset[str] = frozenset()
    revision: int = 0
    proposals: Mapping[str, Label] = field(default_factory=dict)
    elsewhere: frozenset[str] = frozenset()

    def whole(self) -> Edit:
        """The edit that makes this work out of none."""
        return Edit(self.labels, self.rejected, self.lanes, self.seen, self.proposals)

    def after(self, edit: Edit, revision: int | None = None) -> Work:
        """This work with the edit made, under a new revision if it was stored."""
        return Work(
            _updated(self.labels, edit.labels),
            _updated(self.rejected, edit.rejected),
            _updated(self.lanes, edit.lanes),
            self.seen | edit.seen,
            self.revision if revision is None else revision,
            _updated(self.proposals, edit.proposals),
            self.elsewhere,
        )

    def touched_by(self, edit: Edit) -> Edit:
        """The present state of all that the edit touches: the edit that would take it back."""
        return Edit(
            {key: self.labels.get(key) for key in edit.labels},
            {key: self.rejected.get(key) for key in edit.rejected},
            {key: self.lanes.get(key) for key in edit.lanes},
            proposals={key: self.proposals.get(key) for key in edit.proposals},
        )

    def rebased(self, old: Edit, new: Edit) -> Edit:
        """The edit from `old` to `new`, sparing whatever has been changed since `old`."""
        labels = _rebased(self.labels, old.labels, new.labels)
        rejected = _rebased(self.rejected, old.rejected, new.rejected)
        proposals = _rebased(self.proposals, old.proposals, new.proposals)
        if new.labels and not (labels or rejected or proposals):
            return Edit()
        used = {label.name for label in _updated(self.labels, labels).values()}
        lanes = _rebased(self.lanes, old.lanes, new.lanes)
        kept = {name: lane for name, lane in lanes.items() if lane or name not in used}
        return Edit(labels, rejected, kept, proposals=proposals)


def _updated(items: Mapping[str, _Item], changes: Mapping[str, _Item | None]) -> dict[str, _Item]:
    return {key: item for key, item in {**items, **changes}.items() if item is not None}


def _rebased(
    items: Mapping[str, _Item], old: Mapping[str, _Item | None], new: Mapping[str, _Item | None]
) -> dict[str, _Item | None]:
    changes: dict[str, _Item | None] = {}
    for key, wanted in new.items():
        present, expected = items.get(key), old[key]
        if present == expected:
            changes[key] = wanted
        elif present is not None and expected is not None and wanted is not None:
            changes[key] = _merged(present, expected, wanted)
    return {key: item for key, item in changes.items() if item != items.get(key)}


def _merged(present: _Item, expected: _Item, wanted: _Item) -> _Item:
    """Take from `wanted` what nobody else has changed. A start and its end go together."""
    names = [entry.name for entry in fields(present)]
    taken = {name for name in names if getattr(present, name) != getattr(expected, name)}
    if taken & {"start", "end"}:
        taken |= {"start", "end"}
    values: dict[str, Any] = {name: getattr(wanted, name) for name in names if name not in taken}
    return replace(present, **values)
