"""The kernel of LAMA: among all the queries of a neighbour table, the set of least extent."""

import numpy as np
from numpy.typing import NDArray

from lama.engine.kernels.distances import distance
from lama.engine.kernels.jit import inlined, kernel

# A sparse first pass finds a small extent early, so that the full pass abandons most sets at once.
_SPARSE = 16
# The table's float32 distances may exceed the true ones by this factor.
_TABLE_ERROR = 1.0 + 1e-5


@inlined
def _rank(order: NDArray[np.int64], kth: NDArray[np.float64], required: NDArray[np.bool_]) -> None:
    """Sort channels: required ones first, then by distance. Neighbouring queries hardly differ."""
    for i in range(1, len(order)):
        channel, j = order[i], i
        while j > 0:
            before = order[j - 1]
            if required[before] != required[channel]:
                if required[before]:
                    break
            elif kth[before] < kth[channel] or (kth[before] == kth[channel] and before < channel):
                break
            order[j] = before
            j -= 1
        order[j] = channel


@inlined
def _closest(members: NDArray[np.int64], start: int) -> int:
    best = 0
    for i in range(1, len(members)):
        if abs(members[i] - start) < abs(members[best] - start):
            best = i
    return best


@kernel
def least_extent(
    values: NDArray[np.float64],
    levels: NDArray[np.float64],
    units: NDArray[np.float64],
    required: NDArray[np.bool_],
    starts: NDArray[np.int32],
    distances: NDArray[np.float32],
    metric: int,
    length: int,
    k: int,
    f: int,
    resolution: float,
    bound: float,
) -> tuple[float, NDArray[np.int64], NDArray[np.int64]]:
    """The extent, members (query first) and channels of the best set that beats `bound`.

    Extents are rounded down to multiples of `resolution`, so that rounding noise cannot choose
    between copies: ties go to the earlier query. Members are -1 if no set beats the bound.
    """
    order, kth = np.arange(len(values)), np.empty(len(values))
    members = np.empty(k, np.int64)
    best_members, best_channels = np.full(k, -1), np.full(f, -1)
    best, best_query = bound, -1
    # The pair that ruled out the last set, relative to its query. It mostly rules out the next too.
    culprit_a = culprit_b = 0
    for stride in (_SPARSE, 1):
        for query in range(0, starts.shape[2], stride):
            for c in range(len(values)):
                kth[c] = distances[c, k - 1, query] * units[c]
            _rank(order, kth, required)
            leader, worst = order[0], 0.0
            for c in order[:f]:
                worst = max(worst, kth[c])
                if kth[c] < kth[leader] or (kth[c] == kth[leader] and c < leader):
                    leader = c
            limit = (best + 1.0 if query < best_query else best) * resolution
            # The query and its k-th neighbour are a pair of the set, and in no other channel are
            # they closer than the query's nearest neighbour there.
            least = kth[leader]
            for c in order[:f]:
                least += distances[c, 1, query] * units[c] if c != leader else 0.0
            if worst == np.inf or least > limit * _TABLE_ERROR:
                continue
            for i in range(k):
                members[i] = starts[leader, i, query]

            extent = 0.0
            i, j = (
                _closest(members, members[0] + culprit_a),
                _closest(members, members[0] + culprit_b),
            )
            next_i, next_j = k - 1, 0
            while extent < limit:
                if i != j:
                    a, b, total = members[i], members[j], 0.0
                    for c in order[f - 1 :: -1]:
                        first, second = values[c, a : a + length], values[c, b : b + length]
                        total += distance(first, second, metric, levels[c]) * units[c]
                        if total >= limit:
                            break
                    if total > extent:
                        extent, culprit_a, culprit_b = total, a - members[0], b - members[0]
                if next_i == 0:
                    break
                i, j = next_i, next_j
                next_i, next_j = (i, j + 1) if j + 1 < i else (i - 1, 0)
            if extent < limit:
                best, best_query = np.floor(extent / resolution), query
                for i in range(k):
                    best_members[i] = members[i]
                for i in range(f):
                    best_channels[i] = order[i]
    return best, best_members, best_channels
