import shutil
from pathlib import Path

import pytest


@pytest.fixture
def folder(table):
    Path("takes").mkdir()
    for number, name in enumerate("ab"):
        Path(f"takes/{name}.csv").write_text(Path(table).read_text() + f"10.0,{number},0,0\n")
        Path(f"takes/{name}.txt").write_text(f"1\t2\trun\n{3 + number}\t6\t{name}\n")
    return "takes"


def test_a_folder_becomes_one_table_and_that_a_file_for_each(lama, folder):
    assert lama("labels", folder, "--output", "all.csv").status == 0
    assert Path("all.csv").read_text().splitlines()[::4] == [
        "file,onset_s,offset_s,label",
        "b.csv,4.0,6.0,b",
    ]
    own = lama("labels", "all.csv", "--recording", "takes/b.csv", "--json").json["labels"]
    assert [(it["start"], it["name"]) for it in own] == [(1, "run"), (4, "b")]
    assert lama("labels", "all.csv", "--json").json["labels"][0]["file"] == "a.csv"
    assert "file for each" in lama("labels", "all.csv", "--to", "lab").err
    assert lama("labels", "all.csv", "--each", "--to", "lab", "--output", "out").status == 0
    assert Path("out/b_labels.lab").read_text() == "1.0\t2.0\trun\n4.0\t6.0\tb\n"


def test_counts_go_past_a_file_that_cannot_be_read(lama, folder):
    counts = lama("labels", folder, "--counts", "--json").json
    assert [(it["name"], it["count"], it["total"]) for it in counts["totals"]] == [
        ("a", 1, 3),
        ("b", 1, 2),
        ("run", 2, 2),
    ]
    Path("takes/bad.wav").write_bytes(b"\0\1" * 50)
    run = lama("labels", folder, "--counts", "--to", "csv")
    assert (run.status, "bad.wav" in run.err) == (2, True)
    assert "b.csv,run,1,1.0" in run.out


def test_no_input_is_written_over(lama, folder):
    shutil.move("takes/a.txt", "takes/a_labels.txt")
    assert "is an input" in lama("labels", folder, "--each", "--to", "audacity", "-o", folder).err
    assert "is an input" in lama("labels", folder, "--output", "takes/a.csv").err
