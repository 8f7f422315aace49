"""The approximate AU-EF."""

import numpy as np
import pytest

import lama
from lama.engine.neighbours import table
from lama.engine.paper import sketch
from tests.engine.inputs import awkward

LENGTHS = {"length": "20:260:40", "f": 2, "k_max": 8}


@pytest.fixture(autouse=True)
def never_negligible(monkeypatch):
    monkeypatch.setattr(sketch, "_NEGLIGIBLE", 0)


def four_phrases():
    rng = np.random.default_rng(0)
    noise = rng.normal(size=(3, 4000))
    noise[:2, np.add.outer((301, 1207, 2222, 3405), range(140))] = rng.normal(size=(2, 1, 140))
    return np.array([np.convolve(row, np.ones(5), "same") for row in noise])


def test_a_sketch_is_marked_and_follows_the_exact_curve():
    values = four_phrases()
    rough, exact = (lama.length_curve(values, exact=e, **LENGTHS) for e in (False, True))
    assert (rough.approximate, exact.approximate) == (True, False)
    assert rough.lengths == exact.lengths
    assert rough.areas == pytest.approx(exact.areas, abs=0.08)
    assert rough.areas != exact.areas
    for length, area in zip(exact.lengths, exact.areas, strict=True):
        assert lama.extent_curve(values, length=length, f=2, k_max=8).area == area


@pytest.mark.parametrize("length", [None, "12:16:2"])
def test_a_sketch_takes_a_fraction_of_the_effort(length, monkeypatch):
    spent, compute = [], table.block_neighbours

    def counted(rows, block):
        size = block.matching.length
        count = rows.shape[1] // block.step - size + 1
        spent.append(len(rows) * table.effort(block.queries, count, size, block.depth))
        return compute(rows, block)

    def effort(exact):
        table.cache.clear()
        spent.clear()
        lama.length_curve(four_phrases()[:2], length=length, k_max=8, exact=exact)
        return sum(spent)

    monkeypatch.setattr(table, "block_neighbours", counted)
    assert 0 < effort(False) < effort(True) / 5


@pytest.mark.parametrize("seed", range(12))
def test_any_small_input_gives_a_curve(seed):
    rng = np.random.default_rng(seed)
    frames = int(rng.integers(30, 700))
    values = awkward(rng, int(rng.integers(1, 4)), frames)
    updates = []
    curve = lama.length_curve(
        values,
        length=range(3, frames, frames // 5),
        distance=("zed", "ed", "cosine", "cid")[seed % 4],
        exclusion=(0.05, 0.5, 1)[seed % 3],
        avoid=[(frames // 2, frames // 2 + 5)],
        on_update=updates.append,
    )
    assert [len(update.areas) for update in updates] == list(range(1, len(curve.lengths) + 1))
    assert all(0 <= area <= 1 for area in curve.areas if not np.isnan(area))
    assert not np.isnan(curve.areas[0])


def test_dead_channels_give_no_areas():
    assert np.isnan(lama.length_curve(np.ones((2, 500))).areas).all()
