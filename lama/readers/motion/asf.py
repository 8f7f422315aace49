"""Acclaim skeletons (ASF): finding the one that belongs to a take, and parsing it."""

import math
from dataclasses import dataclass, field
from pathlib import Path, PureWindowsPath
from typing import NoReturn

from lama.errors import ReadError
from lama.readers import limits
from lama.readers.files import read_text
from lama.readers.reading import Reading

_FREEDOMS = ("tx", "ty", "tz", "rx", "ry", "rz", "l")
_MAX_BYTES = 2**24


@dataclass
class Bone:
    """A bone at rest. Angles are in the skeleton's unit, and apply in `axis_order`."""

    name: str = ""
    direction: tuple[float, ...] = (0.0, 0.0, 0.0)
    length: float = 0.0
    axis: tuple[float, ...] = (0.0, 0.0, 0.0)
    axis_order: str = "xyz"
    freedoms: tuple[str, ...] = ()
    parent: int = -1


@dataclass
class Skeleton:
    """Bones, each after its parent; the first is the root."""

    bones: list[Bone] = field(default_factory=list)
    position: tuple[float, ...] = (0.0, 0.0, 0.0)
    degrees: bool = True


def skeletons_beside(take: Path) -> list[Path]:
    """The ASF files in the take's folder."""
    try:
        return sorted(p for p in take.parent.iterdir() if p.suffix.lower() == ".asf")
    except OSError:
        return []


def find_skeleton(take: Path, named: str = "") -> tuple[Path, bool]:
    """The skeleton beside a take, and whether its name ties it to the take.

    `named` is the path that the take's own header gives, on the machine that wrote it.
    """
    beside = skeletons_beside(take)
    stem = take.stem.lower()
    # The longest name that starts the take's: 02.asf for 02_07.amc, but not 1.asf for 13_17.amc.
    tied = [
        path
        for path in beside
        if stem.startswith(prefix := path.stem.lower())
        and not (prefix[-1:] + stem[len(prefix) :][:1] + "x")[:2].isdigit()
    ]
    tied = tied or [p for p in beside if p.name.lower() == PureWindowsPath(named).name.lower()]
    if tied:
        return max(tied, key=lambda path: len(path.stem)), True
    if len(beside) == 1:
        return beside[0], stem[:4] == beside[0].stem.lower()[:4]
    raise ReadError(
        f"{take.name} needs its skeleton, such as {take.stem.partition('_')[0]}.asf; "
        "put it in the same folder, drop both files together, or name it with the skeleton option."
    )


def read_skeleton(path: Path) -> Skeleton:
    """Parse an ASF file. Raises ReadError."""
    skeleton = Skeleton()
    root = Bone("root", freedoms=_FREEDOMS[:6])
    bones = [root]
    children: dict[str, list[str]] = {}
    section = ""
    for number, line in enumerate(read_text(path, limit=_MAX_BYTES).text.split("\n"), 1):
        words = line.partition("#")[0].replace(",", " ").split()
        if not words:
            continue
        key, rest = words[0].lower(), words[1:]
        try:
            if key.startswith(":"):
                section = key[1:]
            elif section == "units" and key == "angle":
                skeleton.degrees = not rest[0].lower().startswith("rad")
            elif section == "root":
                _read_root(skeleton, root, key, rest)
            elif section == "bonedata" and key == "begin":
                bones.append(Bone())
            elif section == "bonedata" and len(bones) > 1:
                _read_bone(bones[-1], key, rest)
            elif section == "hierarchy" and key not in ("begin", "end"):
                children.setdefault(words[0], []).extend(rest)
        except (ValueError, IndexError):
            raise ReadError(
                f"{path.name}, line {number}: {' '.join(words)[:60]!r} is not a valid line of a "
                "skeleton; export it again."
            ) from None
    skeleton.bones = _arrange(bones, children, path.name)
    return skeleton


def _read_root(skeleton: Skeleton, root: Bone, key: str, rest: list[str]) -> None:
    if key == "order":
        root.freedoms = _freedoms(rest)
    elif key == "axis":
        root.axis_order = _order(rest[0])
    elif key == "position":
        skeleton.position = _numbers(rest, 3)
    elif key == "orientation":
        root.axis = _numbers(rest, 3)


def _read_bone(bone: Bone, key: str, rest: list[str]) -> None:
    if key == "name":
        bone.name = rest[0]
    elif key == "direction":
        bone.direction = _numbers(rest, 3)
    elif key == "length":
        (bone.length,) = _numbers(rest, 1)
    elif key == "axis":
        bone.axis = _numbers(rest, 3)
        bone.axis_order = _order(rest[3]) if len(rest) > 3 else "xyz"
    elif key == "dof":
        bone.freedoms = _freedoms(rest)


def _numbers(words: list[str], count: int) -> tuple[float, ...]:
    numbers = tuple(float(word) for word in words[:count])
    if len(numbers) < count or not all(map(math.isfinite, numbers)):
        raise ValueError
    return numbers


def _order(word: str) -> str:
    if sorted(word.lower()) != ["x", "y", "z"]:
        raise ValueError
    return word.lower()


def _freedoms(words: list[str]) -> tuple[str, ...]:
    freedoms = tuple(word.lower() for word in words)
    if not set(freedoms) <= set(_FREEDOMS):
        raise ValueError
    return freedoms


def _arrange(bones: list[Bone], children: dict[str, list[str]], name: str) -> list[Bone]:
    """The bones depth first from the root, with their parents set."""
    limits.check_shape(name, 3 * len(bones), 1)
    unplaced = {bone.name: bone for bone in bones}
    placed: list[Bone] = []
    stack = [("root", -1, 1)]
    while stack:
        label, parent, depth = stack.pop()
        limits.check_depth(name, depth)
        if label not in unplaced:
            raise ReadError(
                f"{name}: the hierarchy names the bone {label[:40]!r} twice or without "
                "defining it; export the skeleton again."
            )
        placed.append(unplaced.pop(label))
        placed[-1].parent = parent
        stack += [(child, len(placed) - 1, depth + 1) for child in children.get(label, [])[::-1]]
    if unplaced or len(placed) == 1:
        raise ReadError(
            f"{name}: the hierarchy is missing or cut short; export the skeleton again."
        )
    return placed


def read(reading: Reading) -> NoReturn:
    """Refuse a skeleton by itself."""
    raise ReadError(f"{reading.name} is a skeleton and holds no motion; open its .amc take.")
