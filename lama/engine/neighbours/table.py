"""The neighbour table, and the cache that keeps it."""

from collections import OrderedDict
from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from threading import Lock

import numpy as np
from numpy.typing import NDArray

from lama.engine.kernels.columns import SIDE
from lama.engine.neighbours.block import Block, block_neighbours
from lama.engine.problem import Matching
from lama.engine.run.context import Context
from lama.engine.series import Series

CACHE_BYTES = 640 * 2**20
CACHE_RECORDINGS = 6
# About 20 ms of work, so that searches take turns. A block starts by describing every window and
# computing one row from scratch, which costs as much as some hundred rows.
_BLOCK_CELLS = 2**27
_BLOCK_ROWS = 1536
# Costs, fitted in the time of one cell of the sweep. That takes this share where rows are skipped.
_SKIPPING = 0.55
_DESCRIBING = 250
# For each rank, a row of a band costs the first and the second per frame of a window. A query adds
# the third and the fourth over the frames, as the rows of short windows share few tiles.
_ROW, _ROW_FRAME, _QUERY, _QUERY_FRAMES = 180, 0.65, 130, 4000

Queries = tuple[range, ...]


@dataclass(frozen=True, eq=False)
class Table:
    """Each query's neighbours in each channel, nearest first, itself included.

    Both arrays have shape (channels, depth, queries), and hold -1 and infinity where a query has
    run out of neighbours. Distances are those of the normalised channels.
    """

    queries: NDArray[np.int64]
    starts: NDArray[np.int32]
    distances: NDArray[np.float32]

    @property
    def depth(self) -> int:
        return self.starts.shape[1]


class _Cache:
    """The tables used last, bounded in bytes and in the number of recordings that they are of."""

    def __init__(self) -> None:
        self._tables: OrderedDict[tuple[Hashable, ...], Table] = OrderedDict()
        self._lock = Lock()

    @property
    def bytes(self) -> int:
        return sum(t.starts.nbytes + t.distances.nbytes for t in self._tables.values())

    def get(self, key: tuple[Hashable, ...]) -> Table | None:
        with self._lock:
            if key in self._tables:
                self._tables.move_to_end(key)
            return self._tables.get(key)

    def put(self, key: tuple[Hashable, ...], table: Table) -> None:
        with self._lock:
            self._tables[key] = table
            self._tables.move_to_end(key)
            while self.bytes > CACHE_BYTES or len({k[0] for k in self._tables}) > CACHE_RECORDINGS:
                self._tables.popitem(last=False)

    def clear(self) -> None:
        with self._lock:
            self._tables.clear()


cache = _Cache()


def neighbour_table(
    series: Series,
    matching: Matching,
    depth: int,
    context: Context,
    queries: Queries | None = None,
    *,
    enough: int | None = None,
    keep: bool = True,
) -> Table:
    """A table of at least this depth, for every window or for some ranges of them.

    A range's step is 1, 2, 4 or 8. A table that is in the cache needs only the depth `enough`. A
    new one goes there if it is worth it to `keep` it.
    """
    count = series.frames - matching.length + 1
    queries = queries or (range(count),)
    key = (series.digests, series.step, series.cuts, matching, queries)
    table = cache.get(key)
    if table is not None and table.depth >= (enough or depth):
        return table

    at = np.concatenate([np.arange(q.start, q.stop, q.step) for q in queries])
    size = (series.channels, depth, len(at))
    table = Table(at, np.empty(size, np.int32), np.empty(size, np.float32))
    rows = context.workers.share(series.source, series.digests)
    calls, places = [], []
    for channels, done, part in _blocks(series.channels, queries, count, matching.length, depth):
        levels = tuple(series.levels[channels].tolist())
        calls.append(
            (rows[channels], Block(levels, series.step, series.cuts, matching, depth, part))
        )
        places.append((channels, slice(None), slice(done, done + sum(map(len, part)))))
    for number, (starts, distances) in context.run(block_neighbours, calls):
        table.starts[places[number]], table.distances[places[number]] = starts, distances
    if keep:
        cache.put(key, table)
    return table


def effort(queries: Queries, count: int, length: int, depth: int) -> float:
    """What these queries cost in one channel of `count` windows, in cells swept.

    Each range begins with a row from scratch, and takes whole bands.
    """
    total = float(_DESCRIBING * count)
    for each in queries:
        rows = -(-len(each) * each.step // SIDE) * SIDE
        total += count * (length / 2 + rows * (1 if each.step == 1 else _SKIPPING))
        total += depth * rows * (_ROW + _ROW_FRAME * length)
        total += depth * len(each) * (_QUERY + _QUERY_FRAMES / length)
    return total


def _blocks(
    channels: int, queries: Queries, count: int, length: int, depth: int
) -> Iterator[tuple[slice, int, Queries]]:
    """Each block's channels, the number of queries before its own, and those.

    Small channels share a block. The last blocks are small, so that all cores finish together.
    """
    each, first = effort(queries, count, length, depth), 0
    while first < channels:
        cells = min(max(each * (channels - first) / 4, _BLOCK_CELLS / 16), _BLOCK_CELLS)
        stop, done = min(first + max(int(cells / each), 1), channels), 0
        for part in split(queries, max(int(cells / count), _BLOCK_ROWS)):
            yield slice(first, stop), done, part
            done += sum(map(len, part))
        first = stop


def split(queries: Queries, rows: int) -> Iterator[Queries]:
    """The same queries, in blocks of similar size that span about `rows` rows at most."""
    total = sum(len(q) * q.step for q in queries)
    rows = -(-total // -(-total // rows))
    block: list[range] = []
    room = rows
    for rest in queries:
        while rest:
            taken = -(-room // rest.step)
            block.append(rest[:taken])
            room -= len(block[-1]) * rest.step
            rest = rest[taken:]
            if room <= 0:
                yield tuple(block)
                block, room = [], rows
    if block:
        yield tuple(block)
