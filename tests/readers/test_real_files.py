"""The paper's benchmark and the corpus of real files, where they are present."""

import csv
import json
import re

import numpy as np
import pytest

import lama
from tests.readers.makers import doubts
from tests.readers.motion.test_motion import assert_as_pybvh


def listed(shared, folder):
    with (shared / "corpus" / "manifest.csv").open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if row["file"].startswith(folder)]
    assert rows
    return [(lama.load(shared / "corpus" / row["file"]), row["expect"]) for row in rows]


def figure(pattern, text):
    found = re.search(pattern, text)
    return found and float(next(filter(None, found.groups())))


def test_joint_positions(shared):
    takes = json.loads((shared / "benchmark" / "joint_positions.json").read_text())
    for file, frames in takes.items():
        recording = lama.load(shared / "benchmark" / "datasets" / file, pose="world")
        for frame, expected in frames.items():
            found = dict(zip(recording.channels, recording.values[:, int(frame)], strict=True))
            assert found == pytest.approx(expected, abs=1e-4)


def test_benchmark_tables(shared):
    for case in json.loads((shared / "benchmark" / "cases.json").read_text()).values():
        if case["file"].endswith(".csv"):
            recording = lama.load(shared / "benchmark" / "datasets" / case["file"])
            assert (recording.frames, doubts(recording)) == (case["frames"], [])
            assert set(case["channels"] or ()) <= set(recording.channels)


def test_sound(shared):
    for recording, expect in listed(shared, "audio"):
        sound = recording.sound
        assert (sound.tracks, sound.sample_rate) == (
            figure(r"(\d+) ch", expect),
            figure(r"(\d+) Hz", expect),
        )
        # The listed length of an MP3 includes the encoder's padding.
        slack = 0.05 if recording.name.endswith(".mp3") else 0.001
        assert sound.duration == pytest.approx(figure(r"([\d.]+) s\b", expect), abs=slack)


def test_motion(shared):
    for recording, expect in listed(shared, "mocap"):
        if recording.motion:
            frames = figure(r"(\d+) frames", expect)
            rate = figure(r"([\d.]+) Hz", expect) or 1 / figure(r"frame time ([\d.]+\d)", expect)
        else:
            frames, rate = map(float, re.search(r"ch x (\d+) at (\d+) Hz", expect).groups())
        assert (recording.frames, recording.rate) == (frames, pytest.approx(rate, rel=1e-4))
        assert doubts(recording) == []


def test_tables(shared):
    for recording, expect in listed(shared, "tables"):
        assert recording.frames == figure(r"(\d+) data rows", expect)
        if rate := figure(r"([\d.]+) Hz", expect):
            assert recording.rate == pytest.approx(rate, abs=0.05)
        assert doubts(recording) == ["missing"] * ("marks missing" in expect)
        assert recording.pauses == ()


def test_c3d_agrees_with_ezc3d(shared):
    import ezc3d

    for path in (shared / "corpus" / "mocap").glob("*.c3d"):
        data = ezc3d.c3d(str(path))["data"]
        np.testing.assert_allclose(
            lama.load(path, signals="analog").values, data["analogs"][0], rtol=1e-6
        )
        if data["points"].size:
            np.testing.assert_array_equal(lama.load(path).motion.positions, data["points"][:3].T)


@pytest.mark.parametrize("name", ["cmu_12_01_walk", "mixed_orders", "mixamo"])
def test_bvh_agrees_with_pybvh(shared, name):
    assert_as_pybvh(shared / "corpus" / "mocap" / f"{name}.bvh")
