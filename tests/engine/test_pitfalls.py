"""Faults that users report in similar tools, with both methods."""

from threading import Event

import numpy as np
import pytest

import lama
from tests.engine.inputs import STARTS, both, plant, three_repeats


def first(values, method, **settings):
    settings = {"length": 60, "k": 3, "f": 2, **settings}
    return lama.find(values, method=method, top=1, **settings).motifs[0]


@both
@pytest.mark.parametrize("noise", [0, 0.05])
@pytest.mark.parametrize(("factor", "offset"), [(1e-6, 0), (1e6, 0), (1, 1e9)])
def test_units_and_offset_do_not_matter(method, noise, factor, offset):
    motif = first(three_repeats(noise) * factor + offset, method)
    assert (motif.starts, motif.channels) == (STARTS, (0, 2))
    assert motif.extent < (1 if noise else 1e-6)


@both
def test_repeats_beat_a_dead_channel_and_a_long_silence(method):
    values = np.pad(three_repeats(), ((0, 0), (0, 6000)))
    values[1] = 7.3
    motif = first(values, method)
    assert (motif.starts, motif.channels) == (STARTS, (0, 2))
    assert np.isfinite([motif.extent, *motif.shares, *motif.likeness]).all()


@both
def test_a_missing_value_costs_only_its_windows_in_its_channel(method):
    values = three_repeats()
    values[1, 320] = values[0, 299] = np.nan
    result = lama.find(values, method=method, length=60, k=3, f=2)
    assert (result.motifs[0].starts, result.motifs[0].channels) == (STARTS, (0, 2))
    assert any("Missing values: 2" in note for note in result.notes)
    values[0, 320] = np.nan
    motif = first(values, method, f=1)
    assert (motif.starts, motif.channels) == (STARTS, (2,))


@both
def test_a_spike_leaves_later_repeats_alone(method):
    values = three_repeats()
    clean = first(values, method)
    values[:, 20] = 1e8
    spiked = first(values, method)
    assert (spiked.starts, spiked.channels) == (clean.starts, clean.channels)
    assert spiked.extent == pytest.approx(clean.extent)


def test_impossible_k_is_unavailable():
    values = np.random.default_rng(0).normal(size=(2, 200))
    curve = lama.extent_curve(values, length=50, k_max=20)
    assert curve.motifs[0] is not None
    for k, extent, motif in zip(curve.ks, curve.extents, curve.motifs, strict=True):
        if motif is None:
            assert extent == np.inf
        else:
            assert motif.k == k <= 7
            assert np.diff(motif.starts).min() >= 25
    for method in ("auto", "paper"):
        result = lama.find(values, length=50, k=20, method=method)
        assert result.motifs == ()
        assert "k = 20 is unavailable" in result.notes[0]


@both
def test_a_required_channel_brings_out_the_weaker_motif(method):
    values = plant(np.random.default_rng(0).normal(size=(4, 2000)), [0, 1], STARTS)
    plant(values, [2, 3], (100, 600, 1200), noise=0.4, seed=2)
    assert first(values, method).channels == (0, 1)
    motif = first(values, method, require=[3])
    assert motif.channels == (2, 3)
    assert np.abs(np.subtract(motif.starts, (100, 600, 1200))).max() <= 3


def test_f_in_a_sweep_equals_f_asked_directly():
    values = three_repeats()
    sweep = lama.channel_curve(values, length=60, k=3)
    assert sweep.fs == (1, 2, 3, 4)
    assert sweep.motifs == tuple(first(values, "paper", f=f) for f in sweep.fs)


@both
def test_a_million_frames_have_an_estimate_and_can_be_cancelled(method):
    values = np.random.default_rng(0).normal(size=(1, 1_000_000))
    estimate = lama.estimate(values, length=100, method=method)
    assert estimate.approximate
    assert estimate.exact_seconds > 10 * estimate.seconds > 0
    cancel, seen = Event(), []

    def progress(report):
        seen.append(report.fraction)
        if report.fraction > 0:
            cancel.set()

    with pytest.raises(lama.Cancelled):
        lama.find(values, length=100, method=method, exact=True, progress=progress, cancel=cancel)
    assert max(seen) < 0.01


@both
def test_no_occurrence_spans_a_pause(method):
    recording = lama.Recording(three_repeats(), tuple("abcd"), pauses=(930,))
    for motif in lama.find(recording, method=method, length=60, k=3, top=3).motifs:
        assert not any(start < 930 < start + 60 for start in motif.starts)
    assert first(recording, method, k=2).starts == (300, 1500)
