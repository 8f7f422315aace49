"""The summary by segment, and the user's changes to its boundaries."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import param

import lama
from lama import StoreError
from lama.labels import Label
from lama_app.state.jobs import Job
from lama_app.state.labels import edits
from lama_app.state.labels.annotation import Annotation
from lama_app.state.session import Session, Span

if TYPE_CHECKING:
    from lama import Summary

__all__ = ["Summarizer"]

_JOB = "summary"
_SAVED = "summary_boundaries"
# Labels that all but touch give one boundary, not a sliver between two.
_CLOSEST_FRAMES = 16


class Summarizer(param.Parameterized):
    """`summary` fills in while `running`. `saved` are the boundaries that the user last set.

    Times are in the recording's own time, so that they outlast a change of features.
    """

    summary: param.Parameter[Summary | None] = param.Parameter(None)
    running: param.Parameter[bool] = param.Parameter(False)
    saved: param.Parameter[tuple[float, ...] | None] = param.Parameter(None)

    def __init__(self, session: Session, annotation: Annotation) -> None:
        super().__init__()
        self._session, self._annotation = session, annotation
        session.attach(self, self._open, "loaded")

    def find(self, segments: int | None = None) -> None:
        """Find the boundaries: as many as there are, or enough for this many segments."""
        self._run(segments=segments)

    def set_boundaries(self, times: Iterable[float]) -> None:
        """Summarise between these times, and remember them for this recording."""
        recording = self._session.loaded
        if recording is None:
            return
        frames = [0]
        for frame in sorted(recording.frame_span(time, time)[0] for time in times):
            if frames[-1] + _CLOSEST_FRAMES <= frame <= recording.frames - _CLOSEST_FRAMES:
                frames.append(frame)
        self.saved = tuple(recording.to_time(frames[1:]).tolist())
        try:
            if key := self._session.opener.key:
                self._session.store.save_settings(key, {_SAVED: self.saved})
        except StoreError as error:
            self._session.notify(f"The boundaries were not saved. {error}", "warning")
        self._run(boundaries=frames)

    def restore(self) -> None:
        """Go back to the boundaries that the user last set."""
        self.set_boundaries(self.saved or ())

    def take_labels(self, name: str | None = None) -> None:
        """Put a boundary at both ends of every label, or of those of one name."""
        labels = (label for label in self._annotation.labels if name in (None, label.name))
        self.set_boundaries(time for label in labels for time in (label.start, label.end))

    def move(self, index: int, time: float | None) -> None:
        """Move the boundary after the segment of this index, or with None, remove it."""
        times = self.boundaries()
        if 0 <= index < len(times):
            times[index : index + 1] = [] if time is None else [time]
            self.set_boundaries(times)

    def split(self, time: float) -> None:
        """Add a boundary."""
        self.set_boundaries([*self.boundaries(), time])

    def select(self, index: int, *, play: bool = False) -> None:
        """Show a segment's motif on the page, and perhaps play its most typical occurrence."""
        if self.summary is None or not 0 <= index < len(self.summary.segments):
            return
        if motif := self.summary.segments[index].motif:
            self._session.show_motif(motif, f"Segment {index + 1}", self._session.loaded)
            typical = motif.likeness.index(max(motif.likeness)) if motif.likeness else 0
            self._session.select_occurrence(typical, play=play)

    def label_segments(self) -> None:
        """Add a label for each segment, as one step that can be undone."""
        labels = [Label(*span, "Segment") for span in self.spans()]
        edit = edits.additions(self._annotation.work, labels)
        self._annotation.apply(edit, "labelling the segments")

    def spans(self) -> list[Span]:
        """Where each segment begins and ends."""
        recording = self._session.loaded
        if recording is None or self.summary is None:
            return []
        return [recording.time_span(s.start, s.stop - s.start) for s in self.summary.segments]

    def boundaries(self) -> list[float]:
        """Where one segment ends and the next begins."""
        return [start for start, _ in self.spans()[1:]]

    def cancel(self) -> None:
        """Stop, and keep the segments that are done."""
        self._session.jobs.cancel(_JOB)

    def clear(self) -> None:
        """Put the summary away. Boundaries that the user has set stay saved."""
        self.cancel()
        self.summary = None

    def _open(self) -> None:
        self.clear()
        key = self._session.opener.key if self._session.loaded else None
        try:
            saved = self._session.store.settings(key).get(_SAVED) if key else None
        except StoreError:
            saved = None
        self.saved = None if saved is None else tuple(saved)

    def _run(self, **arguments: Any) -> None:
        session = self._session
        recording, settings, earlier = session.loaded, session.settings, self.summary
        if recording is None:
            return

        def show(summary: Summary) -> None:
            self.summary = summary

        def done(summary: Summary) -> None:
            self.param.update(summary=summary, running=False)

        def stopped() -> None:
            self.running = False

        def failed(message: str) -> None:
            stopped()
            session.notify(message, "error")

        def work(job: Job) -> Summary:
            return lama.summarize(
                recording,
                **arguments,
                f=settings.f,
                k_max=settings.k_max,
                channels=list(settings.channels) or None,
                earlier=earlier,
                scheduler=settings.scheduler or None,
                progress=job.progress,
                cancel=job.cancel,
                on_update=lambda summary: job.post(show, summary),
            )

        self.running = True
        session.jobs.run(
            _JOB, work, done=done, failed=failed, cancelled=stopped, title="Summarising"
        )
