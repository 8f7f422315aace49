"""A sound chooses the features of its scales."""

import numpy as np
import pytest
import soundfile

import lama
from benchmarks.real.cases import Case, times
from lama.readers.audio.content import suited_readings

RATE = 32_000
SWEEPS = {"a": (3000, 5000), "b": (7000, 4000), "c": (2500, 2600), "d": (8000, 9500)}


@pytest.fixture(scope="module")
def bird(tmp_path_factory):
    """Phrases of four syllables of about 60 ms."""
    rng = np.random.default_rng(0)
    samples, truth = [np.zeros(RATE // 4)], {name: [] for name in SWEEPS}
    for _ in range(9):
        for name, sweep in SWEEPS.items():
            count, at = int(RATE * rng.uniform(0.055, 0.07)), sum(map(len, samples))
            phase = 2 * np.pi * np.linspace(*sweep, count).cumsum() / RATE
            samples += [0.3 * np.sin(phase) * np.hanning(count) ** 0.3, np.zeros(RATE // 28)]
            truth[name].append((at / RATE, (at + count) / RATE))
        samples.append(np.zeros(int(RATE * rng.uniform(0.3, 0.6))))
    sound, path = np.concatenate(samples), tmp_path_factory.mktemp("bird") / "bird.wav"
    soundfile.write(path, sound + 0.002 * rng.normal(size=len(sound)), RATE)
    return Case("bird", "", None, path, truth)


def test_syllables_are_found_in_fine_bands_and_phrases_beside_them(bird):
    result = lama.find(bird.recording)
    scores = [bird.f1(times(scale.recording, scale.motifs)) for scale in result.scales]
    syllables = result.scales[int(np.argmax(scores))]
    assert (max(scores), syllables.options["features"]) == (1, "mel")
    assert syllables.rate == pytest.approx(250, rel=0.01)
    assert lama.load(bird.path, **syllables.options).channels == syllables.recording.channels
    assert any(it.motifs[0].k == 9 and it.length / it.rate > 0.25 for it in result.scales)
    assert all(motif.channels[0].startswith("MFCC") for motif in result.motifs)


def test_features_that_the_user_chose_are_kept(bird):
    recording = lama.load(bird.path, hop="10ms")
    assert all(scale.recording is recording for scale in lama.find(recording).scales)


def test_a_sound_whose_file_is_gone_is_searched_as_loaded(bird, tmp_path):
    path = tmp_path / "gone.wav"
    path.write_bytes(bird.path.read_bytes())
    recording = lama.load(path)
    path.unlink()
    result = lama.find(recording)
    assert {scale.rate for scale in result.scales} == {recording.rate}
    assert any("features as loaded only" in note for note in result.notes)


def test_held_notes_call_for_pitch_classes(bird, tmp_path):
    hertz = np.repeat(220 * 2 ** (np.random.default_rng(0).integers(0, 12, 12) / 12), RATE // 2)
    soundfile.write(tmp_path / "tune.wav", 0.3 * np.sin(2 * np.pi * hertz.cumsum() / RATE), RATE)
    tune = suited_readings([lama.load(tmp_path / "tune.wav")])
    assert "chroma" in [options["features"] for options in tune]
    (fine,) = suited_readings([bird.recording])
    assert 500 < fine["fmin"] < 2500 < 9500 < fine["fmax"] <= RATE / 2
