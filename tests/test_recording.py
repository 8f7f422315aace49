from datetime import datetime

import numpy as np
import pytest

from lama import Recording


def recording(rate, **fields):
    return Recording(np.zeros((1, 4)), ("a",), rate, **fields)


def test_frames_and_times_convert_both_ways_across_a_pause():
    uneven = recording(2.0, times=np.array([0, 0.5, 10, 10.5]), pauses=(2,))
    frames = [-1, 0, 1.5, 3, 4]
    np.testing.assert_allclose(uneven.to_frames(uneven.to_time(frames)), frames)
    assert (uneven.time_span(0, 2), uneven.duration) == ((0, 1), 11)


@pytest.mark.parametrize(
    ("rate", "origin", "time", "text"),
    [
        (None, None, 1200, "frame 1,200"),
        (43.07, None, np.float64(59.999), "1:00.00"),
        (1.0, None, 3723, "1:02:03"),
        (50.0, datetime(2024, 1, 1), 1.019999, "2024-01-01 00:00:01.02"),
        (1 / 3600, datetime(2024, 1, 1), 7199.9999, "2024-01-01 02:00"),
        (1 / 86400, datetime(2024, 1, 1), 86400 * 200 - 3600, "2024-07-19"),
    ],
)
def test_times_for_people(rate, origin, time, text):
    assert recording(rate, origin=origin).format_time(time) == text


def test_spans_and_rates_for_people():
    spans = [recording(1.0).format_duration(s) for s in (0.0232, 2.5, 192, 86400, 3 * 86400)]
    assert spans == ["23.2 ms", "2.5 s", "3.2 min", "1 day", "3 days"]
    rates = [recording(rate).format_rate() for rate in (None, 120.0, 1 / 900, 250_000.0)]
    assert rates == ["unknown", "120 Hz", "every 15 min", "250,000 Hz"]
