"""Biovision hierarchy (BVH): a skeleton and its motion in one file."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from lama.readers import limits
from lama.readers.motion.kinematics import Array, motion_recording, rotation, turned
from lama.readers.reading import Reading, quoted
from lama.recording import Recording

_CHANNEL = re.compile(r"[xyz](position|rotation|scale)")
_FRAMES = re.compile(r"frames\s*:?\s*(\d{1,12})", re.I | re.A)
_FRAME_TIME = re.compile(r"frame\s*time\s*:?\s*(\d*[.,]?\d+(?:e[-+]?\d+)?)", re.I | re.A)
# How C libraries on Windows print NaN.
_NOT_A_NUMBER = re.compile(r"-?(?:1\.#(?:IND|QNAN)\d*|nan\(ind\))")
_USUAL_RATE = 30.0


@dataclass
class _Joint:
    name: str
    parent: int
    is_end: bool = False
    offset: tuple[float, ...] = (0.0, 0.0, 0.0)
    channels: tuple[str, ...] = ()
    first_column: int = 0


def read(reading: Reading) -> Recording:
    """Read a take. An End Site counts as a joint, named after its parent, unless it lies on it."""
    lines = reading.text().rstrip().split("\n")
    numbered = ((n, text) for n, line in enumerate(lines, 1) if (text := line.strip()))
    joints = _read_hierarchy(numbered, len(lines), reading)
    frames = int(_expect(_FRAMES, "Frames: 100", numbered, len(lines), reading))
    step = _expect(_FRAME_TIME, "Frame Time: 0.01", numbered, len(lines), reading)
    limits.check_shape(reading.name, 3 * len(joints), len(lines))
    width = sum(len(joint.channels) for joint in joints)
    values = _read_frames(numbered, width, len(lines), reading)
    if len(values) < frames or not len(values):
        problem = f"the file ends after {len(values):,} of {frames:,} frames; export it again."
        raise reading.error(problem, len(lines))
    if len(values) > frames:
        reading.note(f"The header says {frames:,} frames; all {len(values):,} were read.")
    with np.errstate(all="ignore"):
        positions = _positions(joints, values)
    names, parents = [joint.name for joint in joints], [joint.parent for joint in joints]
    return motion_recording(reading, names, positions, _rate(step, reading), parents)


def _read_hierarchy(lines: Iterator[tuple[int, str]], last: int, reading: Reading) -> list[_Joint]:
    joints: list[_Joint] = []
    stack: list[int] = []
    named = False  # a joint has been named, and its brace is still to come
    columns = 0
    for number, line in _statements(lines):
        key, *rest = line.split()
        key = key.upper().rstrip(":")
        try:
            if named != (key == "{"):
                raise ValueError
            if key in ("ROOT", "JOINT", "END") and (key == "ROOT") != bool(stack):
                name = f"{joints[stack[-1]].name}_End" if key == "END" else " ".join(rest)
                joints.append(_Joint(name or key, stack[-1] if stack else -1, key == "END"))
                limits.check_shape(reading.name, 3 * len(joints), 1)
                named = True
            elif key == "{":
                stack.append(len(joints) - 1)
                limits.check_depth(reading.name, len(stack))
                named = False
            elif key == "}":
                joint = joints[stack.pop()]
                if joint.is_end and joint is joints[-1] and not any(joint.offset):
                    joints.pop()
            elif key == "OFFSET":
                x, y, z = (float(word.replace(",", ".")) for word in rest)
                joints[stack[-1]].offset = (x, y, z)
            elif key == "CHANNELS" and not (joint := joints[stack[-1]]).channels:
                joint.channels = tuple(word.lower() for word in rest[1:])
                known = all(map(_CHANNEL.fullmatch, joint.channels))
                if int(rest[0]) != len(joint.channels) or not known:
                    raise ValueError
                joint.first_column, columns = columns, columns + len(joint.channels)
            elif key == "MOTION" and columns and not stack:
                return joints
            elif joints and key != "HIERARCHY" and not key.startswith(("#", "//")):
                raise ValueError
        except (ValueError, IndexError):
            problem = f"{quoted(line)} does not belong here in a skeleton; export the file again."
            raise reading.error(problem, number) from None
    raise reading.error("the file ends before its MOTION part; export it again.", last)


def _statements(lines: Iterator[tuple[int, str]]) -> Iterator[tuple[int, str]]:
    """Lines cut at braces and keywords, which some writers do not give a line of their own."""
    for number, line in lines:
        for part in re.split(r"([{}])|\s(?=(?:ROOT|JOINT|OFFSET|CHANNELS|End Site)\s)", line):
            if part and part.strip():
                yield number, part


def _expect(
    pattern: re.Pattern[str],
    example: str,
    lines: Iterator[tuple[int, str]],
    last: int,
    reading: Reading,
) -> str:
    number, line = next(lines, (last, ""))
    if not (found := pattern.match(line)):
        problem = f'expected a line such as "{example}", not {quoted(line)}; export the file again.'
        raise reading.error(problem, number)
    return found[1]


def _read_frames(
    lines: Iterator[tuple[int, str]], width: int, last: int, reading: Reading
) -> Array:
    rows: list[Array] = []
    for number, line in lines:
        if len(rows) % 2000 == 0:
            reading.report(0.8 * number / last)
        if line.startswith(("#", "//")):
            continue
        words = (_NOT_A_NUMBER.sub("nan", line) if "#" in line or "(" in line else line).split()
        words = words if "." in line else [word.replace(",", ".") for word in words]
        if len(words) != width:
            state = "cut short" if number == last and len(words) < width else "damaged"
            problem = f"it has {len(words)} values where the skeleton needs {width}"
            raise reading.error(f"{problem}; the file is {state}, so export it again.", number)
        try:
            rows.append(np.array(words, dtype=np.float64))
        except ValueError as error:
            word = str(error).partition(": ")[2].strip("'")
            raise reading.error(f"{quoted(word)} is not a number; correct it.", number) from None
    return np.array(rows).reshape(-1, width)


def _rate(step: str, reading: Reading) -> float:
    """Frame times are rounded: 0.008333 means 120 frames a second."""
    seconds = float(step := step.replace(",", "."))
    if not 1e-9 < seconds < 1e9:
        text = f"The frame time is {step}, so {_USUAL_RATE:g} frames a second are assumed."
        reading.guess("rate", _USUAL_RATE, text * ("rate" not in reading.options), doubtful=True)
        return _USUAL_RATE
    whole = max(round(1 / seconds), 1)
    last_digit = max(10.0 ** -len(step.partition(".")[2]), 1e-6 * seconds)
    fits = math.isclose(1 / whole, seconds, abs_tol=min(last_digit, 0.005 * seconds))
    return float(whole) if fits else 1 / seconds


def _positions(joints: list[_Joint], values: Array) -> Array:
    positions = np.empty((len(values), len(joints), 3))
    orientations: list[Array] = []
    relative = _shifts_are_relative(joints, values)
    for index, joint in enumerate(joints):
        columns = list(zip(joint.channels, values.T[joint.first_column :], strict=False))
        shift = np.tile(joint.offset, (len(values), 1))
        for channel, column in columns:
            if channel.endswith("position"):
                axis = "xyz".index(channel[0])
                shift[:, axis] = column + (
                    joint.offset[axis] if relative and joint.parent >= 0 else 0
                )
        turn = rotation(
            (c[0], np.radians(column)) for c, column in columns if c.endswith("rotation")
        )
        if joint.parent < 0:
            positions[:, index] = shift
            orientations.append(turn)
        else:
            above = orientations[joint.parent]
            positions[:, index] = positions[:, joint.parent] + turned(above, shift)
            orientations.append(above @ turn)
    return positions


def _shifts_are_relative(joints: list[_Joint], values: Array) -> bool:
    """Most writers put a joint's whole offset in its position channels; some only the change."""
    votes = [
        abs(value) < abs(value - offset)
        for joint in joints
        for channel, value in zip(joint.channels, values[0, joint.first_column :], strict=False)
        if joint.parent >= 0 and channel.endswith("position")
        if abs(offset := joint.offset["xyz".index(channel[0])]) > 1e-4
    ]
    return 4 * sum(votes) > 3 * len(votes)
