"""Words quoted for the shell that the user will paste them into."""

from __future__ import annotations

import os
import re
import shlex
from collections.abc import Iterable, Mapping
from typing import Literal

from lama.errors import ParameterError

Shell = Literal["posix", "powershell", "cmd"]

_BARE_ON_WINDOWS = re.compile(r"[\w./\\][\w./\\:-]*|--?[a-z][a-z-]*", re.ASCII)
# PowerShell takes typographic quotes for plain ones.
_LIVE_IN_POWERSHELL = re.compile('[$`"“”„]')


def user_shell(environment: Mapping[str, str] = os.environ, system: str = os.name) -> Shell:
    """The shell that this program was started from. Its paths are this machine's, too."""
    if system != "nt" or "MSYSTEM" in environment or "SHELL" in environment:
        return "posix"
    return "cmd" if "PROMPT" in environment else "powershell"


def command_line(words: Iterable[str], shell: Shell | None = None) -> str:
    """The words as one line. On Windows it suits both shells wherever one spelling can."""
    quotes = {"posix": shlex.quote, "powershell": _for_powershell, "cmd": _for_cmd}
    if shell is not None and shell not in quotes:
        raise ParameterError(f"Unknown shell {shell!r}; use {', '.join(quotes)}.")
    quote = quotes[shell or user_shell()]
    return " ".join(quote(word) for word in words)


def _for_powershell(word: str) -> str:
    if _LIVE_IN_POWERSHELL.search(word):
        return "'" + re.sub("['‘’‚‛]", r"\g<0>\g<0>", word) + "'"
    return word if _BARE_ON_WINDOWS.fullmatch(word) else f'"{word}"'


def _for_cmd(word: str) -> str:
    if _BARE_ON_WINDOWS.fullmatch(word):
        return word
    # Quotes do not keep %NAME% from being replaced, and a caret works only outside them.
    # Before a quote, the program that is called halves a run of backslashes.
    parts = (re.sub(r'\\+(?="|\Z)', r"\g<0>\g<0>", part) for part in word.split("%"))
    return "^%".join('"' + part.replace('"', '""') + '"' for part in parts)
