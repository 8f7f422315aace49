"""The 14 annotated recordings of Schäfer and Leser's paper, with the parameters they chose.

The recordings and their labels are the authors', in the `datasets/` folder of
github.com/patrickzib/leitmotifs. Set `LAMA_DATA` to that folder or to a clone of the repository.
"""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import lama
from lama import Motif, Recording
from lama.engine.series import FrameSpan
from lama.labels import Scores, read_labels, score

_RIGHT_SIDE = tuple(
    f"r{joint}_{axis}"
    for joint in (
        *("femur", "tibia", "foot", "toes", "clavicle", "humerus"),
        *("radius", "wrist", "hand", "fingers", "thumb"),
    )
    for axis in "xyz"
)
_RIFFS = ("riff (9x)", "riff (4x)", "riff (3x)")

# File, channels (names, the first so many, or all), length, k, f, exclusion, scored labels.
# fmt: off
_CASES: dict[str, tuple[Any, ...]] = {
    "charleston": ("motion_data/93_04.amc", _RIGHT_SIDE, 140, 3, 10, 0.5, ("Basic",)),
    "boxing": ("motion_data/13_17.amc", _RIGHT_SIDE, 130, 10, 7, 0.5, ("Punch",)),
    "swordplay": ("motion_data/02_07.amc", _RIGHT_SIDE, 120, 6, 8, 1.0, ("Lifting",)),
    "basketball": ("motion_data/06_02.amc", _RIGHT_SIDE, 50, 5, 5, 1.0, ("Dribble",)),
    "shire": ("audio/Lord-of-the-Rings-Symphony-The-Shire.csv",
              14, 301, 4, 5, 1.0, ("Tin Whistle",)),
    "imperial-march": ("audio/Star_Wars_The_Imperial_March_Theme_Song.csv",
                       14, 357, 5, 3, 1.0, ("Trumpet",)),
    "paint-it-black": ("audio/The-Rolling-Stones-Paint-It-Black.csv", 11, 232, 10, 3, 0.5, ("C",)),
    "numb": ("audio/Numb-Linkin-Park.csv", 11, 226, 5, 5, 1.0, ("Chorus",)),
    "what-ive-done": ("audio/What-I-ve-Done-Linkin-Park.csv", 11, 300, 6, 3, 1.0, ("Chorus",)),
    "under-pressure": ("audio/Queen-David-Bowie-Under-Pressure.csv", 11, 180, 16, 3, 0.5, _RIFFS),
    "ice-ice-baby": ("audio/Vanilla_Ice-Ice_Ice_Baby.csv", 11, 170, 20, 2, 0.5, ("riff (4x)",)),
    "starling": ("audio/common-starling-sturnus-vulgaris.csv", 14, 50, 4, 2, 1.0, ("Starling",)),
    "physio": ("physiodata/physio.csv", None, 150, 20, 3, 0.5, ("Correct",)),
    "bitcoin": ("crypto/crypto.csv", None, 180, 3, 2, 1.0, ("Halving Event",)),
}
# fmt: on
NAMES = tuple(_CASES)


@dataclass(frozen=True)
class Case:
    """`recording` is the file as a user opens it, for hands-off runs.

    `gold_recording` and `gold` are what the authors searched, motion in world coordinates, and the
    arguments of `lama.find` that they chose. `truth` holds every label's spans, in frames.
    """

    name: str
    recording: Recording
    gold_recording: Recording
    gold: Mapping[str, Any]
    truth: Mapping[str, tuple[FrameSpan, ...]]
    scored: tuple[str, ...]

    def score(self, motif: Motif | None) -> Scores:
        """Score a motif against the labels that the authors score. No motif scores 0."""
        found = [(start, start + motif.length) for start in motif.starts] if motif else []
        return score(found, [span for name in self.scored for span in self.truth[name]])


def data_folder() -> Path:
    """`LAMA_DATA`, which is relative to the checkout and defaults to `../shared`."""
    return (Path(__file__).parents[1] / os.environ.get("LAMA_DATA", "../shared")).resolve()


def load_cases(names: Iterable[str] = NAMES) -> tuple[Case, ...]:
    """Load the named cases. Exits with a message if the data is not there."""
    root = data_folder()
    for folder in (root / "benchmark/datasets", root / "datasets", root):
        if (folder / "motion_data").is_dir():
            return tuple(_load(name, folder) for name in names)
    raise SystemExit(
        f"The authors' datasets are not in {root}. Clone github.com/patrickzib/leitmotifs "
        "and set LAMA_DATA to the clone."
    )


def _load(name: str, folder: Path) -> Case:
    file, channels, length, k, f, exclusion, scored = _CASES[name]
    path = folder / file
    recording = lama.load(path)
    truth: dict[str, tuple[FrameSpan, ...]] = {}
    for label in read_labels(path.with_name(f"{path.stem}_gt.csv")):
        truth[label.name] = (*truth.get(label.name, ()), (int(label.start), int(label.end)))
    if not isinstance(channels, tuple):
        channels = recording.channels[:channels]
    gold = {"channels": channels, "length": length, "k": k, "f": f, "exclusion": exclusion}
    gold_recording = lama.load(path, pose="world") if recording.motion else recording
    return Case(name, recording, gold_recording, gold, truth, scored)
