"""A set's distances and correlations, against NumPy."""

import numpy as np
import pytest

from lama.engine.kernels.distances import ED
from lama.engine.kernels.sets import correlations
from lama.engine.series import Series

SPANS, LENGTH, CHANNELS = np.array([[0, 30], [40, 65], [100, 141]]), 30, np.array([0, 2])


@pytest.fixture
def values():
    return np.random.default_rng(0).normal(size=(3, 150)) * [[1], [10], [100]]


def windows(row):
    places = (np.linspace(first, stop - 1, LENGTH) for first, stop in SPANS)
    return np.array([np.interp(each, np.arange(len(row)), row) for each in places])


def test_distances_are_summed_in_the_original_units(values):
    each = [windows(row) for row in values[CHANNELS]]
    expected = sum(((own[:, None] - own) ** 2).sum(axis=2) for own in each)
    assert Series.of(values).distances(SPANS, LENGTH, CHANNELS, ED) == pytest.approx(expected)


def test_correlations_leave_out_a_window_itself_and_count_gaps_as_zero(values):
    values[0, 5] = 0.0
    expected = sum(np.corrcoef(windows(row)).sum(axis=1) - 1 for row in values[CHANNELS])
    values[0, 5] = np.nan
    assert correlations(values, CHANNELS, SPANS, LENGTH) == pytest.approx(expected)
