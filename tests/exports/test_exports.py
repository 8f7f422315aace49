import base64
import csv
import io
import json
import re
import shlex
import zipfile
from dataclasses import replace
from datetime import datetime
from html.parser import HTMLParser

import numpy as np
import pytest
import soundfile

import lama
from lama import Motif, Recording, Result, Segment, Summary, exports
from lama.labels import Label
from lama_app.cli import main

MARKUP = '<img src=x onerror=alert(1)>"'
NAMES = ("=1+1", MARKUP, "a\tb")
MOTIF = Motif(9, (7, 60), NAMES[:2], 1.5, (0, 1), (0.75, 0.25), (0.9, 0.8))
RESULT = Result((MOTIF,), (MARKUP,), approximate=True, settings={"channels": list(NAMES), "k": 2})


@pytest.fixture
def recording(tmp_path):
    values = np.random.default_rng(0).normal(size=(3, 100))
    values[2, 40:45] = np.nan
    origin, path = datetime(2024, 4, 11, 12), tmp_path / "take.csv"
    return Recording(values, NAMES, 20.0, f"{MARKUP}.csv", origin=origin, pauses=(50,), path=path)


def test_json_gives_frames_seconds_and_dates(recording):
    document = json.loads(exports.result_json(recording, RESULT))
    assert (document["version"], document["approximate"]) == (1, True)
    assert document["settings"] == RESULT.settings
    assert document["motifs"] == [
        {
            "length": 9,
            "starts": [7, 60],
            "stops": [16, 69],
            "channels": list(NAMES[:2]),
            "extent": 1.5,
            "length_seconds": 0.45,
            "start_seconds": [0.35, 3.0],
            "end_seconds": [0.8, 3.45],
            "start_dates": ["2024-04-11T12:00:00.350000", "2024-04-11T12:00:03"],
            "end_dates": ["2024-04-11T12:00:00.800000", "2024-04-11T12:00:03.450000"],
            "shares": [0.75, 0.25],
            "likeness": [0.9, 0.8],
            "convincing": True,
        }
    ]


def test_what_is_unknown_is_null(recording):
    bare = replace(recording, rate=None, origin=None, path=None)
    document = json.loads(exports.result_json(bare, Result((replace(MOTIF, extent=np.inf),))))
    motif = document["motifs"][0]
    assert document["command"] is motif["start_seconds"] is motif["extent"] is None
    assert "seconds" not in exports.result_csv(bare, RESULT)


def test_csv_has_a_row_per_occurrence_and_no_formula(recording):
    rows = list(csv.DictReader(io.StringIO(exports.result_csv(recording, RESULT))))
    assert [(row["start_seconds"], row["end_seconds"]) for row in rows] == [
        ("0.35", "0.8"),
        ("3.0", "3.45"),
    ]
    assert rows[0]["channels"] == f"'=1+1; {MARKUP}"
    assert rows[0]["command"] == exports.find_command(recording, RESULT)


def test_a_summary_lists_segments_without_a_motif_too(recording):
    segments = (Segment(0, 80, 9, MOTIF), Segment(80, 100, note="Too short."))
    summary = Summary(segments, settings={"boundaries": [80]})
    document = json.loads(exports.summary_json(recording, summary))
    assert [part["start_seconds"] for part in document["segments"]] == [0.0, 4.0]
    assert document["command"].endswith("take.csv --boundaries 80")
    rows = list(csv.DictReader(io.StringIO(exports.summary_csv(recording, summary))))
    assert [(row["segment"], row["start_frame"], row["note"]) for row in rows] == [
        ("1", "7", ""),
        ("1", "60", ""),
        ("2", "", "Too short."),
    ]


def test_the_command_reproduces_the_result(tmp_path, capsys):
    values = np.random.default_rng(1).normal(size=(600, 4)).cumsum(axis=0).round(3)
    values[100, 1] = -200
    path = tmp_path / "it's a $take.csv"
    np.savetxt(path, values, delimiter=";", header="x, left;-y;z*;w", comments="", fmt="%.3f")
    recording = lama.load(path, missing=[-200], rate=20, separator=";")
    settings = {"length": "1s:2s:5", "f": (2, 3), "k_max": 5, "top": 2, "exclusion": 1}
    settings |= {"channels": [0, 1, 2], "require": [1], "distance": "cid", "exact": True}
    result = lama.find(
        recording, method="paper", within=(10, 590), avoid=[(200, 220), (300, 330)], **settings
    )
    assert len(result.motifs) == 2
    assert main([*shlex.split(exports.find_command(recording, result))[1:], "--json"]) == 0
    assert (
        json.loads(capsys.readouterr().out)["motifs"]
        == (exports.result_dict(recording, result)["motifs"])
    )


def sound(tmp_path, subtype):
    path = tmp_path / "tone.wav"
    soundfile.write(path, np.random.default_rng(0).uniform(-1, 1, (96000, 2)), 48000, subtype)
    return lama.load(path), soundfile.read(path, dtype="float32")[0]


@pytest.mark.parametrize("subtype", ["PCM_16", "PCM_24", "FLOAT"])
def test_clips_hold_exactly_the_samples(tmp_path, subtype):
    recording, samples = sound(tmp_path, subtype)
    file = io.BytesIO()
    exports.write_clips(replace(recording, name="../<b>|c.wav"), [MOTIF], file)
    with zipfile.ZipFile(file) as archive:
        names = archive.namelist()
        assert names == ["_b_c_motif-1_01_0.163s.wav", "_b_c_motif-1_02_1.393s.wav"]
        for name, start in zip(names, MOTIF.starts, strict=True):
            with soundfile.SoundFile(io.BytesIO(archive.read(name))) as clip:
                first, stop = (round(time * 48000) for time in recording.time_span(start, 9))
                assert (clip.samplerate, clip.subtype) == (48000, subtype)
                assert np.array_equal(clip.read(dtype="float32"), samples[first:stop])


def test_clips_need_sound(recording):
    with pytest.raises(lama.ParameterError, match="no sound"):
        exports.write_clips(recording, [MOTIF], io.BytesIO())


class Parsed(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.attributes, self.texts = set(), [], []
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.attributes += attributes

    def handle_data(self, data):
        self.texts.append(data)


@pytest.mark.parametrize("view", [None, (0.5, 3.2), (4.99, 99.0)])
def test_the_report_keeps_text_as_text_and_loads_nothing(recording, view):
    html = exports.report_html(
        recording,
        RESULT,
        shown=replace(MOTIF, starts=(20, 70)),
        view=view,
        labels=[Label(0.35, 0.8, MARKUP)],
        label_colours={MARKUP: '"><script>'},
        extent_curve=lama.ExtentCurve(9, 2, (2, 3, 4), (1.0, 2.0, np.inf), (), (2,), 0.5),
        length_curve=lama.LengthCurve((9, 12), (np.nan, np.nan), ()),
    )
    page = Parsed(html)
    assert not page.tags & {"img", "script", "link", "a", "iframe"}
    assert not any(name in ("src", "href") or name.startswith("on") for name, _ in page.attributes)
    assert not any(re.search(r"nan|inf", value) for name, value in page.attributes if name == "d")
    assert {MARKUP, "Motif 1", "Picked motif", "2024-04-11", "12:00:00.35"} <= set(page.texts)
    assert str(recording.path.parent) not in html


def test_the_report_plays_each_occurrence(tmp_path):
    recording, _ = sound(tmp_path, "PCM_16")
    html = exports.report_html(recording, Result((MOTIF,)))
    clips = [value.partition(",")[2] for name, value in Parsed(html).attributes if name == "src"]
    seconds = [soundfile.info(io.BytesIO(base64.b64decode(clip))).duration for clip in clips]
    assert seconds == pytest.approx([9 / recording.rate] * 2, abs=0.01)


def test_the_report_of_a_long_recording_is_small_and_keeps_a_spike():
    values = np.zeros((1, 700_000))
    values[0, 123_457] = 1
    html = exports.report_html(Recording(values, ("x",)), Result(()))
    assert len(html) < 60_000
    trace = re.search(r'class="trace" d="([^"]*)"', html)[1]
    assert len(set(re.findall(r" ([\d.]+)", trace))) == 2
