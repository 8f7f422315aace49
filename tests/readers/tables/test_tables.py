"""Orientation, missing values, ambiguities, and the typed table formats."""

import io
import zipfile
from datetime import datetime, timedelta

import numpy as np
import openpyxl
import pandas as pd
import pytest

import lama
from lama import ParameterError, ReadError
from tests.readers.makers import ROWS, VALUES, doubts, notes, rows

CLEAN = "time,a,b,c\n" + rows("{t},{a},{b},{c}")
CELL = f",{VALUES[0, 5]},"


def as_text(values):
    return "".join(",".join(f"{value:.4f}" for value in row) + "\n" for row in values)


def walks(channels, frames):
    return np.random.default_rng(0).normal(size=(channels, frames)).cumsum(axis=1).round(4)


def saved(save, *args, **arrays):
    stream = io.BytesIO()
    save(stream, *args, **arrays)
    return stream.getvalue()


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, content in sheets.items():
        sheet = book.create_sheet(name)
        for row in content:
            sheet.append(row)
    return saved(book.save)


@pytest.mark.parametrize("header", ["", "ch{}", "{}"])
@pytest.mark.parametrize("smooth", [True, False])
def test_sixty_frames_by_ninety_three_channels(load, header, smooth):
    values = walks(93, 60) if smooth else np.diff(walks(93, 61))
    text = ",".join(map(header.format, range(93))) + "\n" + as_text(values.T)
    recording = load(text if header else as_text(values.T))
    np.testing.assert_allclose(recording.values, values)
    assert "Each column is a channel" in notes(recording)
    assert load(as_text(values.T), orientation="rows").values.shape == (60, 93)


@pytest.mark.parametrize("frames", [40, 500])
def test_long_rows_are_channels(load, frames):
    values = walks(12, frames)
    np.testing.assert_array_equal(load(as_text(values)).values, values)
    np.testing.assert_array_equal(load(saved(np.save, values)).values, values)
    np.testing.assert_array_equal(load(saved(np.save, values.T)).values, values)


def test_rows_that_begin_with_their_class(load):
    lines = as_text(walks(6, 100)).splitlines()
    recording = load("".join(f"{i % 2 + 1},{line}\n" for i, line in enumerate(lines)))
    np.testing.assert_array_equal(recording.values, walks(6, 100))


@pytest.mark.parametrize("head", ["", "level\n"])
@pytest.mark.parametrize("mark", ".,")
def test_a_single_column(load, head, mark):
    recording = load(head + rows("{a:.2f}").replace(".", mark))
    np.testing.assert_array_equal(recording.values, VALUES[:1])


def test_two_columns_of_whole_numbers_are_not_one_with_a_comma(load):
    assert load("".join(f"{i * 7 % 10},{i * 3 % 11}\n" for i in range(30))).values.shape == (2, 30)


@pytest.mark.parametrize("cell", ["", "NaN", "n/a", "#DIV/0!", "inf", "?", "ERR"])
def test_one_missing_value_is_one_reported_gap(load, cell):
    recording = load(CLEAN.replace(CELL, f",{cell},"))
    assert np.argwhere(np.isnan(recording.values)).tolist() == [[0, 5]]
    assert "1 missing value" in notes(recording)
    assert doubts(recording) == []


@pytest.mark.parametrize("row", [0, 5, ROWS - 1])
def test_a_spoilt_number_is_a_gap_that_is_named(load, row):
    recording = load(CLEAN.replace(f",{VALUES[0, row]},", ",about 3.2,"))
    assert np.argwhere(np.isnan(recording.values)).tolist() == [[0, row]]
    assert f'"about 3.2" in "a" at line {row + 2}' in notes(recording)


def test_empty_cells_in_aligned_text_stay_in_their_column(load):
    text = "    time         a         b         c\n" + rows("{t:8}{a:10}{b:10}{c:10}")
    recording = load(text.replace(f"{VALUES[0, 5]:10}", " " * 10))
    assert np.argwhere(np.isnan(recording.values)).tolist() == [[0, 5]]


def test_a_marker_is_suggested_then_applied_then_bridged(load):
    values = np.abs(VALUES)
    values[0, [3, 10, 11, 12, 13]] = -200
    text = "time,a,b,c\n" + rows("{t},{a},{b},{c}", values)
    plain = load(text)
    assert [(g.option, g.value) for g in plain.guesses if g.doubtful] == [("missing", "-200")]
    np.testing.assert_array_equal(plain.values, values)
    assert np.isnan(load(text, missing=-200).values).sum() == 5
    for bridge in (3, "30ms"):
        row = load(text, missing="-200", bridge=bridge).values[0]
        assert np.flatnonzero(np.isnan(row)).tolist() == [10, 11, 12, 13]
        assert row[3] == pytest.approx((row[2] + row[4]) / 2)


def test_bridging_is_suggested_where_sensors_take_turns(load):
    text = "a,b\n" + rows("{a},\n,{b}")
    assert [(g.option, g.value) for g in load(text).guesses if g.doubtful] == [("bridge", 1)]
    assert np.isnan(load(text, bridge=1).values).sum() == 2


def test_no_bridge_crosses_a_pause(load):
    times = [*range(20), *range(500, 520)]
    text = "time,a\n" + "".join(f"{t},{'' if t == 19 else t % 7}\n" for t in times)
    assert np.isnan(load(text, bridge=5).values[0, 19])


def test_numbers_that_read_two_ways_are_reported(load):
    text = "a;b\n" + "".join(f"{i % 7 + 1},{100 + i * i % 900};{i % 3}\n" for i in range(30))
    guessed = load(text)
    assert (guessed.values[0, 0], doubts(guessed)) == (1.1, ["decimal"])
    assert load(text, decimal="point").values[0, 0] == 1100


def test_thousands_are_told_by_their_smaller_neighbours(load):
    recording = load("a;b\n1,360;2,5\n955;2\n1,046;3,1\n939;4\n")
    assert (recording.values[0].tolist(), doubts(recording)) == ([1360, 955, 1046, 939], [])


def test_indian_grouping_is_read(load):
    assert load('a\n"2,02,788"\n"1,500"\n"12,34,567"\n').values.tolist() == [
        [202788, 1500, 1234567]
    ]


def test_unquoted_decimal_commas_between_commas_are_refused(load):
    with pytest.raises(ReadError, match="line 2 has 8 cells under a header of 4"):
        load(CLEAN.replace(".", ","))


def test_a_row_with_too_many_values_leaves_a_gap_and_is_named(load):
    recording = load(CLEAN.replace(CELL, ",1,5,"))
    np.testing.assert_array_equal(recording.values, np.where(np.arange(ROWS) == 5, np.nan, VALUES))
    assert "line 7" in notes(recording)


def test_names_are_made_unique_and_columns_can_be_dropped(load):
    text = 'a,a,"b, left"\n' + rows("{a},{b},{c}")
    assert load(text).channels == ("a", "a (2)", "b, left")
    assert load(text, drop="b, left,1").channels == ("a",)


def test_the_header_can_be_placed_by_hand(load):
    text = "9,9,9\n7,8,3\n" + rows("{a},{b},{c}")
    assert load(text).frames == ROWS + 2
    recording = load(text, skip=1, header=1)
    assert (recording.channels, recording.frames) == (("7", "8", "3"), ROWS)
    assert load("0,1,2\n" + rows("{a},{b},{c}"), header=0).frames == ROWS + 1


def test_a_workbook_with_a_title_dates_and_several_sheets(load):
    start = datetime(2024, 1, 1)
    data = [[start + timedelta(hours=i), *frame] for i, frame in enumerate(VALUES.T.tolist())]
    content = workbook(
        About=[["Made in", 2024]],
        Data=[["Greenhouse"], [], ["When", "a", "b", "c"], *data, ["Total", 1, 2, 3]],
        Other=[["v"], [1.125], [2.375], [0.625]],
    )
    recording = load(content, "book.xlsx")
    np.testing.assert_array_equal(recording.values, VALUES)
    assert (recording.channels, recording.origin, recording.rate) == (
        ("a", "b", "c"),
        start,
        1 / 3600,
    )
    assert load(content, "book.xlsx", sheet="Other").values.tolist() == [[1.125, 2.375, 0.625]]
    with pytest.raises(ParameterError, match='there are "About", "Data", "Other"'):
        load(content, "book.xlsx", sheet="Nope")


def test_a_workbook_with_numbers_as_text(load):
    mixed = [[str(a).replace(".", ","), b + 0.001] for a, b, _ in VALUES.T.tolist()]
    recording = load(workbook(S=[["a", "b"], *mixed]), "book.xlsx")
    np.testing.assert_allclose(recording.values, [VALUES[0], VALUES[1] + 0.001])
    unsplit = load(workbook(S=[[line] for line in CLEAN.splitlines()]), "book.xlsx")
    np.testing.assert_array_equal(unsplit.values, VALUES)


def test_a_workbook_that_would_abort_its_parser_is_refused(load):
    source = zipfile.ZipFile(io.BytesIO(workbook(S=[[1], [2]])))
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name in source.namelist():
            archive.writestr(name, source.read(name).replace(b'r="A2"', b'r="XFD1048576"'))
    with pytest.raises(ReadError, match="too large"):
        load(stream.getvalue(), "book.xlsx")


def test_parquet_with_a_time_index_and_mixed_types(load):
    index = pd.date_range("2024-06-01", periods=ROWS, freq="min", tz="Europe/Berlin")
    table = pd.DataFrame(VALUES.T, index, ["a", "b", "c"])
    table = table.assign(who="Ann", n=pd.array([None, *[2] * (ROWS - 1)]), tags=[[1]] * ROWS)
    recording = load(saved(table.to_parquet), "t.parquet")
    assert (recording.channels, recording.rate) == (("a", "b", "c", "n"), 1 / 60)
    assert recording.origin.isoformat() == "2024-06-01T00:00:00+02:00"
    np.testing.assert_array_equal(recording.values[:3], VALUES)
    assert np.isnan(recording.values[3]).sum() == 1


def test_an_archive_gives_names_times_and_rate(load):
    named = load(saved(np.savez, data=VALUES, names=["a", "b", "c"], fs=250), "t.npz")
    assert (named.channels, named.rate) == (("a", "b", "c"), 250)
    a, b, c = VALUES
    apart = load(saved(np.savez_compressed, time=np.arange(ROWS) / 50, a=a, b=b, c=c), "t.npz")
    assert (apart.channels, apart.rate) == (("a", "b", "c"), 50)
    np.testing.assert_array_equal(apart.values, VALUES)


def test_arrays_of_other_shapes(load):
    assert load(saved(np.save, VALUES[0].astype(">f4"))).values.shape == (1, ROWS)
    records = np.rec.fromarrays([np.arange(ROWS) / 10, VALUES[0]], names="time,level")
    assert load(saved(np.save, records)).channels == ("level",)
    points = walks(6, 50).T.reshape(50, 2, 3)
    np.testing.assert_array_equal(load(saved(np.save, points)).motion.positions, points)
    with pytest.raises(ReadError, match="shape"):
        load(saved(np.save, np.ones((4, 5, 6))))


class Toucher:
    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return self.path.touch, ()


def test_nothing_is_unpickled(load, tmp_path):
    objects = np.array([Toucher(tmp_path / "touched")] * 2)
    with pytest.raises(ReadError, match="never unpickled"):
        load(saved(np.save, objects))
    assert "never unpickled" in notes(load(saved(np.savez, data=VALUES, meta=objects)))
    assert not (tmp_path / "touched").exists()


def test_a_large_table_reports_progress_and_can_be_cancelled(tmp_path):
    from threading import Event

    path = tmp_path / "large.csv"
    path.write_text("a,b,c\n" + rows("{a},{b},{c}") * 3000)
    seen, cancel = [], Event()
    assert lama.load(path, progress=lambda p: seen.append(p.fraction)).frames == 3000 * ROWS
    assert len(seen) > 4 and seen == sorted(seen) and seen[-1] == 1
    with pytest.raises(lama.Cancelled):
        lama.load(path, progress=lambda p: p.fraction > 0.2 and cancel.set(), cancel=cancel)
