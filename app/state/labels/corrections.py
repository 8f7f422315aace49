"""Corrections to the motif shown, as a whole. They share the labels' history for undo."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING

import param

import lama
from lama import Motif, Recording
from lama_app.state.wording import count_text, motif_name

if TYPE_CHECKING:
    from lama_app.state.labels.annotation import Annotation
    from lama_app.state.session import Session

__all__ = ["Corrections"]

_SUBJECT = "motifs"


@dataclass(frozen=True)
class _Shown:
    """A list of motifs in the frames of `recording`, and the one of `rank`, or else `picked`."""

    recording: Recording
    motifs: tuple[Motif, ...]
    rank: int | None
    picked: Motif | None = None
    origin: str = ""


class Corrections(param.Parameterized):
    """They last until the next search. Accepting the motif makes them labels, which are saved.

    One takes seconds for a thousand occurrences, so it is a job, and `busy` while that runs.
    """

    busy: param.Parameter[bool] = param.Parameter(False)

    def __init__(self, session: Session, annotation: Annotation) -> None:
        super().__init__()
        self._session, self._annotation = session, annotation
        session.on(self._forget_if_searched, "lists")

    def recut(self, index: int, start: float, end: float) -> None:
        """Give one occurrence these bounds in own time. The others follow."""

        def change(recording: Recording, motif: Motif) -> list[Motif]:
            old = motif.occurrences[index]
            first, stop = recording.frame_span(start, end)
            was = recording.time_span(old.start, old.length)
            # A shift keeps its number of frames, however its two ends round.
            if abs(end - start - (was[1] - was[0])) < 1e-6:
                stop = min(first + old.length, recording.frames)
            if (first, stop) == (old.start, old.stop):
                return [motif]
            return [lama.recut_motif(recording, motif, index, first, stop, distance=self._distance)]

        if self._has(index):
            self._correct("recutting {}", change)

    def drop(self, indices: Sequence[int]) -> None:
        """Take these occurrences out of the motif."""

        def change(recording: Recording, motif: Motif) -> list[Motif]:
            return [lama.drop_occurrences(recording, motif, indices, distance=self._distance)]

        if indices and self._has(*indices):
            self._correct(f"dropping {count_text(len(indices), 'occurrence')} of {{}}", change)

    def split(self) -> None:
        """Make two motifs of it, by likeness."""
        self._correct("splitting {}", partial(lama.split_motif, distance=self._distance))

    def merge(self, rank: int) -> None:
        """Make one motif of it and the one of this rank."""
        motifs = dict(self._session.motifs())

        def change(recording: Recording, motif: Motif) -> list[Motif]:
            return [lama.merge_motifs(recording, motif, motifs[rank], distance=self._distance)]

        if rank in motifs and rank != self._session.rank:
            self._correct(f"merging {{}} and {motif_name(rank)}", change, absorbed=rank)

    @property
    def _distance(self) -> str:
        """A corrected motif's extent is measured as the search's was."""
        return self._session.settings.distance

    def _has(self, *indices: int) -> bool:
        motif = self._session.motif
        return motif is not None and all(0 <= index < motif.k for index in indices)

    def _correct(
        self,
        title: str,
        change: Callable[[Recording, Motif], Sequence[Motif]],
        absorbed: int | None = None,
    ) -> None:
        session = self._session
        recording, motif, rank = session.recording, session.motif, session.rank
        if recording is None or motif is None:
            return
        # The places that a second correction names may be gone once the first is made.
        if self.busy:
            session.notify("The last correction is still being made.")
            return
        listed = session.listed.motifs if session.listed else ()
        before = _Shown(recording, listed, rank, motif, session.origin)
        title = title.format(session.motif_name)

        def done(made: Sequence[Motif]) -> None:
            after = _after(before, made, absorbed)
            changed = absorbed is not None or list(made) != [motif]
            if changed and self._show(before, after):
                undo, redo = partial(self._show, after, before), partial(self._show, before, after)
                self._annotation.record(title, undo, redo, _SUBJECT)
            self.busy = False

        def failed(why: str) -> None:
            self.busy = False
            session.notify(why, "warning")

        self.busy = True
        session.searcher.keep()
        session.jobs.run(
            "correct",
            lambda _: change(recording, motif),
            done=done,
            failed=failed,
            cancelled=lambda: setattr(self, "busy", False),
            title=title[0].upper() + title[1:],
        )

    def _show(self, old: _Shown, new: _Shown) -> bool:
        """Put `new` in the place of `old`, if that is still among the lists."""
        session = self._session
        if old.motifs != new.motifs or new.rank is not None:
            scales = [
                scale
                for scale, each in enumerate(session.lists)
                if each.recording is old.recording and each.motifs == old.motifs
            ]
            if not scales:
                return False
            if session.scale not in scales:
                session.select_scale(scales[0])
            session.replace_motifs(new.motifs, new.rank or 0)
        if new.rank is None and new.picked:
            session.show_motif(new.picked, new.origin, new.recording)
        return True

    def _forget_if_searched(self) -> None:
        if not any(each.corrected for each in self._session.lists):
            self._annotation.forget_records(_SUBJECT)


def _after(before: _Shown, made: Sequence[Motif], absorbed: int | None) -> _Shown:
    """What is shown once the motif, and the one that it has absorbed, have become `made`."""
    listed = before.motifs
    replaced = [place for place in (before.rank, absorbed) if place is not None]
    if not replaced and (len(made) == 1 or not listed):
        return replace(before, picked=made[0])
    # The first takes the old place. Another goes last, so that the rest keep their colours.
    place = min(replaced, default=len(listed))
    rest = [it for at, it in enumerate(listed) if at > place and at not in replaced]
    return _Shown(before.recording, (*listed[:place], made[0], *rest, *made[1:]), place)
