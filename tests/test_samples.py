import numpy as np
import pytest
import soundfile

import lama
from lama.labels import read_labels
from lama_samples import SAMPLES, motion, music, sensors

BY_KEY = {sample.key: sample for sample in SAMPLES}


def test_the_samples_are_small():
    files = [path for path in SAMPLES[0].path.parent.iterdir() if path.is_file()]
    assert sum(path.stat().st_size for path in files) < 3_000_000


@pytest.mark.parametrize("sample", SAMPLES, ids=lambda sample: sample.key)
def test_a_sample_opens_without_doubt_and_holds_its_truth(sample):
    recording = lama.load(sample.path)
    labels = read_labels(sample.truth_path, recording=recording)
    assert not any(guess.doubtful for guess in recording.guesses)
    assert len(labels) >= 5
    assert all(0 <= label.start < label.end <= recording.duration for label in labels)


@pytest.mark.parametrize(
    ("key", "write"), [("motion", motion.write_take), ("sensors", sensors.write_log)]
)
def test_the_generator_gives_the_shipped_sample(tmp_path, key, write):
    path = tmp_path / BY_KEY[key].path.name
    write(path)
    shipped = lama.load(BY_KEY[key].path)
    assert np.allclose(lama.load(path).values, shipped.values, atol=0.11)


def test_the_walker_keeps_a_foot_on_the_floor_and_waves_above_the_shoulder():
    take = lama.load(BY_KEY["motion"].path).motion
    height = dict(zip(take.joints, take.positions[..., 1].T, strict=True))
    soles = np.min([height["lfoot"], height["rfoot"], height["ltibia"] - 5], axis=0)
    assert np.abs(np.minimum(soles, height["rtibia"] - 5)).max() < 2
    for wave in read_labels(BY_KEY["motion"].truth_path):
        middle = int(wave.start + wave.end) // 2
        assert height["rhand"][middle] > height["rclavicle"][middle] + 15


def test_a_song_has_the_length_asked_for_and_does_not_clip(tmp_path):
    themes = music.write_song(tmp_path / "song.wav", seconds=40, rate=8000)
    samples, rate = soundfile.read(tmp_path / "song.wav")
    assert len(samples) / rate == pytest.approx(40, abs=2)
    assert 0.3 < np.abs(samples).max() < 0.9
    assert len(themes["Theme"]) >= 2
