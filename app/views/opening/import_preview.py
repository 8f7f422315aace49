"""What was understood of a file, with a field for every guess. It also retries a refused file."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import count
from math import isnan
from pathlib import Path
from typing import Any

from lama import Recording
from lama.readers import Option, first_lines, options_for
from lama.recording import Guess, format_seconds
from lama_app.state.opening import Refusal
from lama_app.state.session import Session
from lama_app.views.component import Component, script, styles

__all__ = ["ImportPreview", "can_retry"]

_ROWS = 4
_COLUMNS = 24
_MOST_CHOICES = 500
# Where the file offers no choice, these have nothing to set.
_ONLY_WITH_CHOICES = ("track", "signals", "sheet", "skeleton")
_ONLY_WITH_TIME = ("steps", "group")
_ONLY_IF_GUESSED = ("date_order", "time_unit", "pause", "pose")
# A guess for these is never applied, so it is not what an empty field means.
_SUGGESTED = ("missing", "bridge")
_HINTS = {
    "separator": ("comma", "semicolon", "tab", "space", "pipe"),
    "encoding": ("utf-8", "utf-16", "cp1252", "cp1250", "cp1251", "shift-jis", "gbk", "mac-roman"),
    "pause": ("none",),
    "group": ("none",),
}
_WORDS = {
    "features": {
        "mfcc": "MFCC",
        "chroma": "Chroma",
        "mel": "Mel bands",
        "cqt": "Constant-Q chroma",
        "pcen": "PCEN bands",
    },
    "pose": {"root": "from the root", "world": "as recorded"},
    "date_order": {"dmy": "day first", "mdy": "month first", "ymd": "year first"},
    "time_unit": {"us": "µs", "d": "days", "excel": "spreadsheet days"},
    "steps": {"keep": "keep the rows", "even": "resample"},
}
_PRESETS = (
    {"name": "Timbre", "help": "Songs, speech and most sounds", "options": {}},
    {"name": "Melody", "help": "A theme, on any instrument", "options": {"features": "chroma"}},
    {
        "name": "Bird song",
        "help": "Quick, high calls",
        "options": {"features": "mel", "hop": "10ms", "window": "23ms", "fmin": "1000"},
    },
)


def can_retry(refusal: Refusal) -> bool:
    """Whether other options might open the file: those given were at fault, or it is a table."""
    return bool(refusal.options) or any(o.name == "header" for o in options_for(refusal.path))


class ImportPreview(Component):
    """Every change reads the file again."""

    _esm = script("opening/import_preview.js")
    _stylesheets = styles("opening/import_preview.css")

    def __init__(self, session: Session) -> None:
        super().__init__({"read": self._read, "dismiss": lambda: session.change(refusal=None)})
        self._session = session
        self._serial = count()
        session.on(self._show, "loaded", "refusal")

    def _read(self, options: dict[str, Any]) -> None:
        session = self._session
        if (source := session.refusal or session.loaded) and source.path:
            session.opener.open(source.path, source.name, options)

    def _show(self) -> None:
        recording, refusal = self._session.loaded, self._session.refusal
        source = refusal or recording
        if source is None or source.path is None:
            self.state = {}
            return
        if recording and recording.path != source.path:
            recording = None
        self.state = {
            "id": next(self._serial),
            "error": refusal.message if refusal else "",
            **_form(source.path, source.options, recording),
            **(_understood(recording) if recording else {}),
        }


def _form(path: Path, given: Mapping[str, Any], recording: Recording | None) -> dict[str, Any]:
    guesses = {guess.option: guess for guess in recording.guesses} if recording else {}
    options = [option for option in options_for(path) if option.name not in ("keep", "drop")]
    names = {option.name for option in options}
    if recording:
        options = [o for o in options if o.name in given or _matters(o, guesses)]
    elif "separator" in names:
        options = [o for o in options if o.name in given or o.name != "sheet"]
    return {
        "given": {name: _plain(value) for name, value in given.items()},
        "fields": [_field(option, guesses.get(option.name), given) for option in options],
        "presets": _PRESETS if "features" in names else (),
        "lines": first_lines(path) if "separator" in names else [],
    }


def _matters(option: Option, guesses: Mapping[str, Guess]) -> bool:
    guess = guesses.get(option.name)
    if option.name in _ONLY_WITH_CHOICES:
        return guess is not None and len(guess.choices) > 1
    if option.name in _ONLY_WITH_TIME:
        return guess is not None or guesses["time"].value != "none"
    return guess is not None or option.name not in _ONLY_IF_GUESSED


def _field(option: Option, guess: Guess | None, given: Mapping[str, Any]) -> dict[str, Any]:
    offered = guess.choices[:_MOST_CHOICES] if guess else ()
    choices = [*(offered if option.name == "signals" and offered else option.choices or offered)]
    if option.name == "time" and choices:
        choices.append("none")
    value = _text(given.get(option.name))
    if choices and value and value not in choices:
        choices.append(value)
    words = _WORDS.get(option.name, {})
    found = _text(guess.value) if guess and not value and option.name not in _SUGGESTED else ""
    if found and option.name == "rate" and guess:
        found = format_seconds(1 / guess.value) if guess.value < 1 else f"{found} Hz"
    return {
        "name": option.name,
        "label": option.label,
        "help": f"{option.help} ({option.flag})",
        "value": value,
        "found": words.get(found, found),
        "example": option.example,
        "hints": _HINTS.get(option.name, ()),
        "choices": [[choice, words.get(choice, choice)] for choice in choices],
    }


def _understood(recording: Recording) -> dict[str, Any]:
    facts = {
        "Frames": f"{recording.frames:,}",
        "Channels": f"{len(recording.channels):,}",
        "Frame rate" if recording.sound else "Rate": recording.format_rate(),
        "Duration": recording.rate and recording.format_duration(recording.duration),
        "Starts": recording.origin and recording.format_time(0),
        "Sample rate": recording.sound and f"{recording.sound.sample_rate:,} Hz",
    }
    doubts = [guess for guess in recording.guesses if guess.doubtful]
    return {
        "facts": [[name, value] for name, value in facts.items() if value],
        "doubts": [{"option": g.option, "text": g.text, "remedies": _remedies(g)} for g in doubts],
        "notes": [note for note in recording.notes if all(note != g.text for g in doubts)],
        "table": _first_rows(recording)
        if "keep" in (g.option for g in recording.guesses)
        else None,
        "columns": _columns(recording),
    }


def _remedies(guess: Guess) -> list[list[str]]:
    """The answers to a doubt that take one click, as pairs of a value and a caption."""
    if guess.option == "missing":
        return [[guess.value, f"Treat {guess.value} as missing"]]
    if guess.option == "bridge":
        return [[str(guess.value), "Bridge them"]]
    if guess.option == "orientation":
        other = "rows" if guess.value == "columns" else "columns"
        return [[other, f"Channels are in {other}"]]
    if guess.option == "date_order":
        return [[order, f"Read {_WORDS['date_order'][order]}"] for order in guess.choices]
    return []


def _first_rows(recording: Recording) -> dict[str, Any]:
    corner = recording.values[:_COLUMNS, :_ROWS].T.tolist()
    times = recording.to_time(range(len(corner)))
    return {
        "head": ["Time" if recording.rate else "Frame", *recording.channels[:_COLUMNS]],
        "rows": [
            [
                recording.format_time(time).removeprefix("frame "),
                *("" if isnan(value) else f"{float(f'{value:.6g}'):.12g}" for value in values),
            ]
            for time, values in zip(times, corner, strict=True)
        ],
        "more": max(len(recording.channels) - _COLUMNS, 0),
    }


def _columns(recording: Recording) -> list[dict[str, Any]]:
    """Each column of numbers, whether it is in use, and the option that would change that."""
    guesses = {guess.option: guess for guess in recording.guesses}
    if "keep" not in guesses:
        return []
    keep, drop = guesses["keep"], guesses["drop"]
    columns = [
        {"name": name, "option": "drop", "used": name not in drop.value}
        for name in drop.choices
        if name not in keep.value
    ]
    columns += [
        {"name": name, "option": "keep", "used": name in keep.value} for name in keep.choices
    ]
    return columns if len(columns) <= _MOST_CHOICES else []


def _plain(value: Any) -> str | list[str]:
    return [str(part) for part in value] if isinstance(value, list | tuple) else str(value)


def _text(value: Any) -> str:
    if isinstance(value, list | tuple):
        return ",".join(map(str, value))
    return "" if value is None else f"{value:.6g}" if isinstance(value, float) else str(value)
