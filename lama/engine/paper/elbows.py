"""Reading the extent function (EF) and its area (AU-EF)."""

from collections.abc import Sequence

import numpy as np

# Steps below this share of the largest extent are rounding noise.
_NOISE = 1e-9


def elbows(extents: Sequence[float]) -> tuple[int, ...]:
    """The k whose next step is more than twice the previous one. `extents` start at k = 2.

    One window alone has no extent, which gives k = 2 its previous step.
    """
    curve = np.array([0.0, *extents])
    curve[np.isinf(curve)] = np.nan
    steps = np.diff(curve)
    sharp = (steps[1:] > 2 * steps[:-1]) & (steps[1:] > _NOISE * np.nanmax(curve))
    return tuple((np.flatnonzero(sharp) + 2).tolist())


def area(extents: Sequence[float]) -> float:
    """The mean of the EF scaled to [0, 1], over the k that are possible. NaN for fewer than two."""
    curve = np.array([extent for extent in extents if np.isfinite(extent)])
    if len(curve) < 2:
        return np.nan
    spread = np.ptp(curve)
    return float(np.mean(curve - curve.min()) / spread) if spread > 0 else 0.0


def minima(areas: Sequence[float]) -> list[int]:
    """Positions of the local minima, ends included. Of equal neighbours the first counts."""
    curve = np.nan_to_num(np.array([np.inf, *areas, np.inf]), nan=np.inf, posinf=np.inf)
    return np.flatnonzero((curve[1:-1] < curve[:-2]) & (curve[1:-1] <= curve[2:])).tolist()
