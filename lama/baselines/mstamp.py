"""mSTAMP's closest pair, from STUMPY, with a given f or with the f of least description length.

STUMPY runs in a process of its own: it cannot be interrupted, it holds the GIL while it computes,
and two of its parallel kernels at once may abort the process.
"""

from __future__ import annotations

import json
import subprocess
import sys
import tempfile
from collections import OrderedDict
from collections.abc import Hashable
from contextlib import suppress
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path
from threading import Lock

import numpy as np
from numpy.typing import NDArray

from lama.engine.kernels.distances import ZED
from lama.engine.kernels.windows import windows
from lama.engine.problem import Found, Problem
from lama.engine.run.context import Context
from lama.errors import LamaError, ParameterError

_WORKER = Path(__file__).with_name("stumpy_worker.py")
_POLL_SECONDS = 0.05
_REMEMBERED = 16


@dataclass(frozen=True)
class _Pair:
    """The closest pair for one f, and the bits that describe it."""

    found: Found
    bits: float


# One run answers both variants and every f.
_pairs: OrderedDict[Hashable, tuple[_Pair, ...]] = OrderedDict()
_lock = Lock()


def mstamp(problem: Problem, context: Context) -> Found | None:
    """The closest pair in its best f channels."""
    f = min(problem.fs[0], int(problem.series.live.sum()))
    return next((p.found for p in _closest(problem, context) if len(p.found.channels) == f), None)


def mstamp_mdl(problem: Problem, context: Context) -> Found | None:
    """Of the closest pairs for every f, the one with the shortest description."""
    pairs = _closest(problem, context)
    return min(pairs, key=lambda pair: pair.bits).found if pairs else None


def _closest(problem: Problem, context: Context) -> tuple[_Pair, ...]:
    if find_spec("stumpy") is None:
        raise ParameterError(
            'mSTAMP needs STUMPY, which the extra "compare" installs: pip install stumpy'
        )
    if problem.metric != ZED:
        raise ParameterError("mSTAMP compares z-normalised windows only; choose the distance zed.")
    series, matching = problem.series, problem.matching(problem.lengths[0])
    key = (series.digests, series.cuts, matching, problem.required)
    with _lock:
        if key in _pairs:
            return _pairs[key]
    pairs = _compute(problem, context)
    with _lock:
        _pairs[key] = pairs
        if len(_pairs) > _REMEMBERED:
            _pairs.popitem(last=False)
    return pairs


def _compute(problem: Problem, context: Context) -> tuple[_Pair, ...]:
    length = problem.lengths[0]
    live = np.flatnonzero(problem.series.live)
    values, frames = _masked(problem, live)
    context.report(0.0, "Running STUMPY")
    answers = _ask_stumpy(
        context,
        values=values,
        length=np.array(length),
        gap=np.array(problem.gap(length)),
        include=np.flatnonzero(np.isin(live, problem.required)),
    )
    pairs = (
        _Pair(Found(length, _sorted(frames[a["starts"]]), _sorted(live[a["channels"]])), a["bits"])
        for a in answers
    )
    return tuple(
        pair
        for pair in pairs
        if set(problem.required) <= set(pair.found.channels) and problem.extent(pair.found) < np.inf
    )


def _sorted(numbers: NDArray[np.intp]) -> tuple[int, ...]:
    return tuple(sorted(numbers.tolist()))


def _masked(
    problem: Problem, live: NDArray[np.intp]
) -> tuple[NDArray[np.float64], NDArray[np.intp]]:
    """The channels with a NaN wherever STUMPY must not match, and the frame of each column."""
    series, length = problem.series, problem.lengths[0]
    values = series.values[live]
    everywhere = np.ones(series.frames - length + 1, dtype=np.bool_)
    for row in values:
        # To STUMPY, two flat windows are a perfect pair.
        flat = ~windows(np.nan_to_num(row), length, everywhere).usable
        row[np.flatnonzero(flat) + length // 2] = np.nan
    for first, stop in series.cuts:
        values[:, first:stop] = np.nan
    pauses = [first for first, stop in series.cuts if first == stop]
    frames = np.insert(np.arange(series.frames), pauses, -1)
    return np.insert(values, pauses, np.nan, axis=1), frames


def _ask_stumpy(context: Context, **arrays: NDArray) -> list[dict]:
    with tempfile.TemporaryDirectory(prefix="lama-mstamp-") as folder:
        question, answer, log = (Path(folder, name) for name in ("in.npz", "out.json", "log"))
        np.savez(question, allow_pickle=False, **arrays)
        command = [sys.executable, "-P", *map(str, (_WORKER, question, answer))]
        with (
            log.open("wb") as output,
            subprocess.Popen(command, stdin=subprocess.PIPE, stdout=output, stderr=output) as child,
        ):
            try:
                while child.poll() is None:
                    context.check()
                    with suppress(subprocess.TimeoutExpired):
                        child.wait(_POLL_SECONDS)
            finally:
                child.kill()
        if child.returncode:
            lines = log.read_text(errors="replace").strip().splitlines()
            cause = lines[-1] if lines else f"exit status {child.returncode}"
            raise LamaError(f"STUMPY failed ({cause}); try another method.")
        return json.loads(answer.read_text())
