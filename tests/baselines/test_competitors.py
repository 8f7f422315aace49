"""Each competitor against its definition, written with whole distance matrices."""

import subprocess
import threading

import numpy as np
import pytest

import lama
from lama.baselines import joint, mstamp
from tests import oracle

LENGTH, K, F, GAP = 14, 4, 2, 7
SETTINGS = {"length": LENGTH, "k": K, "f": F, "exclusion": 0.5}


@pytest.fixture(autouse=True)
def small_blocks(monkeypatch):
    monkeypatch.setattr(joint, "_UNIT_CELLS", 1)
    monkeypatch.setattr(joint, "_UNIT_ROWS", 61)


def awkward(seed):
    """Channels of different units, with a gap, a flat stretch and a spike."""
    rng = np.random.default_rng(seed)
    values = rng.normal(size=(4, 270)).cumsum(axis=1) * [[1], [3], [0.5], [2]] + 5
    values[1, 90] = np.nan
    values[2, 150:180] = values[2, 150]
    values[0, 30] = 1e8
    return values


def sets_of(matrix):
    sets = (oracle.neighbours(matrix, query, K, GAP) for query in range(len(matrix)))
    return [starts for starts in sets if len(starts) == K]


def least_radius(matrix):
    return tuple(sorted(min(sets_of(matrix), key=lambda starts: matrix[starts[0], starts[-1]])))


def first(values, method, **settings):
    return lama.find(values, method=method, **SETTINGS | settings).motifs[0]


@pytest.mark.parametrize("distance", ["zed", "ed", "cosine", "cid"])
@pytest.mark.parametrize("seed", range(3))
def test_set_methods_equal_their_definitions(seed, distance):
    values = awkward(seed)
    matrices = np.array([oracle.distance_matrix(row, LENGTH, distance) for row in values])
    for method, channels in (("kmotifs-f", (0, 1)), ("kmotifs-all", (0, 1, 2, 3))):
        motif = first(values, method, distance=distance)
        assert motif.starts == least_radius(matrices[list(channels)].sum(axis=0))
        assert motif.channels == channels

    for require, pairs in (
        (None, np.sort(matrices, axis=0)[:F].sum(axis=0)),
        ([3], matrices[3] + matrices[:3].min(axis=0)),
    ):
        tightest = min(sets_of(pairs), key=lambda starts: pairs[np.ix_(starts, starts)].max())
        motif = first(values, "per-pair", distance=distance, require=require)
        assert motif.starts == tuple(sorted(tightest))
        assert set(require or ()) <= set(motif.channels)
        assert np.isfinite(motif.extent)


@pytest.mark.parametrize("seed", range(3))
def test_emd_is_kmotifs_on_the_first_principal_component(seed):
    values = np.random.default_rng(seed).normal(size=(4, 270)).cumsum(axis=1)
    standard = (values - values.mean(axis=1)[:, None]) / values.std(axis=1)[:, None]
    loadings, _, components = np.linalg.svd(standard, full_matrices=False)
    motif = first(values, "emd")
    assert motif.starts == least_radius(oracle.distance_matrix(components[0], LENGTH, "zed"))
    assert set(motif.channels) == set(np.argsort(-np.abs(loadings[:, 0]))[:F])


@pytest.mark.parametrize("method", ["emd", "kmotifs-f", "kmotifs-all", "per-pair"])
def test_set_methods_skip_dead_channels_pauses_and_impossible_k(method):
    rng = np.random.default_rng(0)
    values = rng.normal(size=(3, 400))
    values[0] = 7.0
    for start in (60, 130, 200, 300):
        values[:, start : start + LENGTH] = values[:, 10 : 10 + LENGTH]
    recording = lama.Recording(values, ("dead", "a", "b"), pauses=(135,))
    motif = first(recording, method)
    assert (motif.starts, motif.channels) == ((10, 60, 200, 300), ("a", "b"))
    assert not lama.find(recording, method=method, length=100, k=20, f=1).motifs


def test_set_methods_can_be_cancelled():
    cancel = threading.Event()

    def progress(report):
        if report.fraction > 0:
            cancel.set()

    with pytest.raises(lama.Cancelled):
        first(awkward(0), "per-pair", cancel=cancel, progress=progress)


def test_mstamp_finds_the_closest_pair_and_mdl_its_channels():
    pytest.importorskip("stumpy")
    rng = np.random.default_rng(4)
    values = rng.normal(size=(6, 300))
    values[0] = 1.0
    values[[2, 4, 5], 200:214] = values[[2, 4, 5], 60:74] + rng.normal(0, 0.002, (3, 14))
    values[1, 20:50] = values[1, 240:270] = 0.0
    values[3, 150] = np.nan
    # A perfect pair in every channel, but for the pause in it.
    values[:, 100:114] = values[:, 170:184]
    recording = lama.Recording(values, tuple("abcdef"), pauses=(107,))

    known = values.copy()
    known[1, 27:44] = known[1, 247:264] = np.nan  # the middle of each flat stretch
    matrices = np.array([oracle.distance_matrix(row, LENGTH, "zed") for row in known])
    rows, columns = np.indices(matrices.shape[1:])
    across = ((rows > 93) & (rows < 107)) | ((columns > 93) & (columns < 107))
    matrices[:, across | (abs(rows - columns) < GAP)] = np.inf
    for f in range(1, 6):
        profile = np.sqrt(np.sort(matrices, axis=0)[:f]).sum(axis=0)
        pair = np.unravel_index(np.argmin(profile), profile.shape)
        motif = first(recording, "mstamp", f=f)
        assert motif.starts == tuple(sorted(pair))
        assert set(motif.channel_indices) == set(np.argsort(matrices[:, *pair])[:f])
    motif = first(recording, "mstamp-mdl")
    assert (motif.starts, motif.channels) == ((60, 200), ("c", "e", "f"))


def test_cancelling_mstamp_ends_its_process(monkeypatch):
    pytest.importorskip("stumpy")
    cancel, children, popen = threading.Event(), [], subprocess.Popen

    def start(*arguments, **options):
        children.append(popen(*arguments, **options))
        cancel.set()
        return children[0]

    monkeypatch.setattr(subprocess, "Popen", start)
    with pytest.raises(lama.Cancelled):
        first(awkward(1), "mstamp", cancel=cancel)
    assert children[0].returncode not in (None, 0)


def test_mstamp_says_what_it_lacks(monkeypatch):
    pytest.importorskip("stumpy")
    with pytest.raises(lama.ParameterError, match="zed"):
        first(awkward(2), "mstamp", distance="cid")
    monkeypatch.setattr(mstamp, "find_spec", lambda name: None)
    with pytest.raises(lama.ParameterError, match="pip install stumpy"):
        first(awkward(2), "mstamp-mdl")
