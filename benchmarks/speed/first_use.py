"""From an install to the first motif: `python -m benchmarks.speed.first_use`.

Compiles into an empty cache as `make install` does, then searches each sample in a new process.
"""

import os
import subprocess
import sys
import tempfile
import time

from lama_samples import SAMPLES

FIRST_MOTIF = """
import os, sys, lama
lama.find(lama.load(sys.argv[1]), on_update=lambda result: result.motifs and os._exit(0))
sys.exit("No motif.")
"""


def seconds(folder, *arguments):
    env = {**os.environ, "NUMBA_CACHE_DIR": folder, "LAMA_HOME": folder}
    start = time.perf_counter()
    subprocess.run([sys.executable, *arguments], env=env, check=True, capture_output=True)
    return time.perf_counter() - start


def main():
    with tempfile.TemporaryDirectory() as folder:
        print(f"compiling: {seconds(folder, '-m', 'lama.warmup'):.1f} s")
        for sample in SAMPLES:
            first = seconds(folder, "-c", FIRST_MOTIF, sample.path)
            whole = seconds(folder, "-m", "lama_app.cli", "find", sample.path)
            print(f"{sample.path.name}: first motif {first:.1f} s, lama find {whole:.1f} s")


if __name__ == "__main__":
    main()
