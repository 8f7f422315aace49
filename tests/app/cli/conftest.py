import json
from dataclasses import dataclass

import numpy as np
import pytest

from lama_app.cli import main


@dataclass
class Run:
    status: int
    out: str
    err: str

    @property
    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out, parse_constant=pytest.fail)


@pytest.fixture
def lama(capsys, tmp_path, monkeypatch):
    """Run the command line in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)
    # What stderr holds must not depend on the machine's speed, or on which test compiled first.
    monkeypatch.setattr("lama_app.cli.terminal._LOG_SECONDS", float("inf"))
    monkeypatch.setattr("lama.warmup.is_compiled", lambda: True)

    def run(*words):
        return Run(main([str(word) for word in words]), *capsys.readouterr())

    return run


@pytest.fixture
def table(tmp_path):
    """100 Hz; 50 frames of a and b repeat at 100, 400 and 800."""
    values = np.random.default_rng(0).normal(size=(1000, 3))
    for start in (400, 800):
        values[start : start + 50, :2] = values[100:150, :2]
    rows = np.column_stack([np.arange(1000) / 100, values])
    np.savetxt(tmp_path / "log.csv", rows, "%.4f", ",", header="time,a,b,c", comments="")
    return "log.csv"
