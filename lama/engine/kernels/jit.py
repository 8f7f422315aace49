"""How kernels are compiled."""

import zlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar, cast

import numpy as np
from numba import njit

_F = TypeVar("_F", bound=Callable[..., Any])

# Sums may be reordered, but NaN and infinity keep their meaning: they mark unusable windows.
_FASTMATH = {"reassoc", "contract", "nsz", "arcp"}
# numba's disk cache notices a change only in a kernel's own file, so each kernel's name carries a
# checksum of this folder. A kernel calls only those of its own module and of this folder.
_CHECKSUM = zlib.crc32(b"".join(map(Path.read_bytes, sorted(Path(__file__).parent.rglob("*.py")))))

# numba compiles a callee once more for each literal that it is given, unless it is wrapped in this.
any_int = cast(Callable[[int], int], np.int64)


def kernel(function: _F) -> _F:
    """Compile on first use, cache on disk, and release the GIL while running."""
    return _compile(function)


def bare_kernel(function: _F) -> _F:
    """A kernel that makes no array, and so need not count the references to any."""
    return _compile(function, _nrt=False)


def _compile(function: _F, **options: Any) -> _F:
    function.__qualname__ += f"_{_CHECKSUM:08x}"
    compiled = njit(function, nogil=True, fastmath=_FASTMATH, error_model="numpy", **options)
    # Where neither the install nor the user's cache folder is writable, each process compiles.
    with suppress(RuntimeError):
        compiled.enable_caching()
    return cast(_F, compiled)


def inlined(function: _F) -> _F:
    """Compile as part of each kernel that calls it."""
    return cast(_F, njit(function, inline="always"))


def part_of_kernel(function: _F) -> _F:
    """As `inlined`, for a long function that makes no array: LLVM inlines faster than numba."""
    options: Any = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "_nrt": False}
    return cast(
        _F, njit(function, forceinline=True, fastmath=_FASTMATH, error_model="numpy", **options)
    )


def is_ready(kernel: object) -> bool:
    """Whether a kernel is in memory or in the disk cache."""
    # numba has no public way to ask its cache; without one, expect a compilation to be safe.
    try:
        return bool(kernel.signatures or kernel._cache._cache_file._load_index())  # type: ignore[attr-defined]
    except (AttributeError, OSError):
        return False
