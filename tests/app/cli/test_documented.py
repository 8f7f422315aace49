"""The commands in docs/cli.md, install.md and privacy.md."""

import re
import shlex
import shutil
from pathlib import Path

import numpy as np
import pytest
import soundfile

from lama.readers import OPTIONS
from lama_app import notebook
from lama_app.cli.arguments import COMMANDS, parse, parser
from lama_samples import SAMPLES

DOCS = Path(__file__).resolve().parents[3] / "docs"
TEXT = "".join((DOCS / name).read_text("utf-8") for name in ("cli.md", "install.md", "privacy.md"))
TAKE = next(sample.path for sample in SAMPLES if sample.key == "motion")


def blocks(language):
    return re.findall(rf"^```{language}\n(.*?)^```", TEXT, re.M | re.S)


@pytest.fixture
def files(tmp_path, table):
    rng = np.random.default_rng(0)
    phrase = np.sin(np.cumsum(np.repeat(rng.uniform(0.1, 1, 12), 2756)))
    song = np.tile(np.r_[phrase, np.zeros(8000)], 3) / 2
    soundfile.write(tmp_path / "song.mp3", song + rng.normal(0, 0.01, len(song)), 22050)
    soundfile.write(
        tmp_path / "encore.mp3", song[4000:] + rng.normal(0, 0.01, len(song) - 4000), 22050
    )
    (tmp_path / "take.amc").write_text(TAKE.read_text().partition("\n400\n")[0])
    shutil.copy(TAKE.with_suffix(".asf"), tmp_path / "take.asf")
    (tmp_path / "calls.txt").write_text("0.5\t1.5\tcall\n")


@pytest.mark.parametrize("block", blocks("sh"), ids=lambda block: block.partition("\n")[0])
def test_documented_commands_work(lama, files, block):
    for line in block.splitlines():
        name, *words = shlex.split(line)
        assert name == "lama"
        # Serving is tested by itself, on loopback; here its flags only have to be right.
        if parse(words).command != "serve":
            run = lama(*words)
            assert run.status == 0, run.err
            assert run.out or "--output" in words


def test_the_notebook_example_works():
    (block,) = blocks("python")
    *setup, last = block.splitlines()
    names = {}
    exec("\n".join(setup), names)
    try:
        assert "<iframe" in eval(last, names)._repr_html_()
    finally:
        notebook._server().stop()
        notebook._server.cache_clear()


@pytest.mark.parametrize("command", ["serve", *COMMANDS])
def test_every_flag_is_documented(command):
    flags = set(re.findall(r"(?<![\w-])--[a-z-]+", parser(command).format_help()))
    reading = {option.flag for option in OPTIONS.values()}
    assert [flag for flag in flags - reading if flag not in TEXT] == []
