"""Body parts from joint and marker names, in the usual naming schemes."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from lama.recording import Motion, Recording

Place = tuple[str | None, str | None]

# Searched for anywhere in a name, in this order: "forearm" must not be taken for an ear, nor
# "HeadTop_End" or "ToeBase" for anything else.
_STEMS = {
    "arm": "arm|should|clavicle|collar|scapul|acromi|humer|elbow|radi|ulna|wrist|hand|finger"
    "|thumb|pinky|metacarp|bicep|tricep|deltoid|palm|shldr|frontpaw|forepaw|wing",
    "leg": "leg|hipjoint|thigh|femur|femor|knee|patell|tibia|fibul|shin|shank|calf|ankle|malleol"
    "|foot|feet|heel|toe|tars|calcan|talus|trochant|hallux|buttock|hindpaw|gastroc|soleus",
    "head": "head|neck|skull|face|jaw|nose|mouth|snout|temple|glabella",
    "torso": "root|hips|pelvi|spine|back|thorax|chest|torso|trunk|abdom|waist|sacr|stern|lumbar"
    "|ilia|belly|xiph",
}
# Whole words only: the abbreviations of Plug-in Gait, the CMU marker set, CAST and Helen Hayes.
_CODES = {
    "arm": "sho sh upa elb frm fra wra wrb wri wr fin thm thmb iwr owr sae sia saa srs sca scap "
    "saj uhe hum hle hme lhe mhe rsp usp uoa hm hl cap acr ac el index middle mid ring little",
    "leg": "hip thi kne kn tib shn ank hee mt mth met gt gtr ftc fle fme fax ttc fal tam fcc fm "
    "fmt th sk lfe mfe lm mm ca vmh fmh mall ball bar",
    "head": "fhd bhd hd hdf hdb eye ear chin sgl ah ph",
    "torso": "hip c t cv tv lv clav strn bak asi asis psi psis ias ips fwt bwt sjn sxs mai ic "
    "body tail",
}
_WORDS = {region: frozenset(codes.split()) for region, codes in _CODES.items()}
_SIDES = {"left": "left", "l": "left", "lt": "left", "right": "right", "r": "right", "rt": "right"}
_SPLIT = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+")
_AXIS = re.compile(r"(.+?)[_ .:-][xyz](?: \(.*\))?", re.I)
_PELVIS = re.compile(
    r"pelvi|sacr|waist|^hips$|^root$|^(l|r|left|right)?([ap]sis?|i[ap]s|[fb]wt)[lr]?$"
)
_ORDER = (
    *("left arm", "right arm", "arms", "left leg", "right leg", "legs"),
    *("head", "torso", "upper body"),
)


def body_parts(recording: Recording) -> dict[str, tuple[str, ...]]:
    """The channels of each body part that the recording has, such as "right arm" or "legs".

    Tracked points in a table (`wrist_x`, `wrist_y`) count too. A joint whose name tells nothing
    belongs to the part of its parent, and such a marker to that of its neighbour.
    """
    points = {c: found[1] for c in recording.channels if (found := _AXIS.fullmatch(c))}
    places = {point: _place(point) for point in points.values()}
    if motion := recording.motion:
        for joint, parent in zip(motion.joints, motion.parents, strict=True):
            side, region = _place(joint)
            if parent >= 0:
                above_side, above_region = places.get(motion.joints[parent], (None, None))
                side, region = side or above_side, region or above_region
            places[joint] = side, region
        _adopt_markers(motion, places)
    elif 2 * sum(region is not None for _, region in places.values()) < len(places):
        return {}

    parts: dict[str, list[str]] = {name: [] for name in _ORDER}
    for channel, point in points.items():
        side, region = places[point]
        if region in ("arm", "leg"):
            parts[f"{region}s"].append(channel)
            if side:
                parts[f"{side} {region}"].append(channel)
        elif region:
            parts[region].append(channel)
        if region not in (None, "leg"):
            parts["upper body"].append(channel)
    distinct: dict[tuple[str, ...], str] = {}
    for name, channels in parts.items():
        distinct.setdefault(tuple(channels), name)
    return {name: channels for channels, name in distinct.items() if channels}


def _adopt_markers(motion: Motion, places: dict[str, Place]) -> None:
    """Put each marker of unknown place with the known one that it stays closest to."""
    import numpy as np

    known = [index for index, joint in enumerate(motion.joints) if places[joint][1]]
    if 2 * len(known) < len(motion.joints):
        return
    sample = motion.positions[:: max(len(motion.positions) // 100, 1)]
    size = np.fmax.reduce(
        np.linalg.norm(sample[:, known] - sample[:, known[:1]], axis=2), axis=None
    )
    for index, joint in enumerate(motion.joints):
        side, region = places[joint]
        if region is None and motion.parents[index] < 0:
            distances = np.linalg.norm(sample[:, known] - sample[:, [index]], axis=2)
            farthest = np.nan_to_num(np.fmax.reduce(distances, axis=0), nan=np.inf)
            # Props and markers on the floor stay close to nothing.
            if farthest.min() < size / 3:
                near_side, region = places[motion.joints[known[farthest.argmin()]]]
                places[joint] = side or near_side, region


def _place(name: str) -> Place:
    """The side and the region that a name tells, each or None."""
    # "mixamorig:LeftArm", "Subject01:RSHO"
    words = [word.lower() for word in _SPLIT.findall(name.rpartition(":")[2])]
    joined = "".join(words)
    side = next((_SIDES[word] for word in words if word in _SIDES), None)
    side = side or next((side for side in ("left", "right") if side in joined), None)
    if re.fullmatch(r"L[1-5]", name):  # a lumbar vertebra
        return None, "torso"
    for region, stems in _STEMS.items():
        if found := re.search(stems, joined.replace("armature", "")):
            # "lfemur" and "rradius" have a side; "leg" and "radius" have none.
            if not side and found.start() > 0 and not joined.startswith(("low", "lat", "rear")):
                side = _SIDES.get(joined[0])
            return side, region
    readings = [(side, word) for word in words if word not in _SIDES]
    readings += [(_SIDES[word[0]], word[1:]) for word in words if word[0] in "lr" and not side]
    for its_side, word in readings:
        for region, codes in _WORDS.items():
            if word in codes and (its_side or (word, region) != ("hip", "leg")):
                return its_side, region
    return side, None


def region_of(name: str) -> str | None:
    """ "arm", "leg", "head" or "torso", if the name of a joint or marker tells."""
    return _place(name)[1]


def is_pelvis(name: str) -> bool:
    """Whether a marker or segment of this name sits on the pelvis."""
    letters = "".join(_SPLIT.findall(name.rpartition(":")[2])).lower()
    return bool(_PELVIS.search(letters))
