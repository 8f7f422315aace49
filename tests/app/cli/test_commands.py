import csv
import inspect
import io
import json
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import lama as library
from lama.engine.kernels.distances import DISTANCES
from lama.readers import OPTIONS
from lama.search import METHODS
from lama_app.cli import terminal
from lama_app.cli.arguments import COMMANDS, parser

GOLD = ("--length", "0.5s", "-k", 3, "-f", 2, "--method", "paper")
NO_FLAG = {"data", "executor", "progress", "cancel", "on_update", "earlier"}


def test_find_gives_frames_and_seconds(lama, table):
    (motif,) = lama("find", table, *GOLD, "--json").json["motifs"]
    assert (motif["length"], motif["starts"]) == (50, [100, 400, 800])
    assert (motif["channels"], motif["start_seconds"]) == (["a", "b"], [1, 4, 8])
    rows = csv.DictReader(io.StringIO(lama("find", table, *GOLD, "--csv").out))
    assert [row["start_frame"] for row in rows] == ["100", "400", "800"]
    text = lama("find", table, *GOLD).out
    assert "Motif 1: 3 × 500 ms (50 frames)" in text
    assert ["2", "400", "0:04.00", "0:04.50", "1.00"] in map(str.split, text.splitlines())


def test_the_command_of_a_result_gives_it_again(lama, table):
    flags = "--length 40:60:10 --k-max 4 -f 1:2 --top 2 --exclusion 1 --distance cid --exact "
    flags += "--channels a,b --require b --within 0.5s: --avoid 380:460 --avoid 6s:7s "
    flags += "--missing -200,-999 --bridge 3 --json"
    first = lama("find", table, *flags.split()).json
    assert first["settings"]["within"] == [50, 1000]
    assert first["settings"]["avoid"] == [[380, 460], [600, 700]]
    again = lama(*shlex.split(first["command"])[1:], "--json").json
    assert first["motifs"]
    assert {**again, "path": table} == first


@pytest.mark.parametrize("command", ["find", "summarize"])
def test_every_setting_and_reading_option_has_a_flag(command):
    words = parser(command).format_help().replace(",", " ").replace("|", " ").split()
    for name in {*inspect.signature(getattr(library, command)).parameters, *OPTIONS} - NO_FLAG:
        assert (f"-{name}" if len(name) == 1 else f"--{name.replace('_', '-')}") in words


def test_help_names_every_method_and_distance():
    text = "".join(parser("find").format_help().split())
    assert [name for name in (*METHODS, *DISTANCES) if name not in text] == []


def test_several_files_give_one_result_each_past_a_bad_one(lama, table):
    Path("bad.wav").write_bytes(b"\0\1" * 50)
    Path("other").mkdir()
    files = [table, "bad.wav", shutil.copy(table, "other")]
    run = lama("find", *files, *GOLD, "--json")
    results = [json.loads(line) for line in run.out.splitlines()]
    assert run.status == 2
    assert [result["path"] for result in results] == files
    assert ["motifs" in result for result in results] == [True, False, True]
    assert results[1]["error"] in run.err

    assert lama("find", *files, *GOLD, "--output", "out").status == 2
    assert {path.name for path in Path("out").iterdir()} == {"log.motifs.json", "log-2.motifs.json"}


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("find missing.wav", "missing.wav"),
        ("find .", "folder"),
        ("find", "FILE"),
        ("find log.csv --length 2x", "2.5s"),
        ("find log.csv --length 5000", "too short"),
        ("find log.csv -k three", "-k"),
        ("find log.csv -f 9", "3 searched channels"),
        ("find log.csv --channels z*", "z*"),
        ("find log.csv --within 9", "100:900"),
        ("find log.csv --avoid 9:2", "swap"),
        ("find log.csv --speed 2", "--speed"),
        ("find log.csv log.csv --csv", "--output"),
        ("find log.csv --output log.csv", "another folder"),
        ("info log.csv --rate fast", "rate"),
        ("summarize log.csv --boundaries x", "--boundaries"),
        ("labels missing.lab", "missing.lab"),
        ("fnd", "did you mean find"),
        ("missing.wav", "missing.wav"),
        ("--port 70000", "65535"),
    ],
)
def test_bad_input_is_one_line_and_status_2(lama, table, words, cause):
    run = lama(*words.split())
    assert (run.status, run.out, run.err.count("\n")) == (2, "", 1)
    assert cause in run.err


def test_no_motif_is_an_answer_with_a_reason(lama, table):
    result = lama("find", table, "--length", 400, "-k", 9, "--json").json
    assert result["motifs"] == []
    assert "k = 9" in result["notes"][0]


def test_info_lists_what_was_read_and_takes_overrides(lama, table):
    info = lama("info", table, "--json").json
    assert (info["frames"], info["channels"], info["rate"]) == (1000, ["a", "b", "c"], 100)
    assert lama("info", table, "--json", "--drop", "b", "--rate", 5).json["rate"] == 5
    assert {"option": "rate", "value": 100, "doubtful": False} in info["guesses"]
    assert "[--time]" in lama("info", table).out


def test_summarize_takes_boundaries_as_times(lama, table):
    assert lama("summarize", table, "--boundaries", "6s", "--json").json["boundaries"] == [600]
    assert "0:06.00" in lama("summarize", table, "--boundaries", 600).out


def test_labels_are_listed_and_converted(lama, table):
    Path("a.txt").write_text("0.35\t0.8\tcall\x1b[2J\n")
    expected = [{"start": 0.35, "end": 0.8, "name": "call\x1b[2J"}]
    assert lama("labels", "a.txt", "--json").json["labels"] == expected
    assert "0.350  0.800  call\\x1b[2J" in lama("labels", "a.txt").out
    assert lama("labels", "a.txt", "-o", "a.txt").status == 2

    Path("b.lab").write_text("0.35 0.8 call\n")
    assert json.loads(lama("labels", "b.lab", "--to", "jams").out)["annotations"]
    lama("labels", "b.lab", "--recording", table, "--output", "log_gt.csv")
    alone, beside = (lama("labels", name, "--json").json for name in ("log_gt.csv", table))
    assert (alone["unit"], alone["labels"][0]["end"]) == ("frames", 80)
    assert (beside["unit"], beside["labels"][0]["end"]) == ("seconds", pytest.approx(0.8))


def test_a_long_wait_is_announced_with_the_faster_choice(lama, table, monkeypatch):
    def estimate(recording, *, exact, **_):
        return library.Estimate(7200 if exact else 40, 7200, not exact)

    monkeypatch.setattr(library, "estimate", estimate, raising=False)
    monkeypatch.setattr(terminal, "_LOG_SECONDS", 0)
    run = lama("find", table, *GOLD, "--exact", "--json")
    assert "about 2 h; without --exact, 40 s" in run.err
    assert "100%" in run.err
    assert run.json["motifs"]
    assert lama("find", table, *GOLD, "--quiet").err == ""


def imported_by(*words):
    command = [sys.executable, "-X", "importtime", "-m", "lama_app.cli", *map(str, words)]
    lines = subprocess.run(command, capture_output=True, text=True, check=True).stderr.splitlines()
    return {line.rpartition("|")[2].strip().partition(".")[0] for line in lines}


def test_help_needs_no_numpy_and_find_no_panel(tmp_path, table):
    for words in (["--help"], ["--version"], *([command, "-h"] for command in COMMANDS)):
        assert "numpy" not in imported_by(*words)
    modules = imported_by("find", tmp_path / table, *GOLD)
    assert "numba" in modules
    assert not modules & {"panel", "bokeh", "holoviews", "tornado"}
