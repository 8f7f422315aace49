"""Other packages as peers, each in an environment of its own: the authors' `leitmotif` is GPL.

An environment is made in the user's cache folder on first use; `LAMA_PEER` names the Python of
another for `leitmotif`. Run by that Python, this file answers one call for each path on its input.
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

VERSIONS = {"leitmotif": "0.3.5", "dtai-locomotif": "0.2.0"}


class PeerProcess:
    """A process of one of the packages, with these environment variables added."""

    def __init__(self, package, python=None, **variables):
        self._package, self._python = package, python
        self._env = {**os.environ, "MPLBACKEND": "agg", **variables}

    def __enter__(self):
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
        command = [self._python or _python(self._package), "-P", __file__, self._package]
        self._process = subprocess.Popen(command, env=self._env, **pipes)
        return self

    def __exit__(self, *_):
        self._process.communicate()

    def call(self, **arrays):
        """What the package's function at the end of this file returns."""
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "call.npz")
            np.savez(path, **arrays)
            print(path, file=self._process.stdin, flush=True)
            answer = self._process.stdout.readline()
        if not answer:
            raise SystemExit(f"{self._package} failed; its message is above.")
        return json.loads(answer)


class Peer(PeerProcess):
    """A warm process of the authors' package."""

    def __init__(self):
        super().__init__("leitmotif", os.environ.get("LAMA_PEER"))

    def __enter__(self):
        super().__enter__()
        self.run(np.random.default_rng(0).normal(size=(4, 2000)), length=50, k_max=5, f=2)
        return self

    def run(self, values, *, length, k_max, f, exclusion=0.5):
        """Seconds for all k up to `k_max`, and the process's peak memory so far in MB."""
        return self.call(values=values, length=length, k_max=k_max, f=f, exclusion=exclusion)


def folder_of(package):
    """Where the package's environment is kept."""
    from platformdirs import user_cache_path

    return user_cache_path("lama-explorer") / f"{package}-{VERSIONS[package]}"


def _python(package):
    folder = folder_of(package)
    python, ready = folder / "bin/python", folder / "ready"
    if not ready.exists():
        venv.create(folder, with_pip=True)
        requirement = f"{package}=={VERSIONS[package]}"
        subprocess.run([python, "-m", "pip", "install", "-q", requirement], check=True)
        ready.touch()
    return python


def _leitmotif(values, length, k_max, f, exclusion):
    from leitmotifs.plotting import LAMA

    start = time.perf_counter()
    settings = {"n_dims": int(f), "slack": float(exclusion)}
    LAMA("benchmark", values, backend="scalable", **settings).fit_k_elbow(
        int(k_max), motif_length=int(length), plot_elbows=False, plot_motifsets=False
    )
    return time.perf_counter() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def _locomotif(values, shortest, longest, motifs):
    from locomotif.locomotif import apply_locomotif

    start = time.process_time()
    found = apply_locomotif(values.T.copy(), int(shortest), int(longest), nb=int(motifs))
    spans = [np.array(members).tolist() for _, members in found]
    return {"motifs": spans, "seconds": time.process_time() - start}


def _serve(package):
    answer = {"leitmotif": _leitmotif, "dtai-locomotif": _locomotif}[package]
    answers, sys.stdout = sys.stdout, sys.stderr
    for line in sys.stdin:
        print(json.dumps(answer(**np.load(line.strip()))), file=answers, flush=True)


if __name__ == "__main__":
    _serve(sys.argv[1])
