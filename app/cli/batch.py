"""One result for each of several files, past the bad ones."""

from __future__ import annotations

import io
import sys
import traceback
from argparse import Namespace
from collections.abc import Callable
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from typing import Any, Generic, TypeVar

from lama import LamaError, ParameterError, Recording
from lama.exports.names import file_stem
from lama_app.cli.inputs import load
from lama_app.cli.terminal import BAD_INPUT, complain, json_text, tell

__all__ = ["Task", "run_each"]

_Outcome = TypeVar("_Outcome")
_OUR_FAULT = 1


@dataclass(frozen=True)
class Task(Generic[_Outcome]):
    """What to do with a recording, and the forms of the outcome. `noun` goes into file names."""

    noun: str
    compute: Callable[[Recording, Namespace], _Outcome]
    as_text: Callable[[Recording, _Outcome], str]
    as_dict: Callable[[Recording, _Outcome], dict[str, Any]]
    as_csv: Callable[[Recording, _Outcome], str]


def run_each(task: Task[_Outcome], arguments: Namespace) -> int:
    """Returns the exit status, which is not 0 if any file failed."""
    several, folder = len(arguments.files) > 1, arguments.output
    if several and arguments.csv and folder is None:
        raise ParameterError("Each file gives a table of its own; add --output FOLDER to --csv.")
    if folder is not None:
        _make(folder)
    status = 0
    taken = {str(path.resolve()).casefold() for path in arguments.files}
    for number, path in enumerate(arguments.files):
        try:
            recording = load(path, arguments)
            outcome = task.compute(recording, arguments)
            if folder is not None:
                _save(task, recording, outcome, arguments, taken)
        except Exception as error:
            status = _report(error, path, arguments)
            continue
        if folder is not None:
            continue
        if arguments.json:
            document = {**task.as_dict(recording, outcome), "path": str(path)}
            print(json_text(document, indent=None if several else 2), flush=True)
        elif arguments.csv:
            if isinstance(sys.stdout, io.TextIOWrapper):
                sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace", newline="")
            print(task.as_csv(recording, outcome), end="")
        else:
            print("\n" * (number > 0) + task.as_text(recording, outcome), flush=True)
    return status


def _report(error: Exception, path: Path, arguments: Namespace) -> int:
    status, message = BAD_INPUT, str(error)
    if isinstance(error, MemoryError):
        message = "There is not enough memory; try fewer --channels or a shorter stretch."
    elif not isinstance(error, LamaError):
        traceback.print_exception(error)
        status, message = _OUR_FAULT, f"Something went wrong ({type(error).__name__}: {error})."
    several = len(arguments.files) > 1
    complain(f"{path}: {message}" if several and path.name not in message else message)
    if several and arguments.json and arguments.output is None:
        failure = {"file": path.name, "path": str(path), "error": message}
        print(json_text(failure, indent=None), flush=True)
    return status


def _make(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise LamaError(f"Cannot use {folder} ({error.strerror}); name another folder.") from error


def _save(
    task: Task[_Outcome],
    recording: Recording,
    outcome: _Outcome,
    arguments: Namespace,
    taken: set[str],
) -> None:
    if arguments.csv:
        suffix, text = "csv", task.as_csv(recording, outcome)
    else:
        suffix, text = "json", json_text(task.as_dict(recording, outcome)) + "\n"
    # Files from different folders may share a name, and none may replace an input.
    stems = (file_stem(recording) + (f"-{n}" if n > 1 else "") for n in count(1))
    paths = (arguments.output / f"{stem}.{task.noun}.{suffix}" for stem in stems)
    path = next(path for path in paths if str(path.resolve()).casefold() not in taken)
    taken.add(str(path.resolve()).casefold())
    try:
        path.write_text(text, encoding="utf-8", errors="backslashreplace", newline="")
    except OSError as error:
        raise LamaError(f"Cannot write {path} ({error.strerror}); name another folder.") from error
    if not arguments.quiet:
        tell(f"Wrote {path}")
