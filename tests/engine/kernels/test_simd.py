"""The kernels need no particular instruction set."""

import os
import subprocess
import sys

from tests.conftest import ROOT


def test_on_a_cpu_without_wide_vectors(tmp_path):
    env = {**os.environ, "NUMBA_CPU_NAME": "generic", "NUMBA_CACHE_DIR": str(tmp_path)}
    tests = [
        "tests/engine/neighbours/test_table.py::test_neighbours",
        "tests/engine/paper/test_leitmotifs.py::test_lama",
    ]
    command = [sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider", *tests]
    run = subprocess.run(command, env=env, cwd=ROOT, capture_output=True, text=True, check=False)
    assert run.returncode == 0, run.stdout
