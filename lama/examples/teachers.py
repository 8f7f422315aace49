"""From labelled recordings to lessons, each for the names that share a range of frequencies."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from lama import settings as check
from lama.engine.examples.lesson import Kind, Marked, teach
from lama.engine.examples.track import Spans, lengths
from lama.engine.run.context import Context
from lama.errors import Cancelled, LamaError, ParameterError
from lama.examples.labelled import Labelled
from lama.examples.lens import Lens, View, ceiling_of, frequencies, opened, pitch
from lama.examples.places import Band, band_of, frame_spans
from lama.labels.label import Label
from lama.recording import Recording

# For each name, the most recordings whose labels, and whose rejected places, are learnt from.
_MOST_TEACHERS = 4


@dataclass(frozen=True, eq=False)
class Lesson:
    """Kinds that are looked for through one lens, and the band that each one's labels get."""

    lens: Lens
    kinds: tuple[Kind, ...]
    bands: Mapping[str, Band]


@dataclass(frozen=True, eq=False)
class Course:
    """All that one file is searched with, and what the user should know about it."""

    lessons: tuple[Lesson, ...]
    notes: tuple[str, ...]


class Teachers:
    """The labelled recordings that are learnt from, by their number among those given."""

    def __init__(
        self, like: Sequence[Labelled], channels: check.Channels | None, context: Context
    ) -> None:
        self._channels = channels
        self._notes: list[str] = []
        self._courses: dict[float, Course] = {}
        self._teachers: dict[int, Labelled] = {}
        for number in _chosen(like):
            context.report(0, "Reading the examples")
            it = like[number]
            try:
                self._teachers[number] = replace(
                    it, recording=opened(it.recording, it.options, context.cancel)
                )
            except Cancelled:
                raise
            except LamaError as error:
                self._notes.append(f"Nothing was learnt from one file. {error}")
        self._labels = [label for it in self._teachers.values() for label in it.labels]
        self._names = list(dict.fromkeys(label.name for label in self._labels))
        if not self._names:
            raise ParameterError(
                " ".join(self._notes) or "There is no label to learn from; make some first."
            )

    def course(self, ceiling: float, context: Context) -> Course:
        """For a file that holds no frequency above `ceiling`. Raises if nothing can be taught."""
        groups = self._groups()
        tops = [frequencies(self._home(names), band)[1] for names, band in groups]
        ceiling = min(ceiling, max(tops)) if self._home(self._names).sound else np.inf
        if ceiling not in self._courses:
            notes = list(self._notes)
            lessons = [self._lesson(names, band, ceiling, notes, context) for names, band in groups]
            self._courses[ceiling] = Course(
                tuple(filter(None, lessons)), tuple(dict.fromkeys(notes))
            )
        return self._courses[ceiling]

    def _home(self, names: Sequence[str]) -> Recording:
        """The recording with the most labels under these names."""
        teachers = self._teachers.values()
        return max(teachers, key=lambda it: len(_named(it.labels, names))).recording

    def _groups(self) -> list[tuple[list[str], Band | None]]:
        """Names whose bands overlap are looked for together, since they compete for places."""
        bands = {name: band_of(_named(self._labels, [name])) for name in self._names}
        known = sorted((band, name) for name, band in bands.items() if band)
        if len(known) < len(bands) or not self._home(self._names).sound:
            return [(self._names, None)]
        groups: list[tuple[list[str], Band]] = []
        for (low, high), name in known:
            if groups and low < groups[-1][1][1]:
                names, joint = groups.pop()
                groups.append(([*names, name], (joint[0], max(joint[1], high))))
            else:
                groups.append(([name], (low, high)))
        return list(groups)

    def _lesson(
        self,
        names: list[str],
        band: Band | None,
        ceiling: float,
        notes: list[str],
        context: Context,
    ) -> Lesson | None:
        sizes, needed = {}, 0.0
        for name in names:
            home = self._home([name])
            own = next(it for it in self._teachers.values() if it.recording is home)
            spans = frame_spans("labels", _named(own.labels, [name]), home)
            spans = spans[lengths(spans) > 0]
            if not len(spans):
                notes.append(_shapeless(name))
            elif (height := pitch(home, spans, band)) > ceiling:
                notes.append(
                    f"“{name}” lies above {ceiling:,.0f} Hz, where this file holds nothing."
                )
            else:
                sizes[name] = float(np.median(lengths(spans))) / (home.rate or 1)
                needed = max(needed, height)
        if not sizes:
            return None
        names, home = list(sizes), self._home(list(sizes))
        # All are reduced to the teacher of the lowest sample rate, unless that hides the examples.
        ceilings = (ceiling_of(it.recording) for it in self._teachers.values())
        ceiling = min([ceiling, *(each for each in ceilings if each >= needed)])
        length = min(sizes.values()) * (home.rate or 1)
        lens = Lens.of(
            home, length, channels=self._channels, band=band, ceiling=ceiling, cancel=context.cancel
        )
        taught = []
        for number, it in self._teachers.items():
            try:
                taught.append(
                    marked(
                        it,
                        lens.view(it.recording, {}, context.cancel),
                        names,
                        number,
                        teaching=True,
                    )
                )
            except Cancelled:
                raise
            except LamaError as error:
                notes.append(f"Nothing was learnt from one file. {error}")
        kinds = teach(
            taught, by_shape=not lens.is_sound, learn=self._channels is None, context=context
        )
        notes += [_shapeless(name) for name in names if all(kind.name != name for kind in kinds)]
        bands = {name: _usual_band(_named(self._labels, [name])) for name in names if home.sound}
        return (
            Lesson(lens, tuple(kinds), {name: it for name, it in bands.items() if it})
            if kinds
            else None
        )


def marked(
    labelled: Labelled, view: View, names: Sequence[str], number: int, *, teaching: bool = False
) -> Marked:
    """The places under these names, on the track. To teach, a label must have a shape."""

    def by_name(labels: Sequence[Label], shaped: bool) -> dict[str, Spans]:
        places = {}
        for name in names:
            spans = view.to_track(frame_spans("labels", _named(labels, [name]), view.recording))
            spans = spans[view.track.has_shape(spans) if shaped else lengths(spans) > 0]
            if len(spans):
                places[name] = spans
        return places

    labels, rejected = by_name(labelled.labels, teaching), by_name(labelled.rejected, False)
    return Marked(view.track, labels, rejected, labelled.done, number)


def _named(labels: Iterable[Label], names: Sequence[str]) -> list[Label]:
    return [label for label in labels if label.name in names]


def _chosen(like: Sequence[Labelled]) -> list[int]:
    """Few recordings that show every name well, so that teaching costs the same for any number."""
    chosen: set[int] = set()
    for places in ([it.labels for it in like], [it.rejected for it in like]):
        counts = [Counter(label.name for label in labels) for labels in places]
        for name in dict.fromkeys(name for count in counts for name in count):
            holders = [number for number, count in enumerate(counts) if count[name]]
            holders.sort(key=lambda number: (number not in chosen, -counts[number][name]))
            chosen.update(holders[:_MOST_TEACHERS])
    return sorted(chosen)


def _usual_band(labels: Sequence[Label]) -> Band | None:
    if not band_of(labels):
        return None
    low, high = np.median([band_of([label]) or (0, 0) for label in labels], axis=0).tolist()
    return low, high


def _shapeless(name: str) -> str:
    return f"“{name}” was left out: its labels are too short, flat, or outside the recording."
