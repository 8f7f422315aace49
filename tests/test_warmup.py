"""After the warm-up, no search waits for the compiler."""

import sys

from numba.core.dispatcher import Dispatcher

import lama
from lama.warmup import is_compiled, warm_up
from lama_samples import SAMPLES


def compiled():
    modules = [module for name, module in sys.modules.items() if name.startswith("lama.")]
    kernels = {
        it for module in modules for it in vars(module).values() if isinstance(it, Dispatcher)
    }
    return {(kernel.__name__, types) for kernel in kernels for types in kernel.signatures}


def test_the_samples_need_no_other_kernel():
    warm_up()
    assert is_compiled()
    before = compiled()
    for sample in {sample.path.suffix: sample for sample in SAMPLES}.values():
        recording = lama.load(sample.path)
        within = (0, min(recording.frames, 800))
        motif = lama.find(recording, within=within, top=1).motifs[0]
        lama.extent_curve(recording, length=motif.length, k_max=3, within=within)
    assert compiled() - before == set()
