"""Label Studio's exports and BORIS's projects."""

import json
from datetime import UTC, datetime

import pytest

from lama import ReadError
from lama.labels import Label, is_label_file
from tests.labels.helpers import table, triples

REGION = {"start": 1.5, "end": 2, "labels": ["wren"]}


def task(*values, file="/data/upload/3/0a1b2c3d-my_take.wav", **more):
    result = [{"id": str(it.get("start")), "from_name": "x", "value": it} for it in values]
    return {"id": 1, "annotations": [{"id": 7, "result": result}], "data": {"audio": file}, **more}


@pytest.mark.parametrize(
    "document",
    [
        [task(REGION)],
        task(REGION),
        [{"audio": "a.wav", "id": 1, "label": [REGION], "annotator": 1, "annotation_id": 7}],
        {"result": [{"from_name": "x", "value": REGION}], "task": {"data": {"audio": "a.wav"}}},
        [task(annotations=[], predictions=task(REGION)["annotations"])],
        [task({"start": 1.5, "end": 2, "instant": False, "timeserieslabels": ["wren"]})],
        [task({"ranges": [{"start": 37, "end": 48}], "timelinelabels": ["wren"]})],
    ],
)
def test_the_forms_of_label_studio(read, tmp_path, document):
    found = read(json.dumps(document))
    assert (found.format, found.labels) == ("label-studio", (Label(1.5, 2, "wren"),))
    assert is_label_file(tmp_path / "labels.txt")


def test_a_task_belongs_to_its_file_and_a_region_keeps_its_answers(read):
    bounds = {"start": 1.5, "end": 2}
    own = task(REGION, bounds | {"text": ["faint"]}, bounds | {"choices": ["song"]})
    found = read(json.dumps([task(REGION, file="b.wav"), own]), recording=table(name="my take.wav"))
    assert found.labels == (Label(1.5, 2, "wren", note="faint", columns={"x": "song"}),)


@pytest.mark.parametrize(
    "bounds",
    [("2024-01-01 00:00:05", "2024-01-01 00:00:10"), (100, 200), (1704067205000, 1704067210000)],
)
def test_a_series_counts_dates_rows_or_time_since_1970(read, bounds):
    value = {"start": bounds[0], "end": bounds[1], "timeserieslabels": ["run"]}
    recording = table(origin=datetime(2024, 1, 1, tzinfo=UTC))
    assert triples(read(json.dumps([task(value)]), recording=recording).labels) == [(5, 10, "run")]


def test_spans_of_a_text_are_not_times(read):
    with pytest.raises(ReadError, match="no regions in time"):
        read(json.dumps([task(REGION | {"text": "a wren"})]))


def test_a_boris_project_gives_each_media_file_its_events(read, tmp_path):
    times = [(1, "a", "run"), (2, "b", "run"), (3, "a", "run"), (12, "a", "peck")]
    observation = {
        "file": {"1": ["C:\\x\\one.mp4", "two.mp4"]},
        "media_info": {"length": {"C:\\x\\one.mp4": 10, "two.mp4": 5}},
        "events": [[*event, "", ""] for event in times],
    }
    kinds = [{"code": "run", "type": "State event"}, {"code": "peck", "type": "Point event"}]
    project = json.dumps(
        {"behaviors_conf": dict(enumerate(kinds)), "observations": {"o": observation}}
    )
    assert triples(read(project, recording=table(name="one.mp4")).labels) == [
        (1, 3, "run"),
        (2, 15, "run"),
    ]
    assert triples(read(project, recording=table(name="two.wav")).labels) == [(2, 2, "peck")]
    assert is_label_file(tmp_path / "labels.txt")


def test_a_table_in_json_is_no_label_file(tmp_path):
    (tmp_path / "a.json").write_text('{"labels": ["x", "y"], "values": [[1, 2], [3, 4]]}')
    assert not is_label_file(tmp_path / "a.json")
