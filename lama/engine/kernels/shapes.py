"""Kernels on shapes: windows of any length, averaged to a few points, with mean 0 and norm 1.

The dot product of two shapes is their correlation. An unusable window has the shape zero.
`sums` are each channel's running sums, and `holes` its running count of missing values.
"""

import numpy as np
from numpy.typing import NDArray

from lama.engine.kernels.distances import FLAT
from lama.engine.kernels.jit import inlined, kernel

Floats = NDArray[np.float64]
Shapes = NDArray[np.float32]
Ints = NDArray[np.int64]

# Correlations count up to here. Beyond it, noise decides which of two good matches is better.
CEILING = 0.98


# `information` at evenly spaced r from -1 to 1; a look-up is several times as fast as a logarithm.
_STEPS = 1000
_R = np.clip(np.linspace(-1, 1, 2 * _STEPS + 1), -CEILING, CEILING)
_INFORMATION = -0.5 * np.sign(_R) * np.log1p(-(_R**2))


@inlined
def information(r: float) -> float:
    """Nats per degree of freedom that one window tells of another; negative if they oppose."""
    return _INFORMATION[np.uintp(int((min(max(r, -1.0), 1.0) + 1.0) * _STEPS + 0.5))]


@kernel
def _shape(
    sums: Floats,
    holes: NDArray[np.int32],
    start: int,
    edges: NDArray[np.uint64],
    widths: Floats,
    tilt: float,
    out: Shapes,
) -> None:
    points = len(out)
    window = sums[start:]
    mean = (window[edges[points]] - window[0]) / edges[points]
    for p in range(points):
        out[p] = (window[edges[p + 1]] - window[edges[p]]) * widths[p] - mean
    if tilt > 0:
        for p in range(points - 1, 0, -1):
            out[p] -= tilt * out[p - 1]
        out[0] *= np.sqrt(1 - tilt * tilt)
    total = energy = np.float32(0.0)
    for p in range(points):
        total += out[p]
        energy += out[p] * out[p]
    energy -= total * total / np.float32(points)
    usable = energy > points * FLAT**2 and holes[start + np.int64(edges[points])] == holes[start]
    centre, scale = total / np.float32(points), np.float32(1.0 / np.sqrt(energy) if usable else 0.0)
    for p in range(points):
        out[p] = (out[p] - centre) * scale


@inlined
def _bins(length: int, points: int) -> tuple[NDArray[np.uint64], Floats]:
    edges, widths = np.empty(points + 1, np.uint64), np.empty(points)
    for p in range(points + 1):
        edges[p] = p * length // points
    for p in range(points):
        widths[p] = 1.0 / (edges[p + 1] - edges[p])
    return edges, widths


@inlined
def _dot(a: Shapes, b: Shapes) -> float:
    total = np.float32(0.0)
    for p in range(len(a)):
        total += a[p] * b[p]
    return np.float64(total)


@kernel
def shapes(
    sums: Floats,
    holes: NDArray[np.int32],
    channels: Ints,
    starts: Ints,
    length: int,
    points: int,
    tilts: Floats,
) -> Shapes:
    """Shape (channels, starts, points)."""
    out = np.empty((len(channels), len(starts), points), np.float32)
    edges, widths = _bins(length, points)
    for i, c in enumerate(channels):
        for j, start in enumerate(starts):
            _shape(sums[c], holes[c], start, edges, widths, tilts[c], out[i, j])
    return out


@kernel
def support(windows: Shapes, free: Floats, partners: int) -> Floats:
    """Each window's mean information about those before it, shape (channels, windows).

    Long lists are sampled: a window meets at most `partners` others. A pair counts as much as the
    lesser of its two `free` shares.
    """
    out = np.zeros(windows.shape[:2])
    for c in range(len(windows)):
        for i in range(1, windows.shape[1]):
            count = min(i, partners)
            for n in range(count):
                j = (2 * n + 1) * i // (2 * count)
                share = min(free[c, i], free[c, j]) / count
                out[c, i] += share * information(_dot(windows[c, i], windows[c, j]))
    return out


@kernel
def align(
    sums: Floats,
    holes: NDArray[np.int32],
    tilts: Floats,
    channels: Ints,
    template: Shapes,
    starts: Ints,
    length: int,
    reach: int,
) -> tuple[Ints, Floats]:
    """Move each start, by halving steps, to where it best matches a weighted template."""
    edges, widths = _bins(length, template.shape[1])
    shape = np.empty(template.shape[1], np.float32)
    moved, scores = starts.copy(), np.full(len(starts), -np.inf)
    for i in range(len(starts)):
        step = reach
        while True:
            centre = moved[i]
            for shift in (0, -step, step):
                start = centre + shift
                if 0 <= start < sums.shape[1] - length and (shift != 0 or scores[i] == -np.inf):
                    score = 0.0
                    for n, c in enumerate(channels):
                        _shape(sums[c], holes[c], start, edges, widths, tilts[c], shape)
                        score += _dot(shape, template[n])
                    if score > scores[i]:
                        moved[i], scores[i] = start, score
            if step <= 1:
                break
            step = (step + 1) // 2
    return moved, scores


@kernel
def spaced(order: Ints, starts: Ints, gap: int, frames: int) -> Ints:
    """Those of `order` whose starts keep the gap to those taken before."""
    taken = np.empty(len(order), np.int64)
    blocked = np.zeros(frames, np.bool_)
    count = 0
    for i in order:
        if not blocked[starts[i]]:
            taken[count] = i
            count += 1
            blocked[max(starts[i] - gap + 1, 0) : starts[i] + gap] = True
    return taken[:count]
