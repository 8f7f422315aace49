import io

import numpy as np
import pytest
import soundfile

import lama
from lama.recording import Motion
from lama_app.server import media
from lama_assets import FOLDER, script_route


def sound_file(path, tracks=2, rate=44100):
    samples = np.random.default_rng(0).uniform(-0.5, 0.5, (rate, tracks)).astype(np.float32)
    soundfile.write(path, samples, rate, "FLOAT")
    return samples, lama.load(path)


def test_media_is_exactly_the_samples_asked_for(running, tmp_path):
    samples, recording = sound_file(tmp_path / "a.wav")
    answer = running.ask(f"{running.services.media_url(recording)}&first=1001&stop=30003")
    served, rate = soundfile.read(io.BytesIO(answer.body), dtype="float32")
    assert rate == 44100
    np.testing.assert_array_equal(served, samples[1001:30003])


def test_many_tracks_are_mixed(tmp_path):
    samples, recording = sound_file(tmp_path / "a.wav", tracks=6)
    served, _ = soundfile.read(io.BytesIO(media.sound_bytes(recording.sound, 0, 100)))
    np.testing.assert_allclose(served, samples[:100].mean(axis=1), atol=1e-6)


def test_a_bad_stretch_is_refused(running, tmp_path):
    url = running.services.media_url(sound_file(tmp_path / "a.wav")[1])
    queries = {"": 400, "&first=a&stop=2": 400, "&first=-1&stop=2": 416, "&first=0&stop=44101": 416}
    assert {query: running.ask(url + query).status for query in queries} == queries


def test_only_the_open_recording_is_served(running, tmp_path):
    first, second = (
        running.services.media_url(sound_file(tmp_path / name)[1]) + "&first=0&stop=9"
        for name in ("a.wav", "b.wav")
    )
    assert [running.ask(first).status, running.ask(second).status] == [404, 200]
    running.services.close()
    assert running.ask(second).status == 404
    assert running.site.recordings == {}


def test_a_file_that_has_gone_is_named(running, tmp_path):
    url = running.services.media_url(sound_file(tmp_path / "a.wav")[1])
    (tmp_path / "a.wav").unlink()
    answer = running.ask(f"{url}&first=0&stop=9")
    assert answer.status == 422
    assert b"a.wav" in answer.body


@pytest.mark.parametrize("up", [0, 1, 2])
def test_motion_stands_upright_and_is_not_mirrored(up):
    motion = Motion(("a", "b", "c"), (-1, 0, 0), np.stack([np.eye(3)] * 2), up)
    recording = lama.Recording(np.zeros((1, 2)), ("a_x",), 10.0, motion=motion)
    data = media.motion_bytes(recording, motion)
    assert list(np.frombuffer(data, "<f8", 2)) == [0, 0.1]
    pose = np.frombuffer(data, "<f4", offset=16).reshape(2, 3, 3)[0]
    assert list(pose[up]) == [0, 1, 0]
    assert np.linalg.det(pose) == 1


def test_the_name_of_a_download_stays_text(running):
    url = running.services.download_url('é/"\r\nX: 1.csv', lambda file: file.write(b"1"))
    answer = running.ask(url)
    assert answer.headers["Content-Disposition"] == (
        "attachment; filename=\"_____X_ 1.csv\"; filename*=UTF-8''%C3%A9____X_%201.csv"
    )


def test_a_failed_download_is_a_message_and_not_half_a_file(running):
    def write(file):
        file.write(b"half")
        raise lama.LamaError("No <b>sound</b>.")

    answer = running.ask(running.services.download_url("a.zip", write))
    assert (answer.status, answer.body) == (422, b"No <b>sound</b>.")
    assert answer.headers["Content-Type"].startswith("text/plain")


def test_a_tab_keeps_only_its_newest_downloads(running):
    urls = [running.services.download_url("a", lambda file: None) for _ in range(40)]
    assert [running.ask(urls[i]).status for i in (0, -1)] == [404, 200]


def test_scripts_are_served_as_modules_and_nothing_else_of_their_folder(running):
    answer = running.ask(f"{script_route()}shared/dom.js")
    assert answer.body == (FOLDER / "shared" / "dom.js").read_bytes()
    assert answer.headers["Content-Type"].startswith("text/javascript")
    for path in ("__init__.py", "../eslint.config.js", "shared/missing.js"):
        assert running.ask(script_route() + path).status == 404
    assert running.ask(f"{script_route()}shared/dom.js", Sec_Fetch_Site="cross-site").status == 403
