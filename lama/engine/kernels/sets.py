"""How the occurrences of one set compare, over its channels. Spans are stretched to one length."""

import numpy as np
from numpy.typing import NDArray

from lama.engine.kernels.distances import distance
from lama.engine.kernels.jit import kernel
from lama.engine.kernels.windows import stretched


@kernel
def pair_distances(
    values: NDArray[np.float64],
    channels: NDArray[np.int64],
    spans: NDArray[np.int64],
    length: int,
    metric: int,
    levels: NDArray[np.float64],
    units: NDArray[np.float64],
) -> NDArray[np.float64]:
    """The distances between all spans, shape (k, k), summed in the channels' `units`."""
    out = np.zeros((len(spans), len(spans)))
    for c in channels:
        windows = stretched(values[c], spans, length)
        for i in range(len(spans)):
            for j in range(i):
                out[i, j] += distance(windows[i], windows[j], metric, levels[c]) * units[c]
                out[j, i] = out[i, j]
    return out


@kernel
def correlations(
    values: NDArray[np.float64], channels: NDArray[np.int64], spans: NDArray[np.int64], length: int
) -> NDArray[np.float64]:
    """Each span's correlations with the others, summed. Missing values count as zero."""
    out = np.zeros(len(spans))
    for c in channels:
        windows, total = stretched(values[c], spans, length), np.zeros(length)
        for i in range(len(spans)):
            window, mean, energy = windows[i], 0.0, 0.0
            for t in range(length):
                window[t] = 0.0 if np.isnan(window[t]) else window[t]
                mean += window[t]
            for t in range(length):
                window[t] -= mean / length
                energy += window[t] ** 2
            for t in range(length):
                window[t] /= np.sqrt(energy) + 1e-300
                total[t] += window[t]
        for i in range(len(spans)):
            own = 0.0
            for t in range(length):
                own += windows[i, t] * (total[t] - windows[i, t])
            out[i] += own
    return out
