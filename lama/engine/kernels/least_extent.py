"""The kernel of LAMA: among all the queries of a neighbour table, the set of least extent."""

import numpy as np
from numpy.typing import NDArray

from lama.engine.kernels.distances import distance
from lama.engine.kernels.jit import bare_kernel, part_of_kernel

# A sparse first pass finds a small extent early, so that the full pass abandons most sets at once.
_SPARSE = 16
# The table's float32 distances may exceed the true ones by this factor.
_TABLE_ERROR = 1.0 + 1e-5


@part_of_kernel
def _rank(order: NDArray[np.uint64], kth: NDArray[np.float64], required: int, f: int) -> None:
    """After the `required` channels, put those of least `kth` first, in order, up to `f` in all.

    Neighbouring queries hardly differ, so most channels stay where they are.
    """
    for i in range(required + 1, len(order) if required < f else 0):
        channel, at = order[np.uintp(i)], i
        to, own = min(i, f) - 1, kth[channel]
        while to >= required:
            before = order[np.uintp(to)]
            if kth[before] < own or (kth[before] == own and before < channel):
                break
            order[np.uintp(at)], order[np.uintp(to)] = before, channel
            at, to = to, to - 1


@part_of_kernel
def _closest(members: NDArray[np.int32], start: int) -> int:
    best, least = 0, abs(members[0] - start)
    for i in range(1, len(members)):
        apart = abs(members[i] - start)
        best, least = i if apart < least else best, min(apart, least)
    return best


@bare_kernel
def least_extent(
    values: NDArray[np.float64],
    levels: NDArray[np.float64],
    units: NDArray[np.float64],
    starts: NDArray[np.int32],
    distances: NDArray[np.float32],
    metric: int,
    length: int,
    required: int,
    resolution: float,
    bound: float,
    order: NDArray[np.uint64],
    kth: NDArray[np.float64],
    best_members: NDArray[np.int64],
    best_channels: NDArray[np.int64],
) -> float:
    """The extent of the best set that beats `bound`. Writes its members, query first, and channels.

    Those two arrays have k and f entries, and stay as they are if no set beats the bound. `order`
    lists the channels, the `required` ones first; it and `kth` are overwritten. Extents are rounded
    down to multiples of `resolution`, so that rounding noise cannot choose between copies: ties go
    to the earlier query.
    """
    k, f = len(best_members), len(best_channels)
    best, best_query = bound, -1
    # The pair that ruled out the last set, relative to its query. It mostly rules out the next too.
    culprit_a = culprit_b = 0
    for stride in (_SPARSE, 1):
        for query in range(0, starts.shape[2], stride):
            q, column = np.uintp(query), distances[:, k - 1, query]
            for c in range(len(kth)):
                kth[c] = column[c] * units[c]
            _rank(order, kth, required, f)
            leader, worst, nearest = order[0], 0.0, 0.0
            for c in order[:f]:
                worst, nearest = max(worst, kth[c]), nearest + distances[c, 1, q] * units[c]
                if kth[c] < kth[leader] or (kth[c] == kth[leader] and c < leader):
                    leader = c
            limit = (best + 1.0 if query < best_query else best) * resolution
            # The query and its k-th neighbour are a pair of the set, and in no other channel are
            # they closer than the query's nearest neighbour there.
            least = nearest + (kth[leader] - distances[leader, 1, q] * units[leader])
            if worst == np.inf or least > limit * _TABLE_ERROR:
                continue

            members, extent = starts[leader, :k, q], 0.0
            i = _closest(members, members[0] + culprit_a)
            j = _closest(members, members[0] + culprit_b)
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
    return best
