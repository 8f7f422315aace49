"""Generated recordings with planted motifs, for developing and checking the hands-off search."""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import gaussian_filter1d
from scipy.signal import lfilter

BACKGROUNDS = ("white", "red", "walk", "smooth", "pink", "beat")
SHAPES = ("smooth", "rough", "chirp", "plain", "background")


@dataclass(frozen=True)
class Planted:
    spans: list[tuple[int, int]]
    channels: list[int]


@dataclass(frozen=True)
class Generated:
    values: np.ndarray
    motifs: list[Planted]
    background: str
    shape: str


def background(rng, kind, frames):
    """One channel of about unit variation over a hundred frames."""
    noise = rng.normal(size=frames)
    if kind == "red":
        noise = lfilter([1], [1, -rng.uniform(0.7, 0.97)], noise)
    elif kind == "walk":
        return noise.cumsum() / 4
    elif kind == "smooth":
        noise = gaussian_filter1d(noise, rng.uniform(2, 6))
    elif kind == "pink":
        spectrum = np.fft.rfft(noise)
        noise = np.fft.irfft(spectrum / np.sqrt(np.arange(len(spectrum)) + 1), frames)
    return noise / noise.std()


def beat(rng, channels, frames):
    """A steady oscillation with overtones and a slightly wandering tempo."""
    wander = 1 + 0.02 * background(rng, "red", frames)
    phase = 2 * np.pi * np.cumsum(wander) / rng.uniform(16, 70)
    rows = [
        sum(
            rng.uniform(0.3, 1) ** h * np.sin((h + 1) * phase + rng.uniform(0, 7)) for h in range(3)
        )
        for _ in range(channels)
    ]
    return np.array(rows) + rng.uniform(0.05, 0.3) * rng.normal(size=(channels, frames))


def shape(rng, kind, length, like):
    t = np.linspace(0, 1, length)
    if kind == "smooth":
        curve = gaussian_filter1d(rng.normal(size=length), length / rng.uniform(20, 50))
    elif kind == "rough":
        curve = gaussian_filter1d(rng.normal(size=length), max(length / 120, 0.8))
    elif kind == "chirp":
        curve = np.sin(2 * np.pi * (rng.uniform(1, 3) * t + rng.uniform(1, 4) * t**2))
    elif kind == "plain":
        curve = np.interp(t, np.linspace(0, 1, 6), [0, *rng.permutation([-1, 1, 0.6, -0.3]), 0])
    else:
        curve = background(rng, "red" if like in ("white", "beat") else like, length)
    return (curve - curve.mean()) / curve.std()


def generate(seed):
    """A recording with one to three motifs. Everything about it varies with the seed."""
    rng = np.random.default_rng(seed)
    kind, form = BACKGROUNDS[seed % len(BACKGROUNDS)], SHAPES[seed % len(SHAPES)]
    channels = int(rng.choice([1, 1, 2, 3, 6, 12]))
    plans = [
        (int(np.exp(rng.uniform(np.log(30), np.log(400)))), int(rng.integers(3, 11)))
        for _ in range(rng.choice([1, 1, 2, 3]))
    ]
    frames = int(sum(length * k for length, k in plans) * rng.uniform(1.6, 4)) + 500
    if kind == "beat":
        values = beat(rng, channels, frames)
    else:
        values = np.array([background(rng, kind, frames) for _ in range(channels)])

    order = rng.permutation([i for i, (_, k) in enumerate(plans) for _ in range(k)])
    tempo = rng.choice([0, 0.02, 0.05])
    lengths = [round(plans[i][0] * (1 + rng.uniform(-tempo, tempo))) for i in order]
    gaps = (rng.dirichlet(np.ones(len(order) + 1)) * (frames - sum(lengths))).astype(int)
    starts = np.cumsum(gaps[:-1]) + np.cumsum([0, *lengths[:-1]])
    noise, loudness = rng.uniform(0.05, 0.5), rng.uniform(1, 2.5)
    motifs = []
    for number, (length, _) in enumerate(plans):
        rows = sorted(rng.choice(channels, rng.integers(1, min(channels, 4) + 1), replace=False))
        spans = [
            (int(start), int(start + size))
            for start, size, i in zip(starts, lengths, order, strict=True)
            if i == number
        ]
        for row in rows:
            curve = shape(rng, form, length, kind) * loudness
            for first, stop in spans:
                copy = np.interp(np.linspace(0, length - 1, stop - first), range(length), curve)
                copy = rng.uniform(0.8, 1.2) * copy + noise * rng.normal(size=len(copy))
                if kind == "walk":
                    copy += values[row, first] - copy[0]
                    values[row, stop:] += copy[-1] - values[row, stop - 1]
                values[row, first:stop] = copy
        motifs.append(Planted(spans, [int(row) for row in rows]))
    if channels > 3 and rng.random() < 0.3:
        spare = sorted(set(range(channels)) - {row for m in motifs for row in m.channels})[:2]
        values[spare] = beat(rng, 2, frames)[: len(spare)]
    return Generated(values, motifs, kind, form)
