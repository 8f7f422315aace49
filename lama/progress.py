"""Progress reports, shared by the readers and the engine."""

from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Progress:
    """How far a long call has come: `fraction` runs from 0 to 1, `message` is for the user."""

    fraction: float
    message: str


ProgressCallback = Callable[[Progress], None]
