import threading
from itertools import pairwise

import numpy as np
import pytest

import lama
from benchmarks.similar import recalled
from lama.labels import read_labels
from lama_samples import SAMPLES

STARTS = (100, 600, 1100, 1700, 2400)
LENGTH = 60
EXAMPLE = [(100, 160)]


def plant(values, channels, starts, rng):
    shape = 2 * rng.normal(size=(len(channels), LENGTH))
    for start in starts:
        values[channels, start : start + LENGTH] += shape


@pytest.fixture
def values():
    rng = np.random.default_rng(0)
    values = rng.normal(size=(12, 3000))
    plant(values, [2, 5, 9], STARTS, rng)
    return values


def starts_of(matches, count=None):
    return sorted(match.start for match in matches.matches[:count])


def test_one_example_gives_the_other_repeats_and_their_channels(values):
    found = lama.find_similar(values, EXAMPLE)
    assert starts_of(found, 4) == list(STARTS[1:])
    assert sorted(found.channels) == [2, 5, 9]
    likeness = [match.likeness for match in found.matches]
    assert likeness == sorted(likeness, reverse=True)
    assert likeness[3] > 0.6 > likeness[4]
    assert len(found.matches) == 20


def test_likeness_is_on_the_scale_of_a_correlation(values):
    for match in lama.find_similar(values, EXAMPLE, channels=[5], top=4).matches:
        expected = np.corrcoef(values[5, 100:160], values[5, match.start : match.stop])[0, 1]
        assert match.likeness == pytest.approx(expected, abs=0.15)
    values[:, 2800:2860] = values[:, 100:160]
    assert lama.find_similar(values, EXAMPLE).matches[0].likeness > 0.98


def test_a_second_example_decides_between_two_patterns(values):
    plant(values, [0, 1, 3, 4], (100, 350, 850, 1400, 2000), np.random.default_rng(1))
    # The second example is drawn loosely, as by hand.
    found = lama.find_similar(values, [*EXAMPLE, (585, 672)])
    assert sorted(found.channels) == [2, 5, 9]
    assert starts_of(found, 3) == [1100, 1700, 2400]
    other = lama.find_similar(values, EXAMPLE, channels="0,1")
    assert starts_of(other, 4) == [350, 850, 1400, 2000]


def test_avoided_places_do_not_come_back_shifted(values):
    found = lama.find_similar(values, EXAMPLE, avoid=[(600, 660)], within=(0, 2000), top=100)
    assert starts_of(found, 2) == [1100, 1700]
    spans = sorted([*((m.start, m.stop) for m in found.matches), *EXAMPLE, (600, 660)])
    assert spans[-1][1] <= 2000
    for (a, b), (c, d) in pairwise(spans):
        assert b - c <= 0.25 * min(b - a, d - c) + 1


def test_a_generous_example_finds_repeats_that_follow_at_once():
    rng = np.random.default_rng(2)
    row = rng.normal(0, 0.1, 1000)
    row[300:500] += np.tile(rng.normal(size=50), 4)
    assert starts_of(lama.find_similar(row, [(296, 354)]), 3) == [346, 396, 446]


def test_no_match_spans_a_pause_or_lies_in_a_gap(values):
    values[:, 1730] = np.nan
    values[2, 2410] = np.nan
    recording = lama.Recording(values, tuple("abcdefghijkl"), pauses=(1130,))
    found = lama.find_similar(recording, EXAMPLE, top=100)
    assert starts_of(found, 2) == [600, 2400]
    assert not any(m.start < 1130 < m.stop or m.start <= 1730 < m.stop for m in found.matches)
    assert set(found.channels) >= {"f", "j"}


@pytest.mark.parametrize(("scale", "offset"), [(1e-6, 0), (1e6, 0), (1, 1e9)])
def test_units_a_spike_and_a_dead_channel_change_nothing(values, scale, offset):
    values[0] = 0
    values[5, 20] = 1e8
    found = lama.find_similar(values * scale + offset, EXAMPLE, top=4)
    assert starts_of(found) == list(STARTS[1:])


def test_a_note_says_when_nothing_is_left(values):
    found = lama.find_similar(values, [(0, 3000)])
    assert not found.matches
    assert "No place" in found.notes[0]


@pytest.mark.parametrize(
    ("examples", "message"),
    [
        ([], "no example"),
        ([(5, 7)], "too few"),
        ([(5000, 5100)], "holds 0"),
        ((100, 160), r"\(first, stop\)"),
        ([(2900, 2950)], "flat"),
    ],
)
def test_bad_examples_are_named(values, examples, message):
    values[:, 2850:] = 1.0
    with pytest.raises(lama.ParameterError, match=message):
        lama.find_similar(values, examples)


def test_cancel(values):
    cancel = threading.Event()
    with pytest.raises(lama.Cancelled):
        lama.find_similar(values, EXAMPLE, cancel=cancel, progress=lambda _: cancel.set())


@pytest.mark.parametrize("sample", SAMPLES, ids=lambda sample: sample.key)
def test_each_repeat_in_a_sample_leads_to_the_others(sample):
    labels = read_labels(sample.truth_path)
    spans = [(int(x.start), int(x.end)) for x in labels if x.name == labels[0].name]
    assert set(recalled(lama.load(sample.path), spans, len(spans) - 1)) == {len(spans) - 1}


def test_one_spinetail_call_leads_to_the_others(shared):
    recording = lama.load(shared / "corpus/audio/spinetail.wav")
    labels = read_labels(shared / "corpus/labels/spinetail.txt")
    calls = [recording.frame_span(x.start, x.end) for x in labels if x.name == "SP"]
    assert len(calls) == 14
    assert np.mean(list(recalled(recording, calls, 15))) >= 12
