"""Generated inputs that the tests of the engine share."""

import numpy as np
import pytest

# Numbers of windows on both sides of the edges of a tile of 16, and of 8 or 16 strips of one tile.
WINDOW_COUNTS = (2, 7, 15, 16, 17, 33, 71, 111, 112, 113, 240, 241)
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


def _stretches(rng, frames, exponents):
    return np.repeat(10.0 ** rng.permutation(exponents), -(-frames // len(exponents)))[:frames]


def _spiked(rng, frames, exponents):
    row = rng.normal(size=frames)
    row[rng.choice(frames, len(exponents), replace=False)] = 10.0 ** np.array(exponents)
    return row


# Channels of so many frames in which float32 loses what tells one window from another.
HARD_FOR_FLOAT32 = {
    "loud and quiet": lambda rng, n: rng.normal(size=n) * _stretches(rng, n, range(-5, 1)),
    "fading": lambda rng, n: rng.normal(size=n) * np.geomspace(1, 1e-5, n),
    "far levels": lambda rng, n: rng.normal(size=n) + _stretches(rng, n, range(5)),
    "spikes": lambda rng, n: _spiked(rng, n, (2, 3, 4, 6, 8, 9)),
    "spikes beyond its range": lambda rng, n: _spiked(rng, n, (19, 25, 40, 70)),
    "sine": lambda rng, n: np.sin(np.arange(n) * 0.37) + rng.normal(0, 1e-4, n),
    "meter": lambda rng, n: np.cumsum(1 + rng.normal(0, 1e-2, n)),
    "smooth": lambda rng, n: rng.normal(size=n).cumsum().cumsum(),
}
