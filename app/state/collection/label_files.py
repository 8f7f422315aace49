"""Which of a collection's recordings a label file is about."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from lama import LamaError
from lama.labels import read_label_file, truth_beside
from lama.labels.matching import match_files

__all__ = ["Assignment", "assign"]


@dataclass(frozen=True)
class Assignment:
    """`about` has the label files of each recording. The `unclaimed` are about none."""

    about: dict[Path, list[Path]]
    unclaimed: list[Path]


def assign(label_files: Sequence[Path], recordings: Sequence[Path]) -> Assignment:
    """Go by a table's file column, or else by the label file's own name."""
    assignment = Assignment({path: [] for path in recordings}, [])
    # These come along with their recording.
    truths = set(map(truth_beside, recordings))
    for file in (file for file in label_files if file not in truths):
        named: Sequence[str] = ()
        with suppress(LamaError):
            named = [name for name in read_label_file(file).by_file() if name]
        owners = _owners(named or _namesakes(file), recordings)
        for place in owners:
            assignment.about[recordings[place]].append(file)
        if not owners:
            assignment.unclaimed.append(file)
    return assignment


def _owners(names: Sequence[str], paths: Sequence[Path]) -> set[int]:
    owners: set[int] = set()
    for name in names:
        with suppress(LamaError):
            owners |= set(match_files([name], paths).values())
    return owners


def _namesakes(file: Path) -> list[str]:
    """What the recording of `song_labels.txt` or `song.Table.1.selections.txt` is called."""
    stem = file.name.partition(".Table.")[0] if ".Table." in file.name else file.stem
    for ending in ("_labels", "-labels", "_annotations", "_gt"):
        stem = stem.removesuffix(ending)
    return [str(file.with_name(stem or file.name))]
