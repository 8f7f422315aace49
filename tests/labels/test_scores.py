import json

import numpy as np
import pytest

from lama.labels import score


def test_an_overlap_of_half_the_shorter_interval_matches():
    assert score([(0, 10)], [(5, 100)]).precision == 1
    assert score([(0, 10)], [(6, 100)]).precision == 0
    assert score([(0.1, 0.3)], [(0.2, 0.9)]).recall == 1


def test_one_true_interval_takes_several_occurrences():
    scores = score([(0, 10), (10, 20), (50, 60)], [(0, 20), (80, 90)])
    assert (scores.precision, scores.recall) == (pytest.approx(2 / 3), 0.5)
    assert scores.f1 == pytest.approx(4 / 7)
    assert (scores.false_hits, scores.misses) == ((2,), (1,))


def test_coverage_exposes_a_motif_that_is_too_short():
    scores = score([(0, 10)], [(0, 90)])
    assert (scores.f1, scores.coverage) == (1, pytest.approx(0.2))


def test_an_instant_matches_the_interval_that_holds_it():
    assert score([(0, 10)], [(4, 4), (11, 11)]).misses == (1,)


@pytest.mark.parametrize(("found", "truth"), [([], []), ([(0, 1)], []), ([], [(0, 1)])])
def test_nothing_on_one_side_scores_zero(found, truth):
    scores = score(found, truth)
    assert (scores.precision, scores.recall, scores.f1, scores.coverage) == (0, 0, 0, 0)
    assert (len(scores.false_hits), len(scores.misses)) == (len(found), len(truth))


@pytest.mark.parametrize("seed", range(20))
def test_coverage_equals_a_count_of_frames(seed):
    rng = np.random.default_rng(seed)
    sides = [[(a, a + rng.integers(1, 40)) for a in rng.integers(0, 200, 6)] for _ in range(2)]
    found, truth = ({frame for span in side for frame in range(*span)} for side in sides)
    expected = 2 * len(found & truth) / (len(found) + len(truth))
    assert score(*sides).coverage == pytest.approx(expected)


def test_the_means_of_the_benchmark(shared):
    cases = json.loads((shared / "benchmark/cases.json").read_text()).values()
    scores = [
        score(
            [(start, start + case["length"]) for start in case["exact"]["starts"]],
            [span for name in case["scored_labels"] for span in case["truth"][name]],
        )
        for case in cases
    ]
    assert np.mean([it.precision for it in scores]) == pytest.approx(0.890, abs=5e-4)
    assert np.mean([it.recall for it in scores]) == pytest.approx(0.917, abs=5e-4)
