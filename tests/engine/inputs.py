"""Generated inputs that the tests of the engine share."""

import numpy as np
import pytest

# Numbers of windows on both sides of the edges of a tile: 8 rows by 64 columns.
WINDOW_COUNTS = (2, 7, 8, 9, 63, 64, 65, 71, 127, 128, 129, 200)
STARTS = (300, 900, 1500)
both = pytest.mark.parametrize("method", ["auto", "paper"])


def plant(values, rows, starts, length=60, noise=0.05, seed=1):
    rng = np.random.default_rng(seed)
    shape = rng.normal(size=(len(rows), length))
    for start in starts:
        values[rows, start : start + length] = shape + noise * rng.normal(size=shape.shape)
    return values


def three_repeats(noise=0.05):
    return plant(np.random.default_rng(0).normal(size=(4, 2000)), [0, 2], STARTS, noise=noise)


def awkward(rng, channels, frames):
    """Walks and noise on different scales, with gaps and flat stretches."""
    values = rng.normal(size=(channels, frames))
    for row in values:
        if rng.random() < 0.5:
            np.cumsum(row, out=row)
        row[:] = (row + rng.normal(0, 3)) * 10 ** rng.uniform(-1, 1)
        if rng.random() < 0.4:
            row[rng.integers(frames)] = np.nan
        if rng.random() < 0.4:
            first = rng.integers(frames)
            row[first : first + rng.integers(5, 40)] = rng.normal()
    return values
