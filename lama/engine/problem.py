"""A checked request in the engine's terms, and a set of windows as its answer."""

from dataclasses import dataclass

import numpy as np

from lama.engine.series import Series

# The largest k on the extent function, unless the user names one.
DEFAULT_K_MAX = 24
DEFAULT_EXCLUSION = 0.5


@dataclass(frozen=True)
class Matching:
    """What decides a query's neighbours, beside the channel: window length, gap and distance."""

    length: int
    gap: int
    metric: int


@dataclass(frozen=True)
class Found:
    """Windows, and the rows of the series in which they match.

    `lengths` are the windows' own where they differ. They are then compared at `length`.
    """

    length: int
    starts: tuple[int, ...]
    channels: tuple[int, ...]
    convincing: bool | None = None
    lengths: tuple[int, ...] = ()

    @property
    def spans(self) -> list[tuple[int, int]]:
        lengths = self.lengths or (self.length,) * len(self.starts)
        return [(start, start + length) for start, length in zip(self.starts, lengths, strict=True)]


@dataclass(frozen=True, eq=False)
class Problem:
    """What to search for. Settings that the user left open are None or empty.

    `lengths` are searched. A motif's length may then be fitted within `length_limits`, or must be
    one of `lengths` if that is None.
    """

    series: Series
    lengths: tuple[int, ...]
    length_limits: tuple[int, int] | None
    k: int | None
    k_max: int | None
    fs: tuple[int, ...]
    top: int | None
    exclusion: float | None
    metric: int
    required: tuple[int, ...]
    exact: bool

    @property
    def ks(self) -> range:
        """The k of the extent function."""
        return range(2, (self.k_max or max(self.k or 0, DEFAULT_K_MAX)) + 1)

    @property
    def usual_f(self) -> int:
        """The square root of the number of live channels, as near as the user's choice allows."""
        f = max(round(np.sqrt(self.series.live.sum())), len(self.required), 1)
        return min(max(f, self.fs[0]), self.fs[-1]) if self.fs else f

    def gap(self, length: int) -> int:
        """The least distance between two starts of one set."""
        return max(
            1, int(length * (DEFAULT_EXCLUSION if self.exclusion is None else self.exclusion))
        )

    def matching(self, length: int) -> Matching:
        return Matching(length, self.gap(length), self.metric)

    def extent(self, found: Found) -> float:
        """The largest pairwise distance, summed over the channels."""
        pairs = self.series.distances(found.spans, found.length, found.channels, self.metric)
        return float(pairs.max())
