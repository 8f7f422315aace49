"""The search for motifs of one length, on generated recordings."""

from functools import partial

import numpy as np
import pytest

import lama
from benchmarks import planted
from lama.engine.rigid import search as rigid
from lama.labels import read_labels, score
from lama.search import search
from lama_samples import SAMPLES
from tests.engine.inputs import awkward, plant

find = partial(search, with_scales=False)


def coverage(motif, starts, length):
    found = [(start, start + motif.length) for start in motif.starts]
    return score(found, [(start, start + length) for start in starts]).coverage


@pytest.mark.parametrize("length", [15, 90, 800])
def test_length_k_and_channels_come_from_the_data(length):
    starts = [int(length * at) + 200 for at in (0, 2.3, 5.1, 7, 10.6)]
    values = np.random.default_rng(length).normal(size=(8, 12 * length + 600))
    motif = find(plant(values, [1, 4, 6], starts, length, noise=0.3)).motifs[0]
    assert (motif.k, motif.channels, motif.convincing) == (5, (1, 4, 6), True)
    assert coverage(motif, starts, length) > 0.9
    assert sum(motif.shares) == pytest.approx(1)
    assert min(motif.likeness) > 0.7


@pytest.mark.parametrize("seed", range(3))
def test_a_motif_reaches_past_its_most_striking_part(seed):
    rng = np.random.default_rng(seed)
    values, starts = 0.5 * rng.normal(size=4000), (300, 1000, 1900, 2500, 3400)
    shape = np.interp(range(280), (0, 60, 90, 279), (-1.8, -1.8, 0.7, 0.7))
    shape[170:200] += 0.5 * np.sin(np.arange(30) * np.pi / 7.5)
    for start in starts:
        values[start : start + 280] = shape + 0.03 * rng.normal(size=280)
    assert coverage(find(values).motifs[0], starts, 280) > 0.85


def test_a_long_motif_is_shown_early_and_that_changes_no_result(monkeypatch):
    starts = (200, 1100, 2300, 3200)
    values = plant(np.random.default_rng(0).normal(size=(3, 4000)), [0, 2], starts, 300, noise=0.3)
    monkeypatch.setattr(rigid, "_SLOW_CELLS", np.inf)
    unwatched = find(values)
    monkeypatch.setattr(rigid, "_SLOW_CELLS", 0)
    reports, shown = [], []
    result = find(
        values, progress=reports.append, on_update=lambda it: shown.append((reports[-1], it))
    )
    progress, first = shown[0]
    assert progress.fraction < 0.2
    assert coverage(first.motifs[0], starts, 300) > 0.9
    assert result.motifs == unwatched.motifs


def test_the_odd_occurrence_has_the_least_likeness():
    values = plant(np.random.default_rng(0).normal(size=(2, 2000)), [0, 1], (100, 600, 1100, 1600))
    values[:, 1100:1160] += 0.4 * np.random.default_rng(5).normal(size=(2, 60))
    motif = find(values, length=60, k=4).motifs[0]
    assert np.argmin(motif.likeness) == 2


@pytest.mark.parametrize("period", [20, 333])
@pytest.mark.parametrize("noise", [0, 0.3])
def test_a_steady_beat_is_one_motif(period, noise):
    t = np.arange(3400)
    values = np.sin(2 * np.pi * t / period) + noise * np.random.default_rng(0).normal(size=len(t))
    (beat,) = [motif for motif in find(values).motifs if motif.convincing]
    assert beat.length == pytest.approx(period, rel=0.02)
    assert beat.k >= len(t) // period - 1


@pytest.mark.parametrize("seed", range(3))
def test_a_heartbeat_that_changes_its_pace_is_one_motif(seed):
    rng = np.random.default_rng(seed)
    starts = np.cumsum((80 + 8 * planted.background(rng, "red", 150)).astype(int))
    t = np.arange(starts[-1] + 100)
    values = 0.04 * rng.normal(size=len(t))
    for at, width, height in (10, 4, 0.2), (24, 1.2, 1.5), (27, 1.2, -0.4), (50, 6, 0.4):
        values += height * np.exp(-(((t - starts[:, None] - at) / width) ** 2) / 2).sum(axis=0)
    beat = find(values).motifs[0]
    assert 40 <= beat.length <= 90
    assert 130 <= beat.k <= 150


@pytest.mark.parametrize("channels", [1, 4])
def test_calls_at_an_even_pace_leave_out_the_wait(channels):
    rng = np.random.default_rng(channels)
    starts = np.cumsum(rng.integers(160, 176, size=18))
    values = plant(0.5 * rng.normal(size=(channels, 3400)), range(channels), starts, noise=0.3)
    assert coverage(find(values).motifs[0], starts, 60) > 0.9


@pytest.mark.parametrize("k_max", [None, 10])
@pytest.mark.parametrize("seed", range(3))
def test_a_beat_does_not_crowd_out_a_plain_shape(seed, k_max):
    rng = np.random.default_rng(seed)
    values = np.sin(2 * np.pi * np.arange(8000) / 25)
    starts = (700, 2510, 4333, 6801)
    for start in starts:
        values[start : start + 300] = np.interp(range(300), (0, 60, 200, 300), (0, 2, -1.5, 0))
    result = find(values + 0.1 * rng.normal(size=8000), k_max=k_max)
    assert max(coverage(motif, starts, 300) for motif in result.motifs[:2]) > 0.8
    assert sum(motif.length < 100 for motif in result.motifs if motif.convincing) == 1
    assert all(motif.k <= (k_max or 1000) for motif in result.motifs)


@pytest.mark.parametrize("kind", ["white", "red", "walk", "pink"])
@pytest.mark.parametrize("channels", [1, 6])
def test_nothing_repeats_convincingly_in_noise(kind, channels):
    rng = np.random.default_rng(channels)
    result = find([planted.background(rng, kind, 3000) for _ in range(channels)])
    assert not any(motif.convincing for motif in result.motifs)
    assert "Nothing repeats convincingly" in result.notes[0]


@pytest.mark.parametrize(
    ("kind", "seed", "channels", "frames"),
    [("red", 9, 1, 5000), ("red", 68, 12, 1000), ("walk", 13, 3, 5000), ("smooth", 68, 12, 1000)],
)
def test_chance_matches_at_a_roughly_even_pace_are_no_beat(kind, seed, channels, frames):
    rng = np.random.default_rng(seed)
    result = find([planted.background(rng, kind, frames) for _ in range(channels)])
    assert not any(motif.convincing for motif in result.motifs)


def test_planted_motifs_of_all_kinds():
    scores = []
    for seed in range(2000, 2018):
        generated = planted.generate(seed)
        motifs = find(generated.values).motifs
        for truth in generated.motifs:
            spans = ([(s, s + motif.length) for s in motif.starts] for motif in motifs)
            scores.append(max(score(found, truth.spans).coverage for found in spans))
    assert np.mean(scores) > 0.75


def test_what_the_user_fixes_holds():
    values = planted.generate(4).values
    for motif in find(values, length=(50, 80), k=4, f=2, exclusion=1).motifs:
        assert (50 <= motif.length <= 80, motif.k, motif.f) == (True, 4, 2)
        assert np.diff(motif.starts).min() >= motif.length


def test_euclidean_distance_tells_loud_from_quiet():
    rng = np.random.default_rng(0)
    loud, quiet = (100, 900, 1700), (500, 1300, 2100)
    values = plant(rng.normal(size=(1, 2500)), [0], loud + quiet)
    for start in loud:
        values[:, start : start + 60] *= 3
    assert find(values, length=60).motifs[0].k == 6
    assert find(values, length=60, distance="ed").motifs[0].starts in (loud, quiet)


@pytest.mark.parametrize("seed", range(40))
def test_any_small_input_gives_sound_motifs(seed):
    rng = np.random.default_rng(seed)
    values = awkward(rng, int(rng.integers(1, 5)), int(rng.choice([12, 13, 20, 37, 70, 150, 400])))
    options = {"k": 3, "f": 1, "exclusion": 0, "distance": "cid", "require": [0], "length": (3, 11)}
    settings = {name: value for name, value in options.items() if rng.random() < 0.3}
    result = find(values.round(seed % 3), **settings)
    assert result.motifs or result.notes
    for motif in result.motifs:
        assert np.isfinite([motif.extent, *motif.shares, *motif.likeness]).all()
        assert 0 <= motif.starts[0] < motif.starts[-1] <= values.shape[1] - motif.length


@pytest.mark.parametrize("sample", SAMPLES, ids=lambda sample: sample.key)
def test_the_first_motif_of_each_sample_is_its_first_label(sample):
    recording = lama.load(sample.path)
    labels = read_labels(sample.truth_path, recording=recording)
    truth = [(label.start, label.end) for label in labels if label.name == labels[0].name]
    motif = find(recording).motifs[0]
    scores = score([recording.time_span(start, motif.length) for start in motif.starts], truth)
    assert (scores.f1, scores.coverage > 0.8) == (1, True)


@pytest.mark.parametrize("length", [100, None])
@pytest.mark.parametrize("seed", range(3))
def test_copies_that_fade_in_are_cut_where_they_stop_being_copies(seed, length):
    rng, starts = np.random.default_rng(seed), (200, 700, 1300)
    values = 0.4 * rng.normal(size=(4, 1600)).cumsum(axis=1)
    burst = 4 * np.hanning(100) * np.sin(np.arange(100) / np.array([[5], [3.5]]))
    for start in starts:
        noise = 0.04 * rng.normal(size=burst.shape)
        values[:2, start : start + 100] = values[:2, start, None] + burst + noise
    motif = find(values, length=length).motifs[0]
    assert np.abs([*np.subtract(motif.starts, starts), motif.length - 100]).max() <= 3


@pytest.mark.parametrize("scrap", ["rest", "fade", "join"])
def test_scraps_never_convince(scrap):
    rng = np.random.default_rng(0)
    values = rng.normal(size=(6, 3000))
    shape = {
        "rest": 0.01 * rng.normal(size=(6, 80)),
        "fade": np.linspace(4, -4, 80) + 0.3 * rng.normal(size=(6, 80)),
        "join": np.repeat([3.0, -3.0], 40) + 0.05 * rng.normal(size=(6, 80)),
    }[scrap]
    for start in range(150, 2900, 470):
        values[:, start : start + 80] = shape
    motif = find(values, length=80, k=6).motifs[0]
    assert (min(motif.likeness) > 0.7, motif.convincing) == (True, False)


def test_a_few_periods_of_a_convincing_beat_convince():
    rng = np.random.default_rng(0)
    days = np.tile(np.sin(np.arange(24) * np.pi / 6) + np.sin(np.arange(24) * np.pi / 12), 200)
    values = days + 0.5 * rng.normal(size=len(days))
    assert find(values).motifs[0].convincing
    curve = lama.extent_curve(values, length=24, f=1, k_max=8)
    assert all(motif.convincing for motif in curve.motifs)
