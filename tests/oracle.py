"""LAMA written the slow and obvious way. The fast engine must equal it."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view


def usable(row, length):
    windows = sliding_window_view(row, length)
    known = row[np.isfinite(row)]
    deviations = np.abs(known - np.median(known)) if known.size else known
    if not deviations.any():
        return np.zeros(len(windows), bool)
    scale = np.quantile(deviations[deviations > 0], 0.9, method="lower")
    with np.errstate(invalid="ignore"):
        return (windows - windows[:, :1]).std(axis=1) > 1e-7 * scale


def distance_matrix(row, length, distance):
    windows = sliding_window_view(row, length)
    with np.errstate(all="ignore"):
        if distance == "zed":
            windows = (windows - windows.mean(1, keepdims=True)) / windows.std(1, keepdims=True)
        if distance == "cosine":
            unit = windows / np.linalg.norm(windows, axis=1, keepdims=True)
            matrix = 1 - unit @ unit.T
        else:
            matrix = np.array([((windows - window) ** 2).sum(axis=1) for window in windows])
        if distance == "cid":
            complexity = np.linalg.norm(np.diff(windows), axis=1)
            ratio = complexity[:, None] / complexity
            matrix *= np.maximum(ratio, 1 / ratio)
    bad = ~usable(row, length)
    matrix[bad], matrix[:, bad] = np.inf, np.inf
    return matrix


def neighbours(matrix, query, k, gap):
    """The query, then the nearest windows that keep the gap; fewer than k if they run out."""
    left = matrix[query].copy()
    taken = []
    best = query
    while len(taken) < k and np.isfinite(left[best]):
        taken.append(best)
        left[max(best - gap + 1, 0) : best + gap] = np.inf
        best = int(np.argmin(left))
    return taken


def extent(matrices, starts, channels):
    total = sum(matrices[c][np.ix_(starts, starts)] for c in channels)
    return float(total[np.triu_indices(len(starts), 1)].max())


def lama(values, length, k, f, exclusion=0.5, distance="zed", required=()):
    """(extent, starts, channels) of the best set, or None if k is impossible."""
    gap = max(1, int(exclusion * length))
    matrices = [distance_matrix(row, length, distance) for row in values]
    best = None
    for query in range(values.shape[1] - length + 1):
        sets = [neighbours(matrix, query, k, gap) for matrix in matrices]
        kth = [
            m[query, s[-1]] if len(s) == k else np.inf for m, s in zip(matrices, sets, strict=True)
        ]
        channels = sorted(range(len(values)), key=lambda c: (c not in required, kth[c]))[:f]
        if not all(np.isfinite(kth[c]) for c in channels):
            continue
        starts = sets[min(channels, key=lambda c: (kth[c], c))]
        size = extent(matrices, starts, channels)
        if np.isfinite(size) and (best is None or size < best[0]):
            best = (size, tuple(sorted(starts)), tuple(sorted(channels)))
    return best
