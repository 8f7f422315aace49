"""The sweep in float32 never gives a bound above the oracle's distance, and gives useful ones."""

import numpy as np
import pytest
from numba import njit

from lama.engine.kernels import bounds
from lama.engine.kernels.columns import SIDE, Columns, describe
from lama.engine.kernels.distances import DISTANCES
from lama.engine.kernels.nearest import Memory
from lama.engine.series import Series
from tests import oracle
from tests.engine.inputs import HARD_FOR_FLOAT32

LENGTH, FRAMES = 24, 1200


@njit
def sweep_all(m, row, level, out):
    """Every band's queue, with no tile ever filled, so that all rounding errors add up."""
    c, q = m.columns, m.queue
    describe(c, row, level)
    bounds.seed(c, m.bounds, len(c.clear) - len(row) + c.length - 1)
    for band in range(len(out)):
        top = (band + 1) * SIDE
        bounds.sweep(c, m.bounds, q, band, top, top + SIDE + 1, (1 << SIDE) - 1 + 0 * band)
        for at in range(out.shape[1]):
            out[band, at] = q.nodes[q.first * SIDE + at] & ~q.mask


def bounds_and_least(row, distance):
    """Two arrays of shape (bands, tiles, rows), in the row's own units."""
    series, metric = Series.of(row[None]), DISTANCES.index(distance)
    count = len(row) - LENGTH + 1
    memory = Memory.of(Columns.of(np.ones(count, bool), LENGTH, metric), 2, 1)
    tiles = memory.columns.tiles
    entries = np.empty((count // SIDE, tiles * SIDE), np.int32)
    sweep_all(memory, series.source[0], series.levels[0], entries)
    found = entries.view(np.float32).reshape(-1, tiles, SIDE) * series.units(metric)[0]

    matrix = np.full((count, (tiles + 1) * SIDE), np.inf)
    matrix[:, SIDE : SIDE + count] = oracle.distance_matrix(row, LENGTH, distance)
    least = np.empty(found.shape)
    for band, r in np.ndindex(len(found), SIDE):
        least[band, :, r] = matrix[band * SIDE + r, r : r + tiles * SIDE].reshape(-1, SIDE).min(1)
    return found, least


@pytest.mark.parametrize("distance", DISTANCES)
@pytest.mark.parametrize("kind", HARD_FOR_FLOAT32)
def test_no_bound_is_above_its_tile(kind, distance):
    row = HARD_FOR_FLOAT32[kind](np.random.default_rng(0), FRAMES)
    found, least = bounds_and_least(row, distance)
    usable = np.isfinite(least)
    assert usable.mean() > 0.3
    assert (found[usable] <= np.maximum(least[usable], 0) * bounds.MARGIN).all()


@pytest.mark.parametrize("distance", DISTANCES)
def test_bounds_of_an_ordinary_channel_are_within_a_percent(distance):
    found, least = bounds_and_least(np.random.default_rng(1).normal(size=FRAMES), distance)
    # Diagonals that came in from the left have no bound until they are filled.
    band, tile = np.indices(found.shape)[:2]
    known = (tile > band + 1) & np.isfinite(least)
    assert (found[known] > 0.99 * least[known]).all()
