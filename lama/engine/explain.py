"""Why a set is a motif: each channel's share in it, and each occurrence's likeness to the rest."""

from dataclasses import dataclass

import numpy as np

from lama.engine.distances import ZED
from lama.engine.problem import Found, Problem


@dataclass(frozen=True)
class Reasons:
    shares: tuple[float, ...]
    likeness: tuple[float, ...]
    convincing: bool


def explain(problem: Problem, found: Found) -> Reasons:
    pairs = [problem.series.distances(found.starts, found.length, c, ZED) for c in found.channels]
    r = ((1 - np.array(pairs) / (2 * found.length)).sum(axis=2) - 1) / (len(found.starts) - 1)
    shares = np.maximum(r.mean(axis=1), 1e-9)
    return Reasons(tuple((shares / shares.sum()).tolist()), tuple(r.mean(axis=0).tolist()), True)
