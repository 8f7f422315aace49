"""What `propose` takes and gives."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

from lama.labels.label import Label

__all__ = ["Labelled", "Proposal", "Proposals"]


@dataclass(frozen=True, eq=False)
class Labelled:
    """A Recording, or a path to read with `options`, and the work that has been done on it.

    A rejected place has the name that it was refused for. `done` says that nothing in the
    recording is left to label, so that the rest of it teaches what to leave out.
    """

    recording: Any
    labels: Sequence[Label] = ()
    rejected: Sequence[Label] = ()
    options: Mapping[str, Any] = field(default_factory=dict)
    done: bool = False


@dataclass(frozen=True)
class Proposal:
    """A label that waits for a verdict. The label carries the `confidence` too, from 0 to 1."""

    label: Label
    confidence: float


@dataclass(frozen=True)
class Proposals:
    """The proposals for one recording, in order of time, or the `error` that prevented them."""

    name: str
    path: Path | None
    proposals: tuple[Proposal, ...] = ()
    unit: Literal["seconds", "frames"] = "seconds"
    error: str | None = None
    notes: tuple[str, ...] = ()

    @property
    def labels(self) -> tuple[Label, ...]:
        """The proposed labels."""
        return tuple(proposal.label for proposal in self.proposals)
