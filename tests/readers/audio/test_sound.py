"""Sound: features equal to librosa's, and samples that are exact in every format."""

import subprocess
import sys

import numpy as np
import pytest
import soundfile

import lama
from lama import ParameterError, ReadError
from lama.readers.audio.sound import read_samples
from tests.readers.makers import doubts, encode, notes, tune

RATE = 48000
CODECS = {
    "a.mp3": "libmp3lame",
    "a.m4a": "aac",
    "a.opus": "libopus",
    "a.webm": "libopus",
    "a.mkv": "flac",
    "video.mp4": "aac",
}


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    """Five seconds of one tune, in each format."""
    folder, sound = tmp_path_factory.mktemp("sound"), tune(5, RATE, tracks=2)
    for name in ("a.wav", "a.flac", "a.aiff", "a.ogg"):
        soundfile.write(folder / name, sound, RATE)
    for name, codec in CODECS.items():
        encode(folder / name, sound, RATE, codec, video=name.startswith("video"))
    return folder


def written(tmp_path, sound, rate=RATE, subtype=None, **options):
    soundfile.write(tmp_path / "sound.wav", sound, rate, subtype)
    return lama.load(tmp_path / "sound.wav", **options)


@pytest.mark.parametrize(("rate", "samples"), [(48000, 150_001), (22050, 512 * 40), (8000, 9000)])
def test_mfccs_equal_librosas_at_its_defaults(tmp_path, rate, samples):
    import librosa

    sound = tune(4, rate, tracks=2)[:samples]
    sound[: samples // 2] *= 1e-4  # so that the floor of the first blocks is set by later ones
    recording = written(tmp_path, sound, rate, "FLOAT")
    expected = librosa.feature.mfcc(y=librosa.load(recording.path)[0])
    np.testing.assert_allclose(recording.values, expected, atol=0.01)
    assert (recording.rate, recording.channels[19]) == (22050 / 512, "MFCC 19")


def test_other_features_equal_librosas(tmp_path):
    import librosa

    sound = tune(2, 22050)[:, 0]
    mel = written(
        tmp_path, sound, 22050, "FLOAT", features="mel", hop=128, window=512, fmin=2000, fmax="8kHz"
    )
    bands = librosa.feature.melspectrogram(
        y=sound, n_fft=512, hop_length=128, n_mels=32, fmin=2000, fmax=8000
    )
    np.testing.assert_allclose(mel.values, librosa.power_to_db(bands), atol=0.01)
    chroma = written(tmp_path, sound, 22050, "FLOAT", features="chroma")
    expected = librosa.feature.chroma_stft(y=sound, n_fft=4096, tuning=0)
    np.testing.assert_allclose(chroma.values, expected, atol=1e-3)


def test_a_range_above_the_usual_one_hears_high_calls(tmp_path):
    call = np.sin(2 * np.pi * 40_000 * np.arange(96_000) / 192_000) / 2
    recording = written(tmp_path, call, 192_000, features="mel", fmin=20_000, fmax=60_000)
    loudest = recording.channels[recording.values.mean(axis=1).argmax()]
    assert int(loudest.removesuffix(" Hz")) == pytest.approx(40_000, rel=0.03)
    assert recording.rate == 22050 / 512


@pytest.mark.parametrize("name", ["a.wav", "a.flac", "a.aiff", "a.ogg", *CODECS])
def test_every_format_gives_the_same_sound_at_the_same_times(files, name):
    recording, original = lama.load(files / name), tune(5, RATE, tracks=2)
    sound = recording.sound
    assert (sound.sample_rate, sound.tracks, sound.samples) == (RATE, 2, len(original))
    whole = read_samples(sound, 0, sound.duration)
    assert np.abs(whole - original).mean() < 0.01
    for start, end in [(0, 0.1), (1, 3), (2.345, 2.5), (4.2, 4.3), (4.9, 9)]:
        expected = whole[round(start * RATE) : round(end * RATE)]
        clip = read_samples(sound, start, end)
        assert clip.shape == expected.shape
        # AAC fills some bands with fresh noise each time; one sample's shift would be far more.
        assert np.abs(clip - expected).mean() < (0.002 if name.endswith(("4a", "p4")) else 1e-4)


@pytest.mark.parametrize(
    "subtype", ["PCM_U8", "PCM_16", "PCM_24", "PCM_32", "FLOAT", "DOUBLE", "ULAW"]
)
@pytest.mark.parametrize("tracks", [1, 6])
def test_wav_of_any_depth_and_track_count(tmp_path, subtype, tracks):
    sound = tune(0.5, 44100, tracks)
    recording = written(tmp_path, sound, 44100, subtype)
    assert (recording.duration, recording.frames) == (0.5, 22)
    np.testing.assert_allclose(read_samples(recording.sound, 0, 0.5), sound, atol=0.02)


def test_a_clip_ends_before_the_next_beep(tmp_path):
    sound = np.zeros(4 * RATE)
    sound[round(3.01 * RATE) :] = 0.5
    clip = read_samples(written(tmp_path, sound).sound, 1, 3)
    assert clip.shape == (2 * RATE, 1)
    assert not clip.any()


def test_a_late_click_is_where_the_pictures_and_the_samples_put_it(tmp_path):
    sound = np.zeros(100 * RATE, np.float32)
    sound[96 * RATE] = 0.9
    recording = written(tmp_path, sound)
    pictures = recording.sound.envelope[1], recording.sound.spectrogram.sum(axis=0)
    for row in (recording.values[0], *pictures):
        assert abs(recording.to_time(row.argmax()) - 96) <= 1 / recording.rate
    assert read_samples(recording.sound, 96, 97).argmax() == 0


def test_the_content_tells_the_format(files, load):
    recording = load((files / "a.m4a").read_bytes(), "memo.wav")
    np.testing.assert_array_equal(recording.values, lama.load(files / "a.m4a").values)


@pytest.mark.parametrize("name", ["a.mp3", "a.m4a", "a.mkv"])
def test_tags_that_are_not_utf8_are_no_obstacle(tmp_path, load, name):
    tagged = encode(tmp_path / name, tune(1, RATE), RATE, CODECS[name], title="Cafe Muller")
    assert b"Cafe Muller" in (data := tagged.read_bytes())
    assert load(data.replace(b"Cafe Muller", b"Caf\xe9 M\xfcller"), name).duration == 1


def test_tracks_that_cancel_are_reported_and_one_can_be_chosen(tmp_path):
    sound = tune(1, RATE) * [1, -1]
    assert doubts(written(tmp_path, sound, subtype="FLOAT")) == ["track"]
    second = written(tmp_path, sound, subtype="FLOAT", track=2)
    np.testing.assert_array_equal(
        second.values, written(tmp_path, sound[:, 1], subtype="FLOAT").values
    )


def test_silence_and_invalid_samples_give_finite_features(tmp_path):
    assert "silent" in notes(written(tmp_path, np.zeros(9000)))
    sound = tune(1, RATE)
    sound[[5, 9000]] = [[np.nan], [np.inf]]
    assert np.isfinite(written(tmp_path, sound, subtype="FLOAT").values).all()


def test_an_interrupted_recording_gives_what_it_has(files, load):
    data = (files / "a.wav").read_bytes()
    half = load(data[: len(data) // 2], "half.wav")
    assert half.duration == pytest.approx(2.5, abs=0.01)
    assert "cut short" in notes(half)
    unfinished = data[:4] + bytes(4) + data[8:40] + bytes(4) + data[44:]
    assert load(unfinished, "unfinished.wav").duration == 5


def test_what_holds_no_sound_is_refused(tmp_path, load):
    with pytest.raises(ReadError, match="no sound track"):
        lama.load(encode(tmp_path / "mute.mp4", tune(1, RATE), RATE, None, video=True))
    with pytest.raises(ReadError, match="no sound"):
        written(tmp_path, np.zeros(0))
    with pytest.raises(ReadError, match="not a sound file"):
        load("Not found", "song.mp3")


def test_a_playlist_cannot_open_other_files(files, tmp_path, load):
    (tmp_path / "other.wav").write_bytes((files / "a.wav").read_bytes())
    with pytest.raises(ReadError, match="not a sound file"):
        load("ffconcat version 1.0\nfile other.wav\n", "list.mp4")


@pytest.mark.parametrize(
    "options",
    [{"hop": 0.01}, {"hop": "1h"}, {"window": 3}, {"fmin": 9000, "fmax": 100}, {"track": 3}],
)
def test_impossible_settings_are_named(files, options):
    with pytest.raises(ParameterError, match=next(iter(options))):
        lama.load(files / "a.wav", **options)


def test_opening_sound_imports_nothing_heavy(files):
    program = (
        f"import sys, lama; lama.load({str(files / 'a.wav')!r}); "
        "print(sorted({'librosa', 'numba', 'scipy', 'pandas', 'av', 'pyarrow'} & set(sys.modules)))"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True).strip() == "[]"
