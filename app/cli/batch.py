"""One result for each of several files, or one for all of them, past the bad ones."""

from __future__ import annotations

import io
import sys
import traceback
from argparse import Namespace
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from typing import Any, Generic, TypeVar

from lama import LamaError, ParameterError, Recording
from lama.exports.listing import Searched
from lama.exports.names import file_stem
from lama_app.cli.inputs import load
from lama_app.cli.terminal import BAD_INPUT, complain, json_text, tell

__all__ = ["Task", "run_each", "run_together"]

_Input = TypeVar("_Input", bound=Searched)
_Outcome = TypeVar("_Outcome")
_OUR_FAULT = 1


@dataclass(frozen=True)
class Task(Generic[_Input, _Outcome]):
    """What to do with the input, and the forms of the outcome. `noun` goes into file names."""

    noun: str
    compute: Callable[[_Input, Namespace], _Outcome]
    as_text: Callable[[_Input, _Outcome], str]
    as_dict: Callable[[_Input, _Outcome], dict[str, Any]]
    as_csv: Callable[[_Input, _Outcome], str]


def run_each(task: Task[Recording, _Outcome], arguments: Namespace) -> int:
    """Returns the exit status, which is not 0 if any file failed."""
    several, folder = len(arguments.files) > 1, arguments.output
    if several and arguments.csv and folder is None:
        raise ParameterError("Each file gives a table of its own; add --output FOLDER to --csv.")
    if folder is not None:
        _make(folder)
    status = 0
    taken = _input_names(arguments)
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
        if number and not (arguments.json or arguments.csv):
            print()
        _show(task, recording, outcome, arguments, {"path": str(path)}, one_line=several)
    return status


def run_together(task: Task[Sequence[Recording], _Outcome], arguments: Namespace) -> int:
    """One outcome for all the files that can be read. Returns the exit status."""
    if arguments.output is not None:
        _make(arguments.output)
    status, recordings = 0, {}
    # A file that is named twice would repeat itself from end to end.
    for path in {path.resolve(): path for path in arguments.files}.values():
        try:
            recordings[str(path)] = load(path, arguments)
        except Exception as error:
            status = _report(error, path, arguments, as_json=False)
    if recordings:
        searched = list(recordings.values())
        outcome = task.compute(searched, arguments)
        if arguments.output is None:
            _show(task, searched, outcome, arguments, {"paths": list(recordings)})
        else:
            _save(task, searched, outcome, arguments, _input_names(arguments))
    return status


def _show(
    task: Task[_Input, _Outcome],
    searched: _Input,
    outcome: _Outcome,
    arguments: Namespace,
    paths: dict[str, Any],
    one_line: bool = False,
) -> None:
    if arguments.json:
        document = task.as_dict(searched, outcome) | paths
        print(json_text(document, indent=None if one_line else 2), flush=True)
    elif arguments.csv:
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace", newline="")
        print(task.as_csv(searched, outcome), end="")
    else:
        print(task.as_text(searched, outcome), flush=True)


def _input_names(arguments: Namespace) -> set[str]:
    return {str(path.resolve()).casefold() for path in arguments.files}


def _report(error: Exception, path: Path, arguments: Namespace, as_json: bool = True) -> int:
    status, message = BAD_INPUT, str(error)
    if isinstance(error, MemoryError):
        message = "There is not enough memory; try fewer --channels or a shorter stretch."
    elif not isinstance(error, LamaError):
        traceback.print_exception(error)
        status, message = _OUR_FAULT, f"Something went wrong ({type(error).__name__}: {error})."
    several = len(arguments.files) > 1
    complain(f"{path}: {message}" if several and path.name not in message else message)
    if as_json and several and arguments.json and arguments.output is None:
        failure = {"file": path.name, "path": str(path), "error": message}
        print(json_text(failure, indent=None), flush=True)
    return status


def _make(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise LamaError(f"Cannot use {folder} ({error.strerror}); name another folder.") from error


def _save(
    task: Task[_Input, _Outcome],
    searched: _Input,
    outcome: _Outcome,
    arguments: Namespace,
    taken: set[str],
) -> None:
    if arguments.csv:
        suffix, text = "csv", task.as_csv(searched, outcome)
    else:
        suffix, text = "json", json_text(task.as_dict(searched, outcome)) + "\n"
    # Files from different folders may share a name, and none may replace an input.
    name = file_stem(searched) if isinstance(searched, Recording) else "together"
    stems = (name + (f"-{n}" if n > 1 else "") for n in count(1))
    paths = (arguments.output / f"{stem}.{task.noun}.{suffix}" for stem in stems)
    path = next(path for path in paths if str(path.resolve()).casefold() not in taken)
    taken.add(str(path.resolve()).casefold())
    try:
        path.write_text(text, encoding="utf-8", errors="backslashreplace", newline="")
    except OSError as error:
        raise LamaError(f"Cannot write {path} ({error.strerror}); name another folder.") from error
    if not arguments.quiet:
        tell(f"Wrote {path}")
