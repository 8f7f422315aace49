"""How well `lama.summarize` splits generated days, beside claspy.

python -m benchmarks.segments [--seeds N] [--claspy PYTHON]

claspy pins older libraries, so it needs an environment of its own:
python -m venv claspy-env && claspy-env/bin/pip install claspy
"""

from __future__ import annotations

import argparse
import json
import subprocess
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

import numpy as np

import lama
from lama_samples.activities import Activity, day

# A boundary is right when it is this near, in cycles of the slower of its two activities.
_CYCLES = 2
_DAYS: dict[str, dict[str, Any]] = {
    "nine activities, 18,000 frames": {"frames": 18_000},
    "in one channel": {"frames": 18_000, "channels": 1},
    "in 2 of 12 channels": {"frames": 18_000, "channels": 12},
    "noise at 0.7 σ": {"frames": 18_000, "noise": 0.7},
    "three of the nine are returns": {"frames": 18_000, "order": (0, 1, 2, 0, 3, 1, 4, 0, 5)},
    "one activity, 8,000 frames": {"frames": 8_000, "order": (0,)},
    "nine activities, 174,000 frames": {"frames": 174_000},
}
_CLASPY = """
import json, sys
import numpy as np
from claspy.segmentation import BinaryClaSPSegmentation

for line in sys.stdin:
    values = np.squeeze(np.array(json.loads(line)).T)
    print(json.dumps(BinaryClaSPSegmentation(n_jobs=1).fit_predict(values).tolist()))
"""


@dataclass
class _Tally:
    """Counts over several days. `errors` are those of the boundaries found, in frames."""

    days: int = 0
    exact_days: int = 0
    true: int = 0
    false: int = 0
    errors: list[int] = field(default_factory=list)

    def add(self, found: Sequence[int], activities: Sequence[Activity]) -> None:
        errors = []
        for before, after in pairwise(activities):
            error = min((abs(frame - after.start) for frame in found), default=np.inf)
            if error <= _CYCLES * max(before.period, after.period):
                errors.append(int(error))
        self.days += 1
        self.exact_days += len(errors) == len(found) == len(activities) - 1
        self.true += len(activities) - 1
        self.false += len(found) - len(errors)
        self.errors += errors

    def cells(self) -> str:
        error = f"{np.median(self.errors):.0f}" if self.errors else "–"
        found = f"{len(self.errors)} of {self.true}"
        return f"{self.exact_days} of {self.days} | {found} | {self.false} | {error}"


def has_its_motif(summary: lama.Summary, activity: Activity) -> bool:
    """Whether the activity's segment has its cycle, mostly in its channels, for half its time."""
    middle = (activity.start + activity.stop) // 2
    motif = next(part.motif for part in summary.segments if part.start <= middle < part.stop)
    if motif is None:
        return False
    shares = dict(zip(motif.channel_indices, motif.shares, strict=True))
    return (
        abs(motif.length / activity.period - 1) < 0.1
        and sum(shares.get(channel, 0) for channel in activity.channels) > 0.75
        and motif.k * motif.length > (activity.stop - activity.start) / 2
    )


def _ours(seeds: int) -> None:
    print("| day | days all right | boundaries found | false | median error | motifs found |")
    print("|---|--:|--:|--:|--:|--:|")
    for title, options in _DAYS.items():
        tally, motifs = _Tally(), []
        # The long day takes as long as all the others together.
        for seed in range(seeds if options["frames"] < 100_000 else -(-seeds // 4)):
            values, activities = day(seed, **options)
            summary = lama.summarize(values)
            tally.add(summary.boundaries, activities)
            motifs += [has_its_motif(summary, activity) for activity in activities]
        print(f"| {title} | {tally.cells()} | {sum(motifs)} of {len(motifs)} |", flush=True)


def _beside_claspy(python: str, seeds: int) -> None:
    """On days of one channel, which ClaSP was made for."""
    days = [day(seed, **_DAYS["in one channel"]) for seed in range(seeds)]
    lines = "\n".join(json.dumps(values.tolist()) for values, _ in days)
    answer = subprocess.run(
        [python, "-c", _CLASPY], input=lines, stdout=subprocess.PIPE, text=True, check=True
    )
    ours, theirs = _Tally(), _Tally()
    for (values, activities), line in zip(days, answer.stdout.splitlines(), strict=True):
        ours.add(lama.summarize(values).boundaries, activities)
        theirs.add(json.loads(line), activities)
    print("| | days all right | boundaries found | false | median error |")
    print(f"|---|--:|--:|--:|--:|\n| ours | {ours.cells()} |\n| claspy | {theirs.cells()} |")


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--seeds", type=int, default=8, help="days of each kind")
    parser.add_argument("--claspy", metavar="PYTHON", help="compare with claspy in this Python")
    arguments = parser.parse_args()
    if arguments.claspy:
        _beside_claspy(arguments.claspy, arguments.seeds)
    else:
        _ours(arguments.seeds)


if __name__ == "__main__":
    main()
