"""Every option of `load`. The command line's flags and the import preview are made from these."""

import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from difflib import get_close_matches
from os import PathLike, fspath
from typing import Any

from lama.errors import ParameterError

SECONDS = {"ns": 1e-9, "us": 1e-6, "ms": 1e-3, "s": 1.0, "min": 60.0, "h": 3600.0, "d": 86400.0}
SEPARATORS = {"comma": ",", "semicolon": ";", "tab": "\t", "space": " ", "pipe": "|"}

_AMOUNT = re.compile(r"(\d+\.?\d*(?:e[-+]?\d+)?|\.\d+)\s*([a-z]*)")


@dataclass(frozen=True)
class Amount:
    """A span given as a bare count (of samples or frames) or, if `timed`, in seconds."""

    value: float
    timed: bool

    def count(self, rate: float) -> float:
        """How many steps of `rate` per second it spans."""
        return self.value * rate if self.timed else self.value


@dataclass(frozen=True)
class Option:
    """One option: formats take it by its `group`; `parse` takes a value or a flag's text."""

    name: str
    label: str
    help: str
    group: str
    parse: Callable[[Any], Any] = str
    choices: tuple[str, ...] = ()
    example: str = ""

    @property
    def flag(self) -> str:
        """Its spelling on the command line."""
        return "--" + self.name.replace("_", "-")

    @property
    def metavar(self) -> str:
        """What stands for its value in a usage line."""
        return "|".join(self.choices) or self.name.upper()


def _word(value: Any) -> str:
    word = str(value).strip().lower().replace("µ", "u").replace("μ", "u")
    return re.sub(r"(?<![a-z])days?$", "d", word)


def _amount(value: Any) -> Amount:
    found = _AMOUNT.fullmatch(_word(value))
    if not found or not math.isfinite(float(found[1])):
        raise ValueError
    return Amount(float(found[1]) * SECONDS[found[2] or "s"], timed=bool(found[2]))


def _pause(value: Any) -> Amount:
    return Amount(math.inf, timed=True) if _word(value) == "none" else _amount(value)


def _hertz(value: Any) -> float:
    found = _AMOUNT.fullmatch(_word(value))
    if not found or not float(found[1]) < 1e12:
        raise ValueError
    return float(found[1]) * {"": 1, "hz": 1, "fps": 1, "k": 1000, "khz": 1000}[found[2]]


def _rate(value: Any) -> float:
    found = _AMOUNT.fullmatch(_word(value))
    rate = 1 / _amount(value).value if found and found[2] in SECONDS else _hertz(value)
    if not 1e-12 < rate < 1e12:
        raise ValueError
    return rate


def _count(value: Any) -> int:
    if (count := int(str(value))) < 0:
        raise ValueError
    return count


def _separator(value: Any) -> str:
    separator = SEPARATORS.get(_word(value), "\t" if value == r"\t" else value)
    if (
        len(separator) != 1
        or not separator.isascii()
        or separator.isalnum()
        or separator in '"\n\r'
    ):
        raise ValueError
    return separator


def _decimal(value: Any) -> str:
    return {".": "point", ",": "comma", "dot": "point"}.get(_word(value), _word(value))


def _names(value: Any) -> tuple[str, ...]:
    parts = value if isinstance(value, list | tuple) else str(value).split(",")
    return tuple(name for part in parts if (name := str(part).strip()))


# fmt: off
OPTIONS: dict[str, Option] = {option.name: option for option in (
    Option("features", "Features", "mfcc follows timbre, chroma follows melody and harmony, "
           "mel follows the spectrum, as for bird song. cqt is chroma for low notes and any "
           "tuning, and pcen is mel without the steady background; both load more slowly.",
           "audio", _word, ("mfcc", "chroma", "mel", "cqt", "pcen")),
    Option("hop", "Hop", "The step from frame to frame: a time such as 10ms, or samples at "
           "22,050 Hz (512).", "audio", _amount, example="10ms"),
    Option("window", "Window", "How much sound each frame covers: a time, or samples at "
           "22,050 Hz (2048; 4096 for chroma).", "audio", _amount, example="25ms"),
    Option("fmin", "From (Hz)", "The lowest frequency that counts, in Hz (0).",
           "audio", _hertz, example="2000"),
    Option("fmax", "Up to (Hz)", "The highest frequency that counts, in Hz (11,025; 4,186 for "
           "cqt).", "audio", _hertz, example="8000"),
    Option("track", "Track", "Use one track of the sound, counted from 1, instead of their mix.",
           "audio", _count, example="1"),
    Option("pose", "Positions", "root: relative to the body, wherever it stands. "
           "world: as recorded.", "motion", _word, ("root", "world")),
    Option("skeleton", "Skeleton", "The ASF file of an AMC take, if it is not found beside it.",
           "amc", fspath, example="02.asf"),
    Option("signals", "Signals", "Which part of a C3D file to read.", "c3d", _word,
           ("markers", "analog", "segments")),
    Option("sheet", "Sheet", "The sheet of a workbook, the array or the table in a file of several "
           "by its name, or the number of a table in a text file.", "parts"),
    Option("encoding", "Encoding", "The text encoding, such as utf-8, cp1252 or shift-jis.",
           "text", _word, example="cp1252"),
    Option("separator", "Separator", "What stands between cells: comma, semicolon, tab, space, "
           "pipe, or the character itself.", "delimited", _separator, example="semicolon"),
    Option("decimal", "Decimal mark", "point for 1,234.5, comma for 1.234,5.",
           "cells", _decimal, ("point", "comma")),
    Option("skip", "Lines to skip", "How many lines stand above the header.",
           "cells", _count, example="3"),
    Option("header", "Header rows", "How many rows hold the names; 0 if there are none.",
           "cells", _count, example="1"),
    Option("orientation", "Channels are in", "Whether each column or each row is a channel.",
           "table", _word, ("columns", "rows")),
    Option("time", "Time column", "The column that holds the time, by name or by number from 1; "
           "date,time for two; none for no column.", "table", _names, example="Time"),
    Option("time_unit", "Time unit", "The unit of a time column of plain numbers; excel for "
           "a spreadsheet's day numbers.", "table", _word, (*SECONDS, "excel", "frames")),
    Option("date_order", "Date order", "How 01/02/03 is read: day, month or year first.",
           "table", _word, ("dmy", "mdy", "ymd")),
    Option("rate", "Rate or step", "Frames per second, or the time between frames, such as 15min. "
           "It replaces what the file says.", "values", _rate, example="100"),
    Option("steps", "Uneven steps", "keep: one frame per row. even: resample to equal steps.",
           "table", _word, ("keep", "even")),
    Option("pause", "A pause is over", "A step longer than this time, or this many frames, is "
           "a pause that no occurrence spans; none for no pauses.", "table", _pause,
           example="30s"),
    Option("group", "One series per", "The columns that say which series each row belongs to, "
           "such as a ticker; none for no column.", "table", _names, example="symbol"),
    Option("keep", "Keep columns", "Columns to use as channels although they were left out.",
           "channels", _names, example="a,b"),
    Option("drop", "Drop columns", "Columns not to use as channels.", "channels", _names,
           example="a,b"),
    Option("missing", "Missing marker", "Values that mean a gap, such as -200.",
           "values", _names, example="-200"),
    Option("bridge", "Bridge gaps up to", "Fill gaps of up to this many frames, or this time, "
           "with a straight line.", "values", _amount, example="5"),
)}
# fmt: on


def given_options(options: Mapping[str, Any]) -> dict[str, Any]:
    """The options that were not left to be guessed, as values that JSON can hold."""
    given = {}
    for name, value in options.items():
        if name not in OPTIONS:
            near = get_close_matches(name, OPTIONS, n=1)
            hint = f"did you mean {near[0]}?" if near else f"choose from {', '.join(OPTIONS)}."
            raise ParameterError(f"There is no reading option {name!r}; {hint}")
        if value is not None and not (isinstance(value, str) and value in ("", "auto")):
            given[name] = fspath(value) if isinstance(value, PathLike) else value
    return given


def parse_option(name: str, value: Any) -> Any:
    """The checked value of one option. Raises ParameterError."""
    option = OPTIONS[name]
    try:
        parsed = option.parse(value)
        if not option.choices or parsed in option.choices:
            return parsed
    except (ValueError, TypeError, KeyError, ZeroDivisionError):
        pass
    remedy = "choose " + ", ".join(option.choices) + "." if option.choices else option.help
    raise ParameterError(f"{name} cannot be {value!r}: {remedy[0].lower()}{remedy[1:]}")
