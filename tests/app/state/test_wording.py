from datetime import datetime

import numpy as np
import pytest

from lama import Recording
from lama_app.state.wording import length_unit, range_text, time_text, wait_text


def recording(frames=100, **fields):
    return Recording(np.zeros((1, frames)), ("x",), **fields)


@pytest.mark.parametrize(
    ("low", "high", "text"),
    [
        (-4.3012, 15.27, "-4.3 to 15.3"),
        (1013.21, 1013.94, "1013.21 to 1013.94"),
        (0.0, 2.5e9, "0 to 2.5e9"),
        (7.0, 7.0, "always 7"),
        (np.nan, np.nan, "no values"),
    ],
)
def test_a_range_has_the_digits_that_tell_its_ends_apart(low, high, text):
    assert range_text(low, high) == text


@pytest.mark.parametrize(
    ("rate", "unit"),
    [(None, (1, "frames")), (120, (120, "s")), (8000, (8, "ms")), (1 / 3600, (24, "days"))],
)
def test_lengths_are_given_in_a_unit_that_suits_the_rate(rate, unit):
    size, name = length_unit(recording(rate=rate), 60)
    assert (size, name) == (pytest.approx(unit[0]), unit[1])


def test_a_time_has_its_date_only_where_days_pass():
    origin = datetime(2024, 4, 11, 12)
    assert time_text(recording(rate=1, origin=origin), 30) == "12:00:30"
    assert time_text(recording(rate=1 / 3600, origin=origin), 86_400) == "2024-04-12 12:00"
    assert time_text(recording(2000), 1200) == "1,200"


def test_a_wait_is_rounded():
    assert [wait_text(s) for s in (1, 23, 200, 11_000)] == [
        "about 5 s",
        "about 25 s",
        "about 3 min",
        "about 3 h",
    ]
