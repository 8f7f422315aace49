import csv
import io
from pathlib import Path

import numpy as np
import pytest

SEARCH = ("--together", "--length", 50, "-k", 3, "-f", 2)


@pytest.fixture
def takes(tmp_path):
    """One shape in a and b: at 100 and 400 of one.csv, and at 250 of two.csv."""
    rng = np.random.default_rng(0)
    shape = 3 * rng.normal(size=(50, 2))
    for name, starts in (("one.csv", (100, 400)), ("none.csv", ()), ("two.csv", (250,))):
        values = rng.normal(size=(600, 3))
        for start in starts:
            values[start : start + 50, :2] = shape
        rows = np.column_stack([np.arange(600) / 100, values])
        np.savetxt(tmp_path / name, rows, "%.4f", ",", header="time,a,b,c", comments="")
    return "one.csv", "none.csv", "two.csv"


def test_each_occurrence_is_in_the_time_of_its_own_file(lama, takes):
    document = lama("find", *takes, *SEARCH, "--json").json
    motif = document["motifs"][0]
    assert (motif["files"], motif["file_count"]) == (["one.csv", "one.csv", "two.csv"], 2)
    assert motif["start_seconds"] == pytest.approx([1, 4, 2.5], abs=0.03)
    assert document["command"].split()[2:6] == [
        *map(str, map(Path.absolute, map(Path, takes))),
        "--together",
    ]
    rows = list(csv.DictReader(io.StringIO(lama("find", *takes, *SEARCH, "--csv").out)))
    assert [row["file"] for row in rows[:3]] == motif["files"]


def test_a_bad_file_is_named_and_the_others_are_searched(lama, takes):
    run = lama("find", "gone.csv", *takes, takes[0], *SEARCH)
    assert (run.status, "gone.csv" in run.err) == (2, True)
    assert "3 × 500 ms (50 frames) in 2 of 3 files" in run.out
    assert lama("find", *takes, *SEARCH, "--output", "out").status == 0
    assert Path("out/together.motifs.json").exists()
