"""`lama similar`."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Sequence
from typing import Any

import lama
from lama import Match, Matches, ParameterError, Recording
from lama.readers.options import parse_option
from lama.recording import distinct_paths
from lama_app.cli.arguments import reading_options
from lama_app.cli.inputs import exact_stretch, load, stretch
from lama_app.cli.label_inputs import files_in
from lama_app.cli.terminal import (
    BAD_INPUT,
    complain,
    json_text,
    listing,
    plain,
    progress_line,
    table,
)
from lama_app.cli.text import with_notes

__all__ = ["run"]

_VERSION = 1


def run(arguments: Namespace) -> int:
    """List the matches in all files together, and return the exit status."""
    paths = [path for path, _ in files_in(arguments.files)]
    first = load(paths[0], arguments)

    def spans(flag: str) -> list[tuple[float, float]]:
        return [exact_stretch(f"--{flag}", text, first) for text in getattr(arguments, flag) or ()]

    with progress_line(arguments.quiet) as progress:
        found = lama.find_similar(
            [first, *paths[1:]],
            spans("example"),
            rejected=spans("reject"),
            avoid=spans("avoid"),
            within=stretch("--within", arguments.within, first) if arguments.within else None,
            top=arguments.top,
            band=_band(arguments.band),
            channels=arguments.channels,
            options=reading_options(arguments),
            progress=progress,
        )
    names = distinct_paths([path.absolute().parts for path in paths])
    if arguments.json:
        entries = [
            _entry(it, names[it.recording], first) | {"path": str(paths[it.recording])}
            for it in found.matches
        ]
        facts = {"channels": found.channels, "band": found.band, "notes": found.notes}
        print(json_text({"version": _VERSION, "matches": entries, **facts}))
    else:
        print(_text(found, names, first))
    for failure in found.failures.values():
        complain(failure)
    return BAD_INPUT if found.failures else 0


def _band(text: str | None) -> tuple[float, float] | None:
    if text is None:
        return None
    try:
        low, high = (parse_option("fmin", part) for part in text.split(":"))
    except ValueError:
        raise ParameterError(f"--band is {text!r}; give Hz as LOW:HIGH, such as 2k:8k.") from None
    return low, high


def _entry(match: Match, file: str, first: Recording) -> dict[str, Any]:
    return {
        "file": file,
        "start": match.start,
        "stop": match.stop,
        "start_seconds": match.start_time if first.rate else None,
        "end_seconds": match.end_time if first.rate else None,
        "likeness": match.likeness,
    }


def _text(found: Matches, names: Sequence[str], first: Recording) -> str:
    matches = found.matches
    columns: dict[str, list[object]] = {"#": [*range(1, len(matches) + 1)]}
    if len(names) > 1:
        columns["<file"] = [names[it.recording] for it in matches]
    columns["frames"] = [f"{it.start}:{it.stop}" for it in matches]
    if first.rate:
        columns["start (s)"] = [f"{it.start_time:.3f}" for it in matches]
        columns["end (s)"] = [f"{it.end_time:.3f}" for it in matches]
    columns["likeness"] = [f"{it.likeness:.2f}" for it in matches]
    blocks = [f"{plain(first.name)} · {first.describe()}"]
    if matches:
        blocks.append(listing(map(str, found.channels), "Channels: "))
        blocks.append(table(list(columns), zip(*columns.values(), strict=True)))
    return with_notes(blocks, [it for it in found.notes if it not in found.failures.values()])
