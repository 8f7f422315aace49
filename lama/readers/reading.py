"""One call of `load`: the file, the options given, and what was decided along the way."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from threading import Event
from typing import Any

from lama.errors import Cancelled, ReadError
from lama.progress import Progress, ProgressCallback
from lama.readers.files import read_text
from lama.recording import Guess


@dataclass
class Reading:
    """What every reader is given. `options` holds checked values, for this format only."""

    path: Path
    options: dict[str, Any] = field(default_factory=dict)
    progress: ProgressCallback | None = None
    cancel: Event | None = None
    notes: list[str] = field(default_factory=list)
    guesses: list[Guess] = field(default_factory=list)

    @property
    def name(self) -> str:
        """The file's name, for messages."""
        return self.path.name

    def note(self, text: str) -> None:
        """Tell the user something about the file."""
        self.notes.append(text)

    def guess(
        self,
        option: str,
        value: Any,
        text: str,
        *,
        doubtful: bool = False,
        choices: Iterable[str] = (),
    ) -> None:
        """Record the value that an option took. What the user chose is never in doubt."""
        doubtful = doubtful and option not in self.options
        self.guesses.append(Guess(option, value, text, doubtful, tuple(choices)))
        if text:
            self.note(text)

    def doubt(self, option: str, text: str) -> None:
        """Raise a doubt about the value that an option has already taken."""
        value = next((guess.value for guess in self.guesses if guess.option == option), None)
        self.guess(option, value, text, doubtful=True)

    def report(self, fraction: float, message: str | None = None) -> None:
        """Report progress, and stop here if the caller has cancelled."""
        if self.cancel is not None and self.cancel.is_set():
            raise Cancelled
        if self.progress is not None:
            self.progress(Progress(min(fraction, 1.0), message or f"Reading {self.name}"))

    def error(self, problem: str, line: int | None = None) -> ReadError:
        """The error to raise for a problem in the file, at a line counted from 1."""
        place = self.name if line is None else f"{self.name}, line {line}"
        return ReadError(f"{place}: {problem}")

    def text(self, limit: int | None = None) -> str:
        """The file as text, if it has at most `limit` bytes."""
        decoded = read_text(self.path, encoding=self.options.get("encoding"), limit=limit)
        remark = f"The text is not UTF-8; it was read as {decoded.encoding}."
        if decoded.encoding == "utf-8":
            remark = "Some bytes are not UTF-8 like the rest; they were replaced."
        self.guess("encoding", decoded.encoding, remark if decoded.guessed else "")
        return decoded.text


def quoted(text: object, limit: int = 40) -> str:
    """A piece of the user's file, short and on one line, for a message."""
    flat = " ".join("".join(c if c.isprintable() else " " for c in str(text)[:400]).split())
    return f'"{flat}"' if len(flat) <= limit else f'"{flat[: limit - 1]}…"'


def listed(names: Iterable[str], limit: int = 6) -> str:
    """Some names and a count of the rest."""
    names = list(names)
    shown = ", ".join(quoted(name) for name in names[:limit])
    return shown if len(names) <= limit else f"{shown} and {len(names) - limit} more"


def counted(count: int, noun: str) -> str:
    """ "1 gap", "2 gaps"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def unique_names(names: Iterable[str]) -> tuple[str, ...]:
    """The names without control characters, and with " (2)" after one that came before."""
    taken: dict[str, None] = {}
    copies: dict[str, int] = {}
    for raw in names:
        candidate = name = "".join(filter(str.isprintable, " ".join(raw.split())))
        while candidate in taken:
            copies[name] = copies.get(name, 1) + 1
            candidate = f"{name} ({copies[name]})"
        taken[candidate] = None
    return tuple(taken)
