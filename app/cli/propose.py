"""`lama propose`."""

from __future__ import annotations

import sys
from argparse import Namespace
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import lama
from lama import Labelled, ParameterError, Proposals, Recording, StoreError, labels
from lama.labels import RecordingLabels
from lama.labels.files import format_named, write_whole
from lama.labels.label import label_entry
from lama.labels.several import label_texts
from lama.labels.store.store import Store
from lama.readers import format_of
from lama.recording import distinct_paths
from lama_app.cli.arguments import reading_options
from lama_app.cli.label_inputs import files_in, load_as_saved, saved_options
from lama_app.cli.terminal import BAD_INPUT, complain, json_text, plain, progress_line, table, tell
from lama_app.cli.text import with_notes

__all__ = ["run"]

_VERSION = 1


def run(arguments: Namespace) -> int:
    """Propose labels for each file, and return the exit status."""
    paths = [path for path, _ in files_in(arguments.files)]
    several = len(paths) > 1 or arguments.files[0].is_dir()
    format = _format(arguments, several)
    teachers = _teachers(arguments)
    own = {it.recording.path.resolve(): it for it in teachers}
    targets = [
        own.get(path.resolve()) or Labelled(path, options=saved_options(path, arguments))
        for path in paths
    ]
    with progress_line(arguments.quiet) as progress:
        results = lama.propose(
            targets,
            teachers,
            channels=arguments.channels,
            scheduler=arguments.scheduler,
            progress=progress,
        )
    names = distinct_paths([path.absolute().parts for path in paths])
    files = []
    for name, path, result in zip(names, paths, results, strict=True):
        sure = tuple(it for it in result.proposals if it.confidence >= arguments.confidence)
        result = replace(result, name=name, path=path, proposals=sure)
        if result.error:
            complain(result.error)
        if format is None:
            _show(result, several, arguments)
        elif not result.error:
            files.append(RecordingLabels(name, result.labels, load_as_saved(path, arguments)))
    if format and files:
        _write(files, format, several, arguments)
        for note in dict.fromkeys(note for result in results for note in result.notes):
            tell(note)
    return BAD_INPUT if any(result.error for result in results) else 0


def _teachers(arguments: Namespace) -> list[Labelled]:
    recordings = [load_as_saved(path, arguments) for path in arguments.like]
    sources, encoding = arguments.labels, reading_options(arguments).get("encoding")
    if not sources:
        return [_saved(recording, arguments.complete) for recording in recordings]
    if len(sources) == len(recordings):
        pairs = zip(sources, recordings, strict=True)
        read = [labels.read_label_file(a, recording=b, encoding=encoding) for a, b in pairs]
    elif len(sources) == 1:
        read = list(labels.read_label_table(sources[0], recordings, encoding=encoding))
    else:
        raise ParameterError("Give --labels once for each --like, or one table with a file column.")
    return [
        Labelled(recording, file.labels, done=arguments.complete)
        for recording, file in zip(recordings, read, strict=True)
    ]


def _saved(recording: Recording, done: bool) -> Labelled:
    """The work that was saved for it, or else a label file beside it."""
    own, beside = labels.saved_labels(recording), labels.labels_beside(recording.path or Path())
    if not (own or beside):
        raise ParameterError(f"{recording.name} has no saved labels; give --labels FILE.")
    rejected: Sequence[labels.Label] = ()
    with suppress(StoreError):
        rejected = tuple(Store().notebook(recording).read().rejected.values())
    own = own or labels.read_label_file(beside[0], recording=recording).labels
    return Labelled(recording, own, rejected, done=done)


def _format(arguments: Namespace, several: bool) -> str | None:
    """The label format to write, if any. It is checked before the long wait."""
    format, output = arguments.target, arguments.output
    if not (format or output):
        return None
    if arguments.json:
        raise ParameterError("--json prints the labels; leave it out to use --to or --output.")
    format = format or ("csv" if _is_folder(output) else format_named(output))
    if format not in (able := [key for key, each in labels.FORMATS.items() if each.writable]):
        raise ParameterError(f"--to is {format!r}; choose one of {', '.join(able)}.")
    if several and not _is_folder(output):
        labels.format_label_table([], format=format)
    return str(format)


def _is_folder(output: Path | None) -> bool:
    return output is not None and (output.is_dir() or not output.suffix)


def _write(files: list[RecordingLabels], format: str, several: bool, arguments: Namespace) -> None:
    output = arguments.output
    if _is_folder(output):
        texts = {output / name: text for name, text in label_texts(files, format)}
    elif several:
        texts = {output: labels.format_label_table(files, format=format)}
    else:
        (file,) = files
        texts = {output: labels.format_labels(file.labels, format=format, recording=file.recording)}
    if output is None:
        sys.stdout.buffer.write(texts[None].encode(errors="replace"))
        return
    recordings = [*arguments.like, *(path for path, _ in files_in(arguments.files))]
    # A label file beside its recording may be someone's work, which proposals must not replace.
    kept = [*recordings, *(arguments.labels or ())]
    kept += [beside for path in recordings for beside in labels.labels_beside(path)]
    resolved = {path.resolve() for path in kept}
    if taken := [path for path in texts if path.resolve() in resolved]:
        raise ParameterError(
            f"{taken[0]} is an input, or holds the labels of one; give --output another name."
        )
    if _is_folder(output):
        labels.write_label_files(files, output, format=format)
    else:
        write_whole(output, texts[output])
    for path in () if arguments.quiet else texts:
        tell(f"Wrote {path}")


def _show(result: Proposals, several: bool, arguments: Namespace) -> None:
    if not arguments.json:
        if not result.error:
            print(_text(result) + "\n" * several)
        return
    head = {"version": _VERSION, "file": result.name, "path": str(result.path)}
    if result.error:
        if several:
            print(json_text({**head, "error": result.error}, indent=None))
        return
    assert result.path is not None
    # Only a table has dates, and a sound would take long to read once more.
    dated = None if format_of(result.path) == "audio" else load_as_saved(result.path, arguments)
    entries = [label_entry(label, dated) for label in result.labels]
    body = {"format": "proposed", "unit": result.unit, "labels": entries, "notes": result.notes}
    print(json_text(head | body, indent=None if several else 2))


def _text(result: Proposals) -> str:
    count, digits = len(result.proposals), 3 * (result.unit == "seconds")
    heading = f"{plain(result.name)} · {count} proposal{'s' * (count != 1)}, in {result.unit}"
    counts = Counter(label.name for label in result.labels)
    heading += "".join(f" · {plain(name)} {n}" for name, n in sorted(counts.items()))
    rows = [
        [f"{it.start:.{digits}f}", f"{it.end:.{digits}f}", it.name, f"{it.confidence:.2f}"]
        for it in result.labels
    ]
    listed = table(["start", "end", "<name", "confidence"], rows) if rows else ""
    return with_notes([heading, listed], result.notes)
