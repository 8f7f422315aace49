"""Run the command, and turn what goes wrong into one line and an exit status."""

from __future__ import annotations

import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from lama import LamaError
from lama_app.cli.arguments import parse
from lama_app.cli.terminal import BAD_INPUT, complain, leave_now
from lama_app.cli.wildcards import expand_wildcards

__all__ = ["main"]

_INTERRUPTED = 130
_PIPE_CLOSED = 141


def main(words: Sequence[str] | None = None) -> int:
    """Run `lama` with these arguments, or with those of the process. Returns the exit status."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A channel's name may be beyond the terminal's encoding.
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        arguments = parse(sys.argv[1:] if words is None else words)
        expand_wildcards(arguments)
        # Imported only now, so that no command waits for the libraries of another.
        status = import_module(f"lama_app.cli.{arguments.command}").run(arguments)
        sys.stdout.flush()
    except LamaError as error:
        complain(str(error))
        return BAD_INPUT
    except KeyboardInterrupt:
        complain("Interrupted.")
        leave_now(_INTERRUPTED)
    except BrokenPipeError:
        # Python would otherwise fail again when it flushes on the way out.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _PIPE_CLOSED
    return int(status)
