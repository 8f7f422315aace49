import json
import pickle
from datetime import datetime
from itertools import product

import h5py
import numpy as np
import pytest

import lama
from lama import ReadError
from tests.readers.makers import ROWS, VALUES

# Frames, tracks, nodes, and x and y. The second animal is absent at first.
POSES = np.random.default_rng(0).uniform(0, 500, (ROWS, 2, 2, 2))
POSES[:5, 1] = np.nan
POSE_NAMES = tuple(f"{t} {n}_{a}" for t, n, a in product("fm", ("nose", "tail"), "xy"))


@pytest.fixture
def file(tmp_path):
    with h5py.File(tmp_path / "a.h5", "w") as file:
        yield file


@pytest.fixture
def read(file, tmp_path):
    def read(**options):
        file.close()
        return lama.load(tmp_path / "a.h5", **options)

    return read


def assert_poses(recording):
    assert recording.channels == POSE_NAMES
    np.testing.assert_array_equal(recording.values, POSES.reshape(ROWS, -1).T)


def test_a_dataset_with_attributes(file, read):
    file["imu/acc"], file["other/rate"] = VALUES.T, 7
    file["imu/acc"].attrs.update({"sampling_rate": 50, "columns": ["x", "y", "z"]})
    file["frames"] = np.zeros((ROWS, 8, 8), np.uint8)
    recording = read()
    assert (recording.channels, recording.rate) == (("x", "y", "z"), 50)
    np.testing.assert_array_equal(recording.values, VALUES)


def test_nwb_series_keep_their_own_times(file, read, tmp_path):
    file["acquisition/emg/data"], file["acquisition/emg/starting_time"] = VALUES.T, 0.0
    file["acquisition/emg/data"].attrs["conversion"] = 2.0
    file["acquisition/emg/starting_time"].attrs["rate"] = 200.0
    file["acquisition/x/data"], file["acquisition/x/timestamps"] = VALUES[0, :30], np.arange(30) / 8
    recording = read()
    assert recording.rate == 200
    np.testing.assert_array_equal(recording.values, 2 * VALUES)
    assert lama.load(tmp_path / "a.h5", sheet="acquisition/x/data").rate == 8


def test_netcdf_times_and_fill_values(file, read):
    file["time"], file["heat"] = np.arange(ROWS) + 24, np.append(VALUES[0, 1:], -9.0)
    file["time"].attrs["units"] = "hours since 1900-01-01 00:00:00"
    file["heat"].attrs["_FillValue"] = [-9.0]
    recording = read()
    assert (recording.channels, recording.origin) == (("heat",), datetime(1900, 1, 2))
    assert np.isnan(recording.values[0]).tolist() == [False] * (ROWS - 1) + [True]


def deeplabcut(file, names):
    """As pandas writes a frame in its table format."""
    rows = np.zeros(ROWS, [("index", "i8"), ("values_block_0", "f8", 12)])
    rows["index"] = np.arange(ROWS)
    rows["values_block_0"] = np.append(POSES, POSES[..., :1] / 500, axis=3).reshape(ROWS, -1)
    file["tracks/table"] = rows
    file["tracks"].attrs["pandas_type"] = np.bytes_("frame_table")
    file["tracks/table"].attrs["values_block_0_kind"] = np.bytes_(pickle.dumps(names, 0))


def test_deeplabcut(file, read):
    deeplabcut(file, list(product(["DLC_net"], "fm", ("nose", "tail"), ("x", "y", "likelihood"))))
    assert_poses(read())


def test_a_pickled_attribute_is_never_run(file, read, tmp_path):
    class Trap:
        def __reduce__(self):
            return open, (str(tmp_path / "sprung"), "w")

    deeplabcut(file, [Trap()] * 12)
    assert read().channels[:2] == ("0", "1")
    assert not (tmp_path / "sprung").exists()


def test_a_frame_in_the_fixed_format(file, read):
    group = file.create_group("df")
    group.attrs.update({"pandas_type": np.bytes_("frame"), "nblocks": 2})
    group["axis0"], group["axis1"] = np.array([b"a", b"b", b"c"]), np.arange(ROWS) * 60 * 10**9
    group["axis1"].attrs["kind"] = np.bytes_("datetime64")
    group["block0_items"], group["block0_values"] = np.array([b"a", b"c"]), VALUES[::2].T
    group["block1_items"], group["block1_values"] = np.array([b"b"]), VALUES[1:2].T
    recording = read()
    assert (recording.channels, recording.rate) == (("a", "b", "c"), 1 / 60)
    np.testing.assert_array_equal(recording.values, VALUES)


@pytest.mark.parametrize("dims", [None, ["frame", "track", "node", "xy"]])
def test_sleap_analysis(file, read, dims):
    file["tracks"] = POSES if dims else POSES.transpose(1, 3, 2, 0)
    file["node_names"], file["track_names"] = [b"nose", b"tail"], [b"f", b"m"]
    if dims:
        file["tracks"].attrs["dims"] = json.dumps(dims)
    assert_poses(read())


def test_sleap_project(file, read):
    def records(**columns):
        return np.rec.fromarrays(np.broadcast_arrays(*columns.values()), names=list(columns))

    frames, tracks = np.nonzero(np.isfinite(POSES[:, :, 0, 0]))
    x, y = POSES[frames, tracks].reshape(-1, 2).T
    file["frames"] = records(frame_id=np.arange(ROWS), video=0, frame_idx=np.arange(ROWS))
    file["instances"] = records(
        frame_id=frames,
        track=tracks,
        skeleton=0,
        instance_type=1,
        point_id_start=2 * np.arange(len(frames)),
    )
    file["pred_points"], file["points"] = (records(x=x, y=y, visible=True)[:n] for n in (None, 0))
    file["tracks_json"] = [b'[0,"f"]', b'[0,"m"]']
    about = {
        "nodes": [{"name": "tail"}, {"name": "nose"}],
        "skeletons": [{"nodes": [{"id": 1}, {"id": 0}]}],
    }
    file.create_group("metadata").attrs["json"] = json.dumps(about)
    assert_poses(read())


def test_nothing_is_read_from_other_files(file, read, tmp_path):
    (tmp_path / "raw").write_bytes(VALUES.tobytes())
    with h5py.File(tmp_path / "other.h5", "w") as other:
        other["data"] = VALUES
    file["link"] = h5py.ExternalLink(str(tmp_path / "other.h5"), "data")
    file["soft"] = h5py.SoftLink("/link")
    file.create_dataset("stored", VALUES.shape, "f8", external=str(tmp_path / "raw"))
    layout = h5py.VirtualLayout(VALUES.shape, "f8")
    layout[:] = h5py.VirtualSource(str(tmp_path / "other.h5"), "data", VALUES.shape)
    file.create_virtual_dataset("virtual", layout)
    with pytest.raises(ReadError, match="links to other files are not followed"):
        read()


def test_a_dataset_is_refused_by_its_stated_size(file, read):
    file.create_dataset("vast", (10**9, 8), "f8", chunks=True)
    with pytest.raises(ReadError, match="over the limit"):
        read()
