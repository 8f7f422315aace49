import av
import numpy as np
import pytest
import soundfile
from playwright.sync_api import expect

import lama
from lama.readers.audio.sound import read_samples
from lama.recording import Sound
from tests.browser.driving import heard, played

RATE = 22050
# Sound runs on while a busy machine stalls. This clock all but stops a second after the first piece
# began. One that stood quite still would be taken for a missing device.
STOPPING_CLOCK = """() => {
    const {get} = Object.getOwnPropertyDescriptor(BaseAudioContext.prototype, "currentTime")
    let end
    Object.defineProperty(BaseAudioContext.prototype, "currentTime", {get() {
        if (listener.pieces.length) end ??= listener.pieces[0].when + 1
        const now = get.call(this)
        return now > end ? end + 1e-4 * (now - end) : now
    }})
}"""


def noise(seconds, rate=RATE, tracks=1):
    shape = (round(seconds * rate), tracks)
    return np.random.default_rng(0).uniform(-0.3, 0.3, shape).astype(np.float32)


def tone(seconds, hertz=440, rate=RATE):
    return (0.5 * np.sin(2 * np.pi * hertz * np.arange(seconds * rate) / rate)).astype(np.float32)


def saved(path, samples, rate=RATE, subtype="FLOAT"):
    soundfile.write(path, samples, rate, subtype)
    return lama.load(path)


def play(stage, *spans):
    stage.do(lambda session: session.play(spans))


def wait_until_silent(page):
    page.wait_for_function("listener.plays.length && !listener.playhead.playing")


def pitch(samples, rate):
    return np.abs(np.fft.rfft(samples[:, 0])).argmax() * rate / len(samples)


def test_an_occurrence_plays_without_the_beep_after_it(stage, page, tmp_path):
    samples = noise(4)
    samples[round(3.01 * RATE) :] = 1
    stage.show(saved(tmp_path / "a.wav", samples))
    play(stage, (1, 3))
    wait_until_silent(page)
    times = page.evaluate("listener.times")
    assert 1 == min(times) <= max(times) <= 3
    np.testing.assert_array_equal(heard(page), samples[RATE : 3 * RATE])


def test_all_in_turn_with_context_and_in_a_loop(stage, page, tmp_path):
    samples = noise(4)
    recording = saved(tmp_path / "a.wav", samples)
    stage.show(recording, lama.Motif(8, (4, 100), ("MFCC 0",), 1.0))
    pieces = [samples[start * 512 : (start + 8) * 512] for start in (4, 100)]
    page.get_by_role("button", name="Play all").click()
    wait_until_silent(page)
    np.testing.assert_array_equal(heard(page), np.concatenate(pieces))

    page.get_by_label("Context").select_option("0.25")
    page.get_by_role("button", name="Play all").click()
    first, second = played(page, 2)[1]
    assert first == pytest.approx((0, 12 / recording.rate + 0.25))
    assert second == pytest.approx((100 / recording.rate - 0.25, 108 / recording.rate + 0.25))
    page.get_by_role("button", name="Stop").click()
    page.get_by_label("Context").select_option("0")
    heard(page)

    page.get_by_role("button", name="Loop").click()
    play(stage, recording.time_span(4, 8))
    np.testing.assert_array_equal(heard(page, 3 * 4096)[: 3 * 4096], np.tile(pieces[0], (3, 1)))
    page.keyboard.press("l")
    wait_until_silent(page)


def test_playing_from_anywhere_joins_its_pieces_on_the_sample(stage, page, tmp_path):
    samples = noise(12)
    stage.show(saved(tmp_path / "a.wav", samples))
    page.evaluate(STOPPING_CLOCK)
    page.evaluate("dispatchEvent(new CustomEvent('lama:seek', {detail: {time: 2, play: true}}))")
    page.wait_for_function("listener.pieces.length > 1")
    first, second = page.evaluate("listener.pieces.map((p) => [p.when, p.buffer.duration])")[:2]
    assert second[0] == pytest.approx(sum(first), abs=1e-9)
    sound = heard(page)
    np.testing.assert_array_equal(sound, samples[2 * RATE :][: len(sound)])

    page.keyboard.press("Space")
    paused = page.evaluate("listener.playhead")
    assert not paused["playing"]
    heard(page)
    page.keyboard.press("Space")
    start = int(paused["time"] * RATE + 0.5)
    np.testing.assert_array_equal(heard(page, 100)[:100], samples[start : start + 100])


def test_the_playhead_moves_without_a_word_to_the_server(stage, page, tmp_path):
    stage.show(saved(tmp_path / "a.wav", noise(9)))
    page.evaluate(STOPPING_CLOCK)
    before = page.evaluate("listener.sent")
    page.keyboard.press("Space")
    page.wait_for_function("listener.playhead.time > 0.3")
    assert page.evaluate("listener.sent") == before > 0


def test_a_missing_audio_device_is_named(stage, page, tmp_path):
    # As in Firefox without one: the context never starts, and says nothing.
    page.evaluate("""() => {
        AudioContext.prototype.resume = () => new Promise(() => {})
        Object.defineProperty(BaseAudioContext.prototype, "currentTime", {get: () => 0})
    }""")
    stage.show(saved(tmp_path / "a.wav", noise(1)))
    page.keyboard.press("Space")
    expect(page.get_by_role("alert")).to_contain_text("no audio device")
    expect(page.get_by_role("button", name="Play", exact=True)).to_be_visible()


def test_slower_keeps_the_pitch_unless_told_not_to(stage, page, tmp_path):
    stage.show(saved(tmp_path / "a.wav", tone(2)))
    page.keyboard.press(",")
    page.keyboard.press(",")
    expect(page.get_by_label("Speed")).to_have_value("0.5")
    play(stage, (0, 0.5))
    slow = heard(page, RATE)
    assert len(slow) == RATE
    assert pitch(slow, RATE) == pytest.approx(440, abs=3)
    assert np.abs(np.diff(slow[:, 0])).max() < 1.1 * np.abs(np.diff(tone(1))).max()

    wait_until_silent(page)
    page.get_by_label("Keep pitch").uncheck()
    page.get_by_role("button", name="Play", exact=True).click()
    page.wait_for_function("listener.pieces[0]?.rate === 11025")
    assert len(heard(page)) == RATE // 2


def test_every_format_plays_at_its_own_pitch_and_length(stage, page, tmp_path):
    with av.open(tmp_path / "a.webm", "w") as webm:
        stream = webm.add_stream("libopus", 48000, layout="mono")
        frame = av.AudioFrame.from_ndarray(tone(2, rate=48000)[None], "flt", "mono")
        frame.sample_rate = 48000
        webm.mux([*stream.encode(frame), *stream.encode(None)])
    stereo = np.stack([tone(2, rate=96000), tone(2, 660, 96000)], axis=1)
    for recording in (
        lama.load(tmp_path / "a.webm"),
        saved(tmp_path / "a.mp3", tone(2, rate=44100), 44100, None),
        saved(tmp_path / "stereo.flac", stereo, 96000, "PCM_24"),
        saved(tmp_path / "heart.wav", tone(2, rate=2000), 2000, "PCM_U8"),
        saved(tmp_path / "bat.wav", tone(2, rate=384000), 384000, "PCM_16"),
    ):
        stage.show(recording)
        play(stage, (1, 1.5))
        page.wait_for_function("listener.pieces.length")
        rate = page.evaluate("listener.pieces[0].rate")
        sound = heard(page)
        assert len(sound) / rate == pytest.approx(0.5)
        assert pitch(sound, rate) == pytest.approx(440, abs=3)
        np.testing.assert_array_equal(sound, read_samples(recording.sound, 1, 1.5))


def test_a_click_late_in_a_long_file_is_heard_on_its_sample(stage, page, tmp_path):
    rate, path = 48000, tmp_path / "long.wav"
    with soundfile.SoundFile(path, "w", rate, 1, "PCM_U8") as file:
        for minute in range(25):
            block = np.zeros(60 * rate, np.int16)
            block[0] = 30000 * (minute == 24)
            file.write(block)
    sound = Sound(path, rate, 25 * 60 * rate, 1)
    stage.show(lama.Recording(np.zeros((1, 1500)), ("level",), 1.0, sound=sound))
    play(stage, (1439.75, 1440.25))
    assert heard(page, rate // 2).argmax() == rate // 4
    path.unlink()

    page.expects = lambda problem: "422" in problem
    play(stage, (5, 6))
    expect(page.get_by_role("alert")).to_contain_text("long.wav")
