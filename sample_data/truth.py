"""The `_gt.csv` beside a generated recording: one column per label, intervals in frames."""

import csv
import json
from collections.abc import Mapping, Sequence
from pathlib import Path

Truth = Mapping[str, Sequence[tuple[float, float]]]


def write_truth(recording: Path, truth: Truth, *, rate: float = 1.0) -> None:
    """Write the intervals of `truth`, multiplied by `rate` to give frames."""
    cells = [
        json.dumps([[round(start * rate), round(end * rate)] for start, end in spans])
        for spans in truth.values()
    ]
    path = recording.with_name(f"{recording.stem}_gt.csv")
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file, lineterminator="\n").writerows([["id", *truth], [0, *cells]])
