"""A plain human skeleton and its ASF/AMC files. x points left, y up and z forward."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy.spatial.transform import Rotation

# Degrees about x, y and z for each frame, shape (frames, 3), by bone.
Angles = Mapping[str, NDArray[np.float64]]


@dataclass(frozen=True)
class Bone:
    """`offset` leads from the parent's end to this bone's end, in centimetres, standing at ease."""

    name: str
    parent: str
    offset: tuple[float, float, float]
    axes: str = ""


def _limbs(side: str, out: int) -> tuple[Bone, ...]:
    return (
        Bone(f"{side}hipjoint", "root", (9 * out, -7, 0)),
        Bone(f"{side}femur", f"{side}hipjoint", (out, -43, 0), "xyz"),
        Bone(f"{side}tibia", f"{side}femur", (0, -42, 0), "x"),
        Bone(f"{side}foot", f"{side}tibia", (2 * out, -5, 16), "x"),
        Bone(f"{side}clavicle", "thorax", (18 * out, -1, 0), "z"),
        Bone(f"{side}humerus", f"{side}clavicle", (0, -29, 0), "xyz"),
        Bone(f"{side}radius", f"{side}humerus", (0, -25, 0), "x"),
        Bone(f"{side}hand", f"{side}radius", (0, -12, 0), "x"),
    )


BONES = (
    Bone("lowerback", "root", (0, 16, -1), "xyz"),
    Bone("upperback", "lowerback", (0, 16, -1), "xyz"),
    Bone("thorax", "upperback", (0, 16, 1), "xyz"),
    Bone("neck", "thorax", (0, 10, 2), "xy"),
    Bone("head", "neck", (0, 15, 1), "xy"),
    *_limbs("l", 1),
    *_limbs("r", -1),
)


def bone_ends(angles: Angles) -> dict[str, NDArray[np.float64]]:
    """Where each bone ends, relative to the root: shape (frames, 3)."""
    turns = {"root": Rotation.from_euler("xyz", angles["root"], degrees=True)}
    ends = {"root": np.zeros_like(angles["root"])}
    for bone in BONES:
        own = Rotation.from_euler("xyz", angles[bone.name], degrees=True)
        turns[bone.name] = turns[bone.parent] * own
        ends[bone.name] = ends[bone.parent] + turns[bone.name].apply(bone.offset)
    return ends


def write_asf(path: Path) -> None:
    lines = [
        "# A generated skeleton, in centimetres.",
        ":version 1.10",
        ":name walker",
        ":units\n  mass 1.0\n  length 1.0\n  angle deg",
        ":root\n  order TX TY TZ RX RY RZ\n  axis XYZ\n  position 0 0 0\n  orientation 0 0 0",
        ":bonedata",
    ]
    for number, bone in enumerate(BONES, start=1):
        length = float(np.linalg.norm(bone.offset))
        direction = " ".join(f"{part / length:.6f}" for part in bone.offset)
        lines += ["  begin", f"    id {number}", f"    name {bone.name}"]
        lines += [f"    direction {direction}", f"    length {length:.4f}", "    axis 0 0 0 XYZ"]
        if bone.axes:
            lines.append("    dof " + " ".join(f"r{axis}" for axis in bone.axes))
        lines.append("  end")
    lines += [":hierarchy", "  begin"]
    for parent in dict.fromkeys(bone.parent for bone in BONES):
        lines.append(f"    {parent} " + " ".join(b.name for b in BONES if b.parent == parent))
    path.write_text("\n".join([*lines, "  end", ""]), newline="\n")


def write_amc(path: Path, root: NDArray[np.float64], angles: Angles) -> None:
    """Write a take; `root` holds the root's position in each frame."""
    columns = {"root": np.hstack([root, angles["root"]])}
    for bone in BONES:
        if bone.axes:
            columns[bone.name] = angles[bone.name][:, ["xyz".index(axis) for axis in bone.axes]]
    lines = ["# A generated take, 120 frames a second.", ":FULLY-SPECIFIED", ":DEGREES"]
    for frame in range(len(root)):
        lines.append(str(frame + 1))
        lines += [
            name + "".join(f" {value:z.2f}" for value in values[frame])
            for name, values in columns.items()
        ]
    path.write_text("\n".join([*lines, ""]), newline="\n")
