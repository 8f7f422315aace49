"""What the Export menu offers, given what is on the page."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, BinaryIO

import lama
from lama import Recording, Result
from lama.exports.listing import Listing, Searched
from lama.labels import FORMATS, format_labels
from lama_app.state.analysis.compare import Comparison
from lama_app.state.labels.annotation import Annotation
from lama_app.state.session import Session

if TYPE_CHECKING:
    from lama import Summary

__all__ = ["Offer", "command", "offers"]

_UNFINISHED = "The search had not finished, so its command may find more or better motifs."
_CORRECTED = "These motifs were corrected by hand, so the command gives them as they were before."


@dataclass(frozen=True)
class _Shown:
    """What was searched, its result, and the number of the scale that the page shows of it."""

    searched: Searched
    result: Result
    scale: int | None = None

    def write_clips(self, file: BinaryIO) -> None:
        listing = Listing.of(self.searched, self.result, self.scale)
        readings = listing.recordings if listing.together else listing.recording
        lama.exports.write_clips(readings, listing.motifs, file)

    def writer(self, export: Callable[..., str]) -> Callable[[BinaryIO], None]:
        return _text(partial(export, self.searched, self.result, scale=self.scale))


@dataclass(frozen=True)
class Offer:
    """A file to save. `write` holds the page's state of the moment, and is None if it is empty.

    Its name is `stem`, or else the recording's, and then `suffix`.
    """

    group: str
    title: str
    suffix: str
    write: Callable[[BinaryIO], None] | None
    stem: str = ""


def offers(
    session: Session, annotation: Annotation, comparison: Comparison, summary: Summary | None
) -> Iterator[Offer]:
    """Every file, in the order of the menu."""
    recording = session.recording
    if recording is None:
        return
    exports = lama.exports
    for group, name, shown in (
        ("Motifs", "motifs", _listed(session)),
        ("Picked motif", "picked", _picked(session, comparison, summary)),
    ):
        if shown or name == "motifs":
            for title, suffix, export in (
                ("Table", "csv", exports.result_csv),
                ("With settings", "json", exports.result_json),
            ):
                yield Offer(
                    group, title, f"_{name}.{suffix}", shown.writer(export) if shown else None
                )
            if recording.sound:
                clips = shown.write_clips if shown else None
                yield Offer(group, "WAV clips", f"_{name}_clips.zip", clips)
    if summary and session.loaded:
        table, full = (
            partial(f, session.loaded, summary) for f in (exports.summary_csv, exports.summary_json)
        )
        yield Offer("Summary", "Table", "_summary.csv", _text(table))
        yield Offer("Summary", "With settings", "_summary.json", _text(full))
    report = _report(recording, session, annotation, summary)
    yield Offer("This view", "Report", "_report.html", report)
    for key, form in FORMATS.items():
        if form.writable:
            text = partial(format_labels, annotation.labels, format=key, recording=recording)
            yield Offer(
                "Labels", form.title, form.ending, _text(text) if annotation.labels else None
            )


def command(session: Session, comparison: Comparison, summary: Summary | None) -> str | None:
    """The command that finds the motif shown."""
    shown = _picked(session, comparison, summary) or _listed(session)
    if shown is None:
        return None
    return lama.exports.find_command(shown.searched, shown.result, scale=shown.scale)


def _listed(session: Session, *, across: bool = True) -> _Shown | None:
    """The list shown, with the user's corrections in the place of what was found.

    Of a search across recordings, it has all their occurrences if `across`, or else this one's.
    """
    result, listed = session.result, session.listed
    if not (session.loaded and result and listed and listed.motifs):
        return None
    notes = [_UNFINISHED] * (session.stopped or session.jobs.running("search"))
    notes += [_CORRECTED] * listed.corrected
    result = replace(result, notes=(*result.notes, *notes))
    if session.together and listed.whole and across:
        return _Shown(session.together, result, listed.number)
    if session.together:
        own = tuple(motif for motif in listed.motifs if motif.k)
        return _Shown(listed.recording, replace(result, motifs=own, scales=()))
    if listed.number is None:
        return _Shown(session.loaded, replace(result, motifs=listed.motifs))
    scales = list(result.scales)
    scales[listed.number - 1] = replace(scales[listed.number - 1], motifs=listed.motifs)
    return _Shown(session.loaded, replace(result, scales=tuple(scales)), listed.number)


def _picked(session: Session, comparison: Comparison, summary: Summary | None) -> _Shown | None:
    """A motif that is not in the list, with the settings that make `find` give it."""
    recording, motif = session.recording, session.motif
    if recording is None or motif is None or session.rank is not None:
        return None
    for answer in comparison.answers:
        if answer.result and comparison.is_shown(answer):
            return _Shown(recording, answer.result)
    for segment in summary.segments if summary else ():
        if segment.motif == motif:
            return _Shown(recording, Result((motif,), settings=segment.settings))
    # The curves are made of the paper's motifs.
    found = session.result or Result(())
    settings = {key: value for key, value in found.settings.items() if key not in ("k_max", "top")}
    if recording is not session.loaded:
        places = session.common_arguments()
        settings |= {key: places[key] for key in ("within", "avoid") if key in settings}
    settings |= {"method": "paper", "length": motif.length, "k": motif.k, "f": motif.f}
    return _Shown(recording, Result((motif,), approximate=found.approximate, settings=settings))


def _report(
    recording: Recording, session: Session, annotation: Annotation, summary: Summary | None
) -> Callable[[BinaryIO], None]:
    current = session.curves.is_current("extent_curve")
    listed = _listed(session, across=False) or _Shown(recording, Result(()))
    report = partial(
        lama.exports.report_html,
        listed.searched,
        listed.result,
        scale=listed.scale,
        shown=session.motif,
        view=(session.viewport.start, session.viewport.end),
        labels=annotation.labels,
        label_colours={name: annotation.colour(name) for name in annotation.names},
        score_against=annotation.target,
        scores=annotation.scores,
        summary=summary if listed.searched is session.loaded else None,
        extent_curve=session.extent_curve if current else None,
        length_curve=session.length_curve,
    )
    return _text(report)


def _text(make: Callable[[], str]) -> Callable[[BinaryIO], None]:
    def write(file: BinaryIO) -> None:
        # A file name that is not valid Unicode must not stop an export.
        file.write(make().encode(errors="replace"))

    return write
