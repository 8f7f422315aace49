"""The hands-off search of a four-minute song, here and in another checkout.

python -m benchmarks.speed.song CHECKOUT
"""

import argparse
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

from lama_samples.music import write_song

# Run in a checkout, whose `lama` it then imports. The first call loads the kernels.
TIMER = """
import sys, time, lama
recording, updates = lama.load(sys.argv[1]), []
lama.find(recording.values[:3, :600])
start = time.perf_counter()
lama.find(recording, on_update=lambda _: updates.append(time.perf_counter()))
print(updates[0] - start, time.perf_counter() - start)
"""
ROUNDS = 3


def seconds(checkout, song):
    output = subprocess.check_output([sys.executable, "-c", TIMER, song], cwd=checkout)
    return list(map(float, output.split()))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("checkout", type=Path)
    checkouts = parser.parse_args().checkout, Path(__file__).parents[2]
    with tempfile.TemporaryDirectory() as folder:
        write_song(song := Path(folder, "song.flac"), seconds=240)
        times = [[seconds(checkout, song) for checkout in checkouts] for _ in range(ROUNDS)]
    theirs, ours = np.median(times, axis=0)
    for name, a, b in zip(("first motif", "everything"), theirs, ours, strict=True):
        print(f"{name}: {b:.2f} s here, {a:.2f} s there, a ratio of {b / a:.2f}")


if __name__ == "__main__":
    main()
