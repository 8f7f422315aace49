"""The commands and their flags. Nothing here may import a numerical library."""

from __future__ import annotations

import argparse
import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, NoReturn

from lama import ParameterError, __version__
from lama.readers import OPTIONS, formats_text, kinds_of

__all__ = ["COMMANDS", "parse", "parser", "reading_options"]

COMMANDS = {
    "find": "Find what repeats in one or more recordings.",
    "info": "Show how a file is read: frames, channels, rate, and every guess.",
    "labels": "List, count or convert label files, or the labels saved for recordings.",
    "propose": "Label recordings as another one is labelled.",
    "similar": "Find the places that are most like an example.",
    "summarize": "Split a long recording into segments and find a motif in each.",
}

_DEFAULT_PORT = 5006
_READING = "reading_"
_SHARED: dict[str, dict[str, Any]] = {
    "--k-max": {"type": int, "metavar": "K", "help": "the most occurrences of a motif"},
    "-f": {"metavar": "F|A:B", "help": "channels per motif, or a range"},
    "--channels": {"metavar": "a,b,r*", "help": "search only these: names, patterns or rows"},
    "--scheduler": {"metavar": "ADDRESS", "help": "run on this Dask cluster instead of threads"},
}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise ParameterError(f"{message[0].upper()}{message[1:]}. See `{self.prog} --help`.")


def parse(words: Sequence[str]) -> argparse.Namespace:
    """`command` in the result names the module to run; without one of COMMANDS it is "serve"."""
    command, rest = (words[0], words[1:]) if words and words[0] in COMMANDS else ("serve", words)
    return parser(command).parse_intermixed_args(_joined(rest), argparse.Namespace(command=command))


def parser(command: str) -> argparse.ArgumentParser:
    """The parser of one of COMMANDS, or of "serve"."""
    if command == "serve":
        return _serve()
    result = _Parser(
        prog=f"lama {command}",
        usage=f"%(prog)s FILE {'[FILE ...] ' * (command != 'info')}[options]",
        description=COMMANDS[command],
        allow_abbrev=False,
    )
    flags = {"find": _find, "info": _info, "labels": _labels, "propose": _propose,
             "similar": _similar, "summarize": _summarize}  # fmt: skip
    flags[command](result)
    result.add_argument("-q", "--quiet", action="store_true", help="show no progress")
    _add_reading(result, OPTIONS)
    return result


def reading_options(arguments: argparse.Namespace) -> dict[str, Any]:
    """The keyword arguments of `lama.load` that were given."""
    given = {name: getattr(arguments, _READING + name, None) for name in OPTIONS}
    return {name: value for name, value in given.items() if value is not None}


def _serve() -> argparse.ArgumentParser:
    commands = "\n".join(f"  lama {name:<10} {text}" for name, text in COMMANDS.items())
    result = _Parser(
        prog="lama",
        usage="%(prog)s [FILE ... | FOLDER] [options]\n       %(prog)s COMMAND FILE [options]",
        description="Find, hear and label what repeats in audio, motion capture and tables.\n"
        f"Without a command, serve the explorer and print its URL.\n\ncommands:\n{commands}",
        epilog="FILE takes the reading options that `lama info --help` lists.",
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    add = result.add_argument
    add("files", nargs="*", type=Path, metavar="FILE",
        help="a recording; or several, a folder or a zip, to label them together")  # fmt: skip
    add("--version", action="version", version=f"lama {__version__}")
    add("--port", type=_port, default=_DEFAULT_PORT, metavar="N",
        help="the port, or another if it is taken (%(default)s)")  # fmt: skip
    add("--address", help="listen here instead of on loopback; everything then needs the token")
    display = result.add_mutually_exclusive_group().add_argument
    display("--no-browser", action="store_true", help="only print the URL")
    display("--window", action="store_true", help="open a desktop window (the window extra)")
    add("--scheduler", **_SHARED["--scheduler"])
    # Here --window is the desktop's; the sound's analysis window is set on the page.
    _add_reading(result, (name for name in OPTIONS if name != "window"), listed=False)
    return result


def _find(result: argparse.ArgumentParser) -> None:
    _add_files(result)
    group = result.add_argument_group("search", "What is not given is chosen from the data.")
    add = group.add_argument
    add("--length", metavar="L|A:B[:STEP]", help="in frames, or with a unit: 2.5s, 4s:8s")
    add("-k", type=int, metavar="K", help="the number of occurrences")
    for flag in ("--k-max", "-f", "--channels"):
        add(flag, **_SHARED[flag])
    for flag, metavar, kind, text in (
        ("--require", "a,b", str, "channels that every motif must use"),
        ("--top", "N", int, "the most motifs to return"),
        ("--exclusion", "SHARE", float, "least gap between starts, as a share of the length (0.5)"),
        ("--distance", "zed|ed|cosine|cid", str, "how windows are compared (zed)"),
        ("--method", "NAME", str, "auto (the default), paper, or a competitor: mstamp, "
         "mstamp-mdl, emd, kmotifs-f, kmotifs-all, per-pair"),
        ("--within", "A:B", str, "search only this stretch: frames, or times such as 30s:2min"),
    ):  # fmt: skip
        add(flag, type=kind, metavar=metavar, help=text)
    add("--avoid", action="append", metavar="A:B", help="leave this stretch out; may be repeated")
    add("--scale", type=_scale, metavar="N|all", help="list this scale's motifs, counted from 1")
    add("--together", action="store_true", help="one search across all the files")
    add("--exact", action="store_true", help="never search a reduced version")
    add("--scheduler", **_SHARED["--scheduler"])


def _summarize(result: argparse.ArgumentParser) -> None:
    _add_files(result)
    add = result.add_argument_group("summary").add_argument
    add("--segments", type=int, metavar="N", help="how many segments to find")
    add("--boundaries", metavar="A,B", help="where new segments begin: frames or times")
    for flag, settings in _SHARED.items():
        add(flag, **settings)


def _similar(result: argparse.ArgumentParser) -> None:
    add = result.add_argument
    add("files", nargs="+", type=Path, metavar="FILE", help="recordings, or folders of them")
    add("--example", action="append", required=True, metavar="A:B",
        help="a stretch of the first file, in frames or times such as 1.2s:1.26s; "
        "may be repeated")  # fmt: skip
    add("--reject", action="append", metavar="A:B",
        help="a stretch that is not wanted, nor what resembles it; may be repeated")  # fmt: skip
    add("--avoid", action="append", metavar="A:B", help="leave this stretch out; may be repeated")
    add("--within", metavar="A:B", help="search only this stretch of the first file")
    add("--top", type=int, default=20, metavar="N", help="the most matches to list (%(default)s)")
    add("--band", metavar="LOW:HIGH", help="compare only these frequencies of a sound, in Hz")
    add("--channels", **_SHARED["--channels"])
    add("--json", action="store_true", help="print JSON")


def _propose(result: argparse.ArgumentParser) -> None:
    add = result.add_argument
    add("files", nargs="+", type=Path, metavar="FILE", help="recordings, or folders of them")
    add("--like", action="append", required=True, type=Path, metavar="RECORDING",
        help="a labelled recording to learn from; may be repeated")  # fmt: skip
    add("--labels", action="append", type=Path, metavar="FILE",
        help="its labels, if not the saved ones: a file per --like, or one table")  # fmt: skip
    add("--complete", action="store_true",
        help="all of --like is labelled, so the rest teaches what to leave out")  # fmt: skip
    add("--confidence", type=_share, default=0.0, metavar="C",
        help="keep only proposals at least this sure, from 0 to 1")  # fmt: skip
    add("--json", action="store_true", help="print JSON; for several files, one line each")
    add("--to", dest="target", metavar="FORMAT",
        help="write this format, such as csv, raven, audacity, textgrid or elan")  # fmt: skip
    add("-o", "--output", type=Path, metavar="PATH",
        help="a folder for a label file each, or one file such as all.csv")  # fmt: skip
    for flag in ("--channels", "--scheduler"):
        add(flag, **_SHARED[flag])


def _info(result: argparse.ArgumentParser) -> None:
    result.epilog = f"What can be read: {formats_text()}."
    result.add_argument("file", type=Path, metavar="FILE", help="a recording")
    result.add_argument("--json", action="store_true", help="print JSON")


def _labels(result: argparse.ArgumentParser) -> None:
    add = result.add_argument
    add("files", nargs="+", type=Path, metavar="FILE",
        help="label files, recordings, or folders of recordings")  # fmt: skip
    add("--recording", type=Path, action="append", metavar="FILE",
        help="the recording that a label file describes; it turns frames into seconds, and picks "
        "its rows from a table about several; may be repeated")  # fmt: skip
    add("--from", dest="source", metavar="FORMAT", help="read FILE as this, instead of guessing")
    add("--column", metavar="NAME", help="the column, tier or JAMS namespace that holds the names")
    add("--to", dest="target", metavar="FORMAT",
        help="write this format, such as csv, raven, audacity, textgrid or elan")  # fmt: skip
    add("-o", "--output", type=Path, metavar="FILE",
        help="write to this file, in the format that --to or its name tells")  # fmt: skip
    add("--each", action="store_true",
        help="write a file for each recording into the folder --output, not one table")  # fmt: skip
    add("--counts", action="store_true", help="give counts and durations by name and file")
    add("--json", action="store_true", help="print JSON")


def _add_files(result: argparse.ArgumentParser) -> None:
    result.add_argument("files", nargs="+", type=Path, metavar="FILE", help="recordings")
    form = result.add_mutually_exclusive_group().add_argument
    form("--json", action="store_true", help="print JSON; for several files, one line each")
    form("--csv", action="store_true", help="print CSV, with a row for each occurrence")
    result.add_argument(
        "-o", "--output", type=Path, metavar="FOLDER",
        help="write each result to a file in this folder, as JSON unless --csv is given",
    )  # fmt: skip


def _add_reading(
    result: argparse.ArgumentParser, names: Iterable[str], *, listed: bool = True
) -> None:
    group = result.add_argument_group("reading") if listed else result
    for option in map(OPTIONS.__getitem__, names):
        text = f"[{', '.join(kinds_of(option))}] {option.help}".replace("%", "%%")
        group.add_argument(
            option.flag,
            dest=_READING + option.name,
            metavar=option.metavar,
            help=text if listed else argparse.SUPPRESS,
        )


def _joined(words: Sequence[str]) -> list[str]:
    """Tie values such as -200,-999 to their flag; argparse would take them for flags."""
    joined: list[str] = []
    for word in words:
        if joined and re.fullmatch(r"--[\w-]+", joined[-1]) and re.match(r"-[\d.]", word):
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    return joined


def _scale(text: str) -> int | str:
    if text != "all" and not (text.isdecimal() and int(text) > 0):
        raise argparse.ArgumentTypeError(f"{text!r} is no scale; give a number from 1, or all")
    return text if text == "all" else int(text)


def _share(text: str) -> float:
    if not re.fullmatch(r"0?\.\d+|0\.?|1\.?0*", text):
        raise argparse.ArgumentTypeError(f"{text!r} is no number from 0 to 1")
    return float(text)


def _port(text: str) -> int:
    if not text.isdecimal() or int(text) >= 2**16:
        raise argparse.ArgumentTypeError(f"{text!r} is no port from 0 to 65535")
    return int(text)
