"""The search for scales, on generated recordings."""

from threading import Event

import numpy as np
import pytest
from scipy.ndimage import gaussian_filter1d

import lama
from benchmarks import planted
from benchmarks.real.cases import Case, times
from lama import Recording
from lama.engine.auto.measure import measures
from tests.engine.inputs import awkward


def gestures(seed=0, kinds=3, repeats=6, rest=(25, 60), tempo=0.15, channels=4):
    """Shapes in random order, each time at another and uneven tempo, with rests between them."""
    rng = np.random.default_rng(seed)
    shapes = gaussian_filter1d(rng.normal(size=(kinds, channels, 100)), 5) * np.hanning(100) ** 0.4
    parts, truth, at = [], {kind: [] for kind in range(kinds)}, 0
    for kind in rng.permutation(np.repeat(range(kinds), repeats)):
        t = np.linspace(0, 1, round(100 * rng.uniform(1 - tempo, 1 + tempo)))
        warped = 99 * (t + tempo * rng.uniform(-1, 1) * np.sin(np.pi * t) / 3)
        wait = rng.integers(*rest)
        parts.append(np.zeros((channels, wait)))
        parts.append([np.interp(warped, range(100), row) for row in shapes[kind]])
        truth[kind].append((at + wait, at := at + wait + len(t)))
    values = np.hstack([*parts, np.zeros((channels, 40))])
    return values / values.std() + 0.05 * rng.normal(size=values.shape), truth


def named(values, **fields):
    return Recording(values, tuple(f"c{row}" for row in range(len(values))), **fields)


def f1(values, truth, scale):
    recording = named(values)
    return Case("", "", None, recording, truth).f1(times(recording, scale.motifs))


@pytest.fixture(scope="module")
def three_kinds():
    values, truth = gestures()
    return values, truth, lama.find(values)


def test_kinds_are_told_apart_and_cut_at_their_own_rests(three_kinds):
    values, truth, result = three_kinds
    first = result.scales[0]
    assert f1(values, truth, first) == 1
    assert all(motif.convincing for motif in first.motifs)
    found = sorted((it.start, it.stop) for motif in first.motifs for it in motif.occurrences)
    true = sorted(span for spans in truth.values() for span in spans)
    assert np.median(np.abs(np.subtract(found, true))) < 8
    for motif in first.motifs:
        own = [min(true, key=lambda span: abs(span[0] - start)) for start in motif.starts]
        assert np.corrcoef(motif.lengths, np.diff(own)[:, 0])[0, 1] > 0.5


def test_scales_are_few_distinct_and_sound(three_kinds):
    values, _, result = three_kinds
    assert 1 <= len({scale.motifs for scale in result.scales}) == len(result.scales) <= 4
    for scale in result.scales:
        assert 1 <= len(scale.motifs) <= 12
        for motif in scale.motifs:
            assert np.isfinite([motif.extent, *motif.likeness]).all()
            assert sum(motif.shares) == pytest.approx(1)
            assert 0 <= motif.starts[0] < motif.stops[-1] <= values.shape[1]
    assert lama.find(values, **result.settings) == result


def test_units_and_offset_do_not_matter(three_kinds):
    values, _, result = three_kinds
    first = lama.find(values * 1e6 + 1e9).scales[0]
    assert [it.starts for it in first.motifs] == [it.starts for it in result.scales[0].motifs]


def test_unrelated_channels_do_not_take_the_places():
    values, truth = gestures(1, rest=(0, 3), tempo=0.1)
    rng = np.random.default_rng(1)
    others = [planted.background(rng, kind, values.shape[1]) for kind in ("smooth", "walk") * 3]
    values = np.vstack([values, others])
    best = max(lama.find(values).scales, key=lambda scale: f1(values, truth, scale))
    assert f1(values, truth, best) > 0.85
    assert all(max(motif.channels) < 4 for motif in best.motifs)


def test_level_tells_kinds_apart():
    values, truth = gestures(2, kinds=1, repeats=14, tempo=0.05)
    strong, faint = truth[0][::3], [span for i, span in enumerate(truth[0]) if i % 3]
    for first, stop in faint:
        values[:, first:stop] *= 0.45
    assert max(f1(values, {0: strong, 1: faint}, it) for it in lama.find(values).scales) == 1


def test_a_cycle_is_one_period_cut_where_least_happens():
    rng = np.random.default_rng(0)
    beats = np.cumsum(rng.integers(92, 108, 40))
    t = np.arange(beats[-1] + 60)
    values = 0.02 * rng.normal(size=len(t))
    for at, width, height in (-14, 4, 0.2), (0, 1.5, 1.5), (4, 1.5, -0.4), (20, 6, 0.4):
        values += height * np.exp(-(((t - beats[:, None] - at) / width) ** 2) / 2).sum(axis=0)
    cycles = [it.motifs[0] for it in lama.find(values).scales if 70 <= it.length <= 110]
    cycle = max(cycles, key=lambda motif: motif.k)
    assert cycle.k >= 38
    for occurrence in cycle.occurrences:
        (beat,) = beats[(beats >= occurrence.start) & (beats < occurrence.stop)]
        assert occurrence.start < beat - 16 < beat + 26 < occurrence.stop


def test_a_short_cycle_is_a_scale_though_most_units_are_longer():
    rng = np.random.default_rng(0)
    days = np.tile(gaussian_filter1d(rng.normal(size=(3, 24)), 1.5, mode="wrap"), 120)
    first = lama.find(days + 0.15 * rng.normal(size=days.shape)).scales[0]
    assert (first.length, first.motifs[0].k > 110) == (24, True)


def test_settings_hold_in_every_scale():
    values, _ = gestures(3)
    values[:, 1000:1010] = np.nan
    settings = {"length": (60, 140), "f": 2, "k_max": 4, "within": (100, 2400)}
    result = lama.find(named(values, pauses=(700,)), avoid=[(1500, 1600)], **settings)
    assert len(result.scales) > 1
    for motif in (motif for scale in result.scales for motif in scale.motifs):
        assert (60 <= motif.length <= 140, motif.f, motif.k <= 4) == (True, 2, True)
        for it in motif.occurrences:
            assert 100 <= it.start < it.stop <= 2400
            for first, stop in (700, 700), (1000, 1010), (1500, 1600):
                assert it.stop <= first or it.start >= stop


def test_one_length_gives_one_scale_of_that_length():
    result = lama.find(gestures()[0], length=90)
    (scale,) = result.scales
    assert (scale.length, scale.motifs) == (90, result.motifs)


@pytest.mark.parametrize(("kind", "channels"), [("white", 3), ("walk", 1), ("smooth", 6)])
def test_no_scale_of_noise_convinces(kind, channels):
    rng = np.random.default_rng(channels)
    result = lama.find([planted.background(rng, kind, 2000) for _ in range(channels)])
    assert not any(motif.convincing for scale in result.scales for motif in scale.motifs)
    assert "Nothing repeats convincingly" in result.notes[0]


def test_more_events_than_are_clustered_are_all_sorted():
    values, truth = gestures(4, kinds=2, repeats=150, channels=2)
    assert max(f1(values, truth, it) for it in lama.find(values, length=(70, 130)).scales) > 0.95


def test_a_long_search_shows_scales_before_its_end(monkeypatch):
    monkeypatch.setattr("lama.search._LONG_CELLS", 0)
    values, truth = gestures()
    shown, reports = [], []
    result = lama.find(values, on_update=shown.append, progress=reports.append)
    assert not shown[0].scales
    assert f1(values, truth, shown[1].scales[0]) == f1(values, truth, result.scales[0]) == 1
    assert np.diff([report.fraction for report in reports]).min() > -1e-9


def test_a_cancel_does_not_wait_for_all_lists_to_be_measured(monkeypatch):
    cancel, measured = Event(), []

    def measure(proposal):
        cancel.set()
        measured.append(proposal)
        return measures(proposal)

    monkeypatch.setattr("lama.engine.auto.rank.measures", measure)
    with pytest.raises(lama.Cancelled):
        lama.find(gestures()[0], cancel=cancel)
    assert len(measured) == 1


def test_recordings_are_searched_together_whatever_their_rates():
    values, truth = gestures(5, kinds=2)
    cut = sorted(span[1] for spans in truth.values() for span in spans)[5] + 10
    slow, fast = values[:, :cut], np.repeat(values[:, cut:], 2, axis=1)
    other = Recording(values[:1], ("x",), 50.0, "other.csv")
    result = lama.find([named(slow, rate=50.0), other, named(fast, rate=100.0)])
    assert "other.csv is left out: it lacks the channel c0 of recording." in result.notes
    motifs = result.scales[0].motifs
    assert [set(motif.recordings) for motif in motifs] == [{0, 2}] * 2
    spans = [np.column_stack([motif.starts, motif.stops]) for motif in motifs]
    for own, motif in zip(spans, motifs, strict=True):
        later = np.equal(motif.recordings, 2)
        own[later] = own[later] // 2 + cut
    assert Case("", "", None, named(values), truth).f1(spans) == 1


@pytest.mark.parametrize("seed", range(16))
def test_any_small_input_gives_sound_scales(seed):
    rng = np.random.default_rng(seed)
    values = awkward(rng, int(rng.integers(1, 5)), int(rng.choice([12, 13, 20, 37, 70, 150, 400])))
    for scale in lama.find(values.round(seed % 3)).scales:
        for motif in scale.motifs:
            assert np.isfinite([motif.extent, *motif.shares, *motif.likeness]).all()
            assert 0 <= motif.starts[0] < motif.stops[-1] <= values.shape[1]


def test_a_period_that_is_cut_short_and_flat_is_no_occurrence():
    clicks = np.zeros(1500)
    clicks[::100] = 1
    first = lama.find(clicks).scales[0].motifs[0]
    assert (first.length, first.extent) == (100, pytest.approx(0))
