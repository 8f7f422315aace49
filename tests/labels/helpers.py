"""Small recordings and awkward names for the label tests."""

import numpy as np

from lama import Recording
from lama.recording import Sound

AWKWARD_NAMES = (
    "<img src=x onerror=alert(1)>",
    "=1+1",
    "'=1+1",
    "@sum",
    "-3",
    "a\ttab",
    "two\nlines",
    'say "hi"',
    '"quoted"',
    '"open',
    "it's",
    "a,b;c|d",
    "C:\\temp\\new",
    "\\",
    "# not a comment",
    "[[1, 2]]",
    "1.10",
    "007",
    "NA",
    "start",
    "id",
    "Zaunkönig 鳥 🐦",
    "",
)


def table(rate=20.0, frames=400, path=None, **fields):
    values = np.random.default_rng(0).normal(size=(2, frames))
    return Recording(values, ("a", "b"), rate, path=path, **fields)


def sound(path, hop=512, seconds=20):
    samples = 22050 * seconds
    return table(22050 / hop, samples // hop + 1, path, sound=Sound(path, 22050, samples, 1))


def triples(labels):
    return [(label.start, label.end, label.name) for label in labels]
