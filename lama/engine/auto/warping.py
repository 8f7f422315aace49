"""Kernels that compare stretches whose tempo differs (dynamic time warping)."""

import numpy as np
from numpy.typing import NDArray

from lama.engine.kernels.jit import bare_kernel, kernel
from lama.engine.kernels.shapes import Ints

Points = NDArray[np.float32]
Places = NDArray[np.int32]

_FAR = np.float32(1e30)


@bare_kernel
def _costs(points: Points, at: int, others: Points, count: int, out: Points) -> None:
    """Squared distances from column `at` of `points` to the first `count` columns of `others`."""
    for b in range(count):
        out[b] = 0
    for k in range(len(points)):
        value, row = points[k, at], others[k]
        for b in range(count):
            out[b] += (row[b] - value) * (row[b] - value)


@kernel
def warped_distances(a: Points, b: Points, slip: int, same: bool) -> Points:
    """Mean squared distance, along the best path, of each span of `a` to each of `b`.

    Both have shape (points, components, spans). If they are the `same`, only the pairs below the
    diagonal are computed.
    """
    size, count = len(a), b.shape[2]
    out = np.zeros((a.shape[2], count), np.float32)
    sums, cost = np.empty((2, size + 1, count), np.float32), np.empty(count, np.float32)
    for span in range(a.shape[2]):
        n = span if same else count
        for j in range(size + 1):
            for o in range(n):
                sums[0, j, o], sums[1, j, o] = _FAR, _FAR if j else 0
        for i in range(size):
            now, before, first = sums[i % 2], sums[1 - i % 2], max(i - slip, 0)
            for o in range(n):
                now[first, o] = _FAR
            for j in range(first, min(i + slip + 1, size)):
                _costs(a[i], span, b[j], n, cost)
                here, left, up, back = now[j + 1], now[j], before[j + 1], before[j]
                for o in range(n):
                    here[o] = cost[o] + min(back[o], min(left[o], up[o]))
        for o in range(n):
            out[span, o] = sums[(size - 1) % 2, size, o] / size
    return out


@bare_kernel
def _advance(
    cost: Points,
    earlier: Points,
    sums: Points,
    firsts: Places,
    row: int,
    penalty: np.float32,
) -> None:
    """One more point of the query: at the same tempo, at half of it, or at twice."""
    now, one, two = row % 3, (row + 2) % 3, (row + 1) % 3
    out, even, fast, slow = sums[now, 2:], sums[one, 1:], sums[one], sums[two, 1:]
    began, at_even, at_fast, at_slow = (
        firsts[now, 2:],
        firsts[one, 1:],
        firsts[one],
        firsts[two, 1:],
    )
    here, passed, skipped = cost[1:], cost, earlier[1:]
    half, whole = np.float32(0.5) + penalty, np.float32(1) + penalty
    for j in range(len(out)):
        best, first = even[j] + here[j], at_even[j]
        other, start = fast[j] + (here[j] + passed[j]) * half, at_fast[j]
        first, best = start if other < best else first, min(best, other)
        other, start = slow[j] + (here[j] + skipped[j]) * whole, at_slow[j]
        began[j], out[j] = start if other < best else first, min(best, other)


@kernel
def matches(
    points: Points,
    scales: Points,
    queries: Ints,
    size: int,
    penalty: float,
    noise: float,
    spans: Places,
    distances: Points,
    usual: Points,
) -> None:
    """Each query's nearest stretches that hardly overlap, itself first.

    `points` has shape (components, points), and a pair's cost is multiplied by both its `scales`.
    A query is the `size` points from an index of the ascending `queries`. Fills `spans` (queries,
    depth, 2), `distances` (queries, depth), and the mean distance of all its matches in `usual`.
    """
    n, slack = points.shape[1], max(size // 8, 1)
    # Queries overlap, so their last rows of costs are kept.
    costs, held = np.full((size, n + 1), _FAR, np.float32), np.full(size, -1)
    sums, firsts = np.empty((3, n + 2), np.float32), np.zeros((3, n + 2), np.int32)
    taken, ends, keys = np.empty(n, np.bool_), np.empty(n, np.int64), np.empty(n, np.float32)
    for q, query in enumerate(queries):
        for j in range(n + 2):
            sums[0, j] = sums[1, j] = sums[2, j] = _FAR
        for i in range(size):
            cost = costs[(query + i) % size]
            if held[(query + i) % size] != query + i:
                held[(query + i) % size], scale, row = query + i, scales[query + i], cost[1:]
                _costs(points, query + i, points, n, row)
                for j in range(n):
                    row[j] = row[j] * scale * scales[j] + np.float32(noise)
            if i:
                _advance(cost, costs[(query + i - 1) % size], sums, firsts, i, np.float32(penalty))
            else:
                for j in range(n):
                    sums[0, j + 2], firsts[0, j + 2] = cost[j + 1], j
        total, began, count = sums[(size - 1) % 3, 2:], firsts[(size - 1) % 3, 2:], 0
        for j in range(n):
            taken[j] = query + slack <= j < query + size - slack
            fits = size <= 1.5 * (j + 1 - began[j]) <= 2.25 * size and total[j] < 1e20
            if fits and total[j] <= total[j - 1] and (j == n - 1 or total[j] < total[j + 1]):
                ends[count], keys[count] = j, total[j]
                count += 1
        spans[q, 0, 0], spans[q, 0, 1], distances[q, 0], usual[q] = query, query + size, 0, 0
        found = 0
        for o in np.argsort(keys[:count]):
            first, stop, free = began[ends[o]], ends[o] + 1, True
            for j in range(first, stop):
                free &= not taken[j]
            if free:
                for j in range(first + slack, stop - slack):
                    taken[j] = True
                found += 1
                usual[q] += (keys[o] / size - usual[q]) / found
                if found < spans.shape[1]:
                    spans[q, found, 0], spans[q, found, 1] = first, stop
                    distances[q, found] = keys[o] / size
