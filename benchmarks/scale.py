"""Time and peak memory from 10,000 to 1,000,000 frames: `python -m benchmarks.scale`.

Each run has a warm process of its own. The data is generated: correlated noise, with a shape of 100
frames planted ten times in two channels. `--hour` runs an hour of generated music instead, from the
file to the motifs, and measures the longest that a cancel could wait.
"""

import argparse
import multiprocessing
import resource
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from threading import Event, current_thread, main_thread

import numpy as np

import lama
from benchmarks import planted
from benchmarks.peer import Peer
from lama.warmup import warm_up

LENGTH, K, F = 100, 10, 2
SIZES = ((10_000, 8), (30_000, 8), (100_000, 8), (250_000, 8), (1_000_000, 3))
# The largest size at which each is run; beyond it, it would take many minutes.
LIMITS = {"leitmotif": 30_000, "mstump": 30_000, "exact": 250_000, "paper": 10**6, "auto": 10**6}


def generate(frames, channels):
    rng = np.random.default_rng(frames)
    values = np.array([planted.background(rng, "red", frames) for _ in range(channels)])
    starts = np.arange(K) * (frames // K) + rng.integers(frames // K - LENGTH, size=K)
    for row in values[:F]:
        shape = 1.5 * planted.shape(rng, "rough", LENGTH, "red")
        for start in starts:
            row[start : start + LENGTH] = shape + 0.3 * rng.normal(size=LENGTH)
    return values, starts


def peak():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def measure(method, frames, channels):
    values, starts = generate(frames, channels)
    if method == "leitmotif":
        with Peer() as peer:
            return "{:.1f} s, {:.0f} MB".format(*peer.run(values, length=LENGTH, k_max=K, f=F))
    if method == "mstump":
        import stumpy

        stumpy.mstump(values[:, :500], LENGTH)
        start = time.perf_counter()
        stumpy.mstump(values, LENGTH)
        return f"{time.perf_counter() - start:.1f} s, {peak():.0f} MB"
    warm_up()
    how = {"method": "paper", "exact": True} if method == "exact" else {"method": method}
    start = time.perf_counter()
    result = lama.find(values, length=LENGTH, k=K, k_max=K, f=F, top=1, **how)
    seconds = time.perf_counter() - start
    found = (np.abs(starts[:, None] - result.motifs[0].starts).min(axis=1) <= LENGTH // 4).sum()
    return f"{seconds:.1f} s, {peak():.0f} MB, {found}/{K}{' ≈' if result.approximate else ''}"


class WatchedFlag(Event):
    """Notes when the thread that called the search looks at it. A cancel waits for that."""

    def __init__(self):
        super().__init__()
        self.looks = [time.perf_counter()]

    def is_set(self):
        if current_thread() is main_thread():
            self.looks.append(time.perf_counter())
        return super().is_set()


def hour(path):
    warm_up()
    start = time.perf_counter()
    recording = lama.load(path)
    loaded, updates = time.perf_counter(), []
    estimate, flag = lama.estimate(recording).seconds, WatchedFlag()
    result = lama.find(
        recording, cancel=flag, on_update=lambda it: updates.append((time.perf_counter(), it))
    )
    end, scaled = time.perf_counter(), next(when for when, it in updates if it.scales)
    return (
        f"Features {loaded - start:.1f} s, first motif {updates[0][0] - start:.1f} s, "
        f"first scale {scaled - start:.1f} s, "
        f"all {len(result.scales)} scales {end - start:.1f} s, {peak():.0f} MB. "
        f"The search's {end - loaded:.1f} s were estimated at {estimate:.1f}. "
        f"A cancel would have waited at most {np.diff(flag.looks).max():.2f} s."
    )


def write_hour(path):
    from lama_samples.music import write_song

    write_song(path, seconds=3600)


def alone(function, *args):
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
        return process.submit(function, *args).result()


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--methods", nargs="+", choices=LIMITS, default=list(LIMITS))
    parser.add_argument("--hour", action="store_true")
    options = parser.parse_args()
    if options.hour:
        with tempfile.TemporaryDirectory() as folder:
            alone(write_hour, Path(folder, "hour.flac"))
            print(alone(hour, Path(folder, "hour.flac")))
        return
    print("| frames × channels |", " | ".join(options.methods), "|")
    print("|---" * (len(options.methods) + 1) + "|")
    for frames, channels in SIZES:
        cells = (
            alone(measure, method, frames, channels) if frames <= LIMITS[method] else ""
            for method in options.methods
        )
        print(f"| {frames:,} × {channels} |", " | ".join(cells), "|", flush=True)


if __name__ == "__main__":
    main()
