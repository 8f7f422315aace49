"""The public search: its settings, its curves and its errors."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest

import lama
from lama.engine.neighbours import plan, table
from lama.engine.paper import elbows
from tests.engine.inputs import STARTS, both, plant, three_repeats


def two_motifs():
    return plant(three_repeats(), [1, 3], (100, 600, 1200), noise=0.2, seed=2)


def named(values, rate=20.0):
    return lama.Recording(values, ("r_x", "l_x", "r_y", "a,b"), rate=rate)


@both
def test_top_motifs_are_distinct_and_have_their_own_channels(method):
    one, two = lama.find(two_motifs(), length=60, k=3, f=2, top=2, method=method).motifs
    assert (one.starts, one.channels) == (STARTS, (0, 2))
    assert two.channels == (1, 3)
    assert np.abs(np.subtract(two.starts, (100, 600, 1200))).max() <= 2


@both
def test_within_and_avoid(method):
    settings = {"length": 60, "k": 2, "f": 2, "method": method}
    assert lama.find(three_repeats(), within=(800, 1700), **settings).motifs[0].starts == (
        900,
        1500,
    )
    assert lama.find(three_repeats(), avoid=[(880, 970)], **settings).motifs[0].starts == (
        300,
        1500,
    )


@both
def test_settings_give_the_result_again(method):
    recording = named(two_motifs())
    result = lama.find(
        recording,
        length="2s:4s",
        k_max=6,
        f=(1, 2),
        channels="r*",
        within=(50, 1900),
        method=method,
    )
    assert result.settings["length"] == "40:80"
    assert set(result.motifs[0].channels) <= {"r_x", "r_y"}
    assert lama.find(recording, **result.settings) == result


@pytest.mark.parametrize(
    ("length", "searched"),
    [(60, (60,)), ("3s", (60,)), ("40:60:10", (40, 50, 60)), (range(40, 61, 20), (40, 60))],
)
def test_ways_to_give_a_length(length, searched):
    assert lama.find(named(three_repeats()), length=length, k=3, top=1).lengths == searched


def test_data_frames_and_single_channels():
    values = three_repeats()
    frame = pd.DataFrame(values.T, columns=list("abcd")).assign(text="x")
    assert lama.find(frame, length=60, k=3, f=2).motifs[0].channels == ("a", "c")
    assert lama.find(values[0].tolist(), length=60, k=3).motifs[0].starts == STARTS


def test_a_name_with_a_comma_is_one_channel():
    assert lama.find(named(two_motifs()), length=60, channels="a,b").motifs[0].channels == ("a,b",)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"length": 5000}, "too short for a length of 5000"),
        ({"length": 1}, "at least 3"),
        ({"length": "80:40"}, "shortest:longest"),
        ({"length": "long"}, "such as 2.5s"),
        ({"length": 2.5}, "such as 2.5s"),
        ({"length": "2s"}, "needs a frame rate"),
        ({"k": 1}, "at least 2"),
        ({"k": 9, "k_max": 4}, "above k_max"),
        ({"f": 5}, "more than the 4 searched"),
        ({"f": 1, "require": [0, 1]}, "less than the 2 required"),
        ({"channels": "nose"}, "No channel matches 'nose'"),
        ({"channels": []}, "No channel is selected"),
        ({"exclusion": -1}, "share of the length"),
        ({"distance": "dtw"}, "zed, ed, cosine, cid"),
        ({"method": "best"}, "auto, paper"),
        ({"within": (9, 3)}, "first, stop"),
        ({"within": (0, 5)}, "too short"),
        ({"executor": 3}, "executor"),
    ],
)
def test_bad_settings_name_their_cause(settings, message):
    with pytest.raises(lama.ParameterError, match=message):
        lama.find(three_repeats(), **settings)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ("song.mp3", "lama.load"),
        ([["a", "b"]], "real numbers"),
        (np.zeros((2, 2, 50)), "shape"),
        (np.ones((500, 3)), "transpose"),
    ],
)
def test_bad_data_names_its_cause(data, message):
    with pytest.raises(lama.ParameterError, match=message):
        lama.find(data)


@both
@pytest.mark.parametrize("fill", [0.0, np.nan])
def test_nothing_but_dead_channels(method, fill):
    result = lama.find(np.full((2, 300), fill), method=method)
    assert result.motifs == ()
    assert "constant or empty" in result.notes[0]


def test_elbows_area_and_minima():
    assert elbows.elbows([1, 1.5, 2, 9, 10, 10.5, 20, np.inf]) == (4, 7)
    assert elbows.elbows([0, 0, 0]) == ()
    assert elbows.area([1, 1, 1, 5, np.inf]) == 0.25
    assert np.isnan(elbows.area([1, np.inf]))
    assert elbows.minima([0.5, 0.2, 0.4, np.nan, 0.6, 0.3]) == [1, 5]


def test_the_papers_rule_finds_length_k_and_f():
    values = three_repeats()
    curve = lama.length_curve(values, length="30:150:30", f=2, k_max=5)
    assert curve.lengths == (30, 60, 90, 120, 150)
    assert min(curve.areas) == lama.extent_curve(values, length=curve.minima[0], f=2, k_max=5).area
    motif = lama.find(values, length=60, k_max=4, f=(1, 3), method="paper").motifs[0]
    assert (motif.starts, motif.channels) == (STARTS, (0, 2))


def test_changing_k_or_f_computes_no_table():
    class Counting(ThreadPoolExecutor):
        units = 0

        def submit(self, *args):
            self.units += 1
            return super().submit(*args)

    table.cache.clear()
    with Counting(2) as executor:
        lama.find(three_repeats(), length=60, k=3, f=2, method="paper", executor=executor)
        units = executor.units
        lama.find(three_repeats(), length=60, k=20, f=4, method="paper", executor=executor)
        lama.extent_curve(three_repeats(), length=60, f=1, executor=executor)
    assert executor.units == units > 0


def test_the_cache_is_bounded(monkeypatch):
    monkeypatch.setattr(table, "CACHE_BYTES", 4_000_000)
    for length in range(20, 28):
        lama.extent_curve(three_repeats(), length=length)
        assert 0 < table.cache.bytes <= 4_000_000


@both
def test_progress_rises_to_one(method):
    seen = []
    lama.find(two_motifs(), length=(40, 80), top=2, method=method, progress=seen.append)
    fractions = [report.fraction for report in seen]
    assert np.diff(fractions).min() > -1e-9
    assert (fractions[0], fractions[-1]) == (0, 1)


@both
def test_a_long_recording_is_reduced_and_still_exact_in_its_result(method, monkeypatch):
    rng = np.random.default_rng(0)
    starts = (1003, 5001, 9006, 15502, 18000)
    values = plant(rng.normal(size=(4, 20_000)), [1, 2], starts, length=120, noise=0.2)
    monkeypatch.setattr(plan, "EXACT_CELLS", 1e8)
    monkeypatch.setattr(plan, "_AIM_CELLS", 6e7)
    settings = {"length": 120, "k": 5, "f": 2, "top": 1, "method": method}
    reduced, exact = lama.find(values, **settings), lama.find(values, exact=True, **settings)
    assert (reduced.approximate, exact.approximate) == (True, False)
    assert "approximate" in reduced.notes[0]
    assert reduced.motifs == exact.motifs
    assert np.abs(np.subtract(reduced.motifs[0].starts, starts)).max() <= 1
