"""SLEAP's poses: an analysis file, or the predictions and labels of a .slp project."""

import json
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lama.errors import ParameterError
from lama.readers import limits
from lama.readers.arrays.hdf5_nodes import text_attribute, values_of
from lama.readers.reading import Reading, counted
from lama.readers.tables.table import Column, Table

_SIDES = ["frame", "track", "node", "xy"]
_PREDICTED = 1


def sleap_table(members: dict[str, Any], reading: Reading) -> Table | None:
    """x and y for each node of each track, in each frame of the video; None for other files."""
    if members.keys() >= {"tracks", "node_names"}:
        return _analysis(members, reading)
    if members.keys() >= {"frames", "instances", "metadata", "pred_points", "points"}:
        return _project(members, reading)
    return None


def _analysis(members: dict[str, Any], reading: Reading) -> Table:
    nodes, tracks = (_texts(members.get(key), reading) for key in ("node_names", "track_names"))
    dataset = members["tracks"]
    # SLEAP reverses the sides for MATLAB, unless it was told otherwise.
    turned = dataset.shape[1:3] == (2, len(nodes))
    sides = ["track", "xy", "node", "frame"] if turned else ["frame", "node", "xy", "track"]
    sides = json.loads(text_attribute(dataset, "dims") or "[]") or sides
    poses = values_of(dataset, reading).transpose([sides.index(side) for side in _SIDES])
    return _table(poses, tracks, nodes, reading)


def _project(members: dict[str, Any], reading: Reading) -> Table:
    about = json.loads(text_attribute(members["metadata"], "json"))
    frames, instances = (values_of(members[key], reading) for key in ("frames", "instances"))
    if not len(instances):
        raise reading.error("this SLEAP project holds no poses; run inference, and save it again.")
    frame_of = frames[np.searchsorted(frames["frame_id"], instances["frame_id"])]
    videos = [str(video + 1) for video in np.unique(frame_of["video"])]
    video = reading.options.get(
        "sheet", str(np.bincount(frame_of["video"].astype(int)).argmax() + 1)
    )
    if video not in videos:
        raise ParameterError(f"sheet is {video!r}, but the videos are {', '.join(videos)}.")
    text = f"Read video {video} of the project's {len(videos)}." if len(videos) > 1 else ""
    reading.guess("sheet", video, text, choices=videos)
    used = (frame_of["video"] == int(video) - 1) & (
        instances["skeleton"] == instances["skeleton"][0]
    )
    instances, places = instances[used], frame_of["frame_idx"][used].astype(np.intp)
    skeleton = about["skeletons"][instances["skeleton"][0]]
    nodes = [about["nodes"][it["id"]]["name"] for it in skeleton.get("nx_graph", skeleton)["nodes"]]
    names = [json.loads(it)[1] for it in _texts(members.get("tracks_json"), reading)]
    tracks = instances["track"]
    if (tracks < 0).all():
        tracks, names = _ranks(places * 2 + instances["instance_type"]), []
        if tracks.any():
            reading.note("The animals were not tracked, so they may swap channels between frames.")
    limits.check_shape(reading.name, 2 * len(nodes) * (tracks.max() + 1), places.max() + 1)
    poses = np.full((places.max() + 1, tracks.max() + 1, len(nodes), 2), np.nan)
    # What a person placed overwrites what was predicted.
    for key, predicted in (("pred_points", True), ("points", False)):
        own = ((instances["instance_type"] == _PREDICTED) == predicted) & (tracks >= 0)
        firsts = instances["point_id_start"][own].astype(np.intp)
        points = values_of(members[key], reading)[firsts[:, None] + np.arange(len(nodes))]
        both = np.stack([points["x"], points["y"]], axis=-1)
        poses[places[own], tracks[own]] = np.where(points["visible"][..., None], both, np.nan)
    return _table(poses, names, nodes, reading)


def _ranks(groups: NDArray[np.intp]) -> NDArray[np.intp]:
    """For each item, how many of its group come before it."""
    order = np.argsort(groups, kind="stable")
    ranks = np.empty_like(order)
    ranks[order] = np.arange(len(order)) - np.searchsorted(groups[order], groups[order])
    return ranks


def _texts(dataset: Any, reading: Reading) -> list[str]:
    if dataset is None:
        return []
    values = values_of(dataset, reading).ravel().tolist()
    return [it.decode() if isinstance(it, bytes) else str(it) for it in values]


def _table(poses: NDArray[Any], tracks: list[str], nodes: list[str], reading: Reading) -> Table:
    frames, count = poses.shape[:2]
    tracks = tracks if len(tracks) >= count else [f"track_{number}" for number in range(count)]
    limits.check_shape(reading.name, poses[:1].size, frames)
    reading.note(f"SLEAP poses: {counted(count, 'track')} of {counted(len(nodes), 'node')}.")
    reading.guess("orientation", "columns", "")
    columns = [
        Column(
            f"{tracks[t]} " * (count > 1) + f"{node}_{axis}",
            "number",
            poses[:, t, n, a].astype(float),
        )
        for t in range(count)
        for n, node in enumerate(nodes)
        for a, axis in enumerate("xyz"[: poses.shape[3]])
    ]
    return Table(columns, np.arange(1, frames + 1))
