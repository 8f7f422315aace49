"""Occurrences of different lengths, scales on other readings, and several recordings."""

import base64
import csv
import io
import json
import re
import zipfile
from dataclasses import replace
from datetime import datetime

import numpy as np
import pytest
import soundfile
from PIL import Image

import lama
from lama import Motif, Recording, Result, Scale, exports
from lama.labels import Label
from lama_app.cli import main

UNEVEN = Motif(
    10, (5, 40, 70), ("MFCC 1",), 1.0, (1,), (1.0,), (0.9, 0.8, 0.7), lengths=(8, 10, 13)
)


def rows(text):
    return list(csv.DictReader(io.StringIO(text)))


@pytest.fixture(scope="module")
def found(tmp_path_factory):
    path = tmp_path_factory.mktemp("scales") / "bird.wav"
    soundfile.write(path, np.random.default_rng(0).uniform(-1, 1, 44100), 22050)
    loaded, options = lama.load(path), {"features": "mel", "hop": "441"}
    fine = lama.load(path, **options)
    syllable = Motif(4, (10, 50), fine.channels[30:], 1.0, (30, 31), lengths=(3, 5))
    scales = (
        Scale(10, (UNEVEN,), {}, loaded.rate, loaded),
        Scale(4, (syllable, replace(syllable, starts=(20, 90))), options, fine.rate, fine),
    )
    return loaded, Result((UNEVEN,), scales=scales)


def test_json_gives_each_occurrence_its_end_and_each_scale_its_reading(found):
    document = json.loads(exports.result_json(*found))
    (motif,) = document["motifs"]
    assert (document["version"], motif["length"], motif["stops"]) == (1, 10, [13, 50, 83])
    assert motif["end_seconds"] == pytest.approx(np.array([13, 50, 83]) * 512 / 22050)
    first, second = document["scales"]
    assert (first["motifs"], first["features"]) == (document["motifs"], "mfcc")
    assert (second["rate"], second["features"], second["length_seconds"]) == (50, "mel", 0.08)
    assert second["options"] == {"features": "mel", "hop": "441"}
    assert second["motifs"][0]["end_seconds"] == [0.26, 1.1]


def test_one_scale_is_exported_with_the_command_that_gives_it(found):
    document = exports.result_dict(*found, scale=2)
    assert (document["rate"], document["motifs"][0]["stops"]) == (50, [13, 55])
    assert document["command"].endswith("bird.wav --scale 2")
    with pytest.raises(lama.ParameterError, match="from 1 to 2"):
        exports.result_dict(*found, scale=3)


def test_csv_lists_the_scales_and_holds_the_rows_asked_for(found):
    own = rows(exports.result_csv(*found))
    assert [row["length_frames"] for row in own] == ["8", "10", "13"]
    assert own[0]["scales"] == "scale 1: 232 ms, 1 kind, mfcc; scale 2: 80 ms, 2 kinds, mel"
    every = rows(exports.result_csv(*found, scale="all"))
    assert [row["scale"] + row["features"] for row in every] == ["1mfcc"] * 3 + ["2mel"] * 4
    assert every[3]["end_seconds"] == "0.26"


def test_clips_last_as_long_as_their_occurrences(found):
    file = io.BytesIO()
    exports.write_clips(found[0], [UNEVEN], file)
    with zipfile.ZipFile(file) as archive:
        clips = [io.BytesIO(archive.read(name)) for name in archive.namelist()]
    assert [soundfile.info(clip).frames / 512 for clip in clips] == [8, 10, 13]


def test_the_terminal_lists_the_scales_and_one_on_request(found, monkeypatch, capsys):
    monkeypatch.setattr(lama, "find", lambda *_, **__: found[1], raising=False)
    words = ["find", str(found[0].path), "--quiet"]
    assert main(words) == 0
    lines = [" ".join(line.split()) for line in capsys.readouterr().out.splitlines()]
    assert "3 70 13 0:01.63 0:01.93 0.70" in lines
    assert any(line.startswith("2 80 ms (4 frames) 2 4 32 mel bands") for line in lines)
    assert main([*words, "--scale", "2"]) == 0
    assert "Scale 2: 80 ms · 2 kinds · 32 mel bands" in capsys.readouterr().out
    assert main([*words, "--scale", "3"]) == 2


def test_durations_come_from_the_time_axis():
    weekdays = np.array([day for day in range(140) if day % 7 < 5]) * 86400.0
    prices = Recording(
        np.zeros((2, 100)), ("a", "b"), 1 / 86400, times=weekdays, origin=datetime(2024, 1, 1)
    )
    (motif,) = exports.result_dict(prices, Result((Motif(10, (0, 50), ("a",), 1.0),)))["motifs"]
    assert motif["length_seconds"] == 14 * 86400
    assert motif["end_dates"][0] == "2024-01-15T00:00:00"
    assert prices.format_length(50) == "69.2 days"
    assert round(prices.length_of(28 * 86400)) == 20


def test_a_search_across_files_names_the_file_of_each_occurrence(tmp_path):
    takes = [
        Recording(np.zeros((2, 100)), ("a", "b"), rate, path.name, path=path)
        for rate, path in ((10.0, tmp_path / "x/t.csv"), (20.0, tmp_path / "y/t.csv"))
    ]
    result = Result((replace(UNEVEN, starts=(5, 40, 10), recordings=(0, 0, 1)),))
    document = exports.result_dict(takes, result)
    (motif,) = document["motifs"]
    assert (motif["files"], motif["file_count"]) == (["x/t.csv", "x/t.csv", "y/t.csv"], 2)
    assert motif["start_seconds"] == [0.5, 4.0, 0.5]
    assert document["command"].endswith("t.csv --together")
    assert [row["file"] for row in rows(exports.result_csv(takes, result))] == motif["files"]
    assert exports.report_html(takes, result).count("<td>y/t.csv</td>") == 1
    with pytest.raises(lama.ParameterError, match="together"):
        exports.result_dict(takes[0], result)


def test_the_report_has_the_spectrogram_the_scales_the_scores_and_the_summary(found):
    recording, result = found
    labels = [Label(*recording.time_span(70, 13), "chirp"), Label(0, 0.01, "<other>")]
    summary = lama.Summary((lama.Segment(0, 86, 10, UNEVEN, "<note>"),))
    html = exports.report_html(recording, result, labels=labels, summary=summary)
    text = " ".join(re.sub(r"<[^>]*>", " ", html).split())
    assert "Scale 2: 80 ms · 2 kinds 4 occurrences · 32 mel bands" in text
    assert "Motif 1 chirp 33% 100%" in text
    assert "3 × 232 ms MFCC 1 &lt;note&gt;" in text
    assert "3 0:01.63 0:01.93 0.70" in text
    (png,) = re.findall(r'"data:image/png;base64,([^"]*)', html)
    assert Image.open(io.BytesIO(base64.b64decode(png))).size == (86, 128)
    assert "2 0:01.00 0:01.10" in " ".join(
        re.sub(r"<[^>]*>", " ", exports.report_html(recording, result, scale=2)).split()
    )


def test_in_the_report_a_ring_is_the_motif_and_a_diamond_an_elbow(found):
    def report(ks):
        curve = lama.ExtentCurve(10, 1, ks, (1.0, 2.0, 9.0), (), ks[:2], 0.5)
        return exports.report_html(found[0], Result((UNEVEN,)), extent_curve=curve)

    html = report((2, 3, 4))
    assert (html.count('class="ring"'), html.count('class="diamond"')) == (1, 2)
    html = report((4, 5, 6))
    assert 'class="ring"' not in html and "k = 3 is off the chart" in html
