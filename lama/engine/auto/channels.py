"""Which channels repeat together, so that unrelated ones do not blur each other."""

import numpy as np
from scipy.cluster.hierarchy import fcluster, linkage
from scipy.spatial.distance import squareform

from lama.engine.auto import constants
from lama.engine.kernels.distances import ZED
from lama.engine.kernels.shapes import Floats, Ints
from lama.engine.neighbours.table import neighbour_table
from lama.engine.problem import Matching
from lama.engine.run.context import Context
from lama.engine.series import Series

# Windows of these shares of the recording are averaged to a few points, and a few are queries.
_SHARES = (1 / 200, 1 / 60, 1 / 20)
_POINTS, _QUERIES = 16, 150
# Comparing every pair of more channels than this would cost more than the search.
_MOST_CHANNELS = 256


def related(series: Series, context: Context) -> list[Ints]:
    """The largest groups of channels in which the same places are neighbours, or else all."""
    live = np.flatnonzero(series.live)
    if not 2 < len(live) <= _MOST_CHANNELS or series.frames < 4 * _POINTS:
        return [live]
    steps = {max(round(series.frames * share / _POINTS), 1) for share in _SHARES}
    shared = np.mean([_shared(series.reduced(step), live, context) for step in steps], axis=0)
    apart = squareform(1 - np.minimum(shared + shared.T, 2) / 2, checks=False)
    labels = fcluster(linkage(apart, "average"), 1 - constants.RELATED, "distance")
    groups = sorted((live[labels == label] for label in np.unique(labels)), key=len, reverse=True)
    return [rows for rows in groups[: constants.MOST_GROUPS] if len(rows) > 1] or [live]


def _shared(series: Series, live: Ints, context: Context) -> Floats:
    """The mean correlation in each channel (columns) of the nearest neighbours in each (rows)."""
    count = series.frames - _POINTS + 1
    queries = (range(0, count, 8 if count > 4 * _QUERIES else 2),)
    table = neighbour_table(series, Matching(_POINTS, _POINTS, ZED), 2, context, queries)
    some = slice(None, None, max(len(table.queries) // _QUERIES, 1))
    values = np.nan_to_num(series.values[live]).astype(np.float32)

    def shapes(starts: Ints) -> np.ndarray:
        windows = values[:, starts[:, None] + np.arange(_POINTS)]
        windows -= windows.mean(axis=2, keepdims=True)
        return windows / (np.linalg.norm(windows, axis=2, keepdims=True) + 1e-9)

    asked = shapes(table.queries[some])
    return np.array(
        [
            np.einsum("cqp,cqp,q->c", asked, shapes(np.maximum(nearest, 0)), nearest >= 0)
            / len(nearest)
            for nearest in table.starts[live, 1, some]
        ]
    )
