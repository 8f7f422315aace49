"""The authors' `leitmotif` package as a peer. It is GPL, and runs in an environment of its own.

That environment is made in the user's cache folder on first use; `LAMA_PEER` names the Python of
another. Run by that Python, this file times one call for each path on its standard input.
"""

import json
import os
import resource
import subprocess
import sys
import tempfile
import time
import venv
from pathlib import Path

import numpy as np

VERSION = "0.3.5"


class Peer:
    """A warm process of the authors' package."""

    def __enter__(self):
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
        env = {**os.environ, "MPLBACKEND": "agg"}
        self._process = subprocess.Popen([_python(), "-P", __file__], env=env, **pipes)
        self.run(np.random.default_rng(0).normal(size=(4, 2000)), length=50, k_max=5, f=2)
        return self

    def __exit__(self, *_):
        self._process.communicate()

    def run(self, values, *, length, k_max, f, exclusion=0.5):
        """Seconds for all k up to `k_max`, and the process's peak memory so far in MB."""
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "call.npz")
            np.savez(path, values=values, length=length, k_max=k_max, f=f, exclusion=exclusion)
            print(path, file=self._process.stdin, flush=True)
            answer = self._process.stdout.readline()
        if not answer:
            raise SystemExit("The authors' package failed; its message is above.")
        return json.loads(answer)


def _python():
    if "LAMA_PEER" in os.environ:
        return os.environ["LAMA_PEER"]
    from platformdirs import user_cache_path

    folder = user_cache_path("lama-explorer") / f"leitmotif-{VERSION}"
    python, ready = folder / "bin/python", folder / "ready"
    if not ready.exists():
        venv.create(folder, with_pip=True)
        subprocess.run([python, "-m", "pip", "install", "-q", f"leitmotif=={VERSION}"], check=True)
        ready.touch()
    return python


def _serve():
    from leitmotifs.plotting import LAMA

    answers, sys.stdout = sys.stdout, sys.stderr
    for line in sys.stdin:
        call = dict(np.load(line.strip()))
        start = time.perf_counter()
        settings = {"n_dims": int(call["f"]), "slack": float(call["exclusion"])}
        LAMA("benchmark", call["values"], backend="scalable", **settings).fit_k_elbow(
            int(call["k_max"]),
            motif_length=int(call["length"]),
            plot_elbows=False,
            plot_motifsets=False,
        )
        seconds = time.perf_counter() - start
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
        print(json.dumps([seconds, peak]), file=answers, flush=True)


if __name__ == "__main__":
    _serve()
