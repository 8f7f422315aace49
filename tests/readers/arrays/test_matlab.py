import h5py
import numpy as np
import pytest
from scipy.io import savemat

import lama
from lama import ReadError
from tests.readers.makers import ROWS, VALUES, doubts

NAMES = ("hip", "knee", "ankle")
CELL = np.array(NAMES, dtype=object)
SECONDS = np.arange(ROWS) / 100


def one_cell(array):
    cell = np.empty((1, 1), dtype=object)
    cell[0, 0] = array
    return cell


LAYOUTS = {
    "a matrix and its rate": {"data": VALUES.T, "Fs": 100, "labels": CELL},
    "channels in rows, and a step": {"x": VALUES, "dt": 0.01, "names": np.array(NAMES)},
    "vectors": {"t": SECONDS, **dict(zip(NAMES, VALUES, strict=True))},
    "a struct of vectors": {"trial": {**dict(zip(NAMES, VALUES, strict=True)), "fs": 100.0}},
    "EEGLAB": {
        "EEG": {
            "data": VALUES,
            "srate": 100,
            "times": 1000 * SECONDS,
            "chanlocs": np.array(
                [(name, "EEG") for name in NAMES], [("labels", "O"), ("type", "O")]
            ),
        }
    },
    "FieldTrip": {
        "data": {
            "trial": one_cell(VALUES),
            "time": one_cell(SECONDS),
            "label": CELL,
            "fsample": 100,
        }
    },
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_the_series_is_found_with_its_names_and_rate(tmp_path, layout):
    savemat(tmp_path / "a.mat", LAYOUTS[layout], do_compression=True)
    recording = lama.load(tmp_path / "a.mat")
    assert (recording.channels, recording.rate, doubts(recording)) == (NAMES, 100, [])
    np.testing.assert_array_equal(recording.values, VALUES)


def test_version_4(tmp_path):
    savemat(tmp_path / "a.mat", {"val": VALUES}, format="4")
    np.testing.assert_array_equal(lama.load(tmp_path / "a.mat").values, VALUES)


def test_arrays_of_one_size_are_in_doubt_and_can_be_joined(tmp_path):
    savemat(tmp_path / "a.mat", {"acc": VALUES.T, "gyro": -VALUES.T})
    assert doubts(lama.load(tmp_path / "a.mat")) == ["sheet"]
    both = lama.load(tmp_path / "a.mat", sheet="acc,gyro")
    assert both.channels[2:4] == ("acc 2", "gyro 0")
    np.testing.assert_array_equal(both.values, [*VALUES, *-VALUES])


def version_7_3(path, fill):
    with h5py.File(path, "w", userblock_size=512) as file:
        fill(file)
    with path.open("r+b") as raw:
        raw.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\x00\x02IM")
    return path


def test_version_7_3(tmp_path):
    def fill(file):
        file["trial/data"], file["trial/fs"] = VALUES, [[100.0]]
        for name in NAMES:
            file[f"#refs#/{name}"] = np.frombuffer(name.encode("utf-16-le"), "<u2")[:, None]
            file[f"#refs#/{name}"].attrs["MATLAB_class"] = np.bytes_("char")
        references = [[file[f"#refs#/{name}"].ref] for name in NAMES]
        file.create_dataset("trial/labels", data=references, dtype=h5py.ref_dtype)
        file["trial/labels"].attrs["MATLAB_class"] = np.bytes_("cell")

    recording = lama.load(version_7_3(tmp_path / "a.mat", fill))
    assert (recording.channels, recording.rate) == (NAMES, 100)
    np.testing.assert_array_equal(recording.values, VALUES)


def test_a_timetable_is_refused_with_a_way_out(tmp_path):
    def fill(file):
        file["log"] = np.array([[0xDD000000, 2, 1, 1, 1, 1]], np.uint32)
        file["log"].attrs["MATLAB_object_decode"] = 3

    with pytest.raises(ReadError, match="writetimetable"):
        lama.load(version_7_3(tmp_path / "a.mat", fill))
