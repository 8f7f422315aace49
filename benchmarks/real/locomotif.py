"""LoCoMotif on the real recordings: with no help, and told the labels' range of lengths.

python -m benchmarks.real.locomotif [--only PREFIX] [--seconds N]

It runs on one thread, at its default strictness, warping and overlap. Finished runs are kept
beside its environment, so a run that `--seconds` stopped goes on where it was.
"""

from __future__ import annotations

import argparse
import hashlib
import json
import math
import time

import numpy as np

from benchmarks.peer import PeerProcess, folder_of
from benchmarks.real.cases import Case, print_by_domain, real_cases

PACKAGE = "dtai-locomotif"
MOST_FRAMES, MOST_MOTIFS = 1500, 12
# With no help, lengths go from this many averaged frames to this share of the recording.
SHORTEST, LONGEST_SHARE = 10, 0.25
# LoCoMotif raises any shorter limit to this.
FLOOR = 4


def averaged(values: np.ndarray, step: int) -> np.ndarray:
    """Standardised channels, as means of `step` frames. A gap takes its channel's mean."""
    values = np.ma.masked_invalid(values)
    values = ((values - values.mean(axis=1)[:, None]) / values.std(axis=1)[:, None]).filled(0)
    frames = values.shape[1] // step
    means = values[values.any(axis=1), : frames * step].reshape(-1, frames, step).mean(axis=2)
    # LoCoMotif expects unit variance, which averaging has lowered.
    return (means / np.maximum(means.std(axis=1, keepdims=True), 1e-12)).astype(np.float32)


def label_lengths(case: Case, step: int) -> tuple[int, int]:
    """The shortest and the longest label, in averaged frames."""
    spans = [case.recording.frame_span(*span) for each in case.truth.values() for span in each]
    lengths = np.diff(spans) / step
    shortest = max(math.floor(lengths.min()), FLOOR)
    return shortest, max(math.ceil(lengths.max()), shortest + 1)


def scores(peer: PeerProcess, case: Case, told: bool, deadline: float) -> dict[str, float]:
    """Event F1 of LoCoMotif's one list, that by chance, and its CPU time."""
    step = math.ceil(case.recording.frames / MOST_FRAMES)
    values = averaged(case.recording.values, step)
    wide = SHORTEST, int(LONGEST_SHARE * values.shape[1])
    shortest, longest = label_lengths(case, step) if told else wide
    digest = hashlib.sha256(values.tobytes()).hexdigest()[:16]
    kept = folder_of(PACKAGE) / "runs" / f"{digest}-{shortest}-{longest}-{MOST_MOTIFS}.json"
    if not kept.exists():
        if time.monotonic() > deadline:
            raise SystemExit(f"Stopped before {case.name}; run again to go on.")
        run = peer.call(values=values, shortest=shortest, longest=longest, motifs=MOST_MOTIFS)
        kept.parent.mkdir(exist_ok=True)
        kept.write_text(json.dumps(run), "utf-8")
    run = json.loads(kept.read_text("utf-8"))
    row = case.scores([[case.recording.to_time(step * np.array(it)) for it in run["motifs"]]])
    return {"F1": row["first"], "chance": row["chance"], "CPU seconds": run["seconds"]}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", default="", help="recordings whose name starts so")
    parser.add_argument("--seconds", type=float, default=math.inf, help="start no run after this")
    arguments = parser.parse_args()
    cases, deadline = real_cases(arguments.only), time.monotonic() + arguments.seconds
    with PeerProcess(PACKAGE, NUMBA_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1") as peer:
        for title, told in (("Told the labels' lengths", True), ("No help", False)):
            print(f"\n{title}\n", flush=True)
            print_by_domain((case, scores(peer, case, told, deadline)) for case in cases)


if __name__ == "__main__":
    main()
