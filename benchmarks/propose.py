"""Time and memory of `lama propose` on a folder of generated one-minute songs.

python -m benchmarks.propose [--files 200] [--folder FOLDER] [--prepare]

Songs that are missing from the folder are written first; `--prepare` does only that.
"""

from __future__ import annotations

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from pathlib import Path
from statistics import fmean
from threading import Event

import numpy as np
import soundfile

import lama
from benchmarks.similar import event_f1
from lama.labels import Label, read_labels, write_labels

# Seconds, and the pitch in Hz at the start, the middle and the end.
SYLLABLES = {
    "rise": (0.06, 2000, 2600, 3400),
    "fall": (0.06, 3400, 2600, 2000),
    "arch": (0.12, 1500, 3000, 1500),
    "dip": (0.10, 3200, 1800, 3200),
    "low": (0.16, 900, 950, 850),
    "high": (0.08, 5200, 5600, 5200),
    "hook": (0.14, 1200, 1200, 2400),
    "drop": (0.20, 4400, 4200, 2800),
}
# Sung like the others, and never labelled.
STRANGER = (0.11, 650, 1700, 600)


def write_song(
    path: Path,
    seed: int,
    seconds: float,
    rate: int = 44100,
    names: tuple[str, ...] = tuple(SYLLABLES),
) -> list[Label]:
    """Syllables in random order over noise, each at its own pace, pitch and loudness."""
    rng = np.random.default_rng(seed)
    sound, labels, at = rng.normal(0, 0.003, int(seconds * rate)), [], 0.2
    while at < seconds - 0.5:
        name = str(rng.choice([*names, ""]))
        length, *pitches = SYLLABLES.get(name, STRANGER)
        phase = np.linspace(0, 1, int(length * rng.uniform(0.85, 1.2) * rate))
        hertz = np.polyval(np.polyfit([0, 0.5, 1], pitches, 2), phase) * rng.uniform(0.98, 1.02)
        angle = 2 * np.pi * np.cumsum(hertz) / rate
        tone = sum(np.sin(k * angle) / k**2 * (k * hertz < rate / 2) for k in (1, 2, 3))
        first = int(at * rate)
        loudness = rng.uniform(0.1, 0.4) * np.sin(np.pi * phase).clip(0) ** 0.5
        sound[first : first + len(phase)] += loudness * tone
        if name:
            labels.append(Label(at, at + len(phase) / rate, name))
        at += len(phase) / rate + rng.uniform(0.03, 0.3)
    soundfile.write(path, sound, rate)
    return labels


def by_name(labels: list[Label]) -> dict[str, list[tuple[float, float]]]:
    spans = defaultdict(list)
    for label in labels:
        spans[label.name].append((label.start, label.end))
    return spans


def _command(teacher: Path, songs: list[Path]) -> None:
    command = [sys.executable, "-m", "lama_app.cli", "propose", *songs, "--json", "--quiet"]
    command += ["--like", teacher, "--labels", teacher.with_suffix(".csv")]
    start = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.PIPE)
    lines = process.stdout.readlines()
    _, status, usage = os.wait4(process.pid, 0)
    seconds = time.perf_counter() - start
    if status:
        raise SystemExit("lama propose failed; its message is above.")
    found = [[Label(**it) for it in json.loads(line)["labels"]] for line in lines]
    truths = (by_name(read_labels(song.with_suffix(".csv"))) for song in songs)
    f1 = fmean(map(event_f1, truths, found))
    cells = len(songs), f"{seconds:.1f}", f"{usage.ru_maxrss / 1024:.0f}", sum(map(len, found))
    print("| {} | {} | {} | {} |".format(*cells), f"{f1:.3f} |", flush=True)


def _cancelled(teacher: Path, songs: list[Path]) -> None:
    cancel, reports, times = Event(), [], []

    def stop(index: int, _: lama.Proposals) -> None:
        if index >= 3:
            times.append(time.perf_counter())
            cancel.set()

    like = lama.Labelled(teacher, read_labels(teacher.with_suffix(".csv")))
    try:
        lama.propose(songs, like, progress=reports.append, cancel=cancel, on_file=stop)
    except lama.Cancelled:
        waited = 1000 * (time.perf_counter() - times[0])
        print(f"\nCancelled at {reports[-1].fraction:.0%}; it returned after {waited:.0f} ms.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--files", type=int, default=200)
    parser.add_argument("--folder", type=Path, help="keep the songs here, for another run")
    parser.add_argument("--prepare", action="store_true")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        folder = arguments.folder or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        teacher, *songs = (folder / f"song{n:03}.wav" for n in range(arguments.files + 1))
        for seed, path in enumerate([teacher, *songs]):
            if not path.with_suffix(".csv").exists():
                write_labels(write_song(path, seed, 60), path.with_suffix(".csv"))
        if not arguments.prepare:
            print("| files | seconds | peak MB | proposals | F1 |\n|--:|--:|--:|--:|--:|")
            for count in (max(len(songs) // 10, 2), len(songs)):
                _command(teacher, songs[:count])
            _cancelled(teacher, songs)


if __name__ == "__main__":
    main()
