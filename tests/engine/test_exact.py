"""The fast path equals the oracle."""

import os
import subprocess
import sys

import numpy as np
import pytest

import lama
from lama.engine.kernels.distances import DISTANCES
from lama.engine.neighbours import table
from lama.engine.neighbours.block import Shape
from lama.engine.paper import leitmotifs
from lama.engine.run.context import Work
from lama.engine.series import Series
from tests import oracle
from tests.conftest import ROOT

FLOAT32 = 2e-6
# Numbers of windows on both sides of the edges of a tile: 8 rows by 64 columns.
WINDOW_COUNTS = (2, 7, 8, 9, 63, 64, 65, 71, 127, 128, 129, 200)


def awkward(rng, channels, frames):
    """Walks and noise on different scales, with gaps and flat stretches."""
    values = rng.normal(size=(channels, frames))
    for row in values:
        if rng.random() < 0.5:
            np.cumsum(row, out=row)
        row[:] = (row + rng.normal(0, 3)) * 10 ** rng.uniform(-1, 1)
        if rng.random() < 0.4:
            row[rng.integers(frames)] = np.nan
        if rng.random() < 0.4:
            first = rng.integers(frames)
            row[first : first + rng.integers(5, 40)] = rng.normal()
    return values


def assert_nearest(row, length, gap, distance, depth, queries=None):
    """Each neighbour is the nearest window that keeps the gap, up to float32 rounding."""
    metric = DISTANCES.index(distance)
    series = Series.of(row[None])
    found = table.neighbour_table(series, Shape(length, gap, metric), depth, Work.of(), queries)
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


@pytest.mark.parametrize("stride", [1, 2, 4, 8])
def test_some_queries_in_small_units(stride, monkeypatch):
    monkeypatch.setattr(table, "_UNIT_CELLS", 0)
    monkeypatch.setattr(table, "_UNIT_ROWS", 37)
    row = awkward(np.random.default_rng(stride), 1, 500)[0]
    row[100] = 1e8
    assert_nearest(row, 16, 8, "zed", 5, (range(3, 150, stride), range(301, 485, stride)))


def test_more_than_64_blocks_of_columns():
    row = np.random.default_rng(2).normal(size=4300)
    assert_nearest(row, 6, 200, "cosine", 12, (range(0, 40), range(4200, 4295)))


def test_copies_tie_and_the_earlier_wins():
    row = np.tile(np.random.default_rng(3).normal(size=30), 12)
    for metric in range(len(DISTANCES)):
        found = table.neighbour_table(Series.of(row[None]), Shape(20, 10, metric), 4, Work.of())
        assert found.starts[0, :4, 155].tolist() == [155, 5, 35, 65]
        assert not found.distances[0, :4, 155].any()


@pytest.mark.parametrize("distance", DISTANCES)
@pytest.mark.parametrize("seed", range(10))
def test_lama(distance, seed):
    rng = np.random.default_rng([seed, DISTANCES.index(distance)])
    channels, length = int(rng.integers(1, 6)), int(rng.integers(6, 20))
    values = awkward(rng, channels, rng.choice(WINDOW_COUNTS[4:]) + length - 1)
    k, f = int(rng.integers(2, 7)), int(rng.integers(1, channels + 1))
    exclusion = float(rng.choice([0.25, 0.5, 1]))
    required = [int(rng.integers(channels))] if seed % 3 == 0 else []

    expected = oracle.lama(values, length, k, f, exclusion, distance, required)
    settings = {"length": length, "k": k, "f": f, "exclusion": exclusion, "distance": distance}
    motifs = lama.find(values, method="paper", require=required or None, **settings).motifs
    if expected is None:
        assert motifs == ()
    else:
        assert motifs[0].extent == pytest.approx(expected[0], rel=1e-7, abs=1e-12)
        assert (motifs[0].starts, motifs[0].channels) == expected[1:]


def test_a_table_in_slabs_gives_the_same_curve(monkeypatch):
    values = awkward(np.random.default_rng(4), 4, 600)
    whole = lama.extent_curve(values, length=20, f=2, k_max=8)
    monkeypatch.setattr(leitmotifs, "SLAB_BYTES", 20_000)
    assert lama.extent_curve(values, length=20, f=2, k_max=8) == whole


def test_on_a_cpu_without_wide_vectors(tmp_path):
    env = {**os.environ, "NUMBA_CPU_NAME": "generic", "NUMBA_CACHE_DIR": str(tmp_path)}
    tests = [f"{__file__}::{name}" for name in ("test_neighbours", "test_lama")]
    command = [sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider", *tests]
    run = subprocess.run(command, env=env, cwd=ROOT, capture_output=True, text=True, check=False)
    assert run.returncode == 0, run.stdout
