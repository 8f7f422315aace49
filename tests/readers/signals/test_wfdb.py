from datetime import datetime

import numpy as np
import pytest
import wfdb
from scipy.io import savemat

import lama
from lama import ReadError
from lama.readers import companions
from lama.recording import Annotation
from tests.readers.makers import notes

pytestmark = pytest.mark.filterwarnings("ignore:The inplace keyword")

DIGITAL = np.random.default_rng(0).integers(-900, 900, (3000, 2))


def record(folder, name="rec", form="212", **more):
    wfdb.wrsamp(
        name, 250, ["mV"] * 2, ["MLII", "V5"], d_signal=DIGITAL, fmt=[form] * 2,
        adc_gain=[200] * 2, baseline=[0] * 2, write_dir=str(folder), **more,
    )  # fmt: skip
    return folder / f"{name}.hea"


def annotate(folder, suffix, marks, **more):
    samples, symbols, texts = zip(*marks, strict=True)
    wfdb.wrann(
        "rec", suffix, np.array(samples), list(symbols), aux_note=list(texts),
        write_dir=str(folder), **more,
    )  # fmt: skip


@pytest.mark.parametrize("form", ["16", "212", "516"])
def test_any_of_its_files_opens_a_record(tmp_path, form):
    (folder := tmp_path / "run [1]").mkdir()
    header = record(folder, form=form, base_datetime=datetime(2024, 3, 14, 8))
    annotate(folder, "qrs", [(50, "N", "")])
    for suffix in (".hea", ".dat", ".qrs"):
        recording = lama.load(header.with_suffix(suffix))
        assert (recording.channels, recording.rate, recording.path) == (("MLII", "V5"), 250, header)
        assert (recording.origin, len(recording.annotations)) == (datetime(2024, 3, 14, 8), 1)
        np.testing.assert_array_equal(recording.values, DIGITAL.T / 200)
    assert [path.name for path in companions(header)] == ["rec.dat", "rec.qrs"]


def test_beats_waves_and_rhythms(tmp_path):
    header = record(tmp_path)
    marks = [(0, "+", "(N"), (50, "N", ""), (2000, "V", ""), (2500, "+", "(AFIB")]
    annotate(tmp_path, "atr", marks)
    annotate(tmp_path, "ii", [(100, "(", ""), (150, "p", ""), (200, ")", "")], fs=500)
    (tmp_path / "rec.xws").write_text("settings of a viewer")
    assert lama.load(header).annotations == (
        Annotation(0, 10, "N rhythm"),
        Annotation(0.2, 0.2, "N"),
        Annotation(8, 8, "V"),
        Annotation(10, 12, "AFIB rhythm"),
        Annotation(0.2, 0.4, "ii: p"),
    )


def test_segments_with_a_hole(tmp_path):
    record(tmp_path, "one"), record(tmp_path, "two")
    (tmp_path / "layout.hea").write_text(
        "layout 2 250 0\n~ 0 200/mV 12 0 0 0 0 MLII\n~ 0 200/mV 12 0 0 0 0 V5\n"
    )
    (tmp_path / "rec.hea").write_text("rec/4 2 250 6500\nlayout 0\none 3000\n~ 500\ntwo 3000\n")
    recording = lama.load(tmp_path / "rec.hea")
    assert np.flatnonzero(np.isnan(recording.values[0])).tolist() == list(range(3000, 3500))
    assert len(companions(tmp_path / "rec.hea")) == 5


def test_signals_in_a_matlab_file_and_of_two_rates(tmp_path):
    savemat(tmp_path / "a.mat", {"val": DIGITAL.astype("<i2").reshape(-1, 3).T}, format="4")
    signals = "a.mat 16x2+24 100/mV 16 0 0 0 0 ECG\na.mat 16+24 100/mV 16 0 0 0 0 Resp\n"
    (tmp_path / "a.hea").write_text(f"# 54 M\na 2 100 2000\n{signals}")
    recording = lama.load(tmp_path / "a.mat")
    assert (recording.channels, recording.rate, recording.frames) == (("ECG", "Resp"), 200, 4000)
    np.testing.assert_array_equal(recording.values[1, ::2], DIGITAL.ravel()[2::3] / 100)


def test_a_signal_file_that_is_short_missing_or_elsewhere(tmp_path):
    header, signals = record(tmp_path), tmp_path / "rec.dat"
    (tmp_path / "inner").mkdir()
    (tmp_path / "inner/rec.hea").write_text(header.read_text().replace("rec.dat", "../rec.dat"))
    with pytest.raises(ReadError, match="WFDB"):
        lama.load(tmp_path / "inner/rec.hea")
    signals.write_bytes(signals.read_bytes()[:3001])
    assert "1,000 of 3,000" in notes(lama.load(header))
    signals.unlink()
    with pytest.raises(ReadError, match=r"WFDB record, whose rec\.dat is missing"):
        lama.load(header)
