"""Wildcards in file arguments. The shells of Windows leave them to the program."""

from __future__ import annotations

import glob
import os
from argparse import Namespace
from pathlib import Path

from lama import ParameterError, ReadError

__all__ = ["expand_wildcards"]

# The arguments that name files to read. Those to write are taken as they are.
_INPUTS = ("file", "files", "recording", "like", "labels")


def expand_wildcards(arguments: Namespace) -> None:
    """Replace `*.wav` by the files that it matches, and `~` by the home folder."""
    for name in _INPUTS:
        given = getattr(arguments, name, None)
        if isinstance(given, Path):
            first, *others = _matches(given)
            if others:
                raise ParameterError(f"{given} matches {len(others) + 1} files; name one of them.")
            setattr(arguments, name, first)
        elif isinstance(given, list) and all(isinstance(each, Path) for each in given):
            setattr(
                arguments, name, [path for each in given for path in _matches(each, len(given))]
            )


def _matches(pattern: Path, among: int = 1) -> list[Path]:
    # `take[1].wav` is a name before it is a pattern.
    if os.path.lexists(pattern):
        return [pattern]
    text = os.path.expanduser(pattern)  # noqa: PTH111 (Path's raises for an unknown user)
    if os.path.lexists(text) or not any(sign in text for sign in "*?["):
        return [Path(text)]
    # Brackets in the name of a folder are seldom meant as a set of letters.
    for tried in (text, text.replace("[", "[[]")):
        if found := sorted(glob.glob(tried, recursive=True)):  # noqa: PTH207 (may be absolute)
            return list(map(Path, found))
    # One of several is reported in its turn, and the others carry on.
    if among > 1:
        return [pattern]
    raise ReadError(f"No file matches {pattern}.")
