"""Readers that run in a process of their own."""

import io
from datetime import datetime

import numpy as np
import pandas as pd
import pytest
from scipy.io import savemat

from lama import ParameterError, ReadError
from tests.readers.makers import POINTS, ROWS, VALUES


def matlab(**variables):
    savemat(stream := io.BytesIO(), variables)
    return stream.getvalue()


def test_the_whole_recording_comes_back(load):
    days = 739_325 + np.append(np.arange(9), 500) / 1440
    recording = load(matlab(points=POINTS, time=days), "a.mat", drop="0_x")
    assert (recording.origin, recording.pauses) == (datetime(2024, 3, 14), (9,))
    assert recording.times[-1] == 30_000
    np.testing.assert_array_equal(recording.motion.positions, POINTS[:, 1:])
    assert {guess.option: guess.value for guess in recording.guesses}["drop"] == ["0_x"]


def test_errors_come_back_as_they_were_raised(load):
    with pytest.raises(ParameterError, match="no array 'y'"):
        load(matlab(x=VALUES), "a.mat", sheet="y")


def test_a_file_that_crashes_its_library_is_refused(load):
    data = bytearray(matlab(x=VALUES))
    data[176:180] = b"\xf0\xff\x00\x00"  # the type of the values, which SciPy looks up unchecked
    with pytest.raises(ReadError, match=r"a\.mat: it is damaged"):
        load(bytes(data), "a.mat")


def test_feather(load):
    frame = pd.DataFrame({"t": np.arange(ROWS) / 4, "a": VALUES[0], "who": "Ann"})
    frame.to_feather(stream := io.BytesIO())
    recording = load(stream.getvalue(), "a.feather")
    assert (recording.channels, recording.rate) == (("a",), 4)
