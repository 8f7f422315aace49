"""What the Export menu offers, given what is on the page."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, BinaryIO

import lama
from lama import Recording, Result
from lama.labels import FORMATS, format_labels
from lama_app.state.labels.annotation import Annotation
from lama_app.state.search.compare import Comparison
from lama_app.state.session import Session

if TYPE_CHECKING:
    from lama import Summary

__all__ = ["Offer", "offers", "reproducible"]

_UNFINISHED = "The search had not finished, so its command may find more or better motifs."


@dataclass(frozen=True)
class Offer:
    """A file to save. `write` holds the page's state of the moment, and is None if it is empty."""

    group: str
    title: str
    suffix: str
    write: Callable[[BinaryIO], None] | None


def offers(
    session: Session, annotation: Annotation, comparison: Comparison, summary: Summary | None
) -> Iterator[Offer]:
    """Every file, in the order of the menu."""
    recording = session.recording
    if recording is None:
        return
    exports = lama.exports
    listed = _listed(session)
    found = listed if listed.motifs else None
    picked = _picked(session, comparison, summary)
    for group, name, result in (("Motifs", "motifs", found), ("Picked motif", "picked", picked)):
        if result or name == "motifs":
            for title, suffix, export in (
                ("Table", "csv", exports.result_csv),
                ("With settings", "json", exports.result_json),
            ):
                write = _text(partial(export, recording, result)) if result else None
                yield Offer(group, title, f"_{name}.{suffix}", write)
            if recording.sound:
                write = partial(exports.write_clips, recording, result.motifs) if result else None
                yield Offer(group, "WAV clips", f"_{name}_clips.zip", write)
    if summary:
        table, full = (
            partial(f, recording, summary) for f in (exports.summary_csv, exports.summary_json)
        )
        yield Offer("Summary", "Table", "_summary.csv", _text(table))
        yield Offer("Summary", "With settings", "_summary.json", _text(full))
    yield Offer("This view", "Report", "_report.html", _report(recording, session, annotation))
    for key, form in FORMATS.items():
        if form.writable:
            text = partial(format_labels, annotation.labels, format=key, recording=recording)
            yield Offer(
                "Labels", form.title, form.suffix, _text(text) if annotation.labels else None
            )


def reproducible(session: Session, comparison: Comparison, summary: Summary | None) -> Result:
    """The result that the motif shown belongs to."""
    return _picked(session, comparison, summary) or _listed(session)


def _listed(session: Session) -> Result:
    result = session.result or Result(())
    if session.stopped or session.jobs.running("search"):
        return replace(result, notes=(*result.notes, _UNFINISHED))
    return result


def _picked(session: Session, comparison: Comparison, summary: Summary | None) -> Result | None:
    """A motif that is not in the list, with the settings that make `find` give it."""
    motif = session.motif
    if motif is None or session.rank is not None:
        return None
    for answer in comparison.answers:
        if comparison.is_shown(answer):
            return answer.result
    for segment in summary.segments if summary else ():
        if segment.motif == motif:
            return Result((motif,), settings=segment.settings)
    # The curves are made of the paper's motifs.
    listed = _listed(session)
    kept = {key: value for key, value in listed.settings.items() if key not in ("k_max", "top")}
    settings = kept | {"method": "paper", "length": motif.length, "k": motif.k, "f": motif.f}
    return Result((motif,), approximate=listed.approximate, settings=settings)


def _report(
    recording: Recording, session: Session, annotation: Annotation
) -> Callable[[BinaryIO], None]:
    current = session.curves.is_current("extent_curve")
    report = partial(
        lama.exports.report_html,
        recording,
        _listed(session),
        shown=session.motif,
        view=(session.viewport.start, session.viewport.end),
        labels=annotation.labels,
        label_colours={name: annotation.colour(name) for name in annotation.names},
        extent_curve=session.extent_curve if current else None,
        length_curve=session.length_curve,
    )
    return _text(report)


def _text(make: Callable[[], str]) -> Callable[[BinaryIO], None]:
    def write(file: BinaryIO) -> None:
        # A file name that is not valid Unicode must not stop an export.
        file.write(make().encode(errors="replace"))

    return write
