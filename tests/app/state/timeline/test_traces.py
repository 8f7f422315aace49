import numpy as np
import pytest

from lama import Motif, Occurrence, Recording
from lama_app.state.timeline.traces import channel_order, occurrence_shapes, traces

COLUMNS = 900


@pytest.fixture(scope="module")
def spiked():
    values = np.random.default_rng(0).normal(size=(1, 700_000))
    values[0, 345_678] = 50
    return Recording(values, ("x",))


@pytest.mark.parametrize("width", [700_000, 90_000, 5000, 1900, 1700, 50])
def test_a_spike_shows_at_every_zoom_in_few_points(spiked, width):
    start = max(345_678 - width * 0.37, 0)
    lines = traces(spiked, [0], start, start + width, COLUMNS)
    peak = np.argmax(lines.values[0])
    assert lines.values[0, peak] == 50
    assert abs(lines.times[peak] - 345_678) <= width / COLUMNS
    assert lines.scaled(start, start + width)[0, peak] == 1
    assert len(lines.times) <= 8 * COLUMNS


def test_zoomed_in_every_frame_is_drawn(spiked):
    lines = traces(spiked, [0], 345_650, 345_700, COLUMNS)
    shown = (lines.times >= 345_650) & (lines.times < 345_700)
    assert np.array_equal(lines.values[0, shown], spiked.values[0, 345_650:345_700])


def test_a_gap_shows_but_scattered_missing_values_hide_nothing():
    values = np.random.default_rng(0).normal(size=(2, 100_000))
    values[0, 40_000:50_000] = values[1, ::7] = np.nan
    lines = traces(Recording(values, ("gap", "scattered")), [0, 1], 0, 100_000, COLUMNS)
    blank = lines.times[np.isnan(lines.values[0])]
    assert (blank.min(), blank.max()) == pytest.approx((40_000, 50_000), abs=120)
    assert not np.isnan(lines.values[1]).any()


@pytest.mark.parametrize("frames", [200, 200_000])
def test_no_line_crosses_a_pause(frames):
    half = frames // 2
    times = np.arange(frames) + 1000.0 * (np.arange(frames) >= half)
    recording = Recording(np.ones((1, frames)), ("x",), rate=1, times=times, pauses=(half,))
    lines = traces(recording, [0], 0, recording.duration, COLUMNS)
    (gap,) = np.flatnonzero(np.isnan(lines.values[0]))
    assert (lines.times[gap - 1], lines.times[gap + 1]) == (half - 1, half + 1000)


def test_flat_and_empty_channels_are_drawn_without_a_warning():
    recording = Recording(np.array([[2.0] * 9, [np.nan] * 9]), ("flat", "empty"))
    flat, empty = traces(recording, [0, 1], 0, 9, COLUMNS).scaled(0, 9)
    assert (flat == 0.5).all()
    assert np.isnan(empty).all()


def test_the_motifs_channels_come_first_by_share_and_flat_ones_last():
    values = np.random.default_rng(0).normal(size=(5, 50))
    values[0] = 1
    motif = Motif(5, (0, 9), ("c", "e"), 0.0, channel_indices=(2, 4), shares=(0.3, 0.7))
    assert channel_order(Recording(values, tuple("abcde")), motif) == [4, 2, 1, 3, 0]


def test_overlaid_occurrences_differ_in_shape_only():
    shape = np.sin(np.arange(300) / 20)
    recording = Recording(np.concatenate([shape, 5 * shape + 9])[None], ("x",))
    first, second = occurrence_shapes(recording, 0, (Occurrence(0, 300), Occurrence(300, 600)), 100)
    assert len(first) == 100
    assert first == pytest.approx(second)


def test_occurrences_of_different_lengths_are_overlaid_from_end_to_end():
    waves = [np.sin(np.linspace(0, 6, length)) for length in (40, 300)]
    recording = Recording(np.concatenate(waves)[None], ("x",))
    short, long = occurrence_shapes(recording, 0, (Occurrence(0, 40), Occurrence(40, 340)), 100)
    assert short == pytest.approx(long, abs=0.06)
