"""Time and peak memory of opening large generated files, beside librosa and pandas.

    python benchmarks/reading.py [--minutes 60] [--rows 1000000]

Each case runs in a process of its own, so its time includes the imports that a user waits for.
A table's figures are the median of five runs.
"""

import argparse
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import av
import numpy as np
import pandas as pd
import soundfile

RATE = 48_000
OURS = "import lama; lama.load(path)"
LIBROSA = "import librosa; librosa.feature.mfcc(y=librosa.load(path)[0])"
PANDAS = "import pandas; pandas.read_csv(path, parse_dates=[0])"
PANDAS_UNTIMED = "import pandas; pandas.read_csv(path)"
# The kernel's own high-water mark: ru_maxrss would start from the parent's.
MEASURED = """
import sys, time, psutil
path, start = sys.argv[1], time.perf_counter()
{work}
seconds = time.perf_counter() - start
if sys.platform == "linux":
    peak = 1024 * int(open("/proc/self/status").read().partition("VmHWM:")[2].split()[0])
elif sys.platform == "darwin":
    import resource; peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
else:
    peak = psutil.Process().memory_info().peak_wset
print(seconds, peak)
"""


def sound(minutes: int) -> Iterator[np.ndarray]:
    """Stereo notes over noise, a second at a time."""
    rng = np.random.default_rng(0)
    time = np.arange(RATE)[:, None] / RATE
    for _ in range(60 * minutes):
        notes = 0.3 * np.sin(2 * np.pi * rng.integers(200, 2000, 2) * time)
        yield (notes + 0.01 * rng.standard_normal((RATE, 2))).astype(np.float32)


def write_sound(path: Path, minutes: int) -> Path:
    if path.suffix != ".mp3":
        with soundfile.SoundFile(path, "w", RATE, 2) as file:
            for block in sound(minutes):
                file.write(block)
        return path
    with av.open(str(path), "w") as container:
        stream = container.add_stream("libmp3lame", RATE, {"compression_level": "9"})
        for block in sound(minutes):
            frame = av.AudioFrame.from_ndarray(block.T.copy(), format="fltp", layout="stereo")
            frame.sample_rate = RATE
            container.mux(stream.encode(frame))
        container.mux(stream.encode())
    return path


def write_table(path: Path, rows: int, *, timed: bool = True) -> Path:
    values = np.random.default_rng(0).standard_normal((rows, 8)).round(6)
    times = pd.date_range("2024-01-01", periods=rows, freq="10ms", name="timestamp")
    pd.DataFrame(values, times, [f"sensor {i}" for i in range(8)]).to_csv(path, index=timed)
    return path


def measure(work: str, path: Path) -> tuple[float, float]:
    """Seconds, and peak megabytes."""
    command = [sys.executable, "-c", MEASURED.format(work=work), str(path)]
    seconds, peak = subprocess.check_output(command, text=True).split()
    return float(seconds), int(peak) / 1e6


def report(title: str, path: Path, rival: str, work: str, runs: int = 1) -> None:
    pairs = [(measure(OURS, path), measure(work, path)) for _ in range(runs)]
    (seconds, peak), (their_seconds, their_peak) = np.median(pairs, axis=0)
    print(
        f"| {title} | {seconds:.2f} s | {peak:,.0f} MB | {rival} | {their_seconds:.2f} s "
        f"| {their_peak:,.0f} MB | {their_seconds / seconds:.2f} |",
        flush=True,
    )
    path.unlink()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--minutes", type=int, default=60, help="0 for no sound")
    parser.add_argument("--rows", type=int, default=1_000_000)
    arguments = parser.parse_args()
    print("| file | time | peak | beside | its time | its peak | its time ÷ ours |")
    print("|---|---|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        if arguments.minutes:  # fills librosa's compile cache
            measure(LIBROSA, write_sound(folder / "warm-up.wav", 1))
        for suffix in ("wav", "mp3") if arguments.minutes else ():
            path = write_sound(folder / f"sound.{suffix}", arguments.minutes)
            title = f"{suffix.upper()}, {arguments.minutes} min of 48 kHz stereo"
            report(title, path, "librosa", LIBROSA)
        path = write_table(folder / "table.csv", arguments.rows)
        report(
            f"CSV, {arguments.rows:,} rows of a timestamp and 8 numbers",
            path,
            "pandas",
            PANDAS,
            runs=5,
        )
        path = write_table(folder / "table.csv", arguments.rows, timed=False)
        report(f"CSV, {arguments.rows:,} rows of 8 numbers", path, "pandas", PANDAS_UNTIMED, runs=5)


if __name__ == "__main__":
    main()
