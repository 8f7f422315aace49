"""The paper's competitors. `lama.find` runs them by the name given as its `method`."""

from lama.baselines import mstamp, sets
from lama.engine.problem import Found, Problem
from lama.engine.run.context import Context

__all__ = ["TITLES", "run"]

# What a comparison calls each method: ours, then the competitors, quickest first.
TITLES = {
    "auto": "LAMA (auto)",
    "paper": "LAMA (paper)",
    "emd": "EMD*",
    "kmotifs-f": "K-Motifs (first f)",
    "kmotifs-all": "K-Motifs (all)",
    "per-pair": "LAMA (per pair)",
    "mstamp": "mSTAMP",
    "mstamp-mdl": "mSTAMP + MDL",
}
_METHODS = {
    "emd": sets.emd,
    "kmotifs-f": sets.kmotifs_first,
    "kmotifs-all": sets.kmotifs_all,
    "per-pair": sets.per_pair,
    "mstamp": mstamp.mstamp,
    "mstamp-mdl": mstamp.mstamp_mdl,
}


def run(method: str, problem: Problem, context: Context) -> Found | None:
    """The method's best set at the problem's one length, k and f, or None if there is none."""
    if not problem.series.live.any() or problem.series.frames <= problem.lengths[0]:
        return None
    return _METHODS[method](problem, context)
