"""A server in a process of its own, Chromium, and what tests do with them."""

import base64
import os
import re
import shutil
import subprocess
import sys
import time
from pathlib import Path

import numpy as np

# Only a failure waits this long. A first search compiles, beside other tests that do the same.
PATIENCE = 180
# The headless shell builds no window around each page, so tests are faster in it.
CHROMIUM_NAMES = (
    "chromium-headless-shell",
    "chromium",
    "chromium-browser",
    "google-chrome",
    "google-chrome-stable",
)
CHROMIUM_FLAGS = (
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-gpu",
    "--disable-quic",
    "--disable-sync",
    "--no-first-run",
)
LISTENER = Path(__file__).with_name("listener.js")


class Server:
    """`lama` with these arguments. It comes back on the same port when started again."""

    def __init__(self, home, *arguments, command=("-m", "lama_app.cli")):
        self.home = Path(home)
        self.port = 0
        self.process = None
        self._command = [sys.executable, *command, *map(str, arguments), "--no-browser"]
        self._log = self.home.with_name(f"{self.home.name}.log")

    def start(self):
        with self._log.open("w") as log:
            self.process = subprocess.Popen(
                [*self._command, "--port", str(self.port)],
                env={**os.environ, "LAMA_HOME": str(self.home)},
                stdout=log,
                stderr=log,
            )
        deadline = time.monotonic() + PATIENCE
        while not (found := re.search(r"(http://[^/\s]+:(\d+)/\S*)\n", self.log())):
            if self.process.poll() is not None or time.monotonic() > deadline:
                self.kill()
                raise AssertionError(f"The server did not start:\n{self.log()}")
            time.sleep(0.05)
        self.url, self.port = found[1], int(found[2])
        return self

    def kill(self):
        self.process.kill()
        self.process.wait()

    def log(self):
        return self._log.read_text(errors="replace")


def launch_chromium(playwright):
    """The Chromium that LAMA_CHROMIUM names, else one on PATH, else Playwright's own."""
    on_path = next(filter(None, map(shutil.which, CHROMIUM_NAMES)), None)
    return playwright.chromium.launch(
        executable_path=os.environ.get("LAMA_CHROMIUM") or on_path, args=CHROMIUM_FLAGS
    )


def open_files(page, *paths):
    """Open files through the Open button and the file dialog."""
    with page.expect_file_chooser() as dialog:
        page.get_by_role("button", name="Open", exact=True).click()
    dialog.value.set_files(paths)


def drop_files(page, *paths, at=(700, 400)):
    """Drag files from outside the browser and drop them on the page."""
    page.get_by_role("button", name="Open", exact=True).wait_for()
    browser = page.context.new_cdp_session(page)
    data = {"items": [], "files": [str(path) for path in paths], "dragOperationsMask": 1}
    for step in ("dragEnter", "dragOver", "drop"):
        browser.send(
            "Input.dispatchDragEvent", {"type": step, "x": at[0], "y": at[1], "data": data}
        )
    browser.detach()


def played(page, count=1):
    """Wait for `count` plays since the page loaded; each is a list of (start, end) in own time."""
    page.wait_for_function("count => listener.plays.length >= count", arg=count)
    return [[tuple(span) for span in play["spans"]] for play in page.evaluate("listener.plays")]


def heard(page, samples=0):
    """Wait until Web Audio was given that many samples, and take them all: (samples, tracks)."""
    page.wait_for_function("count => listener.samples() >= count", arg=samples)
    pieces = [
        np.stack([np.frombuffer(base64.b64decode(track), np.float32) for track in piece], axis=1)
        for piece in page.evaluate("listener.take()")
    ]
    return np.concatenate(pieces) if pieces else np.zeros((0, 1), np.float32)
