"""numba's disk cache never outlives a change to code that a kernel was compiled from."""

import dis
import importlib
import os
import pkgutil
import shutil
import subprocess
import sys
from types import ModuleType

from numba.core.dispatcher import Dispatcher
from numba.core.extending import _Intrinsic

import lama
from lama.engine import kernels
from tests.conftest import ROOT

CALLEE = """
from lama.engine.kernels.jit import {decorator}

@{decorator}
def {decorator}_value():
    return {value}
"""
CALLER = """
from lama.engine.kernels.first import kernel_value
from lama.engine.kernels.inner.second import inlined_value
from lama.engine.kernels.jit import kernel

@kernel
def total():
    return kernel_value() + inlined_value()

print(total(), "loaded" if total.stats.cache_hits else "compiled")
"""


def test_a_change_anywhere_in_the_kernels_folder_recompiles_its_callers(tmp_path):
    folder = tmp_path / "lama/engine/kernels"
    (folder / "inner").mkdir(parents=True)
    for package in (folder.parents[1], folder.parent, folder, folder / "inner"):
        (package / "__init__.py").touch()
    shutil.copy(ROOT / "lama/engine/kernels/jit.py", folder)
    (folder.parent / "caller.py").write_text(CALLER)

    def write(path, decorator, value):
        (folder / path).write_text(CALLEE.format(decorator=decorator, value=value))

    def run():
        env = {**os.environ, "PYTHONPATH": str(tmp_path)}
        command = [sys.executable, "-B", "-m", "lama.engine.caller"]
        return subprocess.check_output(command, cwd=tmp_path, env=env, text=True).split()

    write("first.py", "kernel", 1)
    write("inner/second.py", "inlined", 10)
    assert run() == ["11", "compiled"]
    assert run() == ["11", "loaded"]
    write("first.py", "kernel", 2)
    assert run() == ["12", "compiled"]
    write("inner/second.py", "inlined", 20)
    assert run() == ["22", "compiled"]


def compiled_callees(function):
    """The compiled functions that this one names, directly or as `module.name`."""
    named = None
    for step in dis.get_instructions(function):
        if step.opname == "LOAD_GLOBAL":
            named = function.__globals__.get(step.argval)
        elif step.opname in ("LOAD_ATTR", "LOAD_METHOD") and isinstance(named, ModuleType):
            named = getattr(named, step.argval)
        else:
            named = None
        if isinstance(named, Dispatcher | _Intrinsic):
            yield named


def test_kernels_call_only_those_of_their_own_module_or_of_the_kernels_folder():
    modules = [
        importlib.import_module(m.name) for m in pkgutil.walk_packages(lama.__path__, "lama.")
    ]
    calls = {
        (kernel.__module__, callee.__module__)
        for module in modules
        for kernel in vars(module).values()
        if isinstance(kernel, Dispatcher)
        for callee in compiled_callees(kernel.py_func)
        if callee.__module__ != kernel.__module__
    }
    assert ("lama.engine.kernels.tiles", "lama.engine.kernels.simd") in calls
    assert {call for call in calls if not call[1].startswith(f"{kernels.__name__}.")} == set()
