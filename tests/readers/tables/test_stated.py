"""What a file states outranks what its numbers suggest."""

from datetime import UTC, datetime, timedelta

import numpy as np
import pytest

from tests.readers.makers import ROWS, VALUES, doubts, notes, rows

START = datetime(2024, 3, 4, 8)
COUNTS = np.random.default_rng(0).integers(0, 200, (4, ROWS))
COUNT_LINES = "".join(",".join(map(str, row)) + "\n" for row in COUNTS.T)


@pytest.mark.parametrize("padding", ["", ",,,"])
def test_counts_without_a_header_below_their_settings(load, padding):
    settings = [
        "--- Data File Created By ActiGraph date format M/d/yyyy ---",
        "Start Time 08:00:00",
        "Start Date 3/4/2024",
        "Epoch Period (hh:mm:ss) 00:00:15",
        "Download Time 10:00:00",
        "Download Date 3/20/2024",
        "-" * 20,
    ]
    recording = load("".join(f"{line}{padding}\n" for line in settings) + COUNT_LINES)
    assert (recording.rate, recording.origin, doubts(recording)) == (1 / 15, START, [])
    np.testing.assert_array_equal(recording.values, COUNTS)


@pytest.mark.parametrize(
    "settings",
    [
        "# start: 2024-03-04T08:00:00\n# interval: 30 s\n",
        '"Data Collection Start Date:","2024-03-04"\n"Start Time:","8:00:00 AM"\n'
        '"Epoch Length:","30","seconds"\n\n',
        "Recording started at 4 March 2024 08:00\nSample interval,00:00:30\n",
        "start_time,1709539200000\nsampling_period,30\n",
    ],
)
def test_a_start_and_a_step_in_other_words(load, settings):
    recording = load(settings + "a,b,c\n" + rows("{a},{b},{c}"))
    assert (recording.rate, recording.origin.replace(tzinfo=None)) == (1 / 30, START)


def test_a_start_whose_day_and_month_could_swap_is_in_doubt(load):
    text = "Start: 03/04/2024 08:00\ntime (s),a,b,c\n" + rows("{t},{a},{b},{c}")
    assert doubts(load(text)) == ["date_order"]
    assert load(text, date_order="mdy").origin == START


@pytest.mark.parametrize("start", ["1709539200.000000", "2024-03-04 08:00:00+00:00"])
def test_a_start_line_above_uneven_rows(load, start):
    beats = np.random.default_rng(1).uniform(0.7, 0.9, 50).round(3)
    lines = (f"{10 + t:.3f},{beat}\n" for t, beat in zip(beats.cumsum(), beats, strict=True))
    recording = load(f"{start}, IBI\n" + "".join(lines))
    assert (recording.channels, recording.frames) == (("IBI",), 50)
    first = START.replace(tzinfo=UTC) + timedelta(seconds=10 + beats[0])
    assert abs(recording.origin - first) < timedelta(milliseconds=1)


@pytest.mark.parametrize(("name", "step"), [("Elapsed (s)", 60), ("Seconds", 60), ("Seconds", 30)])
def test_elapsed_time_beside_a_clock(load, name, step):
    lines = (
        f"{step * (i + 1)},{START + timedelta(seconds=step * i):%d-%b-%y,%H:%M},{value}\n"
        for i, value in enumerate(VALUES[0])
    )
    recording = load(f"{name},Date,Time,a\n" + "".join(lines))
    assert (recording.origin, recording.rate) == (START, 1 / step)


def test_a_measurement_that_is_called_time_reorders_nothing(load):
    recording = load("time,a,b,c\n" + COUNT_LINES)
    np.testing.assert_array_equal(recording.values, COUNTS)
    assert doubts(recording) == ["time"]


def late_packets(samples, delay):
    rng = np.random.default_rng(2)
    arrivals = np.maximum.accumulate(4 * samples + delay + rng.exponential(20, len(samples)))
    lines = (
        f"{n % 256},{rng.normal():.2f},{1.7e12 + t:.0f}\n"
        for n, t in zip(samples, arrivals, strict=True)
    )
    return "%Sample Rate = 250 Hz\nSample Index,EXG,Timestamp\n" + "".join(lines)


def test_a_rate_and_a_counter_outrank_arrival_times(load):
    samples = np.arange(2000)
    recording = load(late_packets(samples, 400 * (samples % 500 == 250)))
    assert (recording.rate, recording.times, recording.pauses) == (250, None, ())
    lost = load(late_packets(np.delete(samples, [700, 701]), 0))
    assert lost.rate == pytest.approx(250)
    assert lost.to_time(700) == pytest.approx(702 / 250)
    assert load(late_packets(samples, 60_000 * (samples >= 900))).pauses == (900,)


@pytest.mark.parametrize(("cell", "value"), [("110 M", 110), ("ERR", np.nan), ("1x0", np.nan)])
def test_an_odd_row_keeps_its_place(load, cell, value):
    lines, expected = list(map(str, COUNTS[0])), COUNTS[0].astype(float)
    lines[7], expected[7] = cell, value
    recording = load("counts\n" + "\n".join(lines))
    np.testing.assert_array_equal(recording.values[0], expected)
    assert cell in notes(recording)


def test_a_last_row_without_the_trailing_separator(load):
    recording = load("a,b,c,\n" + rows("{a},{b},{c},").removesuffix(",\n"))
    np.testing.assert_array_equal(recording.values, VALUES)
    assert "Too few" not in notes(recording)


def test_a_setting_does_not_name_a_single_column(load):
    recording = load("Start Time 08:00:00\nVoltage: 4.07\n" + rows("{a}"))
    assert (recording.channels, recording.frames) == (("0",), ROWS)
