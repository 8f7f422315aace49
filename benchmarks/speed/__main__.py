"""Exact LAMA beside the authors' package: `python -m benchmarks.speed`.

Both are warm and use all cores. Each computes every k up to the gold k + 2, at the gold length and
f. Their faster back end crashes on Charleston, which is left out. Each time is the best of
`--rounds`. Then the hands-off search of a four-minute song, against one length of theirs.
"""

import argparse
import tempfile
import time
from pathlib import Path

import lama
from benchmarks.datasets import NAMES, load_cases
from benchmarks.peer import Peer
from lama.engine.neighbours import table
from lama.settings import select_channels
from lama.warmup import warm_up
from lama_samples.music import write_song


def timed(function, *args, **settings):
    table.cache.clear()
    start = time.perf_counter()
    function(*args, **settings)
    return time.perf_counter() - start


def gold(peer, rounds):
    print("| recording | leitmotif, s | ours, s | ratio |\n|---|---:|---:|---:|")
    sums = [0.0, 0.0]
    for case in load_cases(name for name in NAMES if name != "charleston"):
        settings = dict(case.gold)
        rows = select_channels(case.gold_recording, settings.pop("channels"))
        values, settings["k_max"] = case.gold_recording.values[rows], settings.pop("k") + 2
        theirs = min(peer.run(values, **settings)[0] for _ in range(rounds))
        ours = min(timed(lama.extent_curve, values, **settings) for _ in range(rounds))
        sums = [sums[0] + theirs, sums[1] + ours]
        print(f"| {case.name} | {theirs:.2f} | {ours:.3f} | {theirs / ours:.0f} |", flush=True)
    print(f"| **all** | {sums[0]:.1f} | {sums[1]:.2f} | **{sums[0] / sums[1]:.1f}** |")


def hands_off(peer):
    with tempfile.TemporaryDirectory() as folder:
        write_song(Path(folder, "song.flac"), seconds=240)
        values = lama.load(Path(folder, "song.flac")).values
    updates, start = [], time.perf_counter()
    ours = timed(lama.find, values, on_update=lambda _: updates.append(time.perf_counter()))
    theirs = peer.run(values, length=200, k_max=8, f=4)[0]
    print(
        f"\nFour-minute song, hands-off: first motif {updates[0] - start:.2f} s, all {ours:.2f} s. "
        f"leitmotif, one length, k up to 8: {theirs:.1f} s."
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=2)
    rounds = parser.parse_args().rounds
    warm_up()
    with Peer() as peer:
        gold(peer, rounds)
        hands_off(peer)


if __name__ == "__main__":
    main()
