"""Sets that match, but that nobody would call a motif: rest, fades, joins, and a few frames."""

import numpy as np
from scipy.fft import dct

from lama.engine.evidence.model import model_of
from lama.engine.kernels.shapes import Floats
from lama.engine.problem import Found, Problem

# Rest varies less than this share of what the recording's liveliest tenth of windows does.
REST = 0.12
# A fade has this share of its power in one slope, and a plain shape in a slope and a bend.
PLAIN = 0.9
# A join is plain by the first share, and has the second of all its change in one step.
JOIN = (0.65, 0.7)
# A plain shape must be this alike, and one of fewer than so many frames that alike.
PLAIN_LIKENESS, FEW_FRAMES, FEW_LIKENESS = 0.7, 24, 0.45
_SAMPLE, _CHANNELS = 24, 4


def is_scrap(problem: Problem, found: Found, shares: Floats, likeness: float) -> bool:
    """`shares` are those of the set's channels, and `likeness` the mean of its occurrences."""
    series, length = problem.series, found.length
    spans = np.array(found.spans)[:: -(-len(found.starts) // _SAMPLE)]
    main = np.argsort(-shares)[:_CHANNELS]
    channels = [found.channels[i] for i in main]
    own = np.array([series.windows(spans, length, channel) for channel in channels])
    own[np.isnan(own)] = 0.0
    lively = np.array([model_of(problem).liveliness(length, channel) for channel in channels])
    levels = np.minimum(np.median(own.std(axis=2), axis=1) / (lively + 1e-12), 1)
    mean = own.mean(axis=1)
    power, steps = dct(mean)[:, 1:] ** 2, np.diff(mean) ** 2
    power, steps = (each / (each.sum(axis=1, keepdims=True) + 1e-300) for each in (power, steps))
    traits = np.array([levels, power[:, 0], power[:, :2].sum(axis=1), steps.max(axis=1)])
    level, slope, plain, jump = traits @ shares[main] / shares[main].sum()
    return bool(
        level < REST
        or slope > PLAIN
        or (plain > JOIN[0] and jump > JOIN[1])
        or (plain > PLAIN and likeness < PLAIN_LIKENESS)
        or (length < FEW_FRAMES and likeness < FEW_LIKENESS)
    )
