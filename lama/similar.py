"""Find more like this: the places closest to one or more examples."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from threading import Event
from typing import Any

from lama import settings as check
from lama.engine.examples.similar import find_like
from lama.engine.run.context import Context
from lama.engine.series import FrameSpan, Series
from lama.errors import ParameterError
from lama.progress import ProgressCallback
from lama.readers.in_memory import as_recording
from lama.recording import Recording

__all__ = ["Match", "Matches", "find_similar"]


@dataclass(frozen=True)
class Match:
    """A place in frames, and its correlation with the examples, which is at most 1."""

    start: int
    length: int
    likeness: float


@dataclass(frozen=True)
class Matches:
    """Places, closest first, and the channels compared. `notes` say why there are no places."""

    matches: tuple[Match, ...]
    channels: tuple[str | int, ...]
    channel_indices: tuple[int, ...] = ()
    notes: tuple[str, ...] = ()


def find_similar(
    data: Any,
    examples: Iterable[Sequence[int]],
    *,
    channels: check.Channels | None = None,
    avoid: Iterable[Sequence[int]] = (),
    within: Sequence[int] | None = None,
    top: int = 20,
    progress: ProgressCallback | None = None,
    cancel: Event | None = None,
) -> Matches:
    """List the `top` places that are most like the examples, in time linear in the frames.

    `data` is a Recording, a DataFrame or an array of shape (channels, frames). `examples`, `avoid`
    and `within` are spans (first, stop) in frames. A match lies inside `within`, crosses no pause,
    and shares at most a quarter with an example, a span to avoid or another match. Without
    `channels`, they are learnt: from what the examples have in common, or from where a lone example
    recurs most clearly.

    >>> calls = lama.find_similar(recording, [(270, 287)], top=15)  # doctest: +SKIP
    >>> [match.start for match in calls.matches]  # doctest: +SKIP
    """
    recording = as_recording(data)
    frames = recording.frames
    spans = [_example(span, frames) for span in examples]
    if not spans:
        raise ParameterError("There is no example; give at least one span (first, stop) in frames.")
    rows = check.select_channels(recording, channels)
    found = find_like(
        Series.of(recording.values[rows], [(pause, pause) for pause in recording.pauses]),
        spans,
        avoid=[check.span("avoid", span, frames) for span in avoid],
        within=check.span("within", (0, frames) if within is None else within, frames),
        learn=channels is None,
        top=check.whole("top", top, 1),
        context=Context.of(progress=progress, cancel=cancel),
    )
    if found is None:
        raise ParameterError(
            "The example is flat or has missing values in every channel searched; "
            "choose another stretch or other channels."
        )
    indices = tuple(rows[channel] for channel in found.channels)
    named = isinstance(data, Recording) or hasattr(data, "select_dtypes")
    return Matches(
        matches=tuple(
            Match(start, found.length, likeness)
            for start, likeness in zip(found.starts, found.likeness, strict=True)
        ),
        channels=tuple(recording.channels[row] for row in indices) if named else indices,
        channel_indices=indices,
        notes=() if found.starts else ("No place that is left resembles the example.",),
    )


def _example(span: Sequence[int], frames: int) -> FrameSpan:
    first, stop = check.span("examples", span, frames)
    if stop - first < check.SHORTEST:
        raise ParameterError(
            f"The example {span[0]}:{span[1]} holds {stop - first} of the recording's {frames} "
            f"frames, too few to have a shape; give at least {check.SHORTEST}."
        )
    return first, stop
