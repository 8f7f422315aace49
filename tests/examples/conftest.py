from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pytest

import lama
from benchmarks.propose import write_song
from lama.labels import Label


@dataclass
class Song:
    path: Path
    labels: list[Label]

    def named(self, name):
        return [label for label in self.labels if label.name == name]


@pytest.fixture(scope="session")
def songs(tmp_path_factory):
    """Three songs of one generated bird, at different sample rates. "rise" lasts 60 ms."""
    folder, names = tmp_path_factory.mktemp("songs"), ("rise", "fall", "high")
    paths = {rate: folder / f"song{rate}.wav" for rate in (22050, 32000, 16000)}
    return [Song(path, write_song(path, rate, 8, rate, names)) for rate, path in paths.items()]


@pytest.fixture(scope="session")
def gestures():
    """Makes 3 channels at rest, with smooth gestures whose pace varies within and between them."""
    knots = np.random.default_rng(7).normal(size=(4, 3, 7)) / np.arange(1, 8) ** 0.7

    def shape(name, phase):
        waves = np.sin(np.pi * np.outer(np.arange(1, 8), phase))
        return knots["abcd".index(name)] @ waves

    def make(names, *, seed=0, rate=100, tempos=(0.7, 1.4), bend=0.06):
        rng, parts, labels, at = np.random.default_rng(seed), [], [], 0
        for name in names:
            rest, length = (int(rng.uniform(*it) * rate) for it in ((0.4, 0.9), tempos))
            phase = (np.arange(length) + 0.5) / length
            phase += rng.uniform(-bend, bend) * np.sin(np.pi * phase)
            parts += [np.zeros((3, rest)), shape(name, phase)]
            labels.append(Label((at + rest) / rate, (at + rest + length) / rate, name))
            at += rest + length
        values = np.hstack([*parts, np.zeros((3, rate))])
        values += rng.normal(0, 0.05, values.shape)
        return lama.Recording(values, ("x", "y", "z"), rate, name=f"take{seed}"), labels

    return make
