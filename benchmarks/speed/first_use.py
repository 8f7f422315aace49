"""From an install to the first motif: `python -m benchmarks.speed.first_use`.

Compiles into an empty cache as `make install` does, then searches each sample in a new process.
"""

import os
import subprocess
import sys
import tempfile
import time

from lama_samples import SAMPLES


def seconds(folder, *arguments):
    env = {**os.environ, "NUMBA_CACHE_DIR": folder, "LAMA_HOME": folder}
    start = time.perf_counter()
    subprocess.run([sys.executable, "-m", *arguments], env=env, check=True, capture_output=True)
    return time.perf_counter() - start


def main():
    with tempfile.TemporaryDirectory() as folder:
        print(f"compiling: {seconds(folder, 'lama.warmup'):.1f} s")
        for sample in SAMPLES:
            search = seconds(folder, "lama_app.cli", "find", sample.path, "--top", "1")
            print(f"lama find {sample.path.name}: {search:.1f} s", flush=True)


if __name__ == "__main__":
    main()
