"""How kernels are compiled."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast

from numba import njit

_F = TypeVar("_F", bound=Callable[..., Any])

# Sums may be reordered, but NaN and infinity keep their meaning: they mark unusable windows.
_FASTMATH = {"reassoc", "contract", "nsz", "arcp"}


def kernel(function: _F) -> _F:
    """Compile on first use, cache on disk, and release the GIL while running."""
    compiled = njit(function, nogil=True, fastmath=_FASTMATH, error_model="numpy")
    # Where neither the install nor the user's cache folder is writable, each process compiles.
    with suppress(RuntimeError):
        compiled.enable_caching()
    return cast(_F, compiled)


def inlined(function: _F) -> _F:
    """Compile as part of each kernel that calls it."""
    return cast(_F, njit(function, inline="always"))
