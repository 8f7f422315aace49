"""From the files and folders that `lama labels` is given to the labels of each recording."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import lama
from lama import LamaError, ParameterError, Recording, labels
from lama.labels import LabelFile, RecordingLabels
from lama.labels.store.home import content_key
from lama.labels.store.store import Store
from lama.readers import format_of
from lama.recording import distinct_names, distinct_paths
from lama_app.cli.arguments import reading_options
from lama_app.cli.terminal import complain, progress_line
from lama_app.state.gathering import gather

__all__ = ["LabelInputs", "files_in", "load_as_saved", "read_inputs", "saved_options"]


@dataclass
class LabelInputs:
    """With `several`, each label must say which file it is about. `paths` have been read."""

    name: str
    several: bool
    files: list[RecordingLabels] = field(default_factory=list)
    notes: dict[str, None] = field(default_factory=dict)
    formats: set[str] = field(default_factory=set)
    unit: str = "seconds"
    paths: list[Path] = field(default_factory=list)
    failed: bool = False

    @property
    def format(self) -> str:
        """The key of the inputs' format, "saved" for saved work, or "mixed"."""
        return next(iter(self.formats)) if len(self.formats) == 1 else "mixed"

    def holds(self, path: Path) -> bool:
        """Whether this file was read, and so must not be written."""
        return path.exists() and any(it.exists() and path.samefile(it) for it in self.paths)


def read_inputs(arguments: Namespace) -> LabelInputs:
    """Of several inputs, one that cannot be read is named and the others carry on."""
    paths, described = arguments.files, arguments.recording or []
    several = len(paths) > 1 or len(described) > 1 or paths[0].is_dir()
    found = LabelInputs(paths[0].name if len(paths) == 1 else f"{len(paths)} files", several)
    found.paths += [*paths, *described]
    recordings = [load_as_saved(path, arguments) for path in described]
    inputs = list(files_in(paths))
    names = distinct_paths([path.absolute().parts for path, _ in inputs])
    for name, (path, in_folder) in zip(names, inputs, strict=True):
        try:
            if in_folder or (not (arguments.source or described) and _is_recording(path)):
                _add_recording(found, name, load_as_saved(path, arguments), in_folder)
            else:
                _add_label_file(found, name, path, recordings, arguments)
        except LamaError as error:
            if not several:
                raise
            complain(str(error))
            found.failed = True
    return found


def files_in(paths: list[Path]) -> Iterator[tuple[Path, bool]]:
    """Each file, and whether it is a recording that was found in a folder."""
    for path in paths:
        if not path.is_dir():
            yield path, False
            continue
        recordings = gather([path]).recordings
        if not recordings:
            raise ParameterError(f"{path} holds no recording; name the label files themselves.")
        yield from ((recording, True) for recording in recordings)


def _add_recording(found: LabelInputs, name: str, recording: Recording, in_folder: bool) -> None:
    assert recording.path is not None
    own = labels.saved_labels(recording)
    beside = labels.labels_beside(recording.path) if in_folder and not own else ()
    found.paths += [recording.path, *beside, *filter(None, [labels.truth_beside(recording.path)])]
    found.formats |= {"saved"} if own or not in_folder else set()
    for path in beside:
        read = labels.read_label_file(path, recording=recording)
        # Two files may hold the same labels in two formats.
        there = {(it.start, it.end, it.name) for it in own}
        own += tuple(it for it in read.labels if (it.start, it.end, it.name) not in there)
        _remark(found, path.name, read)
    found.files.append(RecordingLabels(name, own, recording))


def _add_label_file(
    found: LabelInputs, name: str, path: Path, recordings: list[Recording], arguments: Namespace
) -> None:
    options = {"format": arguments.source, "column": arguments.column}
    options["encoding"] = reading_options(arguments).get("encoding")
    if len(recordings) > 1:
        shares = labels.read_label_table(path, recordings, **options)
    else:
        shares = (labels.read_label_file(path, recording=next(iter(recordings), None), **options),)
    for read in shares:
        _remark(found, path.name, read)
    if recordings:
        named = zip(distinct_names(recordings), shares, recordings, strict=True)
        found.files += [RecordingLabels(file, read.labels, it) for file, read, it in named]
        return
    by_file = shares[0].by_file() or {"": ()}
    found.files += [RecordingLabels(file or name, own) for file, own in by_file.items()]
    found.several |= len(by_file) > 1
    if (unit := shares[0].unit) != "seconds":
        found.unit = unit
        found.notes[f"The file counts {unit}; add --recording FILE to get seconds."] = None


def _remark(found: LabelInputs, name: str, read: LabelFile) -> None:
    found.formats.add(read.format)
    found.notes |= dict.fromkeys(f"{name}: " * (name != found.name) + note for note in read.notes)


def _is_recording(path: Path) -> bool:
    """A text file could be either, and counts as a recording only if it has been used as one."""
    if labels.is_label_file(path):
        return False
    with suppress(LamaError):
        if format_of(path) not in ("text", "json") or labels.truth_beside(path):
            return True
        return bool(Store().settings(content_key(path)))
    return False


def saved_options(path: Path, arguments: Namespace) -> dict[str, Any]:
    """The reading flags over the options that the page last used: the rate decides what a saved
    time means."""
    options: dict[str, Any] = {}
    with suppress(LamaError):
        options = Store().options(content_key(path))
    return options | reading_options(arguments)


def load_as_saved(path: Path, arguments: Namespace) -> Recording:
    """Read a recording with its `saved_options`."""
    with progress_line(arguments.quiet) as progress:
        return lama.load(path, progress=progress, **saved_options(path, arguments))
