import pytest

from lama import ReadError
from lama.labels import Label, is_label_file
from tests.labels.helpers import table, triples

ROWS = [(1.5, "groom", 0), (3.0, "rear", 0), (4.0, "groom", 1), (8.0, "rear", 1)]
PREAMBLE = "Observation id\tone\n\nMedia file(s)\n\nPlayer #1\tv.mp4\n\nTime offset (s)\t0.0\n\n"
LOGGERS = {
    "plain": ("Time,Subject,Behavior,Status\n", "{t},m1,{name},{edge}"),
    "no header": ("", "{t}\t{name}\t{edge}"),
    "boris 7": (
        PREAMBLE + "Time\tMedia file path\tTotal length\tFPS\tSubject\tBehavior\t"
        "Behavioral category\tComment\tStatus\n",
        "{t}\tv.mp4\t60.000\t25.0\tm1\t{name}\t\t\t{edge}",
    ),
    "boris 8": (
        "Observation id,Observation date,Description,Observation duration,Observation type,Source,"
        "Time offset (s),Media duration (s),FPS,Subject,Behavior,Behavioral category,Behavior type,"
        "Time,Media file name,Image index,Image file path,Comment\n",
        "one,2024-04-08 10:15:02.311,a test,85.0,Media file(s),player #1:E:/v.mp4,0,90.000,50.000,"
        "m1,{name},,{edge},{t},E:/v.mp4,620,NA,",
    ),
    "observer": ("Time_Relative_sf;Duration_sf;Behavior;Event_Type\n", "{t};0;{name};State {edge}"),
}


@pytest.mark.parametrize("logger", LOGGERS)
def test_starts_and_stops_pair_up(read, tmp_path, logger):
    header, pattern = LOGGERS[logger]
    rows = (pattern.format(t=t, name=name, edge=("START", "STOP")[i]) for t, name, i in ROWS)
    found = read(header + "\n".join(rows))
    assert triples(found.labels) == [(1.5, 4, "groom"), (3, 8, "rear")]
    assert (found.format == "boris") == logger.startswith("boris")
    assert is_label_file(tmp_path / "labels.txt")


def test_each_subject_has_its_own_states_and_what_is_unpaired_is_told(read):
    header = "Time,Subject,Behavior,Comment,Status\n"
    rows = "1,a,run,fast,START\n2,b,run,,START\n3,b,run,,STOP\n4,a,peck,,POINT\n"
    found = read(header + rows, recording=table())
    assert triples(found.labels) == [(1, 20, "run"), (2, 3, "run"), (4, 4, "peck")]
    assert found.labels[0] == Label(1, 20, "run", note="fast", columns={"Subject": "a"})
    assert "without a stop: 1" in found.notes[-1]
    with pytest.raises(ReadError, match="line 6: 'sit' stops, but has not started"):
        read(header + rows + "5,a,sit,,STOP\n")


def test_the_aggregated_events_of_boris(read):
    found = read(
        "Observation id,Media file,Total length,FPS,Start time,Stop time,Subject,Behavior,"
        "Behavioral category,Behavior type,Start (s),Stop (s),Duration (s),Comment start\n"
        "one,v.mp4,60,25,2000-01-01T00:00:00,2000-01-01T00:00:00,No focal subject,"
        "run,,STATE,1,2,1,\n"
    )
    assert found.labels == (Label(1, 2, "run", columns={"Observation id": "one"}),)


def test_a_switch_is_no_label_file_but_can_be_read_as_one(read, tmp_path):
    assert triples(read("time,entity,state\n1,door,on\n2,door,off\n").labels) == [(1, 2, "door")]
    assert not is_label_file(tmp_path / "labels.txt")
