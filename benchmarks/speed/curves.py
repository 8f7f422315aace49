"""The sketched AU-EF beside the exact one: `python -m benchmarks.speed.curves`.

Without arguments: how often their dips agree on the paper's 14 recordings, in the authors'
channels and at their f.
With `--against CHECKOUT`: the time of `length_curve` here and in that checkout.
"""

import argparse
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

import lama
from benchmarks.datasets import NAMES, load_cases
from lama_samples.music import write_song

# Run in a checkout, whose `lama` it then imports. The first call loads the kernels.
TIMER = """
import sys, time, numpy, lama
values = numpy.load(sys.argv[1])
lama.length_curve(values[:2, :300])
start = time.perf_counter()
lama.length_curve(values)
print(time.perf_counter() - start)
"""


def compared(exact, sketch):
    """Exact dips, sketched dips, dips in common, exact dips within a step of a sketched one,
    whether the deepest is the same, and the mean difference of the areas."""
    true, found = ({c.lengths.index(length) for length in c.minima} for c in (exact, sketch))
    near = sum(bool({i - 1, i, i + 1} & found) for i in true)
    deepest = np.nanargmin(exact.areas) == np.nanargmin(sketch.areas)
    error = np.nanmean(np.abs(np.subtract(exact.areas, sketch.areas)))
    return [len(true), len(found), len(true & found), near, int(deepest)], error


def agreement(names):
    print("| recording | exact dips | sketched | the same | within a step | deepest | error |")
    print("|---|---:|---:|---:|---:|---:|---:|")
    rows = []
    for case in load_cases(names):
        settings = {name: case.gold[name] for name in ("channels", "f")}
        curves = (
            lama.length_curve(case.gold_recording, exact=e, **settings) for e in (True, False)
        )
        rows.append(compared(*curves))
        print(f"| {case.name} |", *(f"{n} |" for n in rows[-1][0]), f"{rows[-1][1]:.3f} |")
    counts, errors = zip(*rows, strict=True)
    print("| **all** |", *(f"{n} |" for n in np.sum(counts, axis=0)), f"{np.mean(errors):.3f} |")


def seconds(checkout, path):
    command = [sys.executable, "-c", TIMER, path]
    return float(subprocess.check_output(command, cwd=checkout))


def speed(checkout):
    print("| recording | theirs, s | ours, s | ratio |\n|---|---:|---:|---:|")
    with tempfile.TemporaryDirectory() as folder:
        song, path = Path(folder, "song.flac"), Path(folder, "values.npy")
        write_song(song, seconds=240)
        recordings = {"four-minute song": lama.load(song)}
        recordings |= {case.name: case.recording for case in load_cases(["boxing", "starling"])}
        for name, recording in recordings.items():
            np.save(path, recording.values)
            theirs, ours = seconds(checkout, path), seconds(Path(__file__).parents[2], path)
            print(f"| {name} | {theirs:.1f} | {ours:.2f} | {theirs / ours:.1f} |", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", default=NAMES)
    parser.add_argument("--against", type=Path, metavar="CHECKOUT")
    arguments = parser.parse_args()
    if arguments.against:
        speed(arguments.against)
    else:
        agreement(arguments.names)


if __name__ == "__main__":
    main()
