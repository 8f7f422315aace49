"""A steady beat is one motif, one period long, however many periods a window happened to hold."""

from dataclasses import replace

import numpy as np

from lama.engine.gain import Candidate, guides
from lama.engine.grow import AS_GOOD, grow
from lama.engine.judge import Judge
from lama.engine.problem import Problem

_POINTS = 2048
_SAMPLE = 4


def one_beat(problem: Problem, judge: Judge, run: Candidate) -> Candidate | None:
    """The beat that this candidate is a helping of, if it is one and the settings allow."""
    if problem.k or not problem.length_limits:
        return None
    period = _inner_period(judge, run) or run.pace
    if not period:
        return None
    beat = _of_period(problem, judge, run, period)
    if beat is None or not (run.pace or _goes_on(beat, run)):
        return None
    # The beats' own spacing tells the period better than a window of two or three does.
    spacing = int(np.median(np.diff(np.sort(beat.starts)).tolist()))
    if 0 < abs(spacing - beat.length) < beat.length / 4:
        beat = _of_period(problem, judge, beat, spacing) or beat
    # One period alone may be too plain to convince, where several in a row do.
    gain, convincing = max(beat.gain, run.gain), beat.convincing or run.convincing
    return replace(beat, gain=gain, convincing=convincing)


def _of_period(problem: Problem, judge: Judge, run: Candidate, period: int) -> Candidate | None:
    """All repeats of one period, or of the fewest periods that the shortest length allows."""
    assert problem.length_limits
    shortest, longest = problem.length_limits
    length, frames = period * -(-shortest // period), judge.series.frames
    starts = run.starts[run.starts <= frames - length]
    if length > longest or len(starts) == 0:
        return None
    return grow(problem, judge, starts, length, run.evidence, frames, run.pace)


def _inner_period(judge: Judge, run: Candidate) -> int | None:
    """The first lag at which the occurrences resemble themselves about as well as each other."""
    channels, weights = guides(run.evidence)
    starts, width = run.starts[:_SAMPLE], max(run.length // _POINTS, 1)
    edges = starts[:, None] + np.arange(run.length // width + 1) * width
    rows = np.diff(judge.sums[channels[:, None, None], edges])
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
