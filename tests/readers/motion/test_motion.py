"""ASF/AMC, BVH, TRC and C3D."""

from itertools import permutations

import numpy as np
import pybvh
import pytest

import lama
from lama import ParameterError, ReadError
from lama.readers import is_skeleton
from tests.readers.makers import AMC, ANALOG, ASF, MARKERS, POINTS, bvh, c3d, doubts, notes, trc


def assert_as_pybvh(path):
    other = pybvh.read_bvh_file(path)
    motion = lama.load(path).motion
    expected = dict(
        zip((node.name for node in other.nodes), other.node_positions().swapaxes(0, 1), strict=True)
    )
    for index, joint in enumerate(motion.joints):
        name = f"EndSite{joint[:-4]}" if joint not in expected else joint
        np.testing.assert_allclose(motion.positions[:, index], expected[name], atol=1e-3)


def test_acclaim_forward_kinematics(load, tmp_path):
    (tmp_path / "07.asf").write_text(ASF)
    world = load(AMC, "07_01.amc", pose="world")
    expected = [[[5, 0, 0], [7, 0, 0], [8, 0, 0]], [[6, 0, 0], [6, 2, 0], [5, 2, 0]]]
    np.testing.assert_allclose(world.motion.positions, expected, atol=1e-12)
    assert (world.rate, world.channels[3], world.motion.parents) == (120, "rhumerus_x", (-1, 0, 1))
    relative = load(AMC, "07_01.amc")
    np.testing.assert_allclose(relative.values[:, 1], [0, 0, 0, 0, 2, 0, -1, 2, 0], atol=1e-12)
    np.testing.assert_array_equal(relative.motion.positions, world.motion.positions)


def test_the_skeleton_is_found_beside_the_take_or_asked_for(load, tmp_path):
    with pytest.raises(ReadError, match=r"13\.asf"):
        load(AMC, "13_17.amc")
    (tmp_path / "1.asf").write_text(ASF)
    assert doubts(load(AMC, "13_17.amc")) == ["skeleton"]
    (tmp_path / "13.ASF").write_text(ASF)
    assert "13.ASF" in notes(load(AMC, "13_17.amc"))
    assert "1.asf" in notes(load(AMC, "13_17.amc", skeleton="1.asf"))
    assert is_skeleton(tmp_path / "1.asf") and not is_skeleton(tmp_path / "13_17.amc")
    with pytest.raises(ReadError, match="is a skeleton"):
        lama.load(tmp_path / "1.asf")


@pytest.mark.parametrize(
    ("take", "line"),
    [(AMC[:-11], 7), (AMC[:-14], 9), (AMC.replace("rradius 0", "tail 0"), 6)],
)
def test_a_damaged_take_is_named_by_its_line(load, tmp_path, take, line):
    (tmp_path / "a.asf").write_text(ASF)
    with pytest.raises(ReadError, match=f"line {line}:"):
        load(take, "a.amc")


@pytest.mark.parametrize("order", ["".join(order) for order in permutations("XYZ")])
def test_bvh_positions_agree_with_another_reader(tmp_path, order):
    (tmp_path / "a.bvh").write_text(bvh((order, order[::-1], "ZXY")))
    assert_as_pybvh(tmp_path / "a.bvh")


@pytest.mark.parametrize("shift", ["1 2 3", "0 0 0"])
def test_bvh_position_channels_on_any_joint(load, shift):
    head, frames = bvh().split("0.008333\n")
    head = head.replace("CHANNELS 3 Xrot", "CHANNELS 6 Xposition Yposition Zposition Xrot")
    lines = [
        f"{' '.join(w[:6])} {shift} {' '.join(w[6:])}" for w in map(str.split, frames.splitlines())
    ]
    moved = load(head + "0.008333\n" + "\n".join(lines), "a.bvh")
    np.testing.assert_allclose(moved.values, load(bvh(), "b.bvh").values)


def test_an_untidy_bvh_loads_as_the_clean_one(load):
    clean = load(bvh(), "a.bvh")
    untidy = bvh().replace("\n  {", " {").replace(" ", "\t").replace("\n", " \t\r\n") + "\r\n\r\n"
    for text in (untidy, bvh().lower().replace("hips", "Hips"), bvh().replace(".", ",")):
        np.testing.assert_array_equal(load(text, "take.txt").values, clean.values)
    assert (clean.rate, clean.motion.joints[-1]) == (120, "LeftHand_End")


@pytest.mark.parametrize("size", [150, 480, -200, -30])
def test_a_truncated_bvh_is_named_by_its_line(load, size):
    text = bvh()[:size]
    with pytest.raises(ReadError, match=f"line {len(text.rstrip().splitlines())}:"):
        load(text, "a.bvh")


def test_trc_with_gaps(load):
    points = POINTS.copy()
    points[3:5, 1] = points[9, 2] = np.nan
    recording = load(trc(points), "a.trc", pose="world")
    assert (recording.motion.joints, recording.rate) == (MARKERS, 60)
    np.testing.assert_array_equal(recording.values.T.reshape(-1, 3, 3), points)
    bridged = load(trc(points), "a.trc", pose="world", bridge=2)
    assert np.isnan(bridged.values).sum() == np.isnan(bridged.motion.positions).sum() == 3


def test_markers_relative_to_the_pelvis_do_not_jump_when_one_is_hidden(load):
    points = POINTS[0] + np.arange(10)[:, None, None] * 7.0
    points[4, 0] = np.nan
    wrist = load(trc(points), "a.trc").values[6:]
    np.testing.assert_allclose(wrist.T, [POINTS[0, 2] - POINTS[0, :2].mean(axis=0)] * 10)


@pytest.mark.parametrize("processor", ["intel", "dec", "mips"])
@pytest.mark.parametrize("integers", [False, True])
def test_c3d_of_any_processor_and_number_format(load, processor, integers):
    points = POINTS.copy()
    points[2, 1] = np.nan
    data = c3d(processor, integers, points)
    markers, analog = load(data, "a.c3d"), load(data, "a.c3d", signals="analog")
    assert (markers.motion.joints, markers.rate) == (MARKERS, 50)
    np.testing.assert_array_equal(markers.motion.positions, points)
    assert (analog.channels, analog.rate) == (("Fz", "EMG"), 100)
    np.testing.assert_array_equal(analog.values.T, (ANALOG - 10) / 2)


@pytest.mark.parametrize(
    ("processor", "integers"), [("intel", False), ("intel", True), ("dec", False)]
)
def test_the_generated_c3d_files_are_what_ezc3d_reads(tmp_path, processor, integers):
    import ezc3d

    (tmp_path / "a.c3d").write_bytes(c3d(processor, integers))
    data = ezc3d.c3d(str(tmp_path / "a.c3d"))["data"]
    np.testing.assert_array_equal(data["points"][:3].T, POINTS)
    np.testing.assert_array_equal(data["analogs"][0].T, (ANALOG - 10) / 2)


def test_c3d_segments_as_ezc3d_writes_them(tmp_path):
    import ezc3d

    file = ezc3d.c3d()
    file["parameters"]["POINT"]["RATE"]["value"] = [50]
    file.add_parameter("ROTATION", "RATE", [50])
    file.add_parameter("ROTATION", "LABELS", ["pelvis_4X4", "head_4X4", "l_hand_4X4"])
    transforms = np.tile(np.eye(4)[:, :, None, None], (1, 1, 3, 10))
    transforms[:3, 3] = POINTS.T
    file["data"]["points"], file["data"]["rotations"] = np.zeros((4, 0, 10)), transforms
    file.write(str(tmp_path / "a.c3d"))
    motion = lama.load(tmp_path / "a.c3d").motion
    assert motion.joints == ("pelvis", "head", "l_hand")
    np.testing.assert_array_equal(motion.positions, POINTS)


def test_c3d_without_markers(load):
    none = np.zeros((10, 0, 3))
    assert load(c3d(points=none), "a.c3d").channels == ("Fz", "EMG")
    assert load(c3d(points=POINTS * np.nan), "a.c3d").channels == ("Fz", "EMG")
    segments = load(c3d(points=none, analog=ANALOG[:, :0], segments=POINTS), "a.c3d")
    np.testing.assert_array_equal(segments.motion.positions, POINTS)
    with pytest.raises(ParameterError, match="holds no markers; choose analog"):
        load(c3d(points=none), "a.c3d", signals="markers")


def test_c3d_model_outputs_are_not_markers(load):
    assert load(c3d(extra={"ANGLES": ("RWRA",)}), "a.c3d").motion.joints == MARKERS[:2]


def test_a_c3d_longer_than_its_header_can_count(load):
    points, analog = np.tile(POINTS, (7000, 1, 1)), np.zeros((140_000, 0))
    data = c3d(integers=True, points=points, analog=analog, extra={"LONG_FRAMES": 70_000.0})
    assert load(data, "a.c3d").frames == 70_000
    assert "cut short" in notes(load(data[:50_000], "a.c3d"))


def test_bvh_keywords_need_no_lines_of_their_own(load):
    skeleton, _, motion = bvh().partition("MOTION")
    flowing = load(f"{' '.join(skeleton.split())}\nMOTION:{motion}# done\n", "flowing.bvh")
    np.testing.assert_array_equal(flowing.values, load(bvh(), "take.bvh").values)


def test_an_angle_that_windows_printed_as_nan_is_a_gap(load):
    recording = load(bvh().rpartition(" ")[0] + " -1.#IND00\n", "take.bvh")
    assert np.isnan(recording.values).any(axis=0).tolist() == [False] * 11 + [True]


def test_a_trc_marker_without_a_name_keeps_its_place(load):
    motion = load(trc().replace("RASI", ""), "take.trc").motion
    assert motion.joints == ("LASI", "marker 2", "RWRA")
    np.testing.assert_array_equal(motion.positions, POINTS)


def test_trc_whose_markers_have_no_names_and_no_count(load):
    text = trc().replace("\t3\tmm", "\t0\tmm").replace("\t\t\t".join(MARKERS), "")
    recording = load(text, "a.trc", pose="world")
    assert recording.motion.joints == ("marker 1", "marker 2", "marker 3")
    np.testing.assert_array_equal(recording.motion.positions, POINTS)


@pytest.mark.parametrize(("at", "count"), [(4, 0), (4, 2), (4, 9), (2, 2)])
def test_c3d_whose_header_miscounts_what_a_frame_holds(load, at, count):
    points = np.tile(POINTS, (20, 1, 1))
    data = bytearray(c3d(points=points, analog=np.tile(ANALOG, (20, 1))))
    data[at] = count
    np.testing.assert_array_equal(load(bytes(data), "a.c3d").motion.positions, points)
