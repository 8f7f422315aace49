"""Propose labels for whole recordings from the labels made so far."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from threading import Event
from typing import Any

import numpy as np

from lama import settings as check
from lama.engine.examples import propose as engine
from lama.engine.run.context import Context
from lama.errors import Cancelled, LamaError, ParameterError
from lama.examples.labelled import Labelled, Proposal, Proposals
from lama.examples.lens import ceiling_of
from lama.examples.places import as_source
from lama.examples.teachers import Course, Teachers, marked
from lama.labels.label import Label
from lama.progress import ProgressCallback
from lama.readers.options import given_options
from lama.recording import Recording

__all__ = ["propose"]

# Teaching takes about as long as this many files.
_TEACHING = 2


def propose(
    recordings: Any,
    like: Labelled | Iterable[Labelled],
    *,
    channels: check.Channels | None = None,
    options: Mapping[str, Any] | None = None,
    executor: Any = None,
    scheduler: str | None = None,
    progress: ProgressCallback | None = None,
    cancel: Event | None = None,
    on_file: Callable[[int, Proposals], None] | None = None,
) -> tuple[Proposals, ...]:
    """Label each recording as those in `like` are labelled, under all their names at once.

    `recordings` is a list of Recordings, of paths to read with `options`, or of `Labelled`. Nothing
    is proposed over a recording's own labels, or where it was rejected under that name. Teachers
    may be labelled in part, and among the recordings. What resembles no example stays unlabelled.

    Each file is one task for `executor` or `scheduler`, which are as for `find`, and `on_file` gets
    its index and result as it ends. One that cannot be read, or does not fit the examples, has an
    `error`. Raises ParameterError if there is nothing to learn from.

    >>> teacher = lama.Labelled("song1.wav", read_labels("song1.txt"))  # doctest: +SKIP
    >>> for file in lama.propose(["song2.wav", "song3.wav"], like=teacher):  # doctest: +SKIP
    ...     write_labels(file.labels, file.path.with_suffix(".csv"))
    """
    options = given_options(options or {})
    given = [like] if isinstance(like, Labelled) or not isinstance(like, Iterable) else list(like)
    if not all(isinstance(it, Labelled) for it in given):
        raise ParameterError(
            "like takes labelled recordings; give lama.Labelled(recording, labels)."
        )
    single = isinstance(recordings, Labelled | Recording | str | np.ndarray) or (
        hasattr(recordings, "__fspath__") or hasattr(recordings, "select_dtypes")
    )
    wanted = [recordings] if single else list(recordings)
    known = {key: number for number, it in enumerate(given) for key in _identities(it, options)}
    taught = [_labelled(it, options) for it in given]
    context = Context.of(executor, scheduler, progress, cancel)
    share = _TEACHING / (_TEACHING + len(wanted))
    teaching = context.part(0, share, "Learning from the labels")
    teachers = Teachers(taught, channels, teaching)
    if not (usual := teachers.course(np.inf, teaching)).lessons:
        raise ParameterError(f"There is nothing to learn from. {' '.join(usual.notes)}")

    # An event reaches only the threads of this process.
    here = executor is None and scheduler is None
    calls = []
    for each in wanted:
        target = _labelled(each, options)
        number = next((known[key] for key in _identities(each, options) if key in known), -1)
        if number >= 0 and not isinstance(each, Labelled):
            target = taught[number]
        course = teachers.course(
            ceiling_of(target.recording), context.part(share, share, teaching.message)
        )
        calls.append((target, number, course, cancel if here else None))

    results: dict[int, Proposals] = {}
    for index, result in context.part(share, 1, "Proposing labels").run(_for_file, calls):
        if result.error and not here:
            # A worker on another machine may not see the file.
            result = _for_file(*calls[index][:3], cancel)
        results[index] = result
        if on_file:
            on_file(index, result)
    return tuple(results[index] for index in range(len(calls)))


def _labelled(given: Any, options: Mapping[str, Any]) -> Labelled:
    it = given if isinstance(given, Labelled) else Labelled(given)
    labels, rejected = tuple(it.labels), tuple(it.rejected)
    if not all(isinstance(label, Label) for label in labels + rejected):
        raise ParameterError("Labels and rejected places must be lama.labels.Label objects.")
    source = as_source(it.recording)
    source = source.absolute() if isinstance(source, Path) else source
    return Labelled(source, labels, rejected, {**options, **it.options}, it.done)


def _identities(given: Any, options: Mapping[str, Any]) -> list[object]:
    """What tells that a recording is one of the teachers: the same object, or the same file."""
    it = given if isinstance(given, Labelled) else Labelled(given)
    source = it.recording
    if isinstance(source, Recording):
        path, read = source.path, source.options
    elif isinstance(source, str) or hasattr(source, "__fspath__"):
        path, read = Path(source).expanduser(), {**options, **it.options}
    else:
        path, read = None, {}
    return [id(source), *([(path.resolve(), str(read.get("sheet")))] if path else [])]


def _for_file(target: Labelled, number: int, course: Course, cancel: Event | None) -> Proposals:
    """One task. `number` is the file's among the teachers, or -1."""
    source = target.recording
    result = Proposals(
        source.name, source if isinstance(source, Path) else source.path, notes=course.notes
    )
    if not course.lessons:
        return replace(result, error=f"{source.name} does not fit the examples. {course.notes[-1]}")
    proposals = []
    try:
        for lesson in course.lessons:
            view = lesson.lens.view(source, target.options, cancel)
            own = marked(target, view, [kind.name for kind in lesson.kinds], number)
            for it in engine.propose(own, lesson.kinds, Context.of(cancel=cancel)):
                start, end = view.to_times(np.array([it.start, it.stop]))
                low, high = lesson.bands.get(it.name, (None, None))
                sure = round(it.confidence, 3)
                proposals.append(
                    Proposal(Label(start, end, it.name, low, high, confidence=sure), sure)
                )
    except Cancelled:
        raise
    except LamaError as error:
        return replace(result, error=str(error))
    except MemoryError:
        return replace(result, error=f"{source.name} does not fit in memory; use a part of it.")
    proposals.sort(key=lambda it: (it.label.start, it.label.end, it.label.name))
    return replace(
        result, proposals=tuple(proposals), unit="seconds" if view.recording.rate else "frames"
    )
