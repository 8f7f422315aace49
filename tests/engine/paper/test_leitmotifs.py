"""LAMA's sets equal the oracle's."""

import numpy as np
import pytest

import lama
from lama.engine.kernels.distances import DISTANCES
from lama.engine.paper import scan
from tests import oracle
from tests.engine.inputs import WINDOW_COUNTS, awkward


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
    monkeypatch.setattr(scan, "SLAB_BYTES", 20_000)
    assert lama.extent_curve(values, length=20, f=2, k_max=8) == whole
