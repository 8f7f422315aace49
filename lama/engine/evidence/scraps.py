"""Sets that match, but that nobody would call a motif: rest, fades, joins, and a few frames."""

import numpy as np
from scipy.fft import dct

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
_SAMPLE, _PLACES, _CHANNELS = 24, 64, 4


def is_scrap(problem: Problem, found: Found, shares: Floats, likeness: float) -> bool:
    """`shares` are those of the set's channels, and `likeness` the mean of its occurrences."""
    series, length = problem.series, found.length
    spans = np.array(found.spans)[:: -(-len(found.starts) // _SAMPLE)]
    places = np.linspace(0, series.frames - length, _PLACES).astype(int)[:, None] + [0, length]
    main = np.argsort(-shares)[:_CHANNELS]
    traits = []
    for channel in np.array(found.channels)[main]:
        own, others = (series.windows(some, length, channel) for some in (spans, places))
        own, lively = np.nan_to_num(own), np.quantile(np.nan_to_num(others.std(axis=1)), 0.9)
        power, steps = dct(own.mean(axis=0))[1:] ** 2, np.diff(own.mean(axis=0)) ** 2
        power, steps = (each / (each.sum() + 1e-300) for each in (power, steps))
        level = min(np.median(own.std(axis=1)) / (lively + 1e-12), 1)
        traits.append((level, power[0], power[:2].sum(), steps.max()))
    level, slope, plain, jump = np.average(traits, axis=0, weights=shares[main])
    return bool(
        level < REST
        or slope > PLAIN
        or (plain > JOIN[0] and jump > JOIN[1])
        or (plain > PLAIN and likeness < PLAIN_LIKENESS)
        or (length < FEW_FRAMES and likeness < FEW_LIKENESS)
    )
