"""Which recording a table means by the name or path in its file column."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Sequence
from itertools import takewhile
from operator import eq
from pathlib import Path
from typing import TypeVar

from lama.errors import ReadError
from lama.recording import Recording

_Key = TypeVar("_Key")


def match_files(files: Iterable[str], targets: Sequence[Recording | Path]) -> dict[str, int]:
    """The index of the target that each file stands for; a file with none is left out.

    A table may come from another machine, and its sounds may have been converted since. So the
    stem must agree, and among namesakes the suffix and then the folders decide.
    """
    paths = [_parts(_path(target)) for target in targets]
    by_stem: dict[str, list[int]] = {}
    for index, parts in enumerate(paths):
        by_stem.setdefault(_stem(parts[0]), []).append(index)
    claims: dict[int, dict[str, tuple[int, ...]]] = {}
    for file in filter(None, files):
        parts = _parts(file)
        # "take.01" may be a name with a suffix, or a stem without one.
        candidates = by_stem.get(_plain(parts[0])) or by_stem.get(_stem(parts[0]), [])
        fits = {index: _fit(parts, paths[index]) for index in candidates}
        if best := _best(fits):
            if len(best) > 1:
                raise ReadError(f"{file} could be any of {len(best)} recordings; add its folder")
            claims.setdefault(best[0], {})[file] = fits[best[0]]
    matches: dict[str, int] = {}
    for index, fits_by_file in claims.items():
        first, *others = _best(fits_by_file)
        if rivals := [file for file in others if _parts(file) != _parts(first)]:
            raise ReadError(
                f"both {first} and {rivals[0]} could be {paths[index][0]}; "
                "open the recording from its folder"
            )
        matches |= dict.fromkeys((first, *others), index)
    return matches


def base_name(file: str) -> str:
    """The last part of a path from any system."""
    return re.split(r"[/\\]", file)[-1]


def _path(target: Recording | Path) -> str:
    if isinstance(target, Recording):
        return f"{target.path.absolute().parent if target.path else ''}/{target.name}"
    return str(target.absolute())


def _parts(file: str) -> list[str]:
    """The name first, and then the folders upwards."""
    text = unicodedata.normalize("NFC", file).casefold()
    return [part for part in re.split(r"[/\\]", text) if part not in ("", ".")][::-1] or [""]


def _plain(name: str) -> str:
    """Servers put an underscore for a blank, and drop brackets."""
    return re.sub(r"[()\[\]]", "", name.replace(" ", "_"))


def _stem(name: str) -> str:
    return _plain(re.sub(r"(?<=.)\.\w{1,8}(\.gz)?$", "", name))


def _fit(parts: list[str], path: list[str]) -> tuple[int, ...]:
    folders = sum(takewhile(bool, map(eq, parts[1:], path[1:])))
    return parts[0] == path[0], folders, folders == len(parts) - 1


def _best(fits: dict[_Key, tuple[int, ...]]) -> list[_Key]:
    top = max(fits.values(), default=None)
    return [key for key, fit in fits.items() if fit == top]
