"""`lama similar` and `lama propose`."""

import json
import shutil
from pathlib import Path

import pytest

import lama as library
from benchmarks.propose import by_name, write_song
from benchmarks.similar import event_f1, hits
from lama.labels import Label, read_labels, write_labels
from lama.labels.store.store import Store
from lama.labels.store.work import Edit

LIKE = ("--like", "one.wav", "--labels", "taught.csv")


@pytest.fixture
def songs(tmp_path):
    truth = {
        name: write_song(tmp_path / f"{name}.wav", seed, 4, 22050, ("rise", "arch"))
        for seed, name in enumerate(("one", "two"))
    }
    write_labels(truth["one"], tmp_path / "taught.csv")
    return truth


def test_similar_gives_frames_and_seconds_in_each_file(lama, table):
    shutil.copy(table, "copy.csv")
    found = lama(
        "similar",
        table,
        "copy.csv",
        "--example",
        "1s:1.5s",
        "--avoid",
        "800:850",
        "--top",
        4,
        "--json",
    ).json
    keys = ("file", "start", "stop", "start_seconds", "end_seconds")
    assert sorted(tuple(match[key] for key in keys) for match in found["matches"]) == [
        ("copy.csv", 100, 150, 1, 1.5),
        ("copy.csv", 400, 450, 4, 4.5),
        ("copy.csv", 800, 850, 8, 8.5),
        ("log.csv", 400, 450, 4, 4.5),
    ]
    assert found["matches"][0]["likeness"] > 0.95
    run = lama("similar", table, "gone.csv", "--example", "100:150", "--within", ":500", "--top", 1)
    assert (run.status, "400:450" in run.out, "gone.csv" in run.err) == (2, True, True)


def test_similar_takes_times_that_are_finer_than_the_frames(lama, songs):
    (start, end), *others = by_name(songs["one"])["rise"]
    found = lama(
        "similar", "one.wav", "--example", f"{start}s:{end}s", "--top", len(others), "--json"
    )
    assert hits(
        others, [(it["start_seconds"], it["end_seconds"]) for it in found.json["matches"]]
    ) == len(others)


def test_propose_prints_what_labels_prints_with_a_confidence(lama, songs):
    found = lama("propose", "two.wav", *LIKE, "--json").json
    assert found.keys() >= lama("labels", "taught.csv", "--json").json.keys()
    assert event_f1(by_name(songs["two"]), [Label(**it) for it in found["labels"]]) == 1
    least = sorted(it["confidence"] for it in found["labels"])[3]
    run = lama("propose", "gone.wav", "two.wav", *LIKE, "--confidence", least, "--json")
    bad, good = map(json.loads, run.out.splitlines())
    assert (run.status, "gone.wav" in bad["error"], "gone.wav" in run.err) == (2, True, True)
    assert good["labels"] == [it for it in found["labels"] if it["confidence"] >= least]


def test_saved_labels_teach_and_are_not_proposed_again(lama, songs):
    assert "no saved labels" in lama("propose", "two.wav", "--like", "one.wav").err
    refused, *rises = (it for it in songs["one"] if it.name == "rise")
    arches = [it for it in songs["one"] if it.name == "arch"]
    shown = {str(i): it for i, it in enumerate([*rises, *arches[:2]])}
    Store().notebook(library.load("one.wav")).write(Edit(labels=shown, rejected={"no": refused}))
    found = lama("propose", "one.wav", "--like", "one.wav", "--json").json["labels"]
    assert len(found) == len(arches) - 2 > 0
    assert event_f1(by_name(arches[2:]), [Label(**it) for it in found]) == 1


def test_propose_writes_label_files_but_never_over_someones_labels(lama, songs):
    assert lama("propose", "two.wav", *LIKE, "--to", "raven", "--output", "out").status == 0
    (written,) = Path("out").iterdir()
    assert event_f1(by_name(songs["two"]), read_labels(written)) == 1
    assert lama("propose", "one.wav", "two.wav", *LIKE, "--output", "all.csv").status == 0
    assert Path("all.csv").read_text().count("two.wav") == len(songs["two"])
    before = Path(shutil.copy("taught.csv", "two_labels.csv")).read_text()
    for output in (".", "taught.csv"):
        assert "another name" in lama("propose", "two.wav", *LIKE, "--output", output).err
    assert Path("two_labels.csv").read_text() == Path("taught.csv").read_text() == before


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("similar log.csv", "--example"),
        ("similar log.csv --example 100", "100:900"),
        ("similar log.csv --example 2000:2100", "holds 0"),
        ("similar log.csv --example 100:150 --band 1k:2k", "for sound"),
        ("similar log.csv --example 100:150 --band high", "LOW:HIGH"),
        ("propose log.csv --like log.csv --to xml", "choose one of"),
        ("propose log.csv --like log.csv --to csv --json", "leave it out"),
        ("propose log.csv --like log.csv --confidence 80", "from 0 to 1"),
        ("propose log.csv log.csv --like log.csv --to audacity", "several recordings"),
    ],
)
def test_bad_input_is_named(lama, table, words, message):
    run = lama(*words.split())
    assert (run.status, run.out) == (2, "")
    assert message in run.err
