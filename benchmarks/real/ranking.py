"""Fits the weights that rank kinds, and validates them: `python -m benchmarks.real.ranking`.

It prints `WEIGHTS` for lama/engine/auto/constants.py, and the scores on the real recordings when
each source in turn is left out of the fit.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize
from scipy.special import log_softmax

from benchmarks import planted
from benchmarks.datasets import load_cases
from benchmarks.real.cases import Case, print_by_domain, real_cases
from lama import Recording
from lama.engine.auto import constants
from lama.engine.auto.measure import Proposal
from lama.engine.auto.rank import Field
from lama.engine.auto.search import chosen_scales
from lama.engine.rigid import search as rigid
from lama.engine.run.context import Context
from lama.request import Request
from lama.scales import ScaleSearch

# The ridge penalty on the weights of standardised measures.
RIDGE = 0.01
# Other labels than the real ones teach this much.
OTHER = {"paper": 0.7, "generated": 0.7}
GENERATED_SEEDS = range(18)


@dataclass(frozen=True)
class Contest:
    """A recording's proposals, and each kind's share in its labels."""

    case: Case
    proposals: list[Proposal]
    field: Field
    target: np.ndarray

    @classmethod
    def of(cls, case: Case) -> Contest:
        request, context = Request.of(case.recording), Context.of()
        pool = rigid.empty_pool(request.problem)
        *_, motifs = rigid.search(pool, context)
        lists = ScaleSearch(request, pool.seeds, context).lists(motifs, context)
        field = Field.of(lists, context)
        f1 = np.array([case.label_f1(case.recording.to_time(spans)) for spans in field.spans])
        # Each label is shared among the kinds that come closest to it.
        shares = f1**4 / np.maximum((f1**4).sum(axis=0), 1e-9) * f1.max(axis=0) ** 2
        target = shares @ [len(spans) for spans in case.truth.values()] + 1e-12
        return cls(case, lists, field, target / target.sum())

    def scores(self, weights: Mapping[str, float]) -> dict[str, float]:
        scales = chosen_scales(self.proposals, self.field, weights, Context.of())
        to_time = self.case.recording.to_time
        return self.case.scores(
            [[to_time(np.array(it.spans) * s.source.step) for it in s.motifs] for s in scales]
        )


def other_cases() -> Iterator[Case]:
    """The paper's recordings and generated ones, so that long and rare motifs have a say."""
    for each in load_cases():
        repeated = {name: spans for name, spans in each.truth.items() if len(spans) > 1}
        truth = {name: each.recording.to_time(spans).tolist() for name, spans in repeated.items()}
        if truth:
            yield Case(f"paper-{each.name}", "paper", None, each.recording, truth)
    for seed in GENERATED_SEEDS:
        made = planted.generate(seed)
        recording = Recording(made.values, tuple(map(str, range(len(made.values)))))
        truth = {str(number): motif.spans for number, motif in enumerate(made.motifs)}
        yield Case(f"generated-{seed}", "generated", None, recording, truth)


def fit(contests: Sequence[Contest], names: Sequence[str]) -> dict[str, float]:
    """The weights under which a softmax over each recording's kinds best predicts its target."""
    tables = [np.column_stack([it.field.measures[name] for name in names]) for it in contests]
    spread = np.vstack(tables).std(axis=0)
    counts = Counter(it.case.source for it in contests)
    say = np.array(
        [OTHER.get(it.case.domain, 1) / counts[it.case.source] ** 0.5 for it in contests]
    )

    def loss(weights: np.ndarray) -> tuple[float, np.ndarray]:
        total, slope = RIDGE * weights @ weights / 2, RIDGE * weights
        for table, contest, share in zip(tables, contests, say / say.sum(), strict=True):
            logs = log_softmax(table @ (weights / spread))
            total -= share * contest.target @ logs
            slope += share * (np.exp(logs) - contest.target) @ table / spread
        return total, slope

    best = minimize(loss, np.zeros(len(names)), jac=True, method="L-BFGS-B").x / spread
    return dict(zip(names, best.round(2).tolist(), strict=True))


def main() -> None:
    contests = [Contest.of(case) for case in (*real_cases(), *other_cases())]
    names = list(constants.WEIGHTS)
    print("WEIGHTS =", fit(contests, names))
    real = [it for it in contests if it.case.domain not in OTHER]
    without = {
        source: fit([it for it in contests if it.case.source != source], names)
        for source in {it.case.source for it in real}
    }
    print(f"Leaving out each of {len(without)} sources:")
    print_by_domain((it.case, it.scores(without[it.case.source])) for it in real)


if __name__ == "__main__":
    main()
