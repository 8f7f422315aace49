import json
from datetime import datetime

import numpy as np
import pandas as pd
import pytest

from lama import ReadError
from tests.readers.makers import ROWS, VALUES, notes

DATES = pd.date_range("2024-03-14 08:00", periods=ROWS, freq="min", name="time")
FRAME = pd.DataFrame(VALUES.T, DATES, list("abc"))
TEXTS, EPOCHS = list(map(str, DATES)), [date.timestamp() for date in DATES]
COLUMNS = dict(zip("abc", VALUES.tolist(), strict=True))
RECORDS = json.loads(FRAME.reset_index().to_json(orient="records", date_format="iso"))
ROW_LISTS = [[t, *row] for t, row in zip(TEXTS, VALUES.T.tolist(), strict=True)]

FORMS = {
    **{
        o: FRAME.to_json(orient=o, date_format="iso")
        for o in ("columns", "index", "split", "table")
    },
    "epoch keys": json.dumps(
        {k: {f"{t:.0f}000": x for t, x in zip(EPOCHS, v, strict=True)} for k, v in COLUMNS.items()}
    ),
    "records": json.dumps(RECORDS, indent=1),
    "lines": "".join(json.dumps(record) + "\r\n" for record in RECORDS),
    "printed one after another": "\n".join(json.dumps(record, indent=2) for record in RECORDS),
    "fenced": f"```json\n// exported\n{json.dumps(RECORDS, indent=1)}\n```\n",
    "wrapped": json.dumps({"ok": True, "units": [{"a": "m"}], "result": {"rows": RECORDS}}),
    "after a page count": json.dumps([{"page": 1}, RECORDS]),
    "numbers as text": json.dumps([{k: str(v) for k, v in it.items()} for it in RECORDS]),
    "lists": json.dumps({"lat": 52.5, "hourly": {"time": TEXTS, **COLUMNS}}),
    "deep lists": json.dumps({"chart": [{"timestamp": EPOCHS, "quote": [COLUMNS]}]}),
    "streams": json.dumps({k: {"data": v} for k, v in {"time": EPOCHS, **COLUMNS}.items()}),
    "rows under names": json.dumps([["time", *"abc"], *ROW_LISTS]),
    "rows beside names": json.dumps({"columns": ["time", *"abc"], "values": ROW_LISTS}),
    "a matrix": json.dumps({"channels": list("abc"), "time": EPOCHS, "data": VALUES.tolist()}),
}


@pytest.mark.parametrize("form", FORMS)
def test_one_table_in_many_forms(load, form):
    recording = load(FORMS[form], "a.json")
    assert (recording.channels, recording.rate) == (("a", "b", "c"), 1 / 60)
    assert recording.origin.replace(tzinfo=None) == datetime(2024, 3, 14, 8)
    np.testing.assert_array_equal(recording.values, VALUES)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_nested_and_missing_values(load, encoding):
    records = [{"acc": {"x": a}, "gyro": [b, c], "who": "é"} for a, b, c in VALUES.T.tolist()]
    records[3]["acc"], records[4]["gyro"][0] = {}, None
    text = json.dumps({"sampleRate": 50, "samples": records}, ensure_ascii=False)
    recording = load(text.encode(encoding), "a.json")
    assert (recording.channels, recording.rate) == (("acc.x", "gyro.0", "gyro.1"), 50)
    assert np.argwhere(np.isnan(recording.values)).tolist() == [[0, 3], [1, 4]]


def test_bare_numbers(load):
    np.testing.assert_array_equal(load(json.dumps(COLUMNS["a"])).values, VALUES[:1])
    np.testing.assert_array_equal(load(json.dumps(VALUES.T.tolist())).values, VALUES)


def test_a_list_of_records_for_each_sensor(load):
    lists = [[{"id": k, "state": r[k], "time": r["time"]} for r in RECORDS] for k in "abc"]
    np.testing.assert_array_equal(load(json.dumps(lists)).values, VALUES)


def test_a_bad_line_is_named_and_a_cut_last_one_is_left_out(load):
    recording = load(FORMS["lines"][:-20], "a.jsonl")
    assert recording.frames == ROWS - 1
    assert f"line {ROWS}" in notes(recording)
    with pytest.raises(ReadError, match="line 5: its JSON is not valid"):
        load(FORMS["lines"].replace('08:04:00.000"', '08:04:00.000"?'), "a.jsonl")
    with pytest.raises(ReadError, match="nested too deeply"):
        load("[" * 200_000)
