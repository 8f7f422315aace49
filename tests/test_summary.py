import threading

import numpy as np
import pytest

import lama
from benchmarks.segments import has_its_motif
from lama.engine.run.context import Context
from lama.engine.segments import profile as segments_profile
from lama.engine.segments.period import dominant_period
from lama.engine.segments.profile import Votes
from lama.engine.segments.split import change_points
from lama.engine.series import Series
from lama_samples.activities import day
from tests import oracle

QUICK = {"periods": (20, 60)}


def boundaries(values, segments=None):
    return change_points(Series.of(values), Context.of(), segments)


def assert_near(found, activities):
    assert list(found) == pytest.approx([activity.start for activity in activities[1:]], abs=120)


@pytest.mark.parametrize("seed", range(2))
def test_nine_activities_give_nine_segments_with_their_motifs(seed):
    values, activities = day(seed, 8000, **QUICK)
    summary = lama.summarize(values)
    assert_near(summary.boundaries, activities)
    assert (summary.segments[0].start, summary.segments[-1].stop) == (0, 8000)
    for segment, activity in zip(summary.segments, activities, strict=True):
        assert has_its_motif(summary, activity)
        assert segment.start <= segment.motif.starts[0]
        assert segment.motif.starts[-1] + segment.motif.length <= segment.stop


@pytest.mark.parametrize(
    "options",
    [{"channels": 1}, {"channels": 8, "order": range(4)}, {"order": (0, 1, 0, 1, 0, 1)}],
    ids=["one channel", "distractors", "alternating"],
)
def test_boundaries_in_other_days(options):
    values, activities = day(5, 7000, **QUICK, **options)
    assert_near(boundaries(values), activities)


def test_a_long_recording_is_sampled_and_its_boundaries_sharpened(monkeypatch):
    monkeypatch.setattr(segments_profile, "_PAIRS", 1)
    values, activities = day(1, 60_000, order=range(4), **QUICK)
    assert Votes.of(values, [40], Context.of()).spacing > 500
    assert_near(boundaries(values), activities)


def test_units_gaps_a_spike_and_a_dead_channel_move_no_boundary():
    values, activities = day(2, 4000, order=range(3), **QUICK)
    values[0, 300:340], values[1, 500] = np.nan, 1e8
    values = np.vstack([values * 1e-6 + 5, np.zeros(4000)])
    assert_near(boundaries(values), activities)


@pytest.mark.parametrize("seed", range(3))
def test_one_regime_is_one_segment(seed):
    rng = np.random.default_rng(seed)
    noise = rng.normal(size=(2, 5000))
    slowing = np.sin(np.cumsum(2 * np.pi / np.linspace(45, 60, 5000))) + 0.1 * noise
    for values in (day(seed, 5000, order=(0,))[0], noise, noise.cumsum(axis=1), slowing):
        assert boundaries(values) == ()


def test_the_number_of_segments_can_be_given():
    values, activities = day(3, 4000, order=range(4), **QUICK)
    for count in (1, 2, 4, 6):
        assert len(boundaries(values, count)) == count - 1
    assert min(abs(boundaries(values, 2)[0] - activity.start) for activity in activities) < 120


def test_the_profile_equals_counting_the_votes():
    row = day(0, 400, order=(0, 1), channels=1, periods=(12, 24))[0]
    length, first, stop = 16, 10, 90
    votes = Votes.of(row, [length], Context.of())
    matrix = oracle.distance_matrix(row[0], length, "zed")

    def cell(start):
        return (start + length // 2) * votes.cells // 400

    arcs = []
    for query in range(0, len(matrix), 4):
        cells = map(cell, oracle.neighbours(matrix, query, 20, length // 2)[1:])
        if first <= cell(query) < stop:
            arcs += [(cell(query), other) for other in cells if first <= other < stop][:3]
    sources, targets = np.array(arcs).T
    for split in range(first + 1, stop):
        left = sources < split
        accuracy = ((targets[left] < split).mean() + (targets[~left] >= split).mean()) / 2
        score = votes.profile(first, stop).score[split - first]
        assert score == pytest.approx(max(2 * accuracy - 1, 0))


def test_the_period_is_the_whole_cycle_whatever_is_loudest():
    rng = np.random.default_rng(0)
    phase = 2 * np.pi * np.arange(3000) / 90
    cycle = 0.5 * np.sin(phase) + np.sin(3 * phase) + 0.4 * np.sin(4 * phase)
    noise = rng.normal(size=(2, 3000))
    drifting = cycle + 0.05 * noise[0].cumsum() + np.linspace(0, 8, 3000)
    for values in (cycle[None], np.vstack([drifting, noise[1]])):
        assert dominant_period(Series.of(values).values) == 90
    for values in (noise, noise.cumsum(axis=1), np.ones((1, 500)), noise[:, :9]):
        assert dominant_period(Series.of(values).values) is None


def test_given_boundaries_are_kept_and_unchanged_segments_reused(monkeypatch):
    values, _ = day(4, 1800, order=range(3), **QUICK)
    values[:, 1500:] = 0.0
    first = lama.summarize(values, boundaries=[1500, 0, 600, 605, 600])
    assert first.boundaries == (600, 605, 1500)
    assert [bool(part.motif) for part in first.segments] == [True, False, True, False]
    assert "short" in first.segments[1].note
    assert "constant" in first.segments[3].note
    assert lama.summarize(values, **first.settings) == first
    assert lama.find(values, **first.segments[0].settings).motifs == (first.segments[0].motif,)

    updates = []
    second = lama.summarize(values, boundaries=[600, 1500], earlier=first, on_update=updates.append)
    assert second.segments[0] is first.segments[0]
    assert [part.motif for part in updates[0].segments] == [first.segments[0].motif, None, None]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"boundaries": [900]}, "beyond the last frame"),
        ({"boundaries": [-1]}, "whole number"),
        ({"boundaries": "100"}, "list of frames"),
        ({"boundaries": [100], "segments": 2}, "not both"),
        ({"segments": 0}, "at least 1"),
    ],
)
def test_bad_arguments_are_named(arguments, message):
    with pytest.raises(lama.ParameterError, match=message):
        lama.summarize(np.random.default_rng(0).normal(size=(2, 500)), **arguments)


def test_progress_rises_and_cancel_stops():
    values, _ = day(6, 2000, order=range(2), **QUICK)
    reports = []
    lama.summarize(values, progress=reports.append)
    fractions = [report.fraction for report in reports]
    assert fractions == sorted(fractions)
    assert fractions[-1] == 1
    cancel = threading.Event()
    with pytest.raises(lama.Cancelled):
        lama.summarize(values, cancel=cancel, on_update=lambda _: cancel.set())
