from datetime import UTC, datetime

import pytest

from lama import ReadError
from lama.labels import Label, format_labels
from lama.recording import Guess
from tests.labels.helpers import sound, table, triples

HOURLY = table(1 / 3600, origin=datetime(2024, 1, 31))


@pytest.mark.parametrize(
    "dates",
    [
        "31.01.2024 09:30;01.02.2024 00:00",
        "1/31/2024 9:30 AM;2/1/2024 12:00 AM",
        "45322,3958333333;45323",
        "1706693400;1706745600",
        "31 Jan 2024 09:30:00;1 Feb 2024",
        "2024-01-31T09:30:00Z;2024-02-01T01:00:00+01:00",
    ],
)
@pytest.mark.parametrize("header", ["start;end;name\n", ""])
def test_dates_are_spelt_as_in_a_table(read, header, dates):
    assert triples(read(f"{header}{dates};a", recording=HOURLY).labels) == [(34200, 86400, "a")]


def test_a_date_in_another_zone_is_the_same_moment(read):
    found = read(
        "time,label\n2024-01-31 03:00+02:00,a",
        recording=table(origin=datetime(2024, 1, 31, tzinfo=UTC)),
    )
    assert found.labels[0].start == 3600


def test_an_ambiguous_date_is_settled_by_the_recording_or_refused(read):
    content = "start,end\n02/01/2024,02/03/2024\n"
    found = read(content, recording=HOURLY)
    assert (triples(found.labels), "month first" in found.notes[0]) == ([(86400, 259200, "")], True)
    year = {"rate": 1 / 86400, "origin": datetime(2024, 1, 1)}
    with pytest.raises(ReadError, match="write dates as 2024-12-31"):
        read(content, recording=table(**year))
    german = table(**year, guesses=(Guess("date_order", "dmy", ""),))
    assert read(content, recording=german).labels[0].start == 86400
    with pytest.raises(ReadError, match="line 2: the start is not a time"):
        read("start,end\n31.02.2024,31.03.2024\n", recording=german)


def test_numbers_are_spelt_as_in_a_table_but_a_name_is_no_number(read):
    assert triples(read("1’234.5\t1’240\t5K\n").labels) == [(1234.5, 1240, "5K")]


@pytest.mark.parametrize("format", ["csv", "raven"])
def test_exports_give_dates_and_are_read_by_their_seconds(read, format):
    labels = (Label(34200, 86400, "a"),)
    text = format_labels(labels, format=format, recording=HOURLY)
    assert "2024-01-31T09:30:00" in text and "2024-02-01T00:00:00" in text
    assert read(text).labels == read(text, recording=HOURLY).labels == labels


@pytest.mark.parametrize("header", ["start (s),end (s)", "Begin Time (s),End Time (s)"])
def test_a_stated_unit_is_never_guessed(read, tmp_path, header):
    found = read(f"{header}\n1600,1900\n", recording=sound(tmp_path / "a.wav"))
    assert (triples(found.labels), "outside" in found.notes[0]) == ([(1600, 1900, "")], True)


@pytest.mark.parametrize(
    "content",
    [
        "FRAME,VALUE,DURATION,LABEL\n22050,0,11025,a\n",
        "frame,value,duration,label\n22050,0,11025,a\n",
        'FRAME,VALUE,DURATION,LABEL\n"22,050",0,"11,025",a\n',
        "start_frame,end_frame,label\n22050,33075,a\n",
    ],
)
def test_the_frames_of_audio_programs_are_samples(read, tmp_path, content):
    assert triples(read(content, recording=sound(tmp_path / "a.wav")).labels) == [(1, 1.5, "a")]


def test_the_boxes_of_sonic_visualiser_with_a_header(read):
    found = read("START,END,EXTENT START,EXTENT END,LABEL\n1,2,100,900,chip\n3,4,200,800\n")
    assert found.labels == (Label(1, 2, "chip", 100, 900), Label(3, 4, "", 200, 800))


def test_a_marker_among_regions_is_an_instant(read):
    found = read(
        "#,Name,Start,End,Length\nR1,Verse,0:01.000,0:12.500,0:11.500\nM1,Hit,0:15.250,,\n"
    )
    assert found.labels == (Label(1, 12.5, "Verse"), Label(15.25, 15.25, "Hit"))


def test_times_of_day_go_with_their_date_and_may_pass_midnight(read):
    found = read(
        "date;start;end;label\n01.02.2024;23:00;6:30;a\n13.02.2024;9:00;9:30;b", recording=HOURLY
    )
    assert [(it.start / 3600, it.end / 3600) for it in found.labels] == [(47, 54.5), (321, 321.5)]


def test_a_clock_without_a_date_counts_from_the_start_unless_that_makes_no_sense(read):
    hour = table(1.0, 3600, origin=datetime(2024, 1, 31, 9))
    assert read("start,end\n09:30:00,09:31:00", recording=hour).labels == (Label(1800, 1860),)
    assert read("start,end\n00:30:00,00:31:00", recording=hour).labels == (Label(1800, 1860),)
    either = read("start,end\n09:30,09:31", recording=hour)
    assert (either.labels, "add a date" in either.notes[0]) == ((Label(570, 571),), True)
    assert read("start,end\n09:30,10:00", recording=HOURLY).labels == (Label(34200, 36000),)
