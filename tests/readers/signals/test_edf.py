"""EDF and BDF, as pyEDFlib writes them."""

from datetime import datetime

import edfio
import numpy as np
import pyedflib
import pytest

import lama
from lama import ReadError
from lama.readers import companions
from lama.recording import Annotation
from tests.readers.makers import notes

START = datetime(2024, 3, 14, 22, 30)
FAST = np.sin(np.arange(1000) / 7) * 90
SLOW = np.arange(10.0) * 5


def written(path, signals, events=(), kind=pyedflib.FILETYPE_EDFPLUS, top=100):
    with pyedflib.EdfWriter(str(path), len(signals), kind) as file:
        digits = 2**23 if "bdf" in path.suffix else 2**15
        limits = {"digital_min": -digits, "digital_max": digits - 1}
        limits |= {"physical_min": -top, "physical_max": top - (top == digits)}
        file.setSignalHeaders(
            [{"label": k, "sample_frequency": len(v) / 10, **limits} for k, v in signals.items()]
        )
        file.setStartdatetime(START)
        file.writeSamples(list(signals.values()))
        for event in events:
            file.writeAnnotation(*event)
    return path


@pytest.mark.parametrize(
    ("name", "kind"), [("a.edf", pyedflib.FILETYPE_EDFPLUS), ("a.bdf", pyedflib.FILETYPE_BDFPLUS)]
)
def test_signals_of_two_rates_and_annotations(tmp_path, name, kind):
    events = [(1.5, 2, "Apnée"), (4, -1, "lights off")]
    recording = lama.load(written(tmp_path / name, {"EEG": FAST, "SpO2": SLOW}, events, kind))
    assert (recording.channels, recording.rate, recording.origin) == (("EEG", "SpO2"), 100, START)
    np.testing.assert_allclose(recording.values[0], FAST, atol=0.01)
    np.testing.assert_allclose(recording.values[1, :901], np.arange(901) / 20, atol=0.01)
    assert 'Interpolated to 100 Hz: "SpO2 (1 Hz)"' in notes(recording)
    assert recording.annotations == (Annotation(1.5, 3.5, "Apnée"), Annotation(4, 4, "lights off"))
    assert lama.load(tmp_path / name, drop="EEG").rate == 1
    assert lama.load(tmp_path / name, rate=50).annotations[0].start == 3


def test_annotations_that_are_not_utf8_and_a_file_that_is_cut_short(tmp_path, load):
    data = written(tmp_path / "whole.edf", {"EEG": FAST}, [(1, 1, "Reveil")]).read_bytes()
    recording = load(data.replace(b"Reveil", b"R\xe9veil")[:-100], "a.edf")
    assert (recording.frames, recording.annotations[0].name) == (900, "Réveil")
    assert "9 of 10 records" in notes(recording)


def test_an_interrupted_recording_has_a_pause(tmp_path, load):
    data = written(tmp_path / "whole.edf", {"EEG": FAST}).read_bytes().replace(b"EDF+C", b"EDF+D")
    for second in range(5, 10):
        data = data.replace(b"+%d\x14\x14\x00" % second, b"+6%d\x14\x14" % second)
    recording = load(data, "a.edf")
    assert (recording.pauses, recording.to_time(500), recording.duration) == ((500,), 65, 70)


def test_biosemi_triggers_become_labels(tmp_path):
    status = np.full(1000, float(0x10FF00))
    status[250:260] += 7
    signals = {"A1": FAST, "Status": status}
    path = written(tmp_path / "a.bdf", signals, kind=pyedflib.FILETYPE_BDF, top=2**23)
    recording = lama.load(path)
    assert recording.channels == ("A1",)
    assert recording.annotations == (Annotation(2.5, 2.5, "trigger 7"),)


def test_a_hypnogram_beside_the_signals(tmp_path):
    night = written(tmp_path / "night01-PSG.edf", {"EEG": FAST})
    stages = edfio.Edf([], annotations=[edfio.EdfAnnotation(0, 6, "Sleep stage W")])
    stages.startdate, stages.starttime = START.date(), START.time()
    stages.write(hypnogram := tmp_path / "night01-Hypnogram.edf")
    assert lama.load(night).annotations == (Annotation(0, 6, "Sleep stage W"),)
    assert companions(night) == [hypnogram]
    with pytest.raises(ReadError, match="annotations but no signal"):
        lama.load(hypnogram)
