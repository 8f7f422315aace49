"""The paper's benchmark and a bird recording."""

import json

import pytest

import lama
from benchmarks.datasets import NAMES, load_cases
from lama.labels import read_labels, score


@pytest.mark.parametrize("name", NAMES)
def test_the_papers_method_gives_the_exact_extent(name, shared):
    expected = json.loads((shared / "benchmark/cases.json").read_text())[name]["exact"]
    (case,) = load_cases([name])
    motif = lama.find(case.gold_recording, method="paper", **case.gold).motifs[0]
    assert motif.extent == pytest.approx(expected["extent"], rel=1e-3)


@pytest.fixture(scope="module")
def spinetail(shared):
    recording = lama.load(shared / "corpus/audio/spinetail.wav")
    labels = read_labels(shared / "corpus/labels/spinetail.txt")

    def scores(motif, name):
        found = [recording.time_span(start, motif.length) for start in motif.starts]
        return score(found, [(label.start, label.end) for label in labels if label.name == name])

    return recording, scores


def test_the_papers_method_finds_all_14_calls(spinetail):
    recording, scores = spinetail
    motif = lama.find(recording, length=16, k=14, f=8, exclusion=1, method="paper").motifs[0]
    assert scores(motif, "SP").f1 == 1


def test_hands_off_finds_both_call_types(spinetail):
    recording, scores = spinetail
    motifs = lama.find(recording).motifs[:3]
    assert max(scores(motif, "SP").f1 for motif in motifs) > 0.8
    assert max(scores(motif, "CRER").f1 for motif in motifs) > 0.8


def test_the_strides_of_a_short_walk_do_not_overlap(shared):
    motif = lama.find(lama.load(shared / "corpus/mocap/cmu_12_01_walk.bvh")).motifs[0]
    assert motif.k == 3
    assert motif.length == pytest.approx((motif.starts[2] - motif.starts[0]) / 2, rel=0.03)


def test_no_punch_is_unlike_the_rest(shared):
    (case,) = load_cases(["boxing"])
    motif = lama.find(case.recording, top=1).motifs[0]
    assert motif.k >= 9
    assert min(motif.likeness) > 0.5
