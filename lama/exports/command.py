"""The command line that gives a result again."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from lama.exports.listing import Listing, Searched
from lama.exports.shells import Shell, command_line
from lama.labels.store.home import data_folder
from lama.recording import Recording
from lama.results import Result


def find_command(
    recording: Searched,
    result: Result,
    *,
    scale: int | str | None = None,
    shell: Shell | None = None,
) -> str | None:
    """The `lama find` command that reproduces `result`, or None if no file was searched.

    It is quoted for `shell`: "posix", "powershell" or "cmd", by default the user's own.
    """
    return command("find", recording, {**result.settings, "scale": scale}, shell=shell)


def command(
    verb: str,
    searched: Searched,
    settings: Mapping[str, Any],
    *,
    folders: bool = True,
    shell: Shell | None = None,
) -> str | None:
    """A command for these recordings and settings. Without `folders`, files go by their names."""
    listing = Listing.of_motifs(searched, ())
    words = ["lama", verb]
    for recording, name in zip(listing.recordings, listing.files, strict=True):
        if recording.path is None:
            return None
        file = str(recording.path) if folders and not _is_upload(recording.path) else name
        words.append(f"./{file}" if file.startswith("-") else file)
    flags = {"together": listing.together, **listing.recording.options, **settings}
    for key, value in flags.items():
        if key in ("channels", "require") and isinstance(value, list | tuple):
            value = [_channel(listing.recording, str(name)) for name in value]
        elif key == "skeleton" and (not folders or _is_upload(value)):
            value = Path(value).name
        words += _flags(key, value)
    return command_line(words, shell)


def _is_upload(path: str | PathLike[str]) -> bool:
    """A dropped file is a copy that will be swept away; the user knows it by its name."""
    return Path(path).absolute().is_relative_to(data_folder() / "uploads")


def _channel(recording: Recording, name: str) -> str:
    """The name, or its row number if it would not survive the shell or a list with commas."""
    awkward = "," in name or '"' in name or name != name.strip()
    return str(recording.channels.index(name)) if awkward and name in recording.channels else name


def _flags(key: str, value: Any) -> Iterator[str]:
    flag = f"-{key}" if len(key) == 1 else f"--{key.replace('_', '-')}"
    if value is None or value is False or value in ("", [], ()):
        return
    if value is True:
        yield flag
        return
    if key == "avoid":
        texts = [f"{first}:{stop}" for first, stop in value]
    elif isinstance(value, list | tuple):
        texts = [(":" if key == "within" else ",").join(map(str, value))]
    else:
        texts = [str(value)]
    for text in texts:
        # On its own, a value such as -200 could be taken for a flag.
        yield from (f"{flag}={text}",) if text.startswith("-") else (flag, text)
