"""The command line that gives a result again."""

from __future__ import annotations

import shlex
from collections.abc import Iterator, Mapping
from typing import Any

from lama.recording import Recording
from lama.results import Result


def find_command(recording: Recording, result: Result) -> str | None:
    """The `lama find` command that reproduces `result`, or None if no file was searched."""
    return command("find", recording, result.settings)


def command(
    verb: str, recording: Recording, settings: Mapping[str, Any], *, file: str | None = None
) -> str | None:
    """A command quoted for a POSIX shell. `file` stands in for the recording's path."""
    if recording.path is None:
        return None
    file = file or str(recording.path)
    words = ["lama", verb, f"./{file}" if file.startswith("-") else file]
    for key, value in {**recording.options, **settings}.items():
        if key in ("channels", "require") and isinstance(value, list | tuple):
            value = [_channel(recording, str(name)) for name in value]
        words += _flags(key, value)
    return shlex.join(words)


def _channel(recording: Recording, name: str) -> str:
    """The name, or its row number if it would not survive in a list separated by commas."""
    awkward = "," in name or name != name.strip()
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
