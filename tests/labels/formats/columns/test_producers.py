"""Generated label files in the layouts of well-known producers, and recordings like them."""

from datetime import date, timedelta

import numpy as np
import pytest

from lama.labels import is_label_file, read_label_file
from tests.labels.helpers import sound, triples

CLEAN = [(1.5, 2.5, "wave"), (3.25, 4.5, "point"), (6.0, 7.5, "wave")]


def lines(pattern):
    return "".join(
        pattern.format(n=n, a=a, b=b, d=b - a, name=name) + "\n"
        for n, (a, b, name) in enumerate(CLEAN, 1)
    )


@pytest.fixture
def write(tmp_path):
    def write(content):
        (tmp_path / "file.txt").write_text(content, encoding="utf-8")
        return tmp_path / "file.txt"

    return write


PRODUCERS = {
    "numbered rows": lines("{n},{a},{b},{name}"),
    "file and scene first": lines("a.wav\tstreet\t{a}\t{b}\t{name}\tmixture"),
    "name first": lines("{name},{a},{b}"),
    "elan": lines("hand\t\t00:00:0{a}\t{a}\t00:00:0{b}\t{b}\t00:00:0{d}\t{d}\t{name}"),
    "elan with titles": "Begin Time - ss.msec\tEnd Time - ss.msec\thand\n"
    + lines("{a}\t{b}\t{name}"),
    "sonic annotator": '"song.wav"' + lines(',{a},{d},{n},"{name}"'),
    "rttm": lines("SPEAKER talk 1 {a} {d} <NA> <NA> {name} <NA> <NA>"),
    "a detector's scores": lines("{a}\t{b}\t{name}\t0.81"),
    "typed ranges": lines("0:0{a} - 0:0{b} {name}"),
    "typed ranges behind names": lines("{name}: {a}-{b}"),
    "german titles": "Name;Start;Dauer\n" + lines("{name};{a};{d}"),
}


@pytest.mark.parametrize("producer", PRODUCERS)
def test_an_export_gives_its_labels(write, producer):
    path = write(PRODUCERS[producer])
    assert triples(read_label_file(path).labels) == CLEAN
    assert is_label_file(path)


def test_beats_with_their_bars_are_instants(write):
    path = write("".join(f"{i * 0.53:.3f}\t{i % 4 + 1}\t{i // 4 + 1}\n" for i in range(40)))
    assert triples(read_label_file(path).labels)[3:5] == [(1.59, 1.59, "4"), (2.12, 2.12, "1")]
    assert is_label_file(path)


def test_a_detectors_even_windows_are_labels(write):
    assert is_label_file(write("".join(f"{3 * i}\t{3 * i + 3}\twren\n" for i in range(40))))


@pytest.mark.parametrize("per_second", [100, 1000, 22050, 10**7])
def test_whole_numbers_take_the_unit_that_fits_the_recording(write, tmp_path, per_second):
    path = write(f"0 {5 * per_second} intro\n{5 * per_second} {19 * per_second} verse\n")
    found = read_label_file(path, recording=sound(tmp_path / "song.wav", seconds=20))
    assert triples(found.labels) == [(0, 5, "intro"), (5, 19, "verse")]
    assert "fit the recording" in found.notes[0]


def test_rows_about_several_recordings_are_pointed_out(write):
    path = write("filename,onset,offset,label\n" + lines("{n}.wav,{a},{b},{name}"))
    assert "3 different recordings" in read_label_file(path).notes[0]


@pytest.mark.parametrize(
    ("header", "pattern"),
    [
        (",Open,High,Low,Close", "{day},{low},{high},{low},{high}"),
        ("STATION,NAME,DATE,TMAX,TMIN", "US1,Lincoln,{day},{high},{low}"),
        ("Time,Power", "{day},{low} kW"),
        ("", "{t} 0 NaN {low} {high}"),
        ("", "{t} -{low}"),
        ("time,start,stop,value", "{day},2024-01-01,2025-01-01,{low}"),
    ],
)
def test_a_long_recording_is_not_taken_for_labels(write, header, pattern):
    lows = np.random.default_rng(0).uniform(10, 20, 60).round(2)
    rows = (
        pattern.format(t=i / 100, day=date(2024, 1, 1) + timedelta(i), low=low, high=low + 5)
        for i, low in enumerate(lows)
    )
    assert not is_label_file(write("\n".join([header, *rows])))
