"""From joint angles to positions, and from positions to a recording's channels."""

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from lama.readers import limits
from lama.readers.gaps import blank_markers
from lama.readers.motion.anatomy import is_pelvis, region_of
from lama.readers.reading import Reading, listed, unique_names
from lama.recording import Motion, Recording

Array = NDArray[np.float64]


def rotation(turns: Iterable[tuple[str, ArrayLike]]) -> Array:
    """The product, left to right, of turns (axis, radians). Its shape is (..., 3, 3)."""
    product = np.eye(3)
    for axis, angle in turns:
        cos, sin = np.cos(angle)[..., None], np.sin(angle)[..., None]
        a, b = {"x": (1, 2), "y": (2, 0), "z": (0, 1)}[axis]
        # A turn about one axis only mixes the other two columns.
        first, second = product[..., a], product[..., b]
        product = np.broadcast_to(
            product, np.broadcast_shapes(product.shape, (*cos.shape, 1))
        ).copy()
        product[..., a], product[..., b] = cos * first + sin * second, cos * second - sin * first
    return product


def turned(matrices: Array, vectors: Array) -> Array:
    """Vectors (..., 3) turned by matrices (..., 3, 3)."""
    return np.einsum("...ij,...j->...i", matrices, vectors)


def motion_recording(
    reading: Reading,
    joints: Sequence[str],
    positions: Array,
    rate: float,
    parents: Sequence[int] | None = None,
) -> Recording:
    """A recording of `positions` (frames, joints, 3). Without `parents` they are markers."""
    limits.check_shape(reading.name, 3 * len(joints), len(positions))
    joints = unique_names(joints)
    blank_markers(positions, reading)
    positions[~(np.abs(positions) < 1e100).all(axis=2)] = np.nan
    unseen = np.isnan(positions[..., 0]).all(axis=0)
    if unseen.all():
        raise reading.error("it holds no position at all; export it again.")
    if parents is None and unseen.any():
        reading.note(f"Left out, as never seen: {listed(np.array(joints)[unseen])}.")
        joints, positions = tuple(np.array(joints)[~unseen].tolist()), positions[:, ~unseen]

    values = positions
    if reading.options.get("pose") == "world":
        reading.guess("pose", "world", "Positions are in world coordinates.")
    elif parents is not None:
        values = positions - positions[:, [body := _body_root(positions, parents)]]
        reading.guess("pose", "root", f"Positions are relative to the root, {joints[body]}.")
    else:
        values = _relative_markers(reading, joints, positions)
    reading.guess("rate", rate := reading.options.get("rate", rate), "")
    return Recording(
        np.ascontiguousarray(values.reshape(len(values), -1).T),
        tuple(f"{joint}_{axis}" for joint in joints for axis in "xyz"),
        rate,
        motion=Motion(
            joints,
            tuple(parents) if parents is not None else (-1,) * len(joints),
            positions.astype(np.float32) if positions.size > 2**24 else positions,
            vertical_axis(joints, positions, default=1 if parents is not None else 2),
        ),
    )


def _body_root(positions: Array, parents: Sequence[int]) -> int:
    """The first joint that travels with the body: some rigs hang it from a fixed reference."""
    joint = 0
    while list(parents).count(joint) == 1 and not np.ptp(positions[:, joint], axis=0).any():
        joint = list(parents).index(joint)
    # Only a joint where limbs branch is a body; an arm bolted to the floor keeps its base.
    return joint if list(parents).count(joint) > 1 else 0


def _relative_markers(reading: Reading, markers: Sequence[str], positions: Array) -> Array:
    """Markers have no root, so the centre of the pelvis stands in, or else that of all of them."""
    seen = ~np.isnan(positions[..., 0])
    chosen = np.array([is_pelvis(marker) for marker in markers])
    what = "the pelvis markers"
    if not chosen.any() or seen[:, chosen].any(axis=1).sum() < 0.95 * seen.any(axis=1).sum():
        if "pose" not in reading.options:
            reading.guess(
                "pose",
                "world",
                "No pelvis marker is seen throughout, so positions are as recorded.",
            )
            return positions
        chosen, what = np.ones(len(markers), dtype=bool), "all markers"
    reading.guess("pose", "root", f"Positions are relative to the centre of {what}.")
    return positions - _centre(positions[:, chosen], seen[:, chosen])[:, None]


def _centre(points: Array, seen: NDArray[np.bool_]) -> Array:
    """The mean of points (frames, points, 3), which does not jump when one of them is hidden."""
    with np.errstate(invalid="ignore"):
        centre = np.nansum(points, axis=1) / seen.sum(axis=1)[:, None]
        if seen.all():
            return centre
        # Each point keeps the offset that it had in the nearest frames where most were seen.
        best = np.flatnonzero(seen.sum(axis=1) == seen.sum(axis=1).max())
        offsets = (points[best] - centre[best, None]).reshape(len(best), -1)
        frames = np.arange(len(points))
        between = np.stack([np.interp(frames, best, column) for column in offsets.T], axis=1)
        votes = points - between.reshape(points.shape)
        return np.nansum(votes, axis=1) / np.isfinite(votes).sum(axis=1)


def vertical_axis(joints: Sequence[str], positions: Array, default: int) -> int:
    """The axis along which the body is upright; no format records it reliably."""
    sample = np.ma.masked_invalid(positions[:: max(len(positions) // 200, 1)])
    legs = np.array([region_of(joint) == "leg" for joint in joints])
    trunk = np.array([region_of(joint) in ("head", "torso") for joint in joints])
    if legs.any() and trunk.any():
        reach = np.abs((sample[:, trunk].mean(axis=1) - sample[:, legs].mean(axis=1)).mean(axis=0))
    else:
        reach = (sample.max(axis=1) - sample.min(axis=1)).mean(axis=0)
    _, y, z = reach.filled(0.0)
    return 1 if y > 1.5 * z else 2 if z > 1.5 * y else default
