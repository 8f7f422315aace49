import numpy as np
import pytest

from lama import Recording
from lama.readers import body_parts
from lama.recording import Motion


def parts_of(joints, parents=None, positions=None):
    positions = np.zeros((2, len(joints), 3)) if positions is None else positions
    motion = Motion(tuple(joints), tuple(parents or [-1] * len(joints)), positions)
    channels = tuple(f"{joint}_{axis}" for joint in joints for axis in "xyz")
    parts = body_parts(Recording(np.zeros((len(channels), 2)), channels, motion=motion))
    return {part: [channel[:-2] for channel in names[::3]] for part, names in parts.items()}


@pytest.mark.parametrize(
    "names",
    [
        "rradius lfemur lowerneck lowerback",
        "mixamorig:RightForeArm mixamorig:LeftUpLeg mixamorig:HeadTop_End mixamorig:Hips",
        "UpperArm_R LowerLeg_L Head Chest",
        "Bip01_R_Forearm Bip01_L_Calf Bip01_Neck Bip01_Spine1",
        "hand.R shin.L neck spine.003",
        "rShldr lThigh head hip",
        "RightCollar LeftHip Head Chest2",
        "Ann:RWRA Ann:LKNE Ann:RFHD Ann:T10",
        "R_HLE L_FAL L_HDF R_IAS",
        "R.Wrist.Med L.Midfoot.Sup Top.Head V.Sacral",
        "RIGHT_WRIST LEFT_FOOT_INDEX LEFT_EAR L5",
        "WristRight AnkleLeft Head SpineBase",
    ],
)
def test_naming_schemes(names):
    parts = parts_of(names.split())
    found = [parts[part] for part in ("right arm", "left leg", "head", "torso")]
    assert found == [[name] for name in names.split()]


def test_both_sides_make_a_part_and_unknown_joints_follow_their_parent():
    parts = parts_of(["Hips", "LeftUpLeg", "bone7", "RightUpLeg"], [-1, 0, 1, 0])
    assert parts["left leg"] == ["LeftUpLeg", "bone7"]
    assert parts["legs"] == ["LeftUpLeg", "bone7", "RightUpLeg"]


def test_an_unknown_marker_joins_its_neighbour_but_a_prop_does_not():
    heights = np.array([170.0, 50, 10, 55, 900])
    parts = parts_of(
        ["Head", "LKNE", "RTOE", "wand", "box"], positions=np.tile(heights[:, None], (2, 1, 3))
    )
    assert parts["legs"] == ["LKNE", "RTOE", "wand"]
    assert not any("box" in joints for joints in parts.values())


def test_sensors_have_no_body_parts():
    assert body_parts(Recording(np.zeros((2, 2)), ("Acc_X", "Gyr_X"))) == {}
