"""Sort files, folders and archives into recordings, skeletons and labels."""

from __future__ import annotations

import os
import re
import zipfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from lama import ReadError
from lama.labels import READ_SUFFIXES, is_label_file
from lama.readers import FORMATS, companions, format_of, is_skeleton

__all__ = ["Gathered", "Unpack", "gather"]

# Gives the folder into which an archive has been unpacked.
Unpack = Callable[[Path], Path]

_MOST_FILES = 20_000
_PACKED = (".gz", ".bz2", ".xz", ".zip")
_ABOUT_THE_FOLDER = re.compile(r"(readme|licen[cs]e|copying|changelog)\b", re.IGNORECASE)
_HEADER = re.compile(rb'"?[A-Za-z][ -~]*[,;\t][ -~\t]*\r?\n')
_KINDS = {suffix: form.kind for form in FORMATS.values() for suffix in form.suffixes.split()}


@dataclass(frozen=True)
class Gathered:
    """`recordings` are in the order of their names, with numbers by value.

    `name` is that of the folder or the archive, and `folder` is set if all came from that one.
    `skipped` lay in a folder and are of no format that is read.
    """

    recordings: tuple[Path, ...]
    skeletons: tuple[Path, ...] = ()
    labels: tuple[Path, ...] = ()
    skipped: tuple[Path, ...] = ()
    name: str = ""
    folder: Path | None = None


def gather(paths: Sequence[Path], unpack: Unpack | None = None) -> Gathered:
    """Look into folders and archives, and at the start of every file."""
    files: list[Path] = []
    skipped: list[Path] = []
    for given in map(Path.absolute, paths):
        path = unpack(given) if unpack and _is_archive(given) else given
        if path.is_dir():
            for file in _walk(path):
                (files if _may_be_read(file) else skipped).append(file)
        else:
            files.append(path)
    files = sorted(set(files), key=_natural)
    skeletons = [file for file in files if is_skeleton(file)]
    rest = _without(files, skeletons)
    parts = {part for file in rest for part in companions(file) if part != file}
    rest = [file for file in rest if file not in parts]
    sounds = {file.with_suffix("") for file in rest if _kind(file) in ("audio", "motion")}
    verdicts: dict[bytes, bool] = {}
    labels = [file for file in rest if _is_sidecar(file, sounds) or _holds_labels(file, verdicts)]
    only = paths[0].absolute() if len(paths) == 1 else None
    folder = only if only and only.is_dir() else None
    return Gathered(
        tuple(_without(rest, labels)),
        tuple(skeletons),
        tuple(labels),
        tuple(_without(skipped, parts)),
        name=(only.resolve().name if folder else only.stem) if only else "",
        folder=folder,
    )


def _walk(folder: Path) -> Iterator[Path]:
    count = 0
    for parent, folders, names in os.walk(folder):
        folders[:] = [name for name in folders if not _is_hidden(name)]
        count += len(names)
        if count > _MOST_FILES:
            raise ReadError(f"{folder.name} holds over {_MOST_FILES:,} files; open a part of it.")
        paths = (Path(parent, name) for name in names if not _is_hidden(name))
        yield from (path for path in paths if path.is_file())


def _is_hidden(name: str) -> bool:
    return name.startswith((".", "~$", "__MACOSX")) or name in ("Thumbs.db", "desktop.ini")


def _kind(file: Path) -> str | None:
    suffix = file.suffix.lower()
    return _KINDS.get(Path(file.stem).suffix.lower() if suffix in _PACKED else suffix)


def _may_be_read(file: Path) -> bool:
    known = _kind(file) or file.name.lower().endswith(tuple(map(str.lower, READ_SUFFIXES)))
    return bool(known) and not _ABOUT_THE_FOLDER.match(file.name)


def _is_sidecar(file: Path, recordings: set[Path]) -> bool:
    """`song.txt` beside `song.wav` holds labels even when it is empty, or could be a table."""
    return file.suffix.lower() in (".txt", ".lab") and file.with_suffix("") in recordings


def _holds_labels(file: Path, verdicts: dict[bytes, bool]) -> bool:
    """Telling takes a tenth of a second for a table, so one speaks for all with its header."""
    header = b""
    with suppress(OSError), file.open("rb") as stream:
        header = stream.readline(2**12)
    if not _HEADER.fullmatch(header) or file.name.lower().endswith("_gt.csv"):
        return is_label_file(file)
    if header not in verdicts:
        verdicts[header] = is_label_file(file)
    return verdicts[header]


def _is_archive(path: Path) -> bool:
    """Whether this is a zip of several things. One packed table is a recording as it is."""
    if path.suffix.lower() != ".zip" or not zipfile.is_zipfile(path):
        return False
    with suppress(ReadError, OSError, zipfile.BadZipFile), zipfile.ZipFile(path) as archive:
        format_of(path)
        return any(_kind(Path(name)) in ("audio", "motion") for name in archive.namelist())
    return True


def _without(files: Iterable[Path], others: Iterable[Path]) -> list[Path]:
    left_out = set(others)
    return [file for file in files if file not in left_out]


def _natural(path: Path) -> list[object]:
    pieces = re.split(r"(\d+)", str(path).casefold())
    return [int(piece) if index % 2 else piece for index, piece in enumerate(pieces)]
