"""Use an installed `lama` as a new user would. Needs only the standard library and the install.

Usage: python use_install.py COMMAND...
"""

import json
import os
import signal
import subprocess
import sys
import tempfile
from pathlib import Path
from urllib.request import ProxyHandler, build_opener

import lama_assets
from lama_samples import SAMPLES


def check_find(command):
    for sample in SAMPLES:
        assert sample.truth_path.is_file()
        run = subprocess.run(
            [*command, "find", sample.path, "--json", "--length", "60", "--top", "1"],
            stdout=subprocess.PIPE,
            check=True,
        )
        assert len(json.loads(run.stdout)["motifs"][0]["starts"]) > 1


def check_page(command):
    fetch = build_opener(ProxyHandler({})).open
    server = subprocess.Popen(
        [*command, "--port", "0", "--no-browser"], stdout=subprocess.PIPE, text=True
    )
    try:
        url = server.stdout.readline().split()[-1]
        assert b"LAMA Explorer" in fetch(url, timeout=120).read()
        icon = (lama_assets.FOLDER / "favicon.ico").read_bytes()
        assert fetch(f"{url}favicon.ico", timeout=60).read() == icon
        assert b"export" in fetch(f"{url[:-1]}{lama_assets.script_route()}shell/shell.js").read()
        server.send_signal(signal.SIGINT)
        assert server.wait(30) == 0
    finally:
        server.kill()


if __name__ == "__main__":
    assert not lama_assets.FOLDER.is_relative_to(Path(__file__).resolve().parents[2])
    with tempfile.TemporaryDirectory() as home:
        os.environ["LAMA_HOME"] = home
        check_find(sys.argv[1:])
        check_page(sys.argv[1:])
