"""Real recordings with published labels, and the event F1 of a list of motifs on them.

`real/cases.json` in `LAMA_DATA` lists them. docs/accuracy.md defines the measures.
"""

from __future__ import annotations

import json
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
from scipy.optimize import linear_sum_assignment

import lama
from benchmarks.datasets import data_folder
from lama import Motif, Recording

Span = tuple[float, float]
Truth = Mapping[str, Sequence[Span]]

_DRAWS = 5


@dataclass(frozen=True)
class Case:
    """`truth` is in own time. The first recording of a `group` teaches the others.

    With `any_phase`, where a cycle starts is a convention. Recordings of one `source` share their
    people, animals or machines.
    """

    name: str
    domain: str
    group: str | None
    path: Path | Recording
    truth: Truth
    any_phase: bool = False

    @cached_property
    def recording(self) -> Recording:
        return self.path if isinstance(self.path, Recording) else lama.load(self.path)

    @property
    def source(self) -> str:
        return self.name.replace("_", "-").partition("-")[0]

    def label_f1(self, spans: np.ndarray) -> np.ndarray:
        """The event F1 of one motif's spans against each label."""
        moves = np.arange(-5, 6) / 10 * np.median(np.diff(spans)) if self.any_phase else [0]
        return np.array(
            [
                max(2 * _pairs(np.array(true), spans + move) for move in moves)
                / (len(true) + len(spans))
                for true in self.truth.values()
            ]
        )

    def f1(self, motifs: Sequence[np.ndarray]) -> float:
        """Each label takes a motif of its own, and weighs by its number of spans."""
        counts = np.array([len(spans) for spans in self.truth.values()])
        worth = np.array([counts * self.label_f1(spans) for spans in motifs] or [0 * counts])
        return float(worth[linear_sum_assignment(-worth)].sum() / counts.sum())

    def scores(self, scales: Sequence[Sequence[np.ndarray]]) -> dict[str, float]:
        """F1 of the first list, of the best, and of the best with each motif moved at random."""
        rng, end = np.random.default_rng(0), self.recording.duration

        def moved(spans: np.ndarray) -> np.ndarray:
            return spans - spans[:, :1] + (spans[:, :1] + rng.uniform(0, end)) % end

        each = [self.f1(motifs) for motifs in scales] or [0]
        chance = [
            max((self.f1(list(map(moved, motifs))) for motifs in scales), default=0)
            for _ in range(_DRAWS)
        ]
        return {"first": each[0], "best": max(each), "chance": float(np.mean(chance))}


def real_cases(prefix: str = "") -> list[Case]:
    """Exits with a message if the data is not there."""
    index = data_folder() / "real/cases.json"
    if not index.exists():
        raise SystemExit(f"{index} is missing. Set LAMA_DATA to the folder that holds real/.")
    return [
        Case(
            each["name"],
            each["domain"],
            each["group"],
            index.parent / each["file"],
            {name: list(map(tuple, spans)) for name, spans in each["truth"].items()},
            each["any_phase"],
        )
        for each in json.loads(index.read_text("utf-8"))
        if each["name"].startswith(prefix)
    ]


def times(recording: Recording, motifs: Iterable[Motif]) -> list[np.ndarray]:
    """Each motif's spans in own time."""
    return [recording.to_time(np.column_stack([each.starts, each.stops])) for each in motifs]


def print_by_domain(rows: Iterable[tuple[Case, Mapping[str, float]]]) -> None:
    """A Markdown table of the means."""
    groups = defaultdict(list)
    for case, row in rows:
        groups[case.domain].append(row)
    groups["**all**"] = [row for group in groups.values() for row in group]
    columns = list(groups["**all**"][0])
    print("| domain | recordings |", " | ".join(columns), "|\n|---|--:|" + "--:|" * len(columns))
    for domain, group in groups.items():
        means = (f"{np.mean([row[column] for row in group]):.2f}" for column in columns)
        print(f"| {domain} | {len(group)} |", " | ".join(means), "|")


def _pairs(true: np.ndarray, found: np.ndarray) -> int:
    common = np.minimum.outer(true[:, 1], found[:, 1]) - np.maximum.outer(true[:, 0], found[:, 0])
    match = 3 * common >= np.add.outer(np.diff(true)[:, 0], np.diff(found)[:, 0])
    return int(match[linear_sum_assignment(match, maximize=True)].sum()) if match.any() else 0
