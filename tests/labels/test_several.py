import io
import zipfile
from dataclasses import astuple, replace

import pytest

from lama import ParameterError, ReadError, labels
from lama.labels import Label, RecordingLabels
from tests.labels.helpers import sound, table, triples

NOTED = Label(2.5, 3.6, "wren", note="=far, faint", columns={"Call type": "alarm"}, confidence=0.5)
RAVEN = (
    "Selection\tView\tChannel\tBegin Time (s)\tEnd Time (s)\tBegin Path\tFile Offset (s)\tSpecies\n"
    "1\tSpectrogram 1\t1\t1\t2\tC:\\birds\\a.wav\t1\twren\n"
    "2\tSpectrogram 1\t1\t603\t606\tC:\\birds\\b.WAV\t3\ttit\n"
)


@pytest.fixture
def files(tmp_path):
    names = ("may/a.wav", "june/a.wav", "b.wav")
    sounds = [replace(sound(tmp_path / name), name=name[-5:]) for name in names]
    own = ((Label(1, 2, "wren"), Label(4, 7, "wren"), Label(8, 9, "tit")), (NOTED,), ())
    return list(map(RecordingLabels, names, own, sounds))


@pytest.mark.parametrize("name", ["all.csv", "all.selections.txt"])
def test_one_table_gives_each_file_its_own_rows(files, tmp_path, name):
    labels.write_label_table(files, tmp_path / name)
    recordings = [file.recording for file in files]
    shares = labels.read_label_table(tmp_path / name, recordings)
    assert [share.labels for share in shares] == [file.labels for file in files]
    assert [labels.read_labels(tmp_path / name, recording=it) for it in recordings] == [
        file.labels for file in files
    ]
    by_path = labels.read_label_table(tmp_path / name, [it.path for it in recordings])
    assert triples(by_path[1].labels) == triples([NOTED])
    with pytest.raises(ReadError, match=r"both may/a\.wav and june/a\.wav"):
        labels.read_labels(tmp_path / name, recording=table(name="a.wav"))


def test_crowsetta_reads_a_raven_table_that_counts_on_across_the_files(files, tmp_path):
    from crowsetta.formats.bbox import Raven

    labels.write_label_table(files, tmp_path / "all.txt", format="raven")
    last = Raven.from_file(tmp_path / "all.txt").df.iloc[-1]
    assert (last["begin_time_s"], last["end_time_s"]) == (22.5, 23.6)
    assert (last["Begin File"], last["File Offset (s)"]) == ("a.wav", 2.5)


def test_a_table_from_another_machine_is_placed_by_the_offset_in_each_file(read):
    found = read(RAVEN, recording=table(name="b.flac"))
    assert (found.labels, "Left out 1 of 2" in found.notes[0]) == ((Label(3, 6, "tit"),), True)
    assert read(RAVEN, recording=table(name="c.wav")).labels == ()
    renamed = read(RAVEN.rpartition("\n2")[0], recording=table(name="c.wav"))
    assert (len(renamed.labels), "not for c.wav" in renamed.notes[0]) == (1, True)


def test_a_file_for_each_goes_into_a_folder_or_a_zip(files, tmp_path):
    names = labels.write_label_files(files, tmp_path / "out", format="csv")
    assert names == ("may_a_labels.csv", "june_a_labels.csv", "b_labels.csv")
    assert labels.read_labels(tmp_path / "out" / names[1]) == (NOTED,)
    labels.write_label_files(files[2:] * 2, zipped := io.BytesIO(), format="elan")
    assert zipfile.ZipFile(zipped).namelist() == ["b_labels.eaf", "b-2_labels.eaf"]
    with pytest.raises(ParameterError, match="raven or csv"):
        labels.format_label_table(files, format="audacity")


def test_counts_and_durations_by_name_and_file(files):
    counts = {(it.file, it.name): astuple(it)[2:] for it in labels.count_labels(files)}
    assert counts["may/a.wav", "wren"] == (2, 4, 2, 2, 1, 3)
    assert counts[None, "wren"] == (3, 5.1, 1.7, 1.1, 1, 3)
    assert labels.counts_csv(files).splitlines()[-1] == "b.wav,wren,0,0.0,,,,"


def test_label_files_beside_a_recording(tmp_path):
    own = ["a.Table.1.selections.txt", "a.txt", "a.wav.csv", "a_labels.csv"]
    for name in (*own, "a.2.txt", "ab.txt", "a_gt.csv"):
        (tmp_path / name).write_text("1\t2\tcall\n")
    for name in ("a.wav", "a.2.wav", "a.csv"):
        (tmp_path / name).write_text("time,x,y\n0,1,2\n")
    assert [path.name for path in labels.labels_beside(tmp_path / "a.wav")] == own
