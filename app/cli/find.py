"""`lama find`."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any, Literal

import lama
from lama import Motif, ParameterError, Recording, Result, exports
from lama.exports.listing import Listing, Searched, file_count
from lama.recording import format_seconds
from lama_app.cli.batch import Task, run_each, run_together
from lama_app.cli.inputs import stretch
from lama_app.cli.terminal import compile_once, listing, progress_line, table, tell
from lama_app.cli.text import length_text, title, with_notes

__all__ = ["run"]

_LONG_SECONDS = 5
_PASSED_ON = (
    "length", "k", "k_max", "f", "top", "exclusion", "distance", "channels", "require", "method",
    "exact", "scheduler",
)  # fmt: skip


def run(arguments: Namespace) -> int:
    """Search each file or all together, and return the exit status."""
    scale = arguments.scale
    # The JSON holds every scale anyway.
    as_dict = partial(exports.result_dict, scale=None if scale == "all" else scale)
    as_text, as_csv = partial(_text, scale=scale), partial(exports.result_csv, scale=scale)
    if arguments.together and (arguments.within or arguments.avoid):
        raise ParameterError("--within and --avoid are places in one file; leave out --together.")
    task: Task[Any, Result] = Task("motifs", _find, as_text, as_dict, as_csv)
    return (run_together if arguments.together else run_each)(task, arguments)


def _find(searched: Searched, arguments: Namespace) -> Result:
    given = {name: getattr(arguments, name) for name in _PASSED_ON}
    settings = {name: value for name, value in given.items() if value is not None}
    if isinstance(searched, Recording):
        settings["avoid"] = [stretch("--avoid", text, searched) for text in arguments.avoid or ()]
        if arguments.within is not None:
            settings["within"] = stretch("--within", arguments.within, searched)
    if not arguments.quiet:
        _announce_wait(searched, settings)
        compile_once()
    with progress_line(arguments.quiet) as progress:
        result = lama.find(searched, progress=progress, **settings)
    if arguments.scale != "all":
        # Refused here, a scale that this file lacks does not stop the files after it.
        Listing.of(searched, result, arguments.scale)
    return result


def _announce_wait(searched: Searched, settings: dict[str, Any]) -> None:
    estimate = lama.estimate(searched, **settings)
    if estimate.seconds < _LONG_SECONDS:
        return
    name = searched.name if isinstance(searched, Recording) else f"{len(searched)} files"
    message = f"Searching {name} will take about {_roughly(estimate.seconds)}"
    if estimate.approximate:
        message += f", approximately; --exact would take {_roughly(estimate.exact_seconds)}"
    elif settings["exact"]:
        faster = lama.estimate(searched, **{**settings, "exact": False})
        if faster.approximate:
            message += f"; without --exact, {_roughly(faster.seconds)}"
    tell(f"{message}. Ctrl-C stops it.")


def _roughly(seconds: float) -> str:
    number, unit = format_seconds(max(seconds, 1)).split(" ", 1)
    return f"{float(number):.0f} {unit}"


def _text(searched: Searched, result: Result, scale: int | Literal["all"] | None) -> str:
    scales = Listing.of_scales(searched, result)
    own = Listing.of(searched, result, None if scale == "all" else scale)
    blocks = [title(own)]
    for each in scales if scale == "all" and scales else [own]:
        if each.number:
            facts = (f"Scale {each.number}: {each.describe()}", each.features_text)
            blocks.append(" · ".join(filter(None, facts)))
        blocks += [_motif(each, motif, rank) for rank, motif in enumerate(each.motifs, 1)]
    if scales and scale is None:
        blocks.append("\n".join(_scales(scales)))
    return with_notes(blocks, [*result.notes, *own.notes])


def _scales(scales: Sequence[Listing]) -> Iterator[str]:
    yield "Scales, the likeliest first; --scale N lists the motifs of one:"
    header = ["scale", "<length", "kinds", "occurrences", "<features" * bool(scales[0].features)]
    rows = (
        [it.number, length_text(it), len(it.motifs), sum(m.k for m in it.motifs), it.features_text]
        for it in scales
    )
    yield table(header, rows, indent="  ")


def _motif(source: Listing, motif: Motif, rank: int) -> str:
    heading = f"Motif {rank}: {motif.k} × {length_text(source, motif)}"
    if source.together:
        heading += f" in {file_count(motif)} of {len(source.recordings)} files"
    heading += f", extent {motif.extent:.5g}" + ("" if motif.convincing else ", may be chance")
    occurrences = motif.occurrences
    columns: dict[str, list[object]] = {"#": [*range(1, motif.k + 1)]}
    if source.together:
        columns["<file"] = [source.files[it.recording] for it in occurrences]
    columns["frame"] = [*motif.starts]
    if any(it.length != motif.length for it in occurrences):
        columns["frames"] = [it.length for it in occurrences]
    if any(recording.rate for recording in source.recordings):
        for side, name in enumerate(("start", "end")):
            columns[name] = [
                source.recordings[it.recording].format_time(source.span(it)[side])
                for it in occurrences
            ]
    if motif.likeness:
        columns["likeness"] = [f"{likeness:.2f}" for likeness in motif.likeness]
    rows = table(list(columns), zip(*columns.values(), strict=True), indent="  ")
    return "\n".join([heading, listing(_channels(motif), "  Channels: "), rows])


def _channels(motif: Motif) -> list[str]:
    if not motif.shares:
        return [str(name) for name in motif.channels]
    ranked = sorted(zip(motif.channels, motif.shares, strict=True), key=lambda pair: -pair[1])
    return [f"{name} ({share:.0%})" for name, share in ranked]
