"""Constant-Q chroma and PCEN: librosa's numbers, in blocks, at the usual frame times."""

from threading import Event

import numpy as np
import pytest
import soundfile

import lama
from lama.errors import Cancelled
from lama.readers.audio import by_librosa

RATE = 22050
both = pytest.mark.parametrize("features", ["cqt", "pcen"])


def notes(semitones, pitch=440.0, seconds=1.0):
    """Sine tones one after another, in semitones from A."""
    hertz = np.repeat(pitch * 2 ** (np.array(semitones) / 12), int(seconds * RATE))
    return 0.3 * np.sin(2 * np.pi * np.cumsum(hertz) / RATE)


def names(recording, times):
    frames = np.round(np.array(times) * recording.rate).astype(int)
    return [recording.channels[i] for i in recording.values[:, frames].argmax(axis=0)]


@pytest.fixture
def load(tmp_path):
    def written(sound, rate=RATE, **options):
        soundfile.write(tmp_path / "sound.wav", sound, rate, "FLOAT")
        return lama.load(tmp_path / "sound.wav", **options)

    return written


def test_cqt_in_blocks_equals_librosas_of_the_whole(load, monkeypatch):
    import librosa

    monkeypatch.setattr(by_librosa, "_BLOCK_SECONDS", 2)
    sound = notes([0, 3, -14, 7, 10, -5]) + notes([-29, -24], seconds=3)
    expected = librosa.feature.chroma_cqt(y=sound, tuning=0)
    np.testing.assert_allclose(load(sound, features="cqt", window=512).values, expected, atol=0.03)


@pytest.mark.parametrize("pitch", [430, 451])
def test_cqt_follows_the_tuning_after_a_silent_start(load, monkeypatch, pitch):
    monkeypatch.setattr(by_librosa, "_BLOCK_SECONDS", 2)
    recording = load(np.r_[np.zeros(4 * RATE), notes([0, 3, -26], pitch)], features="cqt")
    assert names(recording, [4.5, 5.5, 6.5]) == ["A", "C", "G"]
    assert np.sort(recording.values[:, round(4.5 * recording.rate)])[-2] < 0.1
    (text,) = (guess.text for guess in recording.guesses if guess.option == "features")
    assert float(text.split()[-2]) == pytest.approx(pitch, abs=1)


def test_cqt_hears_only_its_range(load):
    sound = notes([-12]) + notes([15])
    assert names(load(sound, features="cqt", fmin=500), [0.5]) == ["C"]
    assert names(load(sound, features="cqt", fmax=500), [0.5]) == ["A"]
    assert names(load(notes([15]), 16 * RATE, features="cqt", fmin=12_000), [0.03]) == ["C"]
    with pytest.raises(lama.ParameterError, match="fmin and fmax"):
        load(sound, features="cqt", fmax=30)


@pytest.mark.parametrize("hop", [37, "93ms"])
def test_a_cqt_note_changes_on_time_at_any_hop(load, hop):
    recording = load(notes([12, 15], seconds=1.5), features="cqt", hop=hop)
    change = np.argmax(recording.values.argmax(axis=0) == 0) / recording.rate
    assert change == pytest.approx(1.5, abs=max(0.01, 1 / recording.rate))


def test_pcen_in_blocks_equals_librosas_and_evens_out_loudness(load, monkeypatch):
    import librosa

    monkeypatch.setattr(by_librosa, "_PCEN_BLOCK", 50)
    sound = notes([24, 30, 36, 27, 33]) + np.random.default_rng(0).normal(0, 0.02, 5 * RATE)
    options = {"features": "pcen", "hop": 256, "fmin": 1000, "fmax": 8000}
    values = load(sound, **options).values
    bands = librosa.feature.melspectrogram(
        y=sound, hop_length=256, n_mels=32, fmin=1000, fmax=8000, power=1
    )
    expected = librosa.pcen(bands * 2**31, hop_length=256)
    np.testing.assert_allclose(values[:, 350:], expected[:, 350:], atol=0.01)
    assert values[:, :5].mean() < 1 < expected[:, :5].mean()
    np.testing.assert_allclose(load(sound / 10, **options).values, values, rtol=0.1)


@both
@pytest.mark.parametrize(("samples", "hop"), [(1, 512), (30_001, "10ms"), (30_001, "1s")])
def test_frames_are_those_of_the_other_features_even_in_silence(load, features, samples, hop):
    usual = load(np.zeros(samples), 48_000, hop=hop)
    recording = load(np.zeros(samples), 48_000, hop=hop, features=features)
    assert (recording.frames, recording.rate) == (usual.frames, usual.rate)
    assert not recording.values.any()


@both
def test_progress_is_told_and_cancel_stops(load, features):
    cancel, told = Event(), []

    def progress(step):
        told.append(step.fraction)
        if step.fraction > 0.1:
            cancel.set()

    with pytest.raises(Cancelled):
        load(np.zeros(60 * RATE), features=features, progress=progress, cancel=cancel)
    assert 0.1 < max(told) < 0.9
