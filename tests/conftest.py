import os
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]


@pytest.fixture(scope="session")
def shared():
    """The folder of outside data: the paper's benchmark and the corpus of real files."""
    folder = (ROOT / os.environ.get("LAMA_DATA", "../shared")).resolve()
    if not (folder / "benchmark").is_dir():
        pytest.skip("needs the outside data; set LAMA_DATA to its folder")
    return folder


@pytest.fixture(autouse=True)
def lama_home(tmp_path_factory, monkeypatch):
    """Keep every test away from the user's saved work."""
    home = tmp_path_factory.mktemp("home")
    monkeypatch.setenv("LAMA_HOME", str(home))
    return home
