"""Text for the terminal: results on stdout, and everything else on stderr."""

from __future__ import annotations

import json
import os
import shutil
import sys
import textwrap
import threading
import time
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any, NoReturn

from lama.progress import Progress, ProgressCallback

__all__ = [
    "BAD_INPUT",
    "compile_once",
    "complain",
    "json_text",
    "leave_now",
    "listing",
    "paragraph",
    "plain",
    "progress_line",
    "table",
    "tell",
]

BAD_INPUT = 2

_QUIET_SECONDS = 1.0
_REDRAW_SECONDS = 0.1
_LOG_SECONDS = 5.0
_WIDEST = 100
_NO_BREAK = "\N{NO-BREAK SPACE}"


def plain(text: str) -> str:
    """The text with its control characters spelt out, so that a name cannot steer the terminal."""
    return "".join(
        repr(char)[1:-1] if unicodedata.category(char) in ("Cc", "Zl", "Zp") else char
        for char in text
    )


def tell(message: str) -> None:
    """One line on stderr."""
    print(plain(message), file=sys.stderr, flush=True)


def complain(message: str) -> None:
    """One line on stderr that says what went wrong."""
    tell(f"lama: {message}")


def compile_once(*, wait: bool = True) -> None:
    """After an install, say so and compile every kernel, so that no later search waits for one."""
    from lama.warmup import is_compiled, warm_up

    compiled = is_compiled()
    if not compiled:
        tell("Compiling the search for this machine. This happens once, and takes up to a minute.")
    if not wait:
        # Worth it with a full cache too: the kernels are loaded while the user picks a file.
        threading.Thread(target=warm_up, name="lama-warm-up", daemon=True).start()
    elif not compiled:
        warm_up()


def leave_now(status: int) -> NoReturn:
    """Exit without waiting for threads: one that is compiling cannot be cancelled."""
    with suppress(OSError):
        sys.stdout.flush()
    os._exit(status)


def json_text(document: Any, *, indent: int | None = 2) -> str:
    """Strict JSON, in ASCII."""
    return json.dumps(document, indent=indent, allow_nan=False)


def paragraph(text: str, lead: str = "") -> str:
    """Text wrapped to the terminal, hanging under the end of `lead`."""
    return textwrap.fill(
        plain(text),
        min(shutil.get_terminal_size((_WIDEST, 0)).columns, _WIDEST),
        initial_indent=lead,
        subsequent_indent=" " * len(lead),
        break_long_words=False,
        break_on_hyphens=False,
    )


def listing(items: Iterable[str], lead: str) -> str:
    """Items with commas between them, wrapped like a paragraph but never inside an item."""
    unbroken = (item.replace(" ", _NO_BREAK) for item in items)
    return paragraph(", ".join(unbroken), lead).replace(_NO_BREAK, " ")


def table(header: Sequence[str], rows: Iterable[Sequence[object]], indent: str = "") -> str:
    """Aligned columns. A heading that starts with "<" is set left, like its cells."""
    names = [name.removeprefix("<") for name in header]
    lines = [names, *([plain(str(cell)) for cell in row] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    pads = [str.ljust if name.startswith("<") else str.rjust for name in header]

    def line(cells: Sequence[str]) -> str:
        padded = (pad(cell, width) for pad, cell, width in zip(pads, cells, widths, strict=True))
        return (indent + "  ".join(padded)).rstrip()

    return "\n".join(map(line, lines))


@contextmanager
def progress_line(quiet: bool) -> Iterator[ProgressCallback | None]:
    """Shows work that lasts: as one line redrawn on a terminal, or a line now and then in a log."""
    live = sys.stderr.isatty()
    due = time.monotonic() + (_QUIET_SECONDS if live else _LOG_SECONDS)
    drawn = 0

    def show(progress: Progress) -> None:
        nonlocal due, drawn
        if time.monotonic() < due:
            return
        due = time.monotonic() + (_REDRAW_SECONDS if live else _LOG_SECONDS)
        text = f"{progress.fraction:4.0%}  {plain(progress.message)}"
        if live:
            text = text[: shutil.get_terminal_size().columns - 1]
            print(f"\r{text:<{drawn}}", end="", file=sys.stderr, flush=True)
            drawn = len(text)
        else:
            tell(text)

    try:
        yield None if quiet else show
    finally:
        if drawn:
            print(f"\r{'':<{drawn}}\r", end="", file=sys.stderr, flush=True)
