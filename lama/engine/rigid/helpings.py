"""A few occurrences of a motif convince if the whole motif does, as some days of a year do."""

from dataclasses import replace
from weakref import WeakKeyDictionary

import numpy as np

from lama.engine.evidence.gain import Candidate, weigh
from lama.engine.evidence.model import model_of
from lama.engine.problem import Found, Problem
from lama.engine.rigid.grow import grow

# This share of a set must be among the whole motif's occurrences.
AMONG = 0.75
_MOST = 1000

# The sets along a curve are mostly helpings of one motif, which is sought once.
_wholes: WeakKeyDictionary[Problem, list[Candidate]] = WeakKeyDictionary()


def is_of_convincing_motif(problem: Problem, found: Found) -> bool:
    """For a set that the user sized, and whose own starts cost more than it tells."""
    starts, wholes = np.array(found.starts), _wholes.setdefault(problem, [])

    def holds(whole: Candidate) -> bool:
        apart = np.abs(starts[:, None] - whole.starts).min(axis=1)
        return whole.length == found.length and np.mean(apart <= found.length / 8) >= AMONG

    if not any(map(holds, wholes)):
        model, free = model_of(problem), replace(problem, k=None)
        evidence = weigh(problem, model, starts, found.length, len(starts)).evidence
        wholes += filter(None, [grow(free, model, starts, found.length, evidence, _MOST)])
    return any(whole.convincing and holds(whole) for whole in wholes)
