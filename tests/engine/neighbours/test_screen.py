"""Choosing among very many channels."""

import numpy as np
import pytest

import lama
from lama.engine.neighbours import screen
from lama.engine.run.context import Context
from lama.request import Request

CARRIERS = [3, 41, 77]


@pytest.fixture(autouse=True)
def few_are_many(monkeypatch):
    monkeypatch.setattr(screen, "MOST_CHANNELS", 12)
    monkeypatch.setattr(screen, "_CHUNK", 32)


def wide(background):
    """80 channels of noise, of walks or of both, with a shape thrice in the carriers."""
    rng = np.random.default_rng(0)
    values = rng.normal(size=(80, 1000))
    walks = {"noise": slice(0), "walks": slice(None), "both": slice(0, None, 2)}[background]
    values[walks] = values[walks].cumsum(axis=1) / 4
    shape = rng.normal(size=(3, 100)).cumsum(axis=1) / 2
    for start in (103, 410, 777):
        values[CARRIERS, start : start + 100] = shape + 0.1 * rng.normal(size=shape.shape)
    return values


@pytest.mark.parametrize("background", ["noise", "walks", "both"])
@pytest.mark.parametrize("length", [None, 100])
def test_the_channels_of_a_motif_are_kept(background, length):
    problem = Request.of(wide(background), length=length).problem
    kept = screen.promising_channels(problem, Context.of())
    assert len(kept) == 12
    assert set(CARRIERS) <= set(kept)


def test_required_channels_stay_and_dead_ones_go():
    values = wide("noise")
    values[:3], values[4, 500] = 1.0, np.nan
    problem = Request.of(values, length=100, require=[60], f=20).problem
    kept = screen.promising_channels(problem, Context.of())
    assert (len(kept), kept[0], 60 in kept) == (20, 3, True)


def test_find_says_that_it_chose_and_names_the_recordings_channels():
    settings = {"length": 100, "k": 3, "f": 3, "top": 1, "require": [77]}
    chosen, whole = (lama.find(wide("noise"), exact=exact, **settings) for exact in (False, True))
    assert chosen.motifs[0].channels == whole.motifs[0].channels == tuple(CARRIERS)
    assert chosen.motifs[0].starts == pytest.approx((103, 410, 777), abs=3)
    assert (chosen.notes[0][:22], whole.notes) == ("Of 80 channels, the 12", ())
