"""A warm-up: the right arm waves five times, while and between doing other things."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray
from scipy.ndimage import gaussian_filter1d

from lama_samples.skeleton import BONES, Angles, bone_ends, write_amc, write_asf
from lama_samples.truth import Truth

_RATE = 120
_SECONDS = 30.0
_WAVE_SECONDS = 2.2
_WAVE_STARTS = (1.0, 7.1, 12.7, 19.6, 26.6)

# Degrees by "bone.axis". A bone starting with * stands for both sides, mirrored.
_Pose = Mapping[str, float | NDArray[np.float64]]
_AT_EASE: _Pose = {"*humerus.z": 7, "*radius.x": -14, "*femur.x": -3, "*tibia.x": 5, "*foot.x": -2}
_SQUAT: _Pose = {
    "*femur.x": -82,
    "*tibia.x": 105,
    "*foot.x": -23,
    "lowerback.x": 22,
    "upperback.x": 8,
    "neck.x": -20,
    "*humerus.x": -95,
}
_SIDE_BEND: _Pose = {
    "lowerback.z": 13,
    "upperback.z": 13,
    "thorax.z": 9,
    "lhumerus.z": 155,
    "lclavicle.z": 12,
    "lradius.x": -15,
    "rhumerus.z": -22,
}
_KNEE_LIFT: _Pose = {"lfemur.x": -85, "ltibia.x": 95, "lhumerus.x": 25, "*radius.x": -50}
_TOE_TOUCH: _Pose = {
    "root.x": 50,
    "*femur.x": -60,
    "*tibia.x": 12,
    "lowerback.x": 24,
    "upperback.x": 18,
    "thorax.x": 10,
    "*humerus.x": -95,
}
_TWIST: _Pose = {
    "lowerback.y": 17,
    "upperback.y": 19,
    "thorax.y": 14,
    "neck.y": 25,
    "*humerus.z": 30,
    "*radius.x": -70,
}
_LOOK_ASIDE: _Pose = {"neck.y": -30, "head.y": -20, "lhumerus.z": 25, "lradius.x": -60}
# Start and end in seconds, and the pose reached halfway.
_EXERCISES = (
    (3.0, 5.4, _SQUAT),
    (9.4, 12.5, _SIDE_BEND),
    (12.6, 14.4, _LOOK_ASIDE),
    (15.0, 16.5, _KNEE_LIFT),
    (16.3, 19.5, _TOE_TOUCH),
    (21.9, 24.1, _TWIST),
)
# Start and end in seconds, and strides a second.
_WALKS = ((5.2, 9.3, 0.85), (23.8, 26.6, 1.0))


def write_take(path: Path, *, seed: int = 0) -> Truth:
    """Write the take and its skeleton beside it, and return where it waves, in frames."""
    rng = np.random.default_rng(seed)
    time = np.arange(round(_SECONDS * _RATE)) / _RATE
    angles = {name: np.zeros((len(time), 3)) for name in ("root", *(bone.name for bone in BONES))}
    waves = [(start, start + _WAVE_SECONDS * rng.uniform(0.97, 1.03)) for start in _WAVE_STARTS]
    waving = sum(_envelope(time, start, end, 0.6) for start, end in waves)

    _add(angles, _AT_EASE, 1.0)
    for start, end, pose in _EXERCISES:
        _add(angles, pose, _envelope(time, start, end, 0.46 * (end - start)))
    for start, end, pace in _WALKS:
        stride = _stride(2 * np.pi * pace * (time - start), free_arm=1 - np.asarray(waving))
        _add(angles, stride, _envelope(time, start, end, 0.7))
    for start, end in waves:
        weight = _envelope(time, start, end, 0.6) * rng.uniform(0.92, 1.05)
        _add(angles, _wave((time - start) / (end - start)), weight)
    _add_sway(angles, rng)

    write_asf(path.with_suffix(".asf"))
    write_amc(path, _root_path(angles), angles)
    return {"Wave": [(start * _RATE, end * _RATE) for start, end in waves]}


def _envelope(time: NDArray, start: float, end: float, ramp: float) -> NDArray[np.float64]:
    """Rise from 0 to 1 and fall again with the least jerk, as limbs do."""
    part = np.clip(np.minimum(time - start, end - time) / ramp, 0, 1)
    return part**3 * (10 - 15 * part + 6 * part**2)


def _add(angles: Angles, pose: _Pose, weight: float | NDArray[np.float64]) -> None:
    for key, degrees in pose.items():
        bone, axis = key.split(".")
        sides = {bone: 1}
        if bone.startswith("*"):
            sides = {f"l{bone[1:]}": 1, f"r{bone[1:]}": 1 if axis == "x" else -1}
        for name, sign in sides.items():
            angles[name][:, "xyz".index(axis)] += sign * degrees * weight


def _wave(part: NDArray[np.float64]) -> _Pose:
    swing = 2 * np.pi * 4 * part
    return {
        "rclavicle.z": -9,
        "rhumerus.x": -25 + 5 * np.sin(swing),
        "rhumerus.y": -72,
        "rhumerus.z": -78 - 7 * np.sin(swing + 0.5),
        "rradius.x": -66 - 27 * np.sin(swing),
        "rhand.x": -18 * np.sin(swing - 0.8),
    }


def _stride(phase: NDArray[np.float64], free_arm: NDArray[np.float64]) -> _Pose:
    pose = {"root.y": -4 * np.sin(phase), "thorax.y": 7 * np.sin(phase)}
    for side, own, arm in (("l", phase, 1.0), ("r", phase + np.pi, free_arm)):
        # The knee bends while its leg swings forward.
        swinging = np.exp(2.2 * (np.cos(own + 0.35) - 1))
        pose[f"{side}femur.x"] = -20 * np.sin(own) - 16 * swinging
        pose[f"{side}tibia.x"] = 58 * swinging
        pose[f"{side}foot.x"] = 8 * np.sin(own) - 16 * swinging
        pose[f"{side}humerus.x"] = 18 * np.sin(own) * arm
        pose[f"{side}radius.x"] = (9 * np.sin(own) - 10) * arm
    return pose


def _add_sway(angles: Angles, rng: Generator) -> None:
    """Nobody stands still: every joint drifts a little, the legs least."""
    freedom = {"root": "xyz"} | {bone.name: bone.axes for bone in BONES}
    for name, axes in freedom.items():
        degrees = 0.5 if name.endswith(("root", "femur", "tibia", "foot")) else 1.3
        for axis in axes:
            for seconds, part in ((0.45, 1.0), (0.1, 0.2)):
                drift = gaussian_filter1d(rng.normal(size=len(angles[name])), seconds * _RATE)
                angles[name][:, "xyz".index(axis)] += part * degrees * drift / drift.std()


def _root_path(angles: Angles) -> NDArray[np.float64]:
    """Move the root so that the lower foot stays on the floor and does not slide."""
    ends = bone_ends(angles)
    ankles = np.stack([ends["ltibia"], ends["rtibia"]])
    soles = np.minimum(ankles[..., 1] - 5, np.stack([ends["lfoot"], ends["rfoot"]])[..., 1])
    bearing = np.exp(soles.min(axis=0) - soles)
    bearing /= bearing.sum(axis=0)
    path = -np.cumsum((bearing[..., None] * np.gradient(ankles, axis=1)).sum(axis=0), axis=0)
    path[:, 1] = -soles.min(axis=0)
    return gaussian_filter1d(path, 3, axis=0)
