"""The one-time compilation of the kernels."""

from threading import Lock

import numpy as np

from lama.engine.kernels import least_extent, nearest
from lama.search import find

_lock = Lock()


def is_compiled() -> bool:
    """Whether the kernels are in memory or in the disk cache, so that a search starts at once."""
    return all(_is_ready(kernel) for kernel in (nearest.nearest, least_extent.least_extent))


def warm_up() -> None:
    """Compile or load every kernel, by searching a tiny series."""
    values = np.tile(np.random.default_rng(0).normal(size=(2, 40)), 4)
    with _lock:
        for method in ("auto", "paper"):
            find(values, length=(16, 32), method=method)


def _is_ready(kernel: object) -> bool:
    # numba has no public way to ask its cache; without one, announce a compilation to be safe.
    try:
        return bool(kernel.signatures or kernel._cache._cache_file._load_index())  # type: ignore[attr-defined]
    except (AttributeError, OSError):
        return False
