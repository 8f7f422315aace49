from argparse import Namespace
from pathlib import Path

import pytest

from lama import LamaError
from lama_app.cli import main
from lama_app.cli.wildcards import expand_wildcards
from tests.planted import planted, write_table


def expanded(*patterns):
    arguments = Namespace(files=list(map(Path, patterns)), output=Path("*.csv"))
    expand_wildcards(arguments)
    assert arguments.output == Path("*.csv")
    return [path.as_posix() for path in arguments.files]


def test_patterns_expand_in_order_and_a_name_with_brackets_stays_a_name(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("day [1]").mkdir()
    for name in ("b.csv", "a.csv", "t1.wav", "t[1].wav", "day [1]/c.csv"):
        Path(name).touch()
    assert expanded("*.csv", "t[1].wav") == ["a.csv", "b.csv", "t[1].wav"]
    assert expanded("day [1]/?.csv") == ["day [1]/c.csv"]
    assert expanded("**/c.csv", "*.mp3") == ["day [1]/c.csv", "*.mp3"]
    with pytest.raises(LamaError, match=r"No file matches \*\.mp3"):
        expanded("*.mp3")


def test_a_command_for_one_file_takes_a_pattern_with_one_match(tmp_path, capsys):
    for name in ("one.csv", "two.csv"):
        write_table(tmp_path / name, planted())
    assert main(["info", str(tmp_path / "o*.csv")]) == 0
    assert "one.csv" in capsys.readouterr().out
    assert main(["info", str(tmp_path / "*.csv")]) != 0
    assert "matches 2 files" in capsys.readouterr().err
