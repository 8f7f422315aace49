import numpy as np
import pytest
import soundfile

import lama
from lama_app.state.timeline.sound_picture import Lens, close_picture, frame_picture, frames_suffice
from lama_app.state.timeline.thumbnails import trace_thumbnail

COLUMNS = 900
LENS = Lens(0, 11_000)


def test_a_click_late_in_a_sound_is_pictured_where_it_is(tmp_path):
    samples = np.zeros(48_000 * 90, np.float32)
    samples[48_000 * 84] = 0.9
    soundfile.write(tmp_path / "click.wav", samples, 48_000)
    recording = lama.load(tmp_path / "click.wav")
    hop = 1 / recording.rate
    pictures = (
        (frame_picture(recording, 0, 90, COLUMNS, LENS), 0.1 + hop),
        (frame_picture(recording, 80, 88, COLUMNS, LENS), hop),
        (close_picture(recording.sound, 83.5, 84.3, COLUMNS, LENS), 0.001),
    )
    for picture, tolerance in pictures:
        times = picture.outline()["x"]
        assert times[np.argmax(picture.high)] == pytest.approx(84, abs=tolerance)
        loudest = np.argmax(picture.spectrum.sum(axis=0))
        assert times[loudest] == pytest.approx(84, abs=tolerance)


@pytest.mark.parametrize("mel", [True, False])
def test_a_tone_is_in_its_row_up_to_the_limit_of_the_file(tmp_path, mel):
    rate = 192_000
    tones = np.sin(2 * np.pi * np.outer([3000, 90_000], np.arange(rate)) / rate).sum(axis=0)
    soundfile.write(tmp_path / "tones.wav", tones / 3, rate)
    recording = lama.load(tmp_path / "tones.wav")
    low, high = Lens(0, 11_000, mel=mel), Lens(80_000, 96_000, mel=mel)
    assert [frames_suffice(recording.sound, lens) for lens in (low, high)] == [True, False]
    for picture, hertz in (
        (frame_picture(recording, 0, 1, COLUMNS, low), 3000),
        (close_picture(recording.sound, 0, 1, COLUMNS, low), 3000),
        (close_picture(recording.sound, 0, 1, COLUMNS, high), 90_000),
    ):
        row = np.argmax(np.median(picture.spectrum, axis=1))
        assert picture.lens.edges()[row - 1] < hertz < picture.lens.edges()[row + 2]


def test_the_window_shortens_with_a_zoom_in_time_and_lengthens_with_one_in_frequency():
    usual = LENS.window_for(48_000, 200)
    assert LENS.window_for(48_000, 5) < usual < Lens(400, 600).window_for(48_000, 200)
    assert Lens(0, 11_000, window=256).window_for(48_000, 200) == 256


def test_a_thumbnail_keeps_a_spike_and_a_gap():
    values = np.zeros((2, 8000))
    values[0, 4001], values[1, :2000] = 5, np.nan
    spiked, gapped = trace_thumbnail(lama.Recording(values, ("a", "b")), 0, 8000, [0, 1])["lines"]
    assert (spiked.count(100), gapped.count(None), len(spiked)) == (1, 40, 160)
