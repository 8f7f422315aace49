"""Time in sound is the time that a player shows, and damage loses nothing after it."""

import struct

import av
import numpy as np
import pytest
import soundfile

import lama
from lama import ReadError
from lama.readers.audio.sound import read_samples
from lama.readers.audio.wav_header import Stretch, outgrown_data
from tests.readers.makers import encode, notes, tune

RATE = 16000


def clicks():
    sound = np.random.default_rng(0).normal(0, 0.003, (8 * RATE, 1)).astype(np.float32)
    for second in (1, 5):
        sound[second * RATE : second * RATE + 40] = 0.8
    return sound


def remuxed(folder, name, codec, moved):
    """A video whose sound packets are at `moved(their time)`, or left out where that is None."""
    whole = encode(folder / f"whole.{name.split('.')[1]}", clicks(), RATE, codec, video=True)
    with av.open(str(whole)) as source, av.open(str(folder / name), "w") as target:
        streams = [target.add_stream_from_template(stream) for stream in source.streams]
        for packet in source.demux():
            if packet.dts is None:
                continue
            if packet.stream.type == "audio":
                if (time := moved(float(packet.pts * packet.time_base))) is None:
                    continue
                packet.pts = packet.dts = round(time / packet.time_base)
            packet.stream = streams[packet.stream.index]
            target.mux(packet)
    return lama.load(folder / name)


def click_near(recording, second):
    """Where the click is in the samples, which are reached by a seek."""
    clip = read_samples(recording.sound, second - 0.4, second + 0.4)
    return second - 0.4 + np.argmax(np.abs(clip) > 0.3) / RATE


def gap_of(recording):
    return recording.to_time(np.flatnonzero(np.isnan(recording.values).any(axis=0))[[0, -1]])


@pytest.mark.parametrize(("name", "codec"), [("a.mp4", "aac"), ("a.mkv", "flac")])
def test_missing_packets_leave_a_gap(tmp_path, name, codec):
    recording = remuxed(tmp_path, name, codec, lambda time: None if 2 <= time < 4 else time)
    assert recording.duration == pytest.approx(8, abs=0.07)
    assert gap_of(recording) == pytest.approx([2, 4], abs=0.1)
    assert [click_near(recording, s) for s in (1, 5)] == pytest.approx([1, 5], abs=0.003)
    loudest = 4.5 + recording.sound.envelope[1, round(4.5 * recording.rate) :].argmax() / 43.07
    assert loudest == pytest.approx(5, abs=0.03)
    assert not read_samples(recording.sound, 2.5, 3.5).any()
    assert len(read_samples(recording.sound, 3.5, 9)) == recording.sound.samples - 3.5 * RATE
    assert "1 gap from 2." in notes(recording)


@pytest.mark.parametrize(("name", "codec"), [("a.mp4", "aac"), ("a.mkv", "flac")])
def test_sound_that_starts_after_the_picture(tmp_path, name, codec):
    recording = remuxed(tmp_path, name, codec, lambda time: time if time > 0.45 else None)
    assert [click_near(recording, s) for s in (1, 5)] == pytest.approx([1, 5], abs=0.003)
    assert np.isfinite(recording.values).all()


def test_jittery_stamps_move_nothing(tmp_path):
    recording = remuxed(tmp_path, "a.mkv", "flac", lambda t: t + 0.02 * np.sin(9 * t) * (t > 0.2))
    assert (recording.duration, click_near(recording, 5)) == (8, 5)


@pytest.mark.parametrize("suffix", ["flac", "ogg"])
@pytest.mark.parametrize("places", [[0.4], [0.3, 0.7]])
def test_a_bad_byte_loses_only_its_own_stretch(tmp_path, load, suffix, places):
    sound = tune(12, RATE)
    soundfile.write(tmp_path / f"whole.{suffix}", sound, RATE)
    data = bytearray((tmp_path / f"whole.{suffix}").read_bytes())
    for place in places:
        data[int(place * len(data))] ^= 0x55
    recording = load(bytes(data), f"a.{suffix}")
    assert recording.duration == pytest.approx(12, abs=0.05)
    assert 0 < np.isnan(recording.values[0]).mean() < (0.1 if suffix == "flac" else 0.4)
    assert f"{len(places)} gap" in notes(recording)
    if suffix == "flac":
        np.testing.assert_allclose(
            read_samples(recording.sound, 1, 12)[-RATE:], sound[-RATE:], atol=1e-4
        )


def test_lost_bytes_in_a_stream_without_stamps_keep_their_time(tmp_path, load):
    name, codec = "a.mp3", "libmp3lame"
    data = bytearray(encode(tmp_path / f"whole{name}", clicks(), RATE, codec).read_bytes())
    click = click_near(load(bytes(data), name), 5)
    data[len(data) // 4 : len(data) // 2] = bytes(len(data) // 2 - len(data) // 4)
    recording = load(bytes(data), name)
    assert gap_of(recording) == pytest.approx([2, 4], abs=0.25)
    assert click_near(recording, 5) == pytest.approx(click, abs=0.15)


def test_a_tag_between_joined_files_takes_no_time(tmp_path, load):
    data = encode(tmp_path / "one.mp3", tune(2, RATE), RATE, "libmp3lame").read_bytes()
    tag = b"ID3\x03\x00\x00\x00\x02\x00\x00" + bytes(2**15)
    assert load(data + tag + data, "a.mp3").duration == pytest.approx(4, abs=0.25)


def wav_header(size, rate=RATE):
    form = struct.pack("<IHHIIHH", 16, 1, 1, rate, 2 * rate, 2, 16)
    riff = struct.pack("<I", (size + 36) % 2**32)
    return b"RIFF" + riff + b"WAVEfmt " + form + b"data" + struct.pack("<I", size % 2**32)


def test_a_wav_that_is_longer_than_its_header_says(load):
    sound = (tune(3, RATE) * 2**15).astype("<i2")
    recording = load(wav_header(2 * RATE) + sound.tobytes(), "a.wav")
    assert recording.duration == 3
    assert "more sound than its header" in notes(recording)
    np.testing.assert_array_equal(read_samples(recording.sound, 2, 3) * 2**15, sound[2 * RATE :])


@pytest.mark.parametrize(
    "tail", [b"iXML" + struct.pack("<I", 5000) + b"x" * 5000, b"ID3\x03" + b"x" * 5000, bytes(5000)]
)
def test_what_follows_the_samples_of_a_wav_is_no_sound(load, tail):
    sound = (tune(1, RATE) * 2**15).astype("<i2").tobytes()
    assert load(wav_header(len(sound)) + sound + tail, "a.wav").duration == 1


def sparse_wav(path, size, rate, tail=b""):
    with path.open("wb") as file:
        file.write(wav_header(size, rate))
        file.truncate(44 + size)
        file.seek(0, 2)
        file.write(tail)
    return path


def test_a_size_that_wrapped_round_at_4_gb(tmp_path):
    size = 2**32 + 9000
    with sparse_wav(tmp_path / "a.wav", size, RATE, b"LIST" + bytes(20)).open("rb") as file:
        assert outgrown_data(file) == Stretch(44, size)


def test_too_long_a_sound_is_refused_from_its_stated_length(tmp_path):
    seen = []
    with pytest.raises(ReadError, match="26 h of sound is over the limit"):
        lama.load(sparse_wav(tmp_path / "a.wav", 26 * 3600 * 16000, 8000), progress=seen.append)
    assert [progress.fraction for progress in seen] == [0]
