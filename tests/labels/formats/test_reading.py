import json
import random
from collections import Counter
from datetime import datetime

import pytest

from lama import ParameterError, ReadError
from lama.labels import Label, format_labels, is_label_file, read_label_file, read_labels
from tests.labels.helpers import sound, table, triples

CLEAN = [(0.5, 1.25, "Zaunkönig"), (2.0, 3.5, "call b"), (1204.5, 1205.0, "Zaunkönig")]
TABS = "0.5\t1.25\tZaunkönig\n2.0\t3.5\tcall b\n1204.5\t1205.0\tZaunkönig\n"
COMMAS = TABS.replace("\t", ",")
HEADED = "start,end,label\n" + COMMAS
SVL = """<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE sonic-visualiser>
<sv><data><model id="1" sampleRate="1000" type="sparse" dataset="0" subtype="{}"/>
<dataset id="0">{}</dataset></data>
<display><layer type="{}" model="1" plotStyle="{}"/></display></sv>
"""


VARIANTS = {
    "tabs": TABS,
    "spaces": TABS.replace("\t", "   "),
    "commas": COMMAS,
    "header": HEADED,
    "utf-8 mark": HEADED.encode("utf-8-sig"),
    "utf-16": TABS.encode("utf-16"),
    "code page": HEADED.encode("cp1252"),
    "crlf": TABS.replace("\n", "\r\n"),
    "cr": HEADED.replace("\n", "\r"),
    "no last line end": TABS.rstrip(),
    "empty rows": HEADED.replace("\n", "\n\n,,\n"),
    "trailing separators": HEADED.replace("\n", ",,\n"),
    "padded": HEADED.replace(",", " , "),
    "decimal commas and tabs": TABS.replace(".", ","),
    "decimal commas and semicolons": HEADED.replace(",", ";").replace(".", ","),
    "decimal commas and spaces": TABS.replace("\t", " ").replace(".", ","),
    "thousands": TABS.replace("120", "1,20"),
    "thousands and decimal commas": TABS.replace(".", ",").replace("120", "1.20"),
    "pipes": HEADED.replace(",", "|"),
    "title": "Calls of 3 May, start of survey\n\n" + HEADED,
    "title without header": "Calls of 3 May\n" + TABS,
    "separator line": "sep=;\n" + HEADED.replace(",", ";"),
    "comments": "# made by me\n" + TABS + "# 3 calls\n",
    "commented header": "# start\tend\tlabel\n" + TABS,
    "repeated header": HEADED.replace("2.0,", "start,end,label\n2.0,"),
    "all quoted": "".join(f'"{a}","{b}","{name}"\n' for a, b, name in CLEAN),
    "quoted names": "".join(f'{a}\t{b}\t"{name}"\n' for a, b, name in CLEAN),
    "other titles": "Onset (s),Offset (s),Species\n" + COMMAS,
    "camel case": "StartTime,EndTime,Label\n" + COMMAS,
    "foreign titles": "Anfang;Ende;Bezeichnung\n" + TABS.replace("\t", ";"),
    "name first": "".join(f"{name},{a},{b}\n" for a, b, name in CLEAN),
    "index column": ",label,end,start\n"
    + "".join(f"{i},{name},{b},{a}\n" for i, (a, b, name) in enumerate(CLEAN)),
    "durations": "onset\tduration\ttrial_type\n"
    + "".join(f"{a}\t{b - a}\t{name}\n" for a, b, name in CLEAN),
    "a length column": "".join(f"{a},{b},{b - a},{name}\n" for a, b, name in CLEAN),
    "milliseconds": "start_ms,end_ms,name\n"
    + "".join(f"{a * 1000:.0f},{b * 1000:.0f},{name}\n" for a, b, name in CLEAN),
    "a row of units": HEADED.replace("label\n", "label\ns,s,-\n"),
    "units in the cells": "".join(f"{a} s;{b} s;{name}\n" for a, b, name in CLEAN),
    "full-width digits": TABS.replace("0.5", "０．５"),
    "clock": "Name\tStart\tDuration\nZaunkönig\t0:00.500\t0:00.750\ncall b\t0:02.000\t0:01.500\n"
    "Zaunkönig\t0:20:04.5\t0:00.500\n",
    "regions": "".join(f"{a},{i},{b - a},{name}\n" for i, (a, b, name) in enumerate(CLEAN)),
    "regions with header": "TIME,VALUE,DURATION,LABEL\n"
    + "".join(f"{a},0,{b - a},{name}\n" for a, b, name in CLEAN),
    "json": json.dumps({"labels": [{"start": a, "end": b, "name": name} for a, b, name in CLEAN]}),
    "svl": SVL.format(
        "region",
        "".join(
            f'<point frame="{a * 1000:.0f}" duration="{(b - a) * 1000:.0f}" label="{name}"/>'
            for a, b, name in CLEAN
        ),
        "regions",
        1,
    ),
}


@pytest.mark.parametrize("variant", VARIANTS)
def test_ordinary_variants_read_as_the_clean_file(read, tmp_path, variant):
    assert triples(read(VARIANTS[variant]).labels) == CLEAN
    assert is_label_file(tmp_path / "labels.txt")


@pytest.mark.parametrize(
    ("content", "format", "expected"),
    [
        ("0.5\n1.5\n", "instants", [(0.5, 0.5, ""), (1.5, 1.5, "")]),
        ("0.5,New Point\n2,b\n", "instants", [(0.5, 0.5, "New Point"), (2, 2, "b")]),
        ("0.5,1\n1,2\n1.5,3\n", "instants", [(0.5, 0.5, "1"), (1, 1, "2"), (1.5, 1.5, "3")]),
        ("time,label\n1,a\n", "instants", [(1, 1, "a")]),
        ("0\tA\n5\tB\n9\tEnd", "boundaries", [(0, 5, "A"), (5, 9, "B"), (9, 9, "End")]),
        ("0.5\t1.5\n2\t3.5\n", "audacity", [(0.5, 1.5, ""), (2, 3.5, "")]),
        ("1\t2\t007\n3\t4\t1.10\n", "audacity", [(1, 2, "007"), (3, 4, "1.10")]),
        ("1\t2\ta\tb\n", "audacity", [(1, 2, "a\tb")]),
        ('1\t2\t"hi\n3\t4\t"x"\n', "audacity", [(1, 2, '"hi'), (3, 4, '"x"')]),
        ('1\t2\t"a\tb"\n3\t4\t"c\nd"\n', "audacity", [(1, 2, "a\tb"), (3, 4, "c\nd")]),
        ('1\t2\t"a\n3\t4\tb"\n', "audacity", [(1, 2, '"a'), (3, 4, 'b"')]),
        ("0.5,\n1.5,\n", "instants", [(0.5, 0.5, ""), (1.5, 1.5, "")]),
        ('a,id\n"[[1, 2]]",0\n', "gt", [(1, 2, "a")]),
        ("1 2 A  minor\n", "lab", [(1, 2, "A  minor")]),
        ("5.5,0.1,a\n6.5,0.2,b\n", "sv-csv", [(5.5, 5.5, "a"), (6.5, 6.5, "b")]),
        ("1,440,0.5,0.8,la\n", "sv-csv", [(1, 1.5, "la")]),
        ('id,a,b\n0,"[(1, 2), (5, 9),]",[]\n', "gt", [(1, 2, "a"), (5, 9, "a")]),
        ("id;a\n0;[[1, 2], [5, 9]]\n", "gt", [(1, 2, "a"), (5, 9, "a")]),
        ("", "audacity", []),
    ],
)
def test_the_content_tells_the_format(read, content, format, expected):
    found = read(content)
    assert (found.format, triples(found.labels)) == (format, expected)


def test_guesses_are_noted_and_can_be_overridden(read):
    content = "start,end,species,behaviour\n1,2,wren,song\n"
    assert "'species'" in read(content).notes[0]
    assert read(content, column="Behaviour").labels[0].name == "song"
    boundaries = read("0,A\n5,B\n", format="boundaries", recording=table())
    assert triples(boundaries.labels) == [(0, 5, "A"), (5, 20, "B")]
    assert triples(read("0,A\n5,End\n", format="instants").labels) == [(0, 0, "A"), (5, 5, "End")]
    assert read("1\t2\tЯ".encode("cp1251"), encoding="cp1251").labels[0].name == "Я"
    with pytest.raises(ParameterError, match="audacity"):
        read(content, format="praat")


def test_raven_lists_a_selection_once_for_each_view(read):
    found = read(
        "Selection\tView\tChannel\tBegin Time (s)\tEnd Time (s)\tLow Freq (Hz)\tHigh Freq (Hz)"
        "\tBegin File\tCall\n"
        "1\tWaveform 1\t1\t1.5\t2\t100\t900\ta.wav\tchip\n"
        "1\tSpectrogram 1\t1\t1.5\t2\t100\t900\ta.wav\tchip\n"
    )
    assert (found.format, found.labels) == ("raven", (Label(1.5, 2, "chip", 100, 900),))


def test_boxes_and_segmentations_of_sonic_visualiser(read):
    box = '<point frame="1000" duration="500" value="200" extent="300.5" label="a"/>'
    assert read(SVL.format("box", box, "boxes", 0)).labels == (Label(1, 1.5, "a", 200, 500.5),)
    assert read("1,1.5,200,500.5,a\n").labels == (Label(1, 1.5, "a", 200, 500.5),)
    points = '<point frame="0" label="A"/><point frame="4000" label="B"/>'
    assert triples(read(SVL.format("", points, "timeinstants", 0)).labels)[1] == (4, 4, "B")
    found = read(SVL.format("", points, "timeinstants", 1), recording=table())
    assert triples(found.labels) == [(0, 4, "A"), (4, 20, "B")]


def test_jams_with_several_annotations(read):
    entry = {"time": 1, "duration": 2, "value": {"label": "A", "level": 0}}
    annotations = [
        {"namespace": "multi_segment", "data": [entry]},
        {"namespace": "beat", "data": [{"time": 0.5, "duration": 0, "value": None}]},
        {"namespace": "pitch_contour", "data": {"time": [0], "value": [1]}},
    ]
    found = read(content := json.dumps({"annotations": annotations}))
    assert triples(found.labels) == [(1, 3, "A"), (0.5, 0.5, "beat")]
    assert "pitch_contour" in found.notes[1]
    assert len(read(content, column="beat").labels) == 1


def test_frames_samples_and_dates_become_own_time(read, tmp_path):
    assert triples(read("start_frame,end_frame\n7,16", recording=table()).labels) == [
        (0.35, 0.8, "")
    ]
    audio = sound(tmp_path / "a.wav")
    assert read("start_sample,end_sample\n0,11025", recording=audio).labels[0].end == 0.5
    daily = table(1 / 86400, origin=datetime(2024, 1, 1))
    found = read("start,end,name\n2024-01-02,2024-01-03 12:00,rally", recording=daily)
    assert triples(found.labels) == [(86400, 2.5 * 86400, "rally")]


def test_labels_of_another_recording_are_noted(read):
    assert "1 of 3 labels lie outside" in read(TABS, recording=table()).notes[0]
    assert "taken as frames" in read(TABS, recording=table(None, 2000)).notes[0]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (TABS.replace("3.5", "3.x"), r"line 2: the end is not a time: '2.0 3.x call b'"),
        (TABS.replace("0.5", "O.5"), "line 1: the start is not a time"),
        (TABS.replace("3.5", "1.5"), "line 2: the label ends before it starts"),
        (HEADED.replace("3.5", "nan"), "line 3: the end is not a time"),
        (HEADED.replace("3.5", "1e999"), "line 3: the end is not a time"),
        (HEADED.replace("0.5", "#DIV/0!"), "line 2: the start is not a time"),
        ("NaN\tA\n1\tB\n2\tEnd\n", "line 1: the start is not a time"),
        (HEADED + "7\n", "line 5: the end is missing"),
        (HEADED.replace("call b", '"call b'), "line 3: a quote is never closed"),
        ("start,end\n2024-01-02,2024-01-03\n", "a recording that has dates"),
        ("0,548\n0,993\n1,461\n", "decimal mark or a separator"),
        ("time,x,y,z\n0,1,2,3\n", "looks like a recording"),
        ("Dear reader,\nthis is a letter.\n", "no labels found"),
        ("id,a\n0,[[1, 2], [5, 9]]\n", "line 2: .*quotes"),
        ('id,a\n0,"[[9, 2]]"\n', "ends before it starts"),
        ('{"annotations": [', "line 1: this is not valid JSON"),
        ('{"annotations": [{"namespace": "x", "data": [{}]}]}', "annotation 1"),
        ('<?xml version="1.0"?><!DOCTYPE a [<!ENTITY b "c">]><sv/>', "entities"),
        (bytes(range(256)) * 4, "not a text file"),
    ],
)
def test_a_bad_file_is_named_with_its_cause(read, content, message):
    with pytest.raises(ReadError, match=f"labels.txt: .*{message}"):
        read(content)


def test_a_missing_file(tmp_path):
    with pytest.raises(ReadError, match=r"gone\.txt: No such file"):
        read_labels(tmp_path / "gone.txt")


@pytest.mark.parametrize(
    "content",
    [
        "time,value\n0,5\n1,6\n",
        "time,x,activity\n0,5,walk\n1,6,walk\n",
        "date,close\n2024-01-02,5\n2024-01-03,6\n",
        "0.3\n-0.2\n0.5\n",
        "0,0.3,9.8\n1,0.2,9.7\n2,0.1,9.9\n",
        "0.0 5.1\n0.1 5.3\n0.2 5.2\n",
        "5.1,3.5,1.4,0.2,setosa\n4.9,3.0,1.4,0.2,setosa\n",
        "a,b\n1,2\n3,4\n",
        ":FULLY-SPECIFIED\n1\nroot 0 0 0\nhead 1\nneck 2\n",
        "",
    ],
)
def test_a_recording_is_not_taken_for_labels(tmp_path, content):
    (tmp_path / "data.csv").write_text(content)
    assert not is_label_file(tmp_path / "data.csv")


@pytest.mark.parametrize(
    "format", ["audacity", "raven", "jams", "lab", "csv", "gt", "svl", "textgrid", "elan", "json"]
)
def test_garbled_files_give_labels_or_our_error(read, tmp_path, format):
    labels = [Label(a, b, name, 100, 900) for a, b, name in CLEAN]
    text = VARIANTS.get(format) or format_labels(labels, format=format, recording=table())
    rng, outcomes = random.Random(format), Counter()
    for _ in range(150):
        data = bytearray(text.encode())
        for _ in range(rng.randint(1, 4)):
            at = rng.randrange(len(data) + 1)
            noise = bytes(rng.choices(b'\t\n",;.-e\\[]{}:<>#09 \0\xff', k=rng.randint(0, 3)))
            data[at : at + rng.choice([0, 1, 1, 5, 9999])] = noise
        try:
            read(bytes(data), recording=rng.choice([None, table()]))
            outcomes["labels"] += 1
        except ReadError:
            outcomes["refused"] += 1
        is_label_file(tmp_path / "labels.txt")
    assert outcomes["labels"] and outcomes["refused"]


@pytest.mark.parametrize(
    ("name", "format", "count", "distinct"),
    [
        ("spinetail.txt", "audacity", 18, 2),
        ("canary_405.audacity.txt", "audacity", 61, 20),
        ("Recording_1_Segment_03.Table.1.selections.txt", "raven", 44, 1),
        ("EmptyExample.Table.1.selections.txt", "raven", 0, 0),
        ("example_chord.jams", "jams", 62, 7),
        ("billboard_0003_full.lab", "lab", 95, 7),
        ("candombe_beats.csv", "instants", 12, 12),
        ("salami_2_functions.txt", "boundaries", 23, 10),
    ],
)
def test_the_corpus(shared, name, format, count, distinct):
    path = shared / "corpus/labels" / name
    found = read_label_file(path)
    assert (found.format, len(found.labels)) == (format, count)
    assert len({label.name for label in found.labels}) == distinct
    assert is_label_file(path)


def test_no_recording_of_the_corpus_is_taken_for_labels(shared):
    files = [*shared.glob("corpus/*/*"), *shared.glob("benchmark/datasets/*/*")]
    taken = {path for path in files if is_label_file(path)}
    assert taken == {p for p in files if p.parent.name == "labels" or p.name.endswith("_gt.csv")}


def test_the_ground_truth_of_the_benchmark(shared):
    for case in json.loads((shared / "benchmark/cases.json").read_text()).values():
        path = shared / "benchmark/datasets" / case["file"]
        labels = read_labels(path.with_name(f"{path.stem}_gt.csv"))
        truth = [(a, b, name) for name, spans in case["truth"].items() for a, b in spans]
        assert sorted(triples(labels)) == sorted(truth)
