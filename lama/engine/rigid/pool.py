"""The candidates of a hands-off search: grown from seeds, polished, and kept between rounds."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from lama.engine.evidence.gain import LENGTH_POWER, Candidate, guides
from lama.engine.evidence.model import EvidenceModel
from lama.engine.kernels.shapes import Ints
from lama.engine.problem import Problem
from lama.engine.rigid import bounds
from lama.engine.rigid.beats import is_among, one_beat
from lama.engine.rigid.grow import ENOUGH, grow
from lama.engine.rigid.seeds import Seeds
from lama.engine.run.context import Context

# Seeds grown in each round, over all lengths, and how many of the results are polished.
TRIES = 32
FINALISTS = 6
# Better bounds that change the occurrences may cost this share of the gain.
TOLERANCE = 0.35
_MOST_TRIES = 12
_FITS = 3
# A set that fills its search is sought again among this many windows.
_DEEP = 4 * ENOUGH
# New bounds keep a motif's repeats if this share of them stays.
_MOSTLY = 0.85
# New bounds may take in claimed frames until this share of the free ones is left.
_STILL_FREE = 0.75
# A part with this share of the evidence of the whole is what repeats, if it repeats more often.
CORE_SHARE = 0.9


class Pool:
    def __init__(self, problem: Problem, model: EvidenceModel) -> None:
        self.problem, self.model = problem, model
        self.seeds: list[Seeds] = []
        self._grown: dict[tuple[int, int], Candidate | None] = {}
        self._polished: dict[Candidate, Candidate] = {}

    def grown(self, context: Context) -> list[Candidate]:
        """Candidates from the best unclaimed seeds of every length, by falling gain."""
        tries = min(max(TRIES // len(self.problem.lengths), 2), _MOST_TRIES)
        lists = context.map(lambda seeds: list(self._grow(seeds, tries, context)), self.seeds)
        return sorted((each for found in lists for each in found), key=lambda c: -c.gain)

    def best(self, context: Context) -> list[Candidate]:
        """The best few different candidates with fitted bounds, best first."""
        finalists: list[Candidate] = []
        for candidate in self.grown(context.part(0, 0.6)):
            if len(finalists) < FINALISTS and not any(_same(candidate, c) for c in finalists):
                finalists.append(candidate)
        polished = context.part(0.6, 1).map(self._polish, finalists)
        partial = {c: any(_pads(c, o) or is_among(c, o) for o in polished) for c in polished}
        return sorted(polished, key=lambda c: (not c.convincing, partial[c], -c.gain))

    def claim(self, candidate: Candidate) -> None:
        """Take a motif out of the search, and forget the candidates that it overlaps."""
        starts = np.append(candidate.starts, candidate.echoes)
        self.model.claim(starts, len(candidate.starts), candidate.length)
        self._grown = {key: c for key, c in self._grown.items() if c and self._is_free(c)}
        self._polished = {key: c for key, c in self._polished.items() if self._is_free(c)}

    def _is_free(self, candidate: Candidate) -> bool:
        channels, _ = guides(candidate.evidence)
        return bool(self.model.free(candidate.starts, candidate.length)[channels].min() == 1)

    def _grow(self, seeds: Seeds, tries: int, context: Context) -> Iterator[Candidate]:
        queries, length = seeds.members[:, 0], seeds.length
        evidence = seeds.evidence * self.model.free(queries, length).T
        for _ in context.checked(range(tries if len(queries) else 0)):
            i = int(np.argmax(evidence.sum(axis=1)))
            if evidence[i].sum() <= 0:
                return
            members = seeds.members[i][seeds.members[i] >= 0]
            if (length, i) not in self._grown:
                grown = grow(self.problem, self.model, members, length, evidence[i])
                self._grown[length, i] = grown
            tried = members[:1]
            if candidate := self._grown[length, i]:
                yield candidate
                tried = np.sort(np.append(candidate.starts, tried))
            # The next seed must lie elsewhere, or in other channels.
            after = np.minimum(np.searchsorted(tried, queries - length // 2), len(tried) - 1)
            near = np.abs(tried[after] - queries) <= length // 2
            evidence[np.ix_(near, evidence[i] >= evidence[i].max() / 4)] = 0
            evidence[i] = 0

    def _polish(self, candidate: Candidate) -> Candidate:
        if candidate not in self._polished:
            beat = one_beat(self.problem, self.model, candidate)
            fitted = beat or self._fit(candidate)
            beat = beat or one_beat(self.problem, self.model, fitted)
            self._polished[candidate] = beat or self._deepened(fitted)
        return self._polished[candidate]

    def _deepened(self, best: Candidate) -> Candidate:
        """A set that filled its search has met no rivals yet, and may not stand clear of them."""
        if self.problem.k or len(best.starts) < ENOUGH:
            return best
        known = (best.starts, best.length, best.evidence, _DEEP, best.pace)
        deeper = grow(self.problem, self.model, *known)
        return replace(deeper, convincing=best.convincing) if deeper else best

    def _fit(self, best: Candidate) -> Candidate:
        problem, model = self.problem, self.model
        shortest, longest = problem.length_limits or (best.length, best.length)
        least = (1 - TOLERANCE) * best.gain
        for _ in range(_FITS):
            shift, length = bounds.fit(model, best, shortest, longest)
            starts = best.starts + shift
            starts = starts[(starts >= 0) & (starts <= model.series.frames - length)]
            fitted = grow(problem, model, starts, length, best.evidence) if len(starts) else None
            # Padding earns the bonus for length, which must not stand in the way of trimming it.
            least *= min(length / best.length, 1) ** LENGTH_POWER
            if fitted and self._is_reframed(best, shift, fitted):
                # The same repeats: their agreement sets the bounds, their best part the rank.
                gain, convincing = max(fitted.gain, best.gain), fitted.convincing or best.convincing
                fitted = replace(fitted, gain=gain, convincing=convincing)
            elif fitted is None or fitted.gain < least:
                again = grow(problem, model, best.starts, best.length, best.evidence)
                return again if again and again.gain > best.gain else best
            settled = max(abs(shift), abs(length - best.length)) <= length // 16
            best = fitted
            if settled:
                break
        return best

    def _is_reframed(self, old: Candidate, shift: int, new: Candidate) -> bool:
        """Whether only the bounds changed. A pair agrees too often by chance to be trusted."""
        if len(old.starts) < 3 or _shared(old.starts + shift, new.starts, new.length / 4) < _MOSTLY:
            return False
        before, after = (
            self.model.free_share(c.starts, c.length, *guides(c.evidence)) for c in (old, new)
        )
        return bool(after.mean() >= _STILL_FREE * before.mean())


def _pads(longer: Candidate, core: Candidate) -> bool:
    """Whether a candidate is only some occurrences of a shorter one, with padding around them."""
    if core.pace or core.length >= longer.length or len(core.starts) <= len(longer.starts):
        return False
    offsets = core.starts + core.length // 2 - longer.starts[:, None]
    inside = ((offsets >= 0) & (offsets < longer.length)).sum(axis=1)
    return bool((inside == 1).all() and core.each >= CORE_SHARE * longer.each)


def _same(a: Candidate, b: Candidate) -> bool:
    """Whether two candidates would be polished into one."""
    alike = max(a.length, b.length) <= 1.6 * min(a.length, b.length)
    return alike and _shared(a.starts, b.starts, a.length / 2) == 1


def _shared(a: Ints, b: Ints, slack: float) -> float:
    """The share of the larger set of starts that is in both, but for some slack."""
    return float((np.abs(a[:, None] - b).min(axis=1) < slack).sum() / max(len(a), len(b)))
