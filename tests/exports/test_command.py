from pathlib import Path

import numpy as np
import pytest

from lama import Recording, Result, exports
from lama.exports.shells import command_line, user_shell
from lama.labels.store.home import data_folder


@pytest.mark.parametrize(
    ("word", "powershell", "cmd"),
    [
        (r"C:\takes\a.wav", r"C:\takes\a.wav", r"C:\takes\a.wav"),
        (r"C:\my takes\it's.wav", '"C:\\my takes\\it\'s.wav"', '"C:\\my takes\\it\'s.wav"'),
        ("a,b", '"a,b"', '"a,b"'),
        ("--missing=-2.5", '"--missing=-2.5"', '"--missing=-2.5"'),
        ("it’s $5.csv", "'it’’s $5.csv'", '"it’s $5.csv"'),
        (r"a\%PATH%.csv", r'"a\%PATH%.csv"', r'"a\\"^%"PATH"^%".csv"'),
    ],
)
def test_words_are_quoted_for_the_shells_of_windows(word, powershell, cmd):
    assert (command_line([word], "powershell"), command_line([word], "cmd")) == (powershell, cmd)


def test_the_shell_is_the_one_that_started_the_program():
    environments = ({}, {"PROMPT": "$P$G"}, {"MSYSTEM": "MINGW64"})
    assert [user_shell(each, "nt") for each in environments] == ["powershell", "cmd", "posix"]
    assert user_shell({"PROMPT": "%~"}, "posix") == "posix"


def test_a_dropped_file_goes_by_its_own_name():
    drop = data_folder() / "uploads" / "0123456789abcdef"
    options = {"skeleton": str(drop / "02.asf")}
    take = Recording(
        np.zeros((1, 9)), ("a",), name="a b.amc", path=drop / "a b.amc", options=options
    )
    assert exports.find_command(take, Result(())) == "lama find 'a b.amc' --skeleton 02.asf"
    kept = Recording(np.zeros((1, 9)), ("a",), name="a.csv", path=Path("takes/a.csv"))
    assert exports.find_command(kept, Result(()), shell="cmd") == "lama find takes/a.csv"
