"""Text formats that are no tables: .ts and Actiwatch."""

from datetime import datetime

import numpy as np
import pytest

from lama import ReadError
from lama.recording import Annotation

HEAD = "# Two gestures.\n@problemName demo\n@timeStamps {}\n@classLabel {}\n@data\n"


@pytest.mark.parametrize(
    "text",
    [
        HEAD.format("false", "true up down") + "1,2,3:4,?,6:up\n7,8:9,10:down\n",
        HEAD.format("True", "TRUE up down").replace("\n", "\r\n")
        + "(2007-01-01 00:00:00,1),(1,2),(2,3):(0,4),(1,NaN),(2,6):up\n\n"
        + "(0,7),(1,8):(0,9),(1,10):down",
    ],
)
def test_cases_follow_one_another_with_their_classes(load, text):
    recording = load(text, "cases.ts")
    np.testing.assert_array_equal(recording.values, [[1, 2, 3, 7, 8], [4, np.nan, 6, 9, 10]])
    assert recording.pauses == (3,)
    assert recording.annotations == (Annotation(0, 3, "up"), Annotation(3, 5, "down"))


def test_cases_without_classes_and_a_bad_value(load):
    assert load(HEAD.format("false", "false") + "1,2:3,4\n").values.shape == (2, 2)
    with pytest.raises(ReadError, match='line 7: "x" is not a number'):
        load(HEAD.format("false", "false") + "1,2\n3,x\n")


def test_actiwatch_rows_with_a_mark_keep_their_place(load):
    rows = "10 , 0.5\n20 , 1.5 M\n\n40 , 3.5\n"
    recording = load(f"Ann\n10-dic-2009\n16:00\n 2 \n16\nL964291\nM\n{rows}", "a.AWD")
    assert (recording.channels, recording.rate) == (("activity", "light"), 1 / 30)
    np.testing.assert_array_equal(recording.values[0], [10, 20, np.nan, 40])
    assert recording.origin == datetime(2009, 12, 10, 16)
    assert recording.annotations == (Annotation(30, 30, "marker"),)
