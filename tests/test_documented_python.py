"""The Python examples in the manual and in docstrings run, and the manual's links hold."""

import doctest
import importlib
import re
import shutil

import pytest

import lama
from lama_samples import SAMPLES
from tests.conftest import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page):
    return re.findall(r"^```python\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)


# The notebook example of install.md starts a server, and is tested with the command line.
@pytest.mark.parametrize(
    "page", [p for p in PAGES if blocks(p) and p.name != "install.md"], ids=lambda p: p.name
)
def test_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(next(sample.path for sample in SAMPLES if sample.key == "music"), "song.mp3")
    names = {}
    for block in blocks(page):
        exec(block, names)
    assert "lama" in names or "read_labels" in names


@pytest.mark.parametrize("module", ["lama.search", "lama.curves"])
def test_docstring_examples(module):
    outcome = doctest.testmod(importlib.import_module(module))
    assert (outcome.failed, outcome.attempted > 0) == (0, True)


def test_every_public_name_is_in_the_manual():
    text = "".join(page.read_text("utf-8") for page in PAGES)
    public = [*lama.__all__, *lama.labels.__all__, *lama.exports.__all__]
    assert [name for name in public if not re.search(rf"\b{name}\b", text)] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]
