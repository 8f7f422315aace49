"""Tiers, the rows of Praat and ELAN, in which no two labels may overlap."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

from lama.errors import ReadError
from lama.labels.label import Label, LabelFile

_COLUMN = "Tier"
_UNNAMED = re.compile(r"(labels|points)( \(\d+\))?")


@dataclass(frozen=True)
class Tier:
    """Labels in order of time. With `instants`, none of them has a length."""

    name: str
    instants: bool = False
    labels: list[Label] = field(default_factory=list)

    @property
    def unnamed(self) -> bool:
        """Whether `into_tiers` made the name up."""
        return bool(_UNNAMED.fullmatch(self.name))


def into_tiers(labels: Iterable[Label]) -> list[Tier]:
    """Each label on the tier that it came from, or on a numbered copy where that is occupied."""
    copies: dict[tuple[str, bool], list[Tier]] = {}
    names: set[str] = set()
    for label in labels:
        instant = label.start == label.end
        wanted = label.columns.get(_COLUMN, "points" if instant else "labels")
        tiers = copies.setdefault((wanted, instant), [])
        tier = next((tier for tier in tiers if _has_room(tier, label)), None)
        if tier is None:
            name, number = wanted, len(tiers)
            while name in names:
                name = f"{wanted} ({(number := max(number + 1, 2))})"
            names.add(name)
            tiers.append(tier := Tier(name, instant))
        tier.labels.append(replace(label, columns={**label.columns, _COLUMN: ""}))
    return [tier for tiers in copies.values() for tier in tiers] or [Tier("labels")]


def from_tiers(
    tiers: Sequence[Tier], wanted: str | None, format: str, notes: Sequence[str] = ()
) -> LabelFile:
    """The labels of all tiers, or of the wanted one. Of several, each label remembers its own."""
    if wanted is not None:
        names = ", ".join(tier.name for tier in tiers)
        tiers = [tier for tier in tiers if tier.name.casefold() == wanted.casefold()]
        if not tiers:
            raise ReadError(f"it has no tier {wanted!r}; its tiers are {names}")
    named = len(tiers) > 1 and not all(tier.unnamed for tier in tiers)
    labels = [
        replace(label, columns={_COLUMN: tier.name, **label.columns})
        if named and not tier.unnamed
        else label
        for tier in tiers
        for label in tier.labels
    ]
    if named:
        listed = ", ".join(f"{tier.name} ({len(tier.labels)})" for tier in tiers[:12])
        notes = [*notes, f"Read {len(tiers)} tiers together: {listed}{', …' * (len(tiers) > 12)}."]
    elif len(tiers) > 1:
        labels.sort(key=lambda label: (label.start, label.end))
    return LabelFile(tuple(labels), format, tuple(notes))


def _has_room(tier: Tier, label: Label) -> bool:
    last = tier.labels[-1]
    return last.end < label.start if tier.instants else last.end <= label.start
