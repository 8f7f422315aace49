import json
import pickle
import shutil
import threading
from dataclasses import asdict, replace
from itertools import pairwise

import numpy as np
import pytest
import soundfile

import lama
from benchmarks.similar import hits, recalled
from lama.labels import Label, read_labels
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


def test_a_stray_click_among_the_examples_is_passed_over(values):
    assert starts_of(lama.find_similar(values, [(30, 31), *EXAMPLE]), 4) == list(STARTS[1:])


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


def times(matches):
    return [(match.start_time, match.end_time) for match in matches]


def bounds(labels):
    return [(label.start, label.end) for label in labels]


def test_each_match_has_its_own_bounds_at_any_tempo(gestures):
    recording, labels = gestures("abacadaba", tempos=(0.6, 1.6))
    first, *others = sorted(
        (it for it in labels if it.name == "a"), key=lambda it: abs(it.end - it.start - 1)
    )
    found = lama.find_similar(recording, [first], top=4).matches
    assert np.array(sorted(times(found))) == pytest.approx(
        np.array(sorted(bounds(others))), abs=0.08
    )
    assert all(
        (it.start, it.stop) == recording.frame_span(it.start_time, it.end_time) for it in found
    )


def test_level_tells_apart_what_has_the_same_shape():
    row = np.random.default_rng(0).normal(0, 0.02, 2000)
    for index, height in enumerate([1, 3, 3, 1, 3, 1, 3]):
        row[100 + 250 * index :][:80] += height * np.hanning(80)
    found = lama.find_similar(row, [(100, 180)], top=2).matches
    assert hits([(850, 930), (1350, 1430)], times(found)) == 2


def test_a_syllable_of_60_ms_is_found_at_the_default_settings(songs):
    recording, (first, *others) = lama.load(songs[0].path), songs[0].named("rise")
    found = lama.find_similar(recording, [first], top=len(others))
    assert np.array(sorted(times(found.matches))) == pytest.approx(
        np.array(bounds(others)), abs=0.012
    )
    assert set(found.channels) <= set(recording.channels)
    in_frames = lama.find_similar(recording, [recording.frame_span(first.start, first.end)], top=3)
    assert hits(bounds(others), times(in_frames.matches)) == 3


def test_a_box_looks_only_within_its_band(tmp_path):
    # A high chirp every 0.5 s, and a louder low tune under every other one and between them.
    rate, rng = 22050, np.random.default_rng(0)
    sound, t = rng.normal(0, 0.002, 6 * rate), np.arange(rate // 5) / rate
    for start in np.arange(0.25, 5.5, 0.25):
        high = 0.05 * np.sin(2 * np.pi * (7000 + 4000 * t) * t) * (start % 0.5 > 0)
        low = 0.5 * np.sin(2 * np.pi * (500 + 3000 * t) * t) * (start % 1 != 0.75)
        sound[int(start * rate) :][: len(t)] += (high + low) * np.hanning(len(t))
    soundfile.write(tmp_path / "two.wav", sound, rate)
    recording = lama.load(tmp_path / "two.wav")
    chirps = [(start, start + 0.2) for start in np.arange(0.75, 5.5, 0.5)]
    boxed = lama.find_similar(recording, [Label(0.25, 0.45, "", 6500, 9000)], top=10)
    assert (hits(chirps, times(boxed.matches)), boxed.band) == (10, (6500, 9000))
    low = lama.find_similar(recording, [Label(0.25, 0.45)], band=(300, 2000), top=15)
    assert hits(chirps, times(low.matches)) == 5
    with pytest.raises(lama.ParameterError, match="band"):
        lama.find_similar(recording, [Label(0.25, 0.45)], band=(20_000, 30_000))


@pytest.fixture
def two_kinds():
    """All places share a strong pattern, and every other one a weak one with the first."""
    rng = np.random.default_rng(3)
    values, starts = rng.normal(0, 0.3, (2, 4000)), range(100, 3900, 200)
    shapes = 1.4 * np.sin(np.outer([2, 3, 5], np.linspace(0, np.pi, 60)))
    for index, start in enumerate(starts):
        values[0, start : start + 60] += 3 * shapes[0]
        # The example lies between the kinds, a little nearer to the unwanted one.
        values[1, start : start + 60] += (
            shapes[1 + index % 2] if index else 0.4 * shapes[1] + 0.6 * shapes[2]
        )
    return values


def wanted(match):
    return round(match.start, -2) % 400 == 100


def test_a_rejected_place_counts_against_its_like(two_kinds):
    assert not any(map(wanted, lama.find_similar(two_kinds, EXAMPLE, top=4).matches))
    found = lama.find_similar(two_kinds, EXAMPLE, rejected=[(300, 360)], top=9)
    assert all(map(wanted, found.matches))


def test_verdicts_reorder_the_remaining_offers(two_kinds):
    found = pickle.loads(pickle.dumps(lama.find_similar(two_kinds, EXAMPLE, top=18)))
    assert found.reordered() == tuple(range(18))
    good = [index for index, match in enumerate(found.matches) if wanted(match)]
    assert sorted(found.reordered(rejected=[0])[:9]) == good
    after = found.reordered(accepted=good[:1], rejected=[0])
    assert sorted(after) == [index for index in range(1, 18) if index != good[0]]
    assert len(set(after[:8]) & set(good)) >= 6
    json.dumps(asdict(found))
    with pytest.raises(lama.ParameterError, match="no match 18"):
        found.reordered([18])


def test_several_recordings_are_ranked_together_past_those_that_do_not_fit(gestures, tmp_path):
    (first, own), (second, theirs) = gestures("abac"), gestures("cabad", seed=1, rate=40)
    swapped = replace(second, values=second.values[::-1], channels=("z", "y", "x"))
    other = replace(second, channels=("x", "y", "w"), name="other")
    found = lama.find_similar([first, tmp_path / "gone.csv", swapped, other], own[:1], top=3)
    places = {0: [own[2]], 2: [theirs[1], theirs[3]]}
    for index, labels in places.items():
        matches = [match for match in found.matches if match.recording == index]
        assert hits(bounds(labels), times(matches)) == len(labels)
    assert "gone.csv" in found.failures[1]
    assert "other does not fit" in found.failures[3] and "'z'" in found.failures[3]
    back = lama.find_similar([first, swapped], {1: places[2]}, top=2)
    assert hits(bounds(own[::2]), times(back.matches)) == 2


def test_sounds_of_different_sample_rates_are_searched_together(songs):
    wanted = sum(len(song.named("fall")) for song in songs) - 1
    found = lama.find_similar([song.path for song in songs], songs[0].named("fall")[:1], top=wanted)
    each = [[it for it in found.matches if it.recording == index] for index in range(3)]
    assert (
        sum(hits(bounds(s.named("fall")), times(m)) for s, m in zip(songs, each, strict=True))
        == wanted
    )


def test_a_sound_whose_file_has_gone_is_searched_as_loaded(songs, tmp_path):
    recording = lama.load(shutil.copy(songs[0].path, tmp_path), hop=128, window=512)
    recording.path.unlink()
    first, *others = songs[0].named("high")
    assert hits(bounds(others), times(lama.find_similar(recording, [first], top=3).matches)) == 3


def test_strangers_have_the_lowest_likeness(gestures, songs):
    recording, labels = gestures("aaabaaaaca")
    alike = lama.likeness(recording, [*labels, Label(1, 1)])
    assert np.argsort(alike)[:3].tolist() in ([10, 3, 8], [10, 8, 3])
    assert 0.8 < np.median(alike) <= 1
    assert (lama.likeness(recording, []), lama.likeness(recording, labels[:1])) == ((), (1,))
    places = {0: songs[0].named("rise"), 1: songs[1].named("fall")[:1] + songs[1].named("rise")}
    assert np.argmin(lama.likeness([song.path for song in songs], places)) == len(places[0])
