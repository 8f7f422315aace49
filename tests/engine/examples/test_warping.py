"""The kernels against slow, obvious versions."""

import numpy as np
import pytest

from lama.engine.examples.warping import apart, average, sweep, trace

PRICES = {1: 0.3, 2: 0.0, 3: 0.15, 4: 0.45}


def test_the_sweep_finds_the_cheapest_warp_to_each_column():
    rng = np.random.default_rng(0)
    # More columns than two tiles hold.
    grid, shape = (rng.normal(size=(3, n)).astype(np.float32) for n in (600, 6))
    weights = np.array([0.7, 0, 0.3], np.float32)
    distances = np.sqrt(np.einsum("r,rpc->pc", weights, (shape[..., None] - grid[:, None]) ** 2))
    totals = distances[0]
    for row in distances[1:]:
        ways = [np.r_[[np.inf] * step, totals[:-step]] + price for step, price in PRICES.items()]
        totals = row + np.min(ways, axis=0)
    costs, steps = sweep(grid, shape, weights, PRICES[1])
    assert costs[5:] == pytest.approx(totals[5:] / 6, rel=1e-5)
    ends = np.arange(5, 600)
    for end, path in zip(ends, trace(steps, ends), strict=True):
        paid = distances[range(6), path].sum() + sum(map(PRICES.get, np.diff(path)))
        assert paid == pytest.approx(totals[end], rel=1e-5)


def test_averages_take_parts_of_frames():
    sums = np.cumsum([[0.0, 1, 2, 4, 8]], axis=1)
    assert average(sums, np.array([0, 0.5, 3]), np.array([4, 2.5, 4.0])).tolist() == [
        [3.75, 2.25, 8]
    ]


def test_each_span_that_is_kept_hardly_overlaps_a_better_one():
    rng = np.random.default_rng(1)
    spans, scores, kept = (
        np.cumsum(rng.uniform([0, 1], [300, 40], (200, 2)), axis=1),
        rng.random(200),
        [],
    )
    for i in np.argsort(-scores):
        a, b = spans[i]
        if all(min(b, d) - max(a, c) <= 0.25 * min(b - a, d - c) for c, d in spans[kept]):
            kept.append(i)
    assert apart(spans, scores, 0.25).tolist() == kept
