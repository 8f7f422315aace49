"""Acclaim motion (AMC), through forward kinematics on its skeleton."""

import re
from pathlib import Path

import numpy as np

from lama.readers import limits
from lama.readers.motion.asf import Skeleton, find_skeleton, read_skeleton, skeletons_beside
from lama.readers.motion.kinematics import Array, motion_recording, rotation, turned
from lama.readers.reading import Reading, quoted
from lama.recording import Recording

_USUAL_RATE = 120.0
_NAMED_SKELETON = re.compile(r"#!OML:ASF +(.+)")
_RATE = re.compile(r":SAMPLES-PER-SECOND +(\d{1,6}(?:\.\d+)?)", re.I)


def read(reading: Reading) -> Recording:
    """Read a take. Each bone gives the position of its far end."""
    text = reading.text()
    head = text[:4096]
    skeleton = read_skeleton(_skeleton_path(reading, head))
    angles = _read_frames(reading, text, skeleton)
    degrees = ":DEGREES" in head.upper() or (skeleton.degrees and ":RADIANS" not in head.upper())
    with np.errstate(all="ignore"):
        positions = _positions(skeleton, angles, np.pi / 180 if degrees else 1.0)
    rate = float(found[1]) if (found := _RATE.search(head)) else 0.0
    if not rate and "rate" not in reading.options:
        reading.note("The take gives no rate; 120 frames a second is assumed, as in the CMU takes.")
    names, parents = zip(*((bone.name, bone.parent) for bone in skeleton.bones), strict=True)
    return motion_recording(reading, names, positions, rate or _USUAL_RATE, parents)


def _skeleton_path(reading: Reading, head: str) -> Path:
    if given := reading.options.get("skeleton"):
        path, certain = Path(given).expanduser(), True
        if not path.exists() and (reading.path.parent / path).exists():
            path = reading.path.parent / path
    else:
        named = _NAMED_SKELETON.search(head)
        path, certain = find_skeleton(reading.path, named[1].strip() if named else "")
    remark = "." if certain else ", the only one beside the take; its name does not match."
    choices = [path.name for path in skeletons_beside(reading.path)]
    text = f"The skeleton is {path.name}{remark}"
    reading.guess("skeleton", path.name, text, doubtful=not certain, choices=choices)
    return path


def _read_frames(reading: Reading, text: str, skeleton: Skeleton) -> list[Array]:
    """Each bone's values, of shape (frames, freedoms)."""
    widths = {bone.name: len(bone.freedoms) for bone in skeleton.bones}
    values: dict[str, list[float]] = {name: [] for name in widths}
    present: dict[str, list[int]] = {name: [] for name in widths}
    starts: list[int] = []
    lines = text.split("\n")
    for number, line in enumerate(lines, 1):
        words = line.split()
        if not words or words[0][0] in "#:":
            continue
        name = words[0]
        if len(words) == 1 and name.isdecimal():
            starts.append(number)
            if len(starts) % 2000 == 0:
                reading.report(0.9 * number / len(lines))
            continue
        if name not in widths or not starts:
            problem = f"{quoted(name)} is no frame number and no bone of the skeleton"
            raise reading.error(f"{problem}; check that the skeleton belongs to it.", number)
        try:
            if len(words) - 1 != widths[name] or present[name][-1:] == [len(starts) - 1]:
                raise ValueError
            values[name] += map(float, words[1:])
        except ValueError:
            raise reading.error(
                f"expected {widths[name]} numbers for {name}, once a frame, but found "
                f"{quoted(line)}; the take is damaged or belongs to another skeleton.",
                number,
            ) from None
        present[name].append(len(starts) - 1)
    if not any(present.values()):
        raise reading.error("it holds no frames; export the take again.")
    limits.check_shape(reading.name, 3 * len(widths), len(starts))

    angles = []
    for name, width in widths.items():
        rows = np.array([[0.0] * width, *np.reshape(values[name], (len(present[name]), width))])
        if len(present[name]) == len(starts) - 1 > 0 and present[name][-1] < len(starts) - 1:
            raise reading.error(f"the last frame lacks {name}; the take is cut short.", starts[-1])
        # A take that is not fully specified lists a bone only in the frames where it moves.
        angles.append(rows[np.searchsorted(present[name], np.arange(len(starts)), side="right")])
    return angles


def _positions(skeleton: Skeleton, angles: list[Array], to_radians: float) -> Array:
    positions = np.empty((len(angles[0]), len(angles), 3))
    rest_to_radians = np.pi / 180 if skeleton.degrees else 1.0
    orientations: list[Array] = []
    for index, (bone, values) in enumerate(zip(skeleton.bones, angles, strict=True)):
        moves = dict(zip(bone.freedoms, values.T, strict=False))
        # Acclaim lists turns in the order they apply, so the last is the leftmost factor.
        rest = dict(zip("xyz", np.multiply(bone.axis, rest_to_radians), strict=True))
        frame = rotation((axis, rest[axis]) for axis in reversed(bone.axis_order))
        turn = rotation((f[1], moves[f] * to_radians) for f in reversed(moves) if f[0] == "r")
        local = frame @ turn @ frame.T
        shift = np.stack([moves.get(f"t{axis}", np.zeros(len(values))) for axis in "xyz"], axis=1)
        if bone.parent < 0:
            orientations.append(local)
            positions[:, index] = shift + skeleton.position
        else:
            orientations.append(orientations[bone.parent] @ local)
            reach = np.multiply.outer(bone.length + moves.get("l", 0.0), bone.direction)
            start = positions[:, bone.parent] + turned(orientations[bone.parent], shift)
            positions[:, index] = start + turned(orientations[index], reach)
    return positions
