"""A steady beat is one motif, one period long, however many periods a window happened to hold."""

from dataclasses import replace

import numpy as np

from lama.engine.evidence.gain import Candidate, guides
from lama.engine.evidence.model import EvidenceModel
from lama.engine.problem import Problem
from lama.engine.rigid import bounds
from lama.engine.rigid.grow import AS_GOOD, ENOUGH, grow

# A beat keeps its whole period if its occurrences agree over this share of it.
FILLED = 0.65
# Trimming a beat may change the number of its occurrences by this share.
_DRIFT = 0.15
# Where the pace varies, beats are sought down to this share of the period, and the length leaves
# room for all but this share of them.
_QUICKEST, _QUICK = 0.6, 0.03
# A set is part of a beat that has this many times its repeats, a length within the same factor, and
# this share of its frames and channels.
_MORE, _INSIDE = 1.3, 0.85
_POINTS = 2048
_SAMPLE = 4


def one_beat(problem: Problem, model: EvidenceModel, run: Candidate) -> Candidate | None:
    """The beat that this candidate is a helping of, if it is one and the settings allow."""
    if problem.k or not problem.length_limits:
        return None
    period = _inner_period(model, run) or run.pace
    if not period:
        return None
    beat = _of_period(problem, model, run, period)
    if beat is None or not (run.pace or _goes_on(beat, run)):
        return None
    # The beats' own spacing tells the period better than a window of two or three does.
    spacing = _spacing(problem, model, beat)
    if 0 < abs(spacing - beat.length) < beat.length / 4:
        beat = _of_period(problem, model, beat, spacing) or beat
    beat = _without_rest(problem, model, beat)
    # One period alone may be too plain to convince, where several in a row do.
    gain, convincing = max(beat.gain, run.gain), beat.convincing or run.convincing
    return replace(beat, gain=gain, convincing=convincing)


def is_among(some: Candidate, beat: Candidate) -> bool:
    """Whether a candidate is only some periods of a long beat, such as those of one duration.

    Gain hardly grows with number, so the most alike of them would beat the whole.
    """
    if not beat.pace or len(beat.starts) < max(_MORE * len(some.starts), ENOUGH):
        return False
    if beat.gain < some.gain / 2 or not 1 / _MORE < some.length / beat.length < _MORE:
        return False
    channels, weights = guides(some.evidence)
    if weights[np.isin(channels, guides(beat.evidence)[0])].sum() < _INSIDE:
        return False
    ends = np.minimum((some.starts + some.length)[:, None], beat.starts + beat.length)
    overlaps = np.maximum(ends - np.maximum(some.starts[:, None], beat.starts), 0)
    return bool(np.minimum(overlaps.sum(axis=1) / some.length, 1).mean() >= _INSIDE)


def _of_period(
    problem: Problem, model: EvidenceModel, run: Candidate, period: int
) -> Candidate | None:
    """All repeats of one period, or of the fewest periods that the shortest length allows."""
    assert problem.length_limits
    shortest, longest = problem.length_limits
    length, frames = period * -(-shortest // period), model.series.frames
    starts = run.starts[run.starts <= frames - length]
    if length > longest or len(starts) == 0:
        return None
    return grow(problem, model, starts, length, run.evidence, frames, run.pace)


def _spacing(problem: Problem, model: EvidenceModel, beat: Candidate) -> int:
    """The usual period, or less where the quickest beats would otherwise exclude each other."""
    loose = replace(problem, exclusion=_QUICKEST)
    known = (beat.starts, beat.length, beat.evidence, model.series.frames, beat.pace)
    gaps = np.diff(np.sort((grow(loose, model, *known) or beat).starts))
    quick, usual = np.quantile(gaps, [_QUICK, 0.5], method="lower")
    return int(min(usual, quick * beat.length / problem.gap(beat.length)))


def _without_rest(problem: Problem, model: EvidenceModel, beat: Candidate) -> Candidate:
    """A call that comes at an even pace does not include the wait for the next."""
    assert problem.length_limits
    shift, length = bounds.fit(model, beat, problem.length_limits[0], beat.length)
    starts = beat.starts + shift
    starts = starts[(starts >= 0) & (starts <= model.series.frames - length)]
    if length > FILLED * beat.length or len(starts) == 0:
        return beat
    call = grow(problem, model, starts, length, beat.evidence, model.series.frames, beat.pace)
    count = len(beat.starts)
    return call if call and abs(len(call.starts) - count) <= 1 + _DRIFT * count else beat


def _inner_period(model: EvidenceModel, run: Candidate) -> int | None:
    """The first lag at which the occurrences resemble themselves about as well as each other."""
    channels, weights = guides(run.evidence)
    starts, width = run.starts[:_SAMPLE], max(run.length // _POINTS, 1)
    edges = starts[:, None] + np.arange(run.length // width + 1) * width
    rows = np.diff(model.sums[channels[:, None, None], edges])
    rows -= rows.mean(axis=2, keepdims=True)
    rows /= np.linalg.norm(rows, axis=2, keepdims=True) + 1e-30
    count, size = rows.shape[1:]
    alike = weights @ ((rows.sum(axis=1) ** 2).sum(axis=1) - count) / (count * (count - 1))
    power = np.einsum("c,ckf->f", weights, np.abs(np.fft.rfft(rows, 2 * size)) ** 2) / count
    lags = np.arange(1, int(0.6 * size))
    itself = np.fft.irfft(power)[: len(lags) + 2] / (1 - np.arange(len(lags) + 2) / size)
    peaks = (itself[lags] >= itself[lags - 1]) & (itself[lags] > itself[lags + 1])
    # A smooth window resembles itself at every small lag; a period comes after a dip.
    peaks &= (np.minimum.accumulate(itself)[lags] < 0.1) & (itself[lags] > AS_GOOD * alike)
    return int(lags[peaks][0] * width) if peaks.any() else None


def _goes_on(beat: Candidate, run: Candidate) -> bool:
    """Whether the beat continues past the ends of the occurrences. A burst of tone does not."""
    starts = np.sort(np.append(beat.starts, beat.echoes))

    def has_beat(around: np.ndarray) -> np.ndarray:
        return np.searchsorted(starts, around + beat.length) > np.searchsorted(starts, around)

    before, after = run.starts - 2 * beat.length, run.starts + run.length
    return bool(np.mean(has_beat(before) | has_beat(after)) > 0.5)
