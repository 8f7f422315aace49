"""Long tables, with a row for each series and moment."""

import numpy as np
import pandas as pd
import pytest

from tests.readers.makers import ROWS, VALUES, doubts, rows

WIDE = np.random.default_rng(0).uniform(0, 500, (3, 2, ROWS)).round(1)
WIDE[1, :, 10:30] = WIDE[:, :, 35] = np.nan
LONG = pd.DataFrame(
    [(track, i, *WIDE[track, :, i]) for i in range(ROWS) for track in range(3)],
    columns=["key", "frame", "x", "y"],
).dropna()


@pytest.mark.parametrize("by", ["frame", "key"])
@pytest.mark.parametrize(
    ("name", "order"),
    [("TRACK_ID", "key frame x y"), ("particle", "x y frame key"), ("id", "frame key x y")],
)
def test_tracks_by_frame(load, by, name, order):
    table = LONG.sort_values(by, kind="stable")[order.split()].rename(columns={"key": name})
    recording = load(table.to_csv(index=False))
    assert (recording.channels[3], doubts(recording)) == (f"{name} 1 y", [])
    np.testing.assert_array_equal(recording.values, WIDE.reshape(6, -1))


def test_two_keys_and_an_unknown_one(load):
    table = LONG.melt(["key", "frame"], var_name="bodypart").rename(columns={"key": "animal"})
    recording = load(table.to_csv(index=False))
    assert recording.channels[:3] == ("animal 0 x", "animal 0 y", "animal 1 x")
    np.testing.assert_array_equal(recording.values, WIDE.reshape(6, -1))
    unknown = LONG.assign(z=LONG["x"])[["frame", "x", "y", "z", "key"]].to_csv(index=False)
    assert doubts(load(unknown)) == ["group"]
    assert load(unknown, group="key").values.shape == (9, ROWS)


def test_a_measurement_called_marker_splits_nothing(load):
    lines = (f"{i // 4},{value},{i * 3 % 7}\n" for i, value in enumerate(VALUES[0]))
    assert load("time,a,marker\n" + "".join(lines)).channels == ("a", "marker")


@pytest.mark.parametrize("changes", [8, 90])
def test_a_switch_among_sensors_holds_its_state(load, changes):
    start = pd.Timestamp("2024-03-14")
    power = [("power", a, start + pd.Timedelta(minutes=i + 0.1)) for i, a in enumerate(VALUES[0])]
    door = [
        ("door", ("off", "on")[i % 2], start + pd.Timedelta(minutes=ROWS * i / changes))
        for i in range(changes)
    ]
    table = pd.DataFrame(power + door, columns=["entity_id", "state", "last_changed"])
    recording = load(table.to_csv(index=False, date_format="%Y-%m-%dT%H:%M:%S.%fZ"))
    assert recording.channels == ("power", "door")
    expected = np.arange(ROWS) // 5 % 2 if changes < ROWS else np.arange(changes) % 2
    np.testing.assert_array_equal(recording.values[1], expected)


def test_a_column_of_two_states_is_a_channel_and_one_word_is_not(load):
    text = rows("{a},Open,on").replace("Open", "Closed", 3)
    recording = load("a,valve,remark\n" + text)
    assert recording.channels == ("a", "valve")
    assert recording.values[1].tolist() == [0] * 3 + [1] * (ROWS - 3)


def test_tracks_without_a_header_are_told_from_days_and_hours(load):
    tracks = "".join(
        f"{i},{k},{100 * k + a},{b}\n" for i, (a, _, b) in enumerate(VALUES.T) for k in (1, 2)
    )
    assert (load(tracks).values.shape, doubts(load(tracks))) == ((4, ROWS), ["group"])
    hours = "".join(f"{i // 24},{i % 24},{np.sin(i / 50):.3f}\n" for i in range(720))
    assert load(hours).frames == 720
