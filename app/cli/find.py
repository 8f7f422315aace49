"""`lama find`."""

from __future__ import annotations

from argparse import Namespace
from typing import Any

import lama
from lama import Motif, Recording, Result, exports
from lama.recording import format_seconds
from lama_app.cli.batch import Task, run_each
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
    """Search each file, and return the exit status."""
    return run_each(
        Task("motifs", _find, _text, exports.result_dict, exports.result_csv), arguments
    )


def _find(recording: Recording, arguments: Namespace) -> Result:
    given = {name: getattr(arguments, name) for name in _PASSED_ON}
    settings = {name: value for name, value in given.items() if value is not None}
    settings["avoid"] = [stretch("--avoid", text, recording) for text in arguments.avoid or ()]
    if arguments.within is not None:
        settings["within"] = stretch("--within", arguments.within, recording)
    if not arguments.quiet:
        _announce_wait(recording, settings)
        compile_once()
    with progress_line(arguments.quiet) as progress:
        return lama.find(recording, progress=progress, **settings)


def _announce_wait(recording: Recording, settings: dict[str, Any]) -> None:
    estimate = lama.estimate(recording, **settings)
    if estimate.seconds < _LONG_SECONDS:
        return
    message = f"Searching {recording.name} will take about {_roughly(estimate.seconds)}"
    if estimate.approximate:
        message += f", approximately; --exact would take {_roughly(estimate.exact_seconds)}"
    elif settings["exact"]:
        faster = lama.estimate(recording, **{**settings, "exact": False})
        if faster.approximate:
            message += f"; without --exact, {_roughly(faster.seconds)}"
    tell(f"{message}. Ctrl-C stops it.")


def _roughly(seconds: float) -> str:
    number, unit = format_seconds(max(seconds, 1)).split(" ", 1)
    return f"{float(number):.0f} {unit}"


def _text(recording: Recording, result: Result) -> str:
    motifs = (_motif(recording, motif, rank) for rank, motif in enumerate(result.motifs, 1))
    return with_notes([title(recording), *motifs], [*result.notes, *recording.notes])


def _motif(recording: Recording, motif: Motif, rank: int) -> str:
    heading = f"Motif {rank}: {motif.k} × {length_text(recording, motif.length)}"
    heading += f", extent {motif.extent:.5g}" + ("" if motif.convincing else ", may be chance")
    columns: dict[str, list[object]] = {"#": [*range(1, motif.k + 1)], "frame": [*motif.starts]}
    if recording.rate:
        spans = [recording.time_span(start, motif.length) for start in motif.starts]
        columns["start"] = [recording.format_time(start) for start, _ in spans]
        columns["end"] = [recording.format_time(end) for _, end in spans]
    if motif.likeness:
        columns["likeness"] = [f"{likeness:.2f}" for likeness in motif.likeness]
    rows = table(list(columns), zip(*columns.values(), strict=True), indent="  ")
    return "\n".join([heading, listing(_channels(motif), "  Channels: "), rows])


def _channels(motif: Motif) -> list[str]:
    if not motif.shares:
        return [str(name) for name in motif.channels]
    ranked = sorted(zip(motif.channels, motif.shares, strict=True), key=lambda pair: -pair[1])
    return [f"{name} ({share:.0%})" for name, share in ranked]
