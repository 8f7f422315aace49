"""Parse the command line and run the command."""

import argparse
import os
import signal
import threading
from pathlib import Path


def main() -> int:
    parser = argparse.ArgumentParser(prog="lama")
    parser.add_argument("file", nargs="?", type=Path)
    parser.add_argument("--port", type=int, default=5006)
    parser.add_argument("--no-browser", action="store_true")
    arguments = parser.parse_args()
    from lama_app.server.running import Server
    from lama_app.server.services import Site
    from lama_app.views.page import build_page

    server = Server(Site(), build_page, port=arguments.port, initial=arguments.file)
    stop = threading.Event()
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: stop.set())
    print(f"LAMA Explorer is at {server.url}", flush=True)
    stop.wait()
    server.stop()
    os._exit(0)
