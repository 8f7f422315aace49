"""Each query's neighbours equal the oracle's."""

import numpy as np
import pytest

import lama
from lama.engine.kernels.distances import DISTANCES
from lama.engine.neighbours import table
from lama.engine.problem import Matching
from lama.engine.run.context import Context
from lama.engine.series import Series
from tests import oracle
from tests.engine.inputs import HARD_FOR_FLOAT32, WINDOW_COUNTS, awkward

FLOAT32 = 2e-6


def assert_nearest(row, length, gap, distance, depth, queries=None):
    """Each neighbour is the nearest window that keeps the gap, up to float32 rounding."""
    metric = DISTANCES.index(distance)
    series = Series.of(row[None])
    found = table.neighbour_table(
        series, Matching(length, gap, metric), depth, Context.of(), queries
    )
    matrix = oracle.distance_matrix(row, length, distance)
    for i, query in enumerate(found.queries):
        left = matrix[query].copy()
        starts = found.starts[0, :depth, i]
        assert starts[0] == (query if np.isfinite(left[query]) else -1)
        for start, value in zip(starts, found.distances[0, :, i], strict=False):
            if start < 0:
                assert np.isinf(left).all()
                assert value == np.inf
                continue
            if start != query:
                assert left[start] == pytest.approx(left.min(), rel=FLOAT32, abs=1e-9)
                reported = value * series.units(metric)[0]
                assert reported == pytest.approx(left[start], rel=1e-4, abs=1e-8)
            left[max(start - gap + 1, 0) : start + gap] = np.inf


@pytest.mark.parametrize("distance", DISTANCES)
@pytest.mark.parametrize("count", WINDOW_COUNTS)
def test_neighbours(distance, count):
    rng = np.random.default_rng([count, DISTANCES.index(distance)])
    for _ in range(3):
        length = int(rng.integers(4, 40))
        gap = int(rng.choice([1, length // 2, length, 70]))
        assert_nearest(awkward(rng, 1, count + length - 1)[0], length, gap, distance, 9)


@pytest.mark.parametrize("distance", DISTANCES)
def test_neighbours_after_spikes(distance):
    row = np.random.default_rng(1).normal(size=400)
    row[[30, 43, 190]] = 1e8, -1e9, 1e7
    assert_nearest(row, 20, 5, distance, 4)


@pytest.mark.parametrize("distance", DISTANCES)
@pytest.mark.parametrize("kind", [kind for kind in HARD_FOR_FLOAT32 if "range" not in kind])
def test_neighbours_that_float32_cannot_tell_apart(kind, distance):
    assert_nearest(HARD_FOR_FLOAT32[kind](np.random.default_rng(9), 700), 25, 12, distance, 6)


def test_a_value_too_large_to_square_is_a_gap():
    row = np.random.default_rng(10).normal(size=(1, 400))
    tables = []
    for row[0, 150] in (1e200, np.nan):
        tables.append(table.neighbour_table(Series.of(row), Matching(20, 10, 0), 4, Context.of()))
    assert np.array_equal(tables[0].starts, tables[1].starts)
    assert (tables[0].starts[0, :, 171:] >= 0).all()


@pytest.mark.parametrize("stride", [1, 2, 4, 8])
def test_some_queries_in_small_blocks(stride, monkeypatch):
    monkeypatch.setattr(table, "_BLOCK_CELLS", 0)
    monkeypatch.setattr(table, "_BLOCK_ROWS", 37)
    row = awkward(np.random.default_rng(stride), 1, 500)[0]
    row[100] = 1e8
    assert_nearest(row, 16, 8, "zed", 5, (range(3, 150, stride), range(301, 485, stride)))


def test_a_queue_of_three_levels():
    row = np.random.default_rng(2).normal(size=4300)
    assert_nearest(row, 6, 200, "cosine", 12, (range(0, 40), range(4200, 4295)))


def test_copies_tie_and_the_earlier_wins():
    row = np.tile(np.random.default_rng(3).normal(size=30), 12)
    for metric in range(len(DISTANCES)):
        found = table.neighbour_table(
            Series.of(row[None]), Matching(20, 10, metric), 4, Context.of()
        )
        assert found.starts[0, :4, 155].tolist() == [155, 5, 35, 65]
        assert not found.distances[0, :4, 155].any()


def test_every_window_of_a_ramp_is_a_copy():
    ramp = Series.of(np.arange(3000.0)[None])
    found = table.neighbour_table(ramp, Matching(50, 25, 0), 5, Context.of())
    assert (found.starts[0, 1:, 100:].T == [0, 25, 50, 75]).all()
    assert not found.distances.any()


@pytest.mark.parametrize("distance", ["zed", "ed"])
def test_spikes_at_the_ends_of_strips(distance):
    """A strip is 64 or 128 columns wide here, and covariances start afresh just after a spike."""
    row = np.random.default_rng(5).normal(size=1000)
    row[[107, 238, 367, 495, 749]] = 1e7, -2e7, 4e7, -8e7, 2e8
    assert_nearest(row, 10, 5, distance, 3)


def test_a_gap_much_wider_than_a_tile():
    row = np.random.default_rng(6).normal(size=2100).cumsum()
    assert_nearest(row, 8, 90, "zed", 2, (range(0, 40), range(2050, 2093)))


def test_channels_that_share_a_block_do_not_affect_each_other():
    values = awkward(np.random.default_rng(7), 12, 300)
    values[3], values[5, 100] = 0.0, 1e9
    tables = [
        table.neighbour_table(Series.of(rows), Matching(16, 8, 0), 5, Context.of())
        for rows in (values, *values[:, None])
    ]
    for name in ("starts", "distances"):
        together, *alone = (getattr(each, name) for each in tables)
        assert np.array_equal(together, np.concatenate(alone))


def test_the_curve_over_f_takes_the_table_of_a_shorter_ef(monkeypatch):
    values = awkward(np.random.default_rng(8), 3, 600)
    lama.extent_curve(values, length=20, k_max=5)
    monkeypatch.setattr(table, "block_neighbours", None)
    assert lama.channel_curve(values, length=20, k=4).motifs[0].k == 4
