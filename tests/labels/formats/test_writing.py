import csv
import io

import numpy as np
import pytest

from lama import LamaError, ParameterError
from lama.labels import FORMATS, Label, format_labels, read_label_file, read_labels, write_labels
from tests.labels.helpers import AWKWARD_NAMES, sound, table, triples

WRITABLE = [key for key, format in FORMATS.items() if format.writable]
LABELS = (Label(0.35, 0.8, "call"), Label(1, 2, 'a "b"\tc'), Label(3.05, 4.5, "<b>=1+1"))


@pytest.fixture
def export(tmp_path):
    def export(format, labels=LABELS, recording=None):
        path = tmp_path / f"take{FORMATS[format].suffix}"
        write_labels(labels, path, recording=recording or table())
        return path

    return export


@pytest.mark.parametrize("format", WRITABLE)
def test_export_import_export_gives_the_same_file(export, format):
    labels = [Label(i / 2, (10 * i + 9) / 20, name) for i, name in enumerate(AWKWARD_NAMES)]
    path = export(format, labels)
    found = read_label_file(path, recording=table())
    assert (found.format, list(found.labels)) == (format, labels)
    assert (
        format_labels(found.labels, format=format, recording=table()).encode() == path.read_bytes()
    )


@pytest.mark.parametrize("format", WRITABLE)
def test_any_name_survives_alone_and_bounds_stay_exact(export, format):
    for name in AWKWARD_NAMES:
        label = Label(0.35, 0.8, name)
        assert read_labels(export(format, [label]), recording=table()) == (label,)


@pytest.mark.parametrize("format", WRITABLE)
@pytest.mark.parametrize("names", ["1234", "aaaa", ["", "", "", ""], ["2 a", "3 b", "4", "End"]])
@pytest.mark.parametrize(
    "spans",
    [
        [(0, 1), (0.5, 2), (1, 3), (1.5, 4)],
        [(1, 1), (2, 2), (3, 3), (4, 4)],
        [(0, 1), (1, 3), (2, 5), (3, 7)],
    ],
)
def test_our_own_files_are_never_taken_for_another_layout(export, format, names, spans):
    labels = tuple(Label(*span, name) for span, name in zip(spans, names, strict=True))
    assert read_labels(export(format, labels), recording=table()) == labels


@pytest.mark.parametrize("format", WRITABLE)
def test_no_labels(export, format):
    assert read_labels(export(format, []), recording=table()) == ()


@pytest.mark.parametrize("format", ["audacity", "raven", "jams", "csv"])
def test_frequencies_are_kept_and_none_are_invented(export, tmp_path, format):
    audio = sound(tmp_path / "a.wav")
    labels = (Label(0.101385, 0.36752, "SP", 6441.064453, 9296.5), Label(1e-5, 2, "drawn"))[::-1]
    assert read_labels(export(format, labels, audio), recording=audio) == labels


@pytest.mark.parametrize("format", ["raven", "jams", "csv", "elan"])
def test_notes_other_columns_and_confidences_are_kept(export, format):
    labels = tuple(
        Label(
            i, i + 1, "a", note=text, columns={"Call type": text, "Channel": "2"}, confidence=i / 50
        )
        for i, text in enumerate(AWKWARD_NAMES)
    )
    assert read_labels(export(format, labels)) == labels


@pytest.mark.parametrize("format", ["raven", "csv"])
def test_a_column_never_takes_the_place_of_one_of_ours(export, format):
    columns = dict.fromkeys(("Start", "label", "Notes", "file", "Channel"), "x")
    (label,) = read_labels(export(format, [Label(1, 2, "a", note="b", columns=columns)]))
    assert (label.start, label.name, label.note, len(label.columns)) == (1, "a", "b", 5)


@pytest.mark.parametrize("format", ["csv", "gt"])
def test_no_cell_is_a_formula(format):
    texts = ("=1+1", "+a", "-2+3", "@x", "\t=1")
    labels = [Label(1, 2, text, note=text, columns={text: text}) for text in texts]
    rows = csv.reader(io.StringIO(format_labels(labels, format=format, recording=table())))
    assert not [cell for row in rows for cell in row if cell.startswith(tuple("=+-@\t"))]


def test_ground_truth_counts_frames():
    text = format_labels(LABELS[:1], format="gt", recording=table())
    assert text == 'id,call\r\n0,"[[7, 16]]"\r\n'
    with pytest.raises(ParameterError, match="needs the recording"):
        format_labels(LABELS, format="gt")


def test_ground_truth_of_sound_does_not_depend_on_the_hop(export, tmp_path):
    path = export("gt", [Label(1, 2, "a")], sound(tmp_path / "a.wav", hop=128))
    assert triples(read_labels(path)) == [(43, 86, "a")]
    (label,) = read_labels(path, recording=sound(tmp_path / "a.wav", hop=1024))
    assert (label.start, label.end) == pytest.approx((1, 2), abs=0.012)


def test_ground_truth_stops_at_a_pause(export):
    paused = table(1.0, 20, times=np.r_[0:10.0, 100:110.0], pauses=(10,))
    labels = (Label(5, 10, "a"), Label(100, 105, "a"))
    assert read_labels(export("gt", labels, paused), recording=paused) == labels


def test_csv_of_a_table_without_a_rate_says_frames(export):
    path = export("csv", [Label(7, 16, "a")], table(None))
    assert triples(read_labels(path, recording=table(20.0))) == [(0.35, 0.8, "a")]


def test_a_failed_write_names_the_file_and_leaves_nothing(tmp_path):
    (tmp_path / "taken.csv").mkdir()
    with pytest.raises(LamaError, match=r"Cannot write .*taken\.csv"):
        write_labels(LABELS, tmp_path / "taken.csv")
    with pytest.raises(ParameterError, match="Give a format"):
        write_labels(LABELS, tmp_path / "labels.doc")
    assert [path.name for path in tmp_path.iterdir()] == ["taken.csv"]


@pytest.mark.parametrize("times", [(2, 1), (0, float("nan")), (0, float("inf"))])
def test_a_label_checks_its_times(times):
    with pytest.raises(ParameterError):
        Label(*times, "a")


def test_crowsetta_opens_our_files(export):
    from crowsetta import formats

    starts, ends, names = map(list, zip(*triples(LABELS), strict=True))
    pictured = [name.replace("\t", "␉") for name in names]
    for reader, format, expected in [
        (formats.seq.AudSeq, "audacity", pictured),
        (formats.seq.SimpleSeq, "csv", names),
    ]:
        read = reader.from_file(export(format)).to_seq()
        assert [list(read.onsets_s), list(read.offsets_s)] == [starts, ends]
        assert list(read.labels) == expected
    banded = (*LABELS, Label(5, 6, '"open', 100, 900))
    for reader, format in [(formats.bbox.Raven, "raven"), (formats.bbox.AudBBox, "audacity")]:
        boxes = reader.from_file(export(format, banded)).to_bbox()
        assert [(box.onset, box.offset) for box in boxes] == [(it.start, it.end) for it in banded]
        assert [box.label for box in boxes[:3]] == pictured
        assert (boxes[3].low_freq, boxes[3].high_freq) == (100, 900)


def test_jams_opens_and_validates_our_file(export):
    import jams

    (annotation,) = jams.load(str(export("jams")), validate=True, strict=True).annotations
    intervals, names = annotation.to_interval_values()
    np.testing.assert_allclose(intervals, [(label.start, label.end) for label in LABELS])
    assert names == [label.name for label in LABELS]


def test_mir_eval_opens_our_file(export):
    from mir_eval.io import load_labeled_intervals

    intervals, names = load_labeled_intervals(str(export("lab", (*LABELS, Label(5, 6, "")))))
    assert intervals.tolist() == [[0.35, 0.8], [1, 2], [3.05, 4.5], [5, 6]]
    assert names[:3] == ["call", 'a "b"␉c', "<b>=1+1"]


def test_spectral_lines_of_the_corpus_are_kept(shared, export):
    labels = read_labels(shared / "corpus/labels/spinetail.txt")
    assert all(label.low_hz < label.high_hz for label in labels)
    assert read_labels(export("audacity", labels)) == labels
