from dataclasses import replace

import numpy as np
import pytest
from scipy.ndimage import gaussian_filter1d

import lama
from lama import Motif


def motif_of(recording, labels, recordings=()):
    spans = np.array([recording.frame_span(it.start, it.end) for it in labels])
    lengths = tuple(np.diff(spans).ravel().tolist())
    starts = tuple(spans[:, 0].tolist())
    return Motif(100, starts, ("x", "y"), -1.0, (0, 1), lengths=lengths, recordings=recordings)


def peaks(recording, motif):
    row = gaussian_filter1d(recording.values[0], 3)
    return [it.start + row[it.start : it.stop].argmax() for it in motif.occurrences]


def test_a_moved_edge_goes_to_the_matching_point_of_the_others(gestures):
    recording, labels = gestures("aaaaa", bend=0.08)
    motif = motif_of(recording, labels)
    landmarks = peaks(recording, motif)
    cut = lama.recut_motif(recording, motif, 1, landmarks[1], motif.stops[1])
    assert cut.starts[1] == landmarks[1]
    assert cut.starts == pytest.approx(landmarks, abs=2)
    assert cut.stops == motif.stops
    assert (cut.channels, len(cut.likeness)) == (motif.channels, 5)
    assert cut.extent > 0

    # Moved out again, the edges follow the rest of the gesture, whatever its pace.
    back = lama.recut_motif(recording, cut, 1, motif.starts[1], motif.stops[1])
    assert back.starts == pytest.approx(motif.starts, abs=4)


@pytest.mark.parametrize("shift", [-7, 12, 70])
def test_exact_repeats_shift_alike_even_into_what_they_do_not_share(shift):
    values = np.random.default_rng(0).normal(size=(2, 1000))
    for start in (400, 700):
        values[:, start : start + 50] = values[:, 100:150]
    motif = Motif(50, (100, 400, 700), (0, 1), 0.0, (0, 1))
    moved = lama.recut_motif(values, motif, 0, 100 + shift, 150 + shift)
    assert (moved.starts, moved.length, moved.lengths) == (
        (100 + shift, 400 + shift, 700 + shift),
        50,
        (),
    )
    assert moved.extent > 1 and max(moved.likeness) < 0.95


def test_no_occurrence_grows_across_a_pause_or_an_end(gestures):
    recording, labels = gestures("aaa")
    motif = motif_of(recording, labels)
    last = motif.stops[2] + 5
    cut = replace(recording, values=recording.values[:, :last], pauses=(motif.stops[1] + 3,))
    longer = lama.recut_motif(cut, motif, 0, motif.starts[0], motif.stops[0] + 30)
    assert longer.stops == (motif.stops[0] + 30, motif.stops[1] + 3, last)


def test_a_split_parts_two_kinds_and_a_merge_joins_them(gestures):
    recording, labels = gestures("abaababa")
    motif = motif_of(recording, labels)
    larger, smaller = lama.split_motif(recording, motif)
    assert smaller.starts == tuple(motif.starts[i] for i in (1, 4, 6))
    both = lama.merge_motifs(
        recording, smaller, replace(larger, channels=("z",), channel_indices=(2,))
    )
    assert (both.starts, both.stops, both.channels) == (motif.starts, motif.stops, ("x", "y", "z"))
    assert max(both.likeness) < min(larger.likeness) and both.extent > larger.extent
    assert lama.merge_motifs(recording, both, larger).starts == both.starts


def test_kinds_that_differ_only_outside_the_motifs_channels_are_split(gestures):
    recording, labels = gestures("aaaaaa")
    motif = motif_of(recording, labels)
    for it in motif.occurrences[:2]:
        recording.values[2, it.start : it.stop] *= -1
    assert lama.split_motif(recording, motif)[1].starts == motif.starts[:2]


def test_dropping_a_stranger_tightens_the_motif(gestures):
    recording, labels = gestures("aaba")
    whole = lama.drop_occurrences(recording, motif_of(recording, labels), [])
    assert np.argmin(whole.likeness) == 2
    clean = lama.drop_occurrences(recording, whole, [2])
    assert (
        clean.k == 3 and clean.extent < whole.extent and min(clean.likeness) > max(whole.likeness)
    )
    lone = lama.drop_occurrences(recording, clean, [0, 1])
    assert (lone.starts, lone.extent, lone.occurrences[0].likeness) == (clean.starts[2:], 0, None)


def test_a_motif_across_recordings(gestures):
    (one, first), (two, second) = gestures("aa"), gestures("ab", seed=1)
    motif = motif_of(one, first + second, recordings=(0, 0, 1, 1))
    larger, smaller = lama.split_motif([one, two], motif)
    assert (larger.recordings, smaller.recordings, smaller.starts) == (
        (0, 0, 1),
        (1,),
        motif.starts[3:],
    )
    there = peaks(two, motif_of(two, second))[0]
    cut = lama.recut_motif([one, two], larger, 2, there, larger.stops[2])
    assert cut.starts == pytest.approx([*peaks(one, motif_of(one, first)), there], abs=2)


def test_impossible_corrections_are_named(gestures):
    recording, labels = gestures("aa")
    motif = motif_of(recording, labels)
    for message, correct in {
        "at least 3 frames": lambda: lama.recut_motif(recording, motif, 0, 60, 61),
        "no occurrence 2": lambda: lama.recut_motif(recording, motif, 2, 60, 90),
        "keep at least one": lambda: lama.drop_occurrences(recording, motif, [0, 1]),
        "cannot be split": lambda: lama.split_motif(recording, motif_of(recording, labels[:1])),
        "outside this recording": lambda: lama.split_motif(recording.values[:, :100], motif),
    }.items():
        with pytest.raises(lama.ParameterError, match=message):
            correct()
