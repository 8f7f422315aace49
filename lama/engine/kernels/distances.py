"""The four distances between two windows of one channel, computed from the windows themselves."""

import numpy as np
from numpy.typing import NDArray

from lama.engine.kernels.jit import bare_kernel

DISTANCES = ("zed", "ed", "cosine", "cid")
ZED, ED, COSINE, CID = range(4)

# A window is flat when its standard deviation is below this share of the channel's scale.
FLAT = 1e-7


@bare_kernel
def distance(a: NDArray[np.float64], b: NDArray[np.float64], metric: int, level: float) -> float:
    """Distance between two windows of a normalised channel; infinite if either is unusable.

    `level` is what normalising took off the channel. Only the cosine distance depends on it.
    """
    length = len(a)
    sum_a = sum_b = aa = bb = ab = 0.0
    # Measuring from the first values keeps the sums small, whatever the windows' level.
    a0, b0 = a[0], b[0]
    for t in range(length):
        u, v = a[t] - a0, b[t] - b0
        sum_a += u
        sum_b += v
        aa += u * u
        bb += v * v
        ab += u * v
    aa -= sum_a * sum_a / length
    bb -= sum_b * sum_b / length
    ab -= sum_a * sum_b / length
    if not (aa > length * FLAT**2 and bb > length * FLAT**2):
        return np.inf
    if metric == ZED:
        return max(2.0 * length * (1.0 - ab / np.sqrt(aa * bb)), 0.0)
    mean_a, mean_b = a0 + sum_a / length, b0 + sum_b / length
    if metric == COSINE:
        # Half the squared distance of the unit vectors, which survives a large level.
        mean_a, mean_b = mean_a + level, mean_b + level
        wa = 1.0 / np.sqrt(aa + length * mean_a * mean_a)
        wb = 1.0 / np.sqrt(bb + length * mean_b * mean_b)
        shape = aa * wa * wa + bb * wb * wb - 2.0 * ab * wa * wb
        return max(0.5 * (shape + length * (mean_a * wa - mean_b * wb) ** 2), 0.0)
    squared = max(aa + bb - 2.0 * ab, 0.0) + length * (mean_a - mean_b) ** 2
    if metric == ED:
        return squared
    rough_a = rough_b = 0.0
    for t in range(length - 1):
        rough_a += (a[t + 1] - a[t]) ** 2
        rough_b += (b[t + 1] - b[t]) ** 2
    return squared * np.sqrt(max(rough_a, rough_b) / min(rough_a, rough_b))
