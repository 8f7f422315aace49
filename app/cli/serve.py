"""`lama [FILE ...]`: serve the explorer until Ctrl-C."""

from __future__ import annotations

import logging
import os
import signal
import sys
import threading
import warnings
import webbrowser
from argparse import Namespace
from contextlib import suppress
from difflib import get_close_matches
from pathlib import Path
from typing import TYPE_CHECKING, NoReturn

from lama import ReadError
from lama_app.cli.arguments import COMMANDS, reading_options
from lama_app.cli.terminal import compile_once, leave_now, tell
from lama_app.server.window import Window

if TYPE_CHECKING:
    from lama_app.server.running import Initial, Server

__all__ = ["run"]


def run(arguments: Namespace) -> NoReturn:
    """Serve, and end the process when told to stop."""
    initial = _initial(arguments)
    window = Window() if arguments.window else None
    server = _start(arguments, initial)
    try:
        # SIGINT too: a shell script starts its background jobs with that ignored.
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, signal.default_int_handler)
        _announce(server, arguments.port)
        if window:
            window.show(server.url)
        else:
            if not arguments.no_browser and _has_screen():
                threading.Thread(target=webbrowser.open, args=[server.url], daemon=True).start()
            # On Windows, only a wait that times out lets Ctrl-C through.
            while not threading.Event().wait(1):
                pass
    except KeyboardInterrupt:
        pass
    # Bokeh would report every message that was still on its way to a tab.
    logging.disable()
    warnings.simplefilter("ignore")
    with suppress(KeyboardInterrupt):
        server.stop()
    tell("Stopped.")
    leave_now(0)


def _initial(arguments: Namespace) -> Initial:
    from lama.readers.files import check_file
    from lama_app.server.running import Given

    paths: list[Path] = arguments.files
    if not paths:
        return None
    first, options = paths[0], reading_options(arguments)
    if not first.exists() and (near := get_close_matches(str(first), COMMANDS, n=1)):
        raise ReadError(f"There is no file or command {str(first)!r}; did you mean {near[0]}?")
    if len(paths) == 1 and not first.is_dir():
        if options and first.suffix.lower() != ".zip":
            from lama_app.cli.inputs import load

            # Read here, so that a bad option is told in the terminal.
            return load(first, arguments)
        check_file(first)
    elif missing := next((path for path in paths if not path.exists()), None):
        check_file(missing)
    return Given([path.absolute() for path in paths], options)


def _start(arguments: Namespace, initial: Initial) -> Server:
    from lama_app.server.guard import LOOPBACK, Guard
    from lama_app.server.running import Server
    from lama_app.server.services import Site
    from lama_app.views.page import build_page

    site = Site(Guard(arguments.address or LOOPBACK), scheduler=arguments.scheduler)
    return Server(site, build_page, port=arguments.port, initial=initial)


def _announce(server: Server, wanted_port: int) -> None:
    if wanted_port not in (0, server.port):
        tell(f"Port {wanted_port} is taken, so this is port {server.port}.")
    if server.site.guard.exposed:
        tell("Whoever has this URL can use the explorer as you. The connection is not encrypted.")
    compile_once(wait=False)
    print(f"LAMA Explorer is at {server.url}", flush=True)
    tell("Ctrl-C stops it.")


def _has_screen() -> bool:
    # Without one, Python would start a text browser in this very terminal.
    settings = ("DISPLAY", "WAYLAND_DISPLAY", "BROWSER")
    return sys.platform in ("darwin", "win32") or any(map(os.environ.get, settings))
