"""The paper's experiments as single runs, and the cache that keeps their motifs."""

from __future__ import annotations

import hashlib
import json
import zlib
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

import lama
from benchmarks.datasets import Case
from lama import Motif
from lama.baselines import TITLES
from lama.search import search

OURS = ("auto", "paper")
DISTANCES = {"zed": "z-normalised", "ed": "Euclidean", "cosine": "cosine", "cid": "CID"}
NOISE = (0.0, 0.1, 0.2, 0.3, 0.4, 0.5)
# A pass of the slow methods over the recordings takes minutes.
_FEWER_LEVELS = {
    "kmotifs-all": (0.0, 0.1, 0.3, 0.5),
    "per-pair": (0.0, 0.3, 0.5),
    "mstamp": (0.0, 0.5),
    "mstamp-mdl": (0.0, 0.5),
}
_VERSION = 1


@dataclass(frozen=True)
class Run:
    """One method with the gold parameters, or hands-off with none. `noise` is in channel sigmas."""

    method: str
    distance: str = "zed"
    noise: float = 0.0
    hands_off: bool = False

    def motifs(self, case: Case) -> tuple[Motif, ...]:
        if self.hands_off:
            # "auto" lists what it does for a user; the paper's rule stops at one by default.
            top = None if self.method == "auto" else 3
            return search(case.recording, with_scales=False, method=self.method, top=top).motifs
        values = case.gold_recording.values
        rng = np.random.default_rng(zlib.crc32(f"{case.name} {self.noise}".encode()))
        noise = self.noise * np.nanstd(values, axis=1)[:, None] * rng.normal(size=values.shape)
        recording = replace(case.gold_recording, values=values + noise)
        settings = {"method": self.method, "distance": self.distance, "top": 1, **case.gold}
        return lama.find(recording, **settings).motifs


def experiments(*, every_level: bool) -> Iterator[list[Run]]:
    """Every run, the most telling first, in groups that share their tables."""
    yield [Run(method) for method in TITLES]
    yield [Run(method, hands_off=True) for method in OURS]
    for distance in list(DISTANCES)[1:]:
        yield [Run(method, distance=distance) for method in OURS]
    for noise in NOISE[1:]:
        methods = (m for m in TITLES if every_level or noise in _FEWER_LEVELS.get(m, NOISE))
        yield [Run(method, noise=noise) for method in methods]


class Cache:
    """A small file for each finished run, named after the run and the data that it searched."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._digests: dict[str, str] = {}
        folder.mkdir(parents=True, exist_ok=True)

    def get(self, case: Case, run: Run) -> tuple[Motif, ...] | None:
        path = self._path(case, run)
        if not path.exists():
            return None
        return tuple(
            Motif(row["length"], tuple(row["starts"]), tuple(row["channels"]), row["extent"])
            for row in json.loads(path.read_text())
        )

    def put(self, case: Case, run: Run, motifs: tuple[Motif, ...]) -> None:
        path = self._path(case, run)
        partial = path.with_suffix(".partial")
        partial.write_text(json.dumps([vars(motif) for motif in motifs]))
        partial.replace(path)

    def _path(self, case: Case, run: Run) -> Path:
        if case.name not in self._digests:
            # In single precision, so that a reader's last digits do not count.
            values = case.gold_recording.values.astype(np.float32).tobytes()
            gold = [case.gold[key] for key in ("length", "k", "f", "exclusion")]
            self._digests[case.name] = hashlib.sha256(values + repr(gold).encode()).hexdigest()[:8]
        setting = "hands-off" if run.hands_off else f"{run.distance}-{run.noise}"
        name = f"v{_VERSION}_{case.name}_{self._digests[case.name]}_{run.method}_{setting}.json"
        return self._folder / name
