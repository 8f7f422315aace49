"""The script that `mstamp.py` starts: arrays in an NPZ file in, the closest pairs as JSON out."""

import json
import os
import sys
import threading
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba
import numpy as np
import stumpy
from numba.extending import is_jitted
from numpy.typing import NDArray


def closest_pairs(
    values: NDArray[np.float64], length: int, gap: int, include: NDArray[np.intp]
) -> list[dict[str, Any]]:
    """For each f that has a pair: its starts, its channels and its description length."""
    # STUMPY excludes starts up to ceil(length / denominator) apart.
    stumpy.config.STUMPY_EXCL_ZONE_DENOM = length / (gap - 1.5) if gap > 1 else np.inf
    required = include if len(include) else None
    profiles, neighbours = stumpy.mstump(values, length, include=required)
    rows = np.arange(len(values))
    starts = np.argmin(profiles, axis=1)
    partners = neighbours[rows, starts]
    bits, _ = stumpy.mdl(values, length, starts, np.maximum(partners, 0), include=required)
    pairs = []
    for row in rows[np.isfinite(profiles[rows, starts])].tolist():
        pair = [int(starts[row]), int(partners[row])]
        # The channels that the profile summed. `stumpy.mdl` ranks them by rounded values instead.
        channels = _nearest_channels(values, length, pair, include)[: row + 1]
        pairs.append({"starts": pair, "channels": channels, "bits": float(bits[row])})
    return pairs


def _nearest_channels(
    values: NDArray[np.float64], length: int, pair: list[int], include: NDArray[np.intp]
) -> list[int]:
    one, other = (values[:, start : start + length] for start in pair)
    correlations = np.array([np.corrcoef(a, b)[0, 1] for a, b in zip(one, other, strict=True)])
    correlations[include] = np.inf
    # Sorting puts the NaN of a channel with a gap last.
    return np.argsort(-correlations, kind="stable").tolist()


def _keep_compiled_code() -> None:
    """Without a cache on disk, every run would begin with a quarter of a minute of compiling."""
    for name, module in list(sys.modules.items()):
        if name.startswith("stumpy."):
            for function in filter(is_jitted, vars(module).values()):
                with suppress(RuntimeError):
                    function.enable_caching()


def _end_with_parent() -> None:
    os.read(sys.stdin.fileno(), 1)
    os._exit(1)


if __name__ == "__main__":
    threading.Thread(target=_end_with_parent, daemon=True).start()
    # STUMPY's threads meet after every row, and on a busy machine mostly wait for each other.
    numba.set_num_threads(1)
    _keep_compiled_code()
    given = np.load(sys.argv[1])
    found = closest_pairs(
        given["values"], int(given["length"]), int(given["gap"]), given["include"]
    )
    Path(sys.argv[2]).write_text(json.dumps(found))
