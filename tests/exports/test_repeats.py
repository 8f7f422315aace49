from dataclasses import replace

import numpy as np
import pytest

from lama import Motif, Recording
from lama.exports.repeats import repeat_map


def planted(frames, length, starts):
    values = np.random.default_rng(0).normal(size=(3, frames))
    for start in starts[1:]:
        values[:2, start : start + length] = values[:2, starts[0] : starts[0] + length]
    return Recording(values, ("a", "b", "c"), 10.0), Motif(length, starts, ("a", "b"), 0.0)


def test_a_short_map_is_the_mean_correlation_in_the_motifs_channels():
    recording, motif = planted(120, 20, (10, 70))
    windows = np.lib.stride_tricks.sliding_window_view(recording.values[:2], 20, axis=1)
    expected = np.mean([np.corrcoef(channel) for channel in windows], axis=0)
    for values in (recording.values, recording.values * 1e-3 + 1e6):
        found = repeat_map(replace(recording, values=values), motif)
        np.testing.assert_allclose(found.likeness[10:111, 10:111], expected, atol=1e-4)
    assert np.isnan(found.likeness[:10]).all() and not found.coarse


def test_a_long_map_is_bounded_and_lines_the_occurrences_up():
    recording, motif = planted(700_000, 16, (123_457, 600_001))
    found = repeat_map(recording, motif)
    assert (found.likeness.shape, found.coarse) == ((400, 400), True)
    np.testing.assert_array_equal(found.likeness, found.likeness.T)
    first, second = (recording.time_span(start, 16) for start in motif.starts)
    assert found.places(first[0], second[0]) == (first, second)
    assert found.places(second[0], first[0]) == (second, first)
    assert not repeat_map(recording, motif, (12_000, 13_000)).coarse


def test_gaps_flat_stretches_and_pauses_match_nothing():
    recording, motif = planted(200, 10, (10, 150))
    recording.values[:2, 40:60], recording.values[:2, 70:90] = np.nan, 5.0
    times = np.r_[0:100, 300:400] / 10
    found = repeat_map(replace(recording, times=times, pauses=(100,)), motif)
    assert found.places(5, 1.5) is found.places(20, 1.5) is found.places(-1, 1.5) is None
    assert found.likeness[40, 7] == 0
    assert found.likeness[7, 177] == pytest.approx(1)
