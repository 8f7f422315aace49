"""Small tables with known repeats, for tests of the page and its state."""

import numpy as np

LENGTH = 40
STARTS = (100, 330, 560, 800)
CHANNELS = ("a", "b", "c", "d")


def planted(seed=0, starts=STARTS, frames=1000):
    """Noise of shape (4, frames), with one shape at `starts` in the last two channels."""
    rng = np.random.default_rng(seed)
    values = rng.normal(size=(len(CHANNELS), frames))
    shape = rng.normal(size=(2, LENGTH))
    for start in starts:
        values[2:, start : start + LENGTH] = shape + 0.03 * rng.normal(size=shape.shape)
    return values


def write_table(path, values, channels=CHANNELS, rate=10):
    """A CSV with a time column in seconds."""
    table = np.vstack([np.arange(values.shape[1]) / rate, values]).T
    header = ",".join(["time", *channels])
    np.savetxt(path, table, fmt="%.5f", delimiter=",", header=header, comments="")
    return path
