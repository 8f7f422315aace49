"""`lama labels`."""

from __future__ import annotations

import sys
from argparse import Namespace
from dataclasses import asdict

from lama import ParameterError, labels
from lama.labels import RecordingLabels
from lama.labels.files import format_named, write_whole
from lama.labels.label import in_frames, label_entry
from lama.labels.several import label_texts
from lama_app.cli.label_inputs import LabelInputs, read_inputs
from lama_app.cli.terminal import BAD_INPUT, json_text, plain, table, tell
from lama_app.cli.text import with_notes

__all__ = ["run"]

_VERSION = 1


def run(arguments: Namespace) -> int:
    """List, count or convert the labels."""
    _check(arguments)
    found = read_inputs(arguments)
    if arguments.each:
        _write_each(found, arguments)
    elif arguments.output or arguments.target:
        _write_one(found, arguments)
    else:
        forms = (_counts_json, _counts_text) if arguments.counts else (_json, _text)
        print(forms[not arguments.json](found))
        return BAD_INPUT if found.failed else 0
    for note in found.notes:
        tell(note)
    return BAD_INPUT if found.failed else 0


def _check(arguments: Namespace) -> None:
    if arguments.json and (arguments.target or arguments.output):
        raise ParameterError("--json prints the labels; leave it out to use --to or --output.")
    if arguments.each and (arguments.counts or not (arguments.target and arguments.output)):
        raise ParameterError("--each writes label files; give --to FORMAT and --output FOLDER.")
    if arguments.counts and arguments.target not in (None, "csv"):
        raise ParameterError("Counts are a table; use --to csv.")


def _write_one(found: LabelInputs, arguments: Namespace) -> None:
    output = arguments.output
    if output and output.is_dir():
        raise ParameterError(
            f"{output} is a folder; add --each to write a file for each recording."
        )
    if output and found.holds(output):
        raise ParameterError(f"{output} is an input; give --output another name.")
    if arguments.counts:
        text = labels.counts_csv(found.files)
    elif found.several:
        text = labels.format_label_table(
            found.files, format=arguments.target or format_named(output)
        )
    else:
        (file,), format = found.files, arguments.target or format_named(output)
        text = labels.format_labels(file.labels, format=format, recording=file.recording)
    if output:
        write_whole(output, text)
    else:
        sys.stdout.buffer.write(text.encode(errors="replace"))


def _write_each(found: LabelInputs, arguments: Namespace) -> None:
    folder = arguments.output
    for name, _ in label_texts(found.files, arguments.target):
        if found.holds(folder / name):
            raise ParameterError(f"{folder / name} is an input; give --output another folder.")
    for name in labels.write_label_files(found.files, folder, format=arguments.target):
        if not arguments.quiet:
            tell(f"Wrote {folder / name}")


def _unit(found: LabelInputs) -> str:
    return "frames" if in_frames(found.files) else found.unit


def _document(found: LabelInputs, **body: object) -> str:
    head = {"version": _VERSION, "file": found.name, "format": found.format, "unit": _unit(found)}
    return json_text({**head, **body, "notes": list(found.notes)})


def _json(found: LabelInputs) -> str:
    entries = [
        label_entry(label, file.recording) | ({"file": file.file} if found.several else {})
        for file in found.files
        for label in file.labels
    ]
    return _document(found, labels=entries)


def _counts_json(found: LabelInputs) -> str:
    counts = [asdict(count) for count in labels.count_labels(found.files)]
    totals = [count for count in counts if count["file"] is None]
    return _document(found, counts=counts[: len(counts) - len(totals)], totals=totals)


def _title(found: LabelInputs) -> str:
    count = sum(len(file.labels) for file in found.files)
    format = labels.FORMATS.get(found.format)
    facts = [
        plain(found.name),
        format.title if format else "saved work" * (found.format == "saved"),
        f"{len(found.files)} recordings" * (len(found.files) > 1),
        f"{count} label{'s' * (count != 1)}, in {_unit(found)}",
    ]
    return " · ".join(filter(None, facts))


def _text(found: LabelInputs) -> str:
    rows = [(file, label) for file in found.files for label in file.labels]
    digits = 3 if _unit(found) == "seconds" else 0
    columns = {
        "<file": [file.file * found.several for file, _ in rows],
        "start": [f"{label.start:.{digits}f}" for _, label in rows],
        "end": [f"{label.end:.{digits}f}" for _, label in rows],
        "<from": [_date(file, label.start) for file, label in rows],
        "<to": [_date(file, label.end) for file, label in rows],
        "<name": [label.name for _, label in rows],
        "confidence": ["" if it.confidence is None else f"{it.confidence:.2f}" for _, it in rows],
        "<note": [label.note for _, label in rows],
    }
    shown = {title: cells for title, cells in columns.items() if any(cells)}
    listed = table(list(shown), zip(*shown.values(), strict=True))
    return with_notes([_title(found), listed], found.notes)


def _date(file: RecordingLabels, time: float) -> str:
    return file.recording.format_time(time) if file.recording and file.recording.origin else ""


def _counts_text(found: LabelInputs) -> str:
    rows = [
        [it.file or "all files", it.name, it.count]
        + [f"{length:.3f}" for length in (it.total, it.mean, it.median, it.shortest, it.longest)]
        for it in labels.count_labels(found.files)
        if it.count and (it.file is not None or len(found.files) > 1)
    ]
    header = ["<file", "<name", "count", "total", "mean", "median", "shortest", "longest"]
    return with_notes([_title(found), table(header, rows) if rows else ""], found.notes)
