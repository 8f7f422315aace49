"""The same blocks on a real Dask scheduler with two worker processes, on loopback."""

import os
import signal
import socket

import numpy as np
import pytest
from distributed import Client, LocalCluster

import lama
from lama.engine.neighbours import table
from lama.engine.run import dask as cluster
from tests.engine.inputs import plant

SETTINGS = {"length": 60, "k": 3, "f": 2, "top": 1}


@pytest.fixture(scope="module")
def client():
    where = {"host": "127.0.0.1", "dashboard_address": None, "silence_logs": 50}
    with LocalCluster(n_workers=2, threads_per_worker=1, **where) as local, Client(local) as c:
        yield c


@pytest.fixture
def values(monkeypatch):
    monkeypatch.setattr(table, "_BLOCK_CELLS", 2_000_000)
    return plant(np.random.default_rng(0).normal(size=(4, 4000)), [0, 2], (300, 1900, 3500))


def fresh(values, **settings):
    table.cache.clear()
    return lama.find(values, **SETTINGS, **settings)


@pytest.mark.parametrize("method", ["auto", "paper"])
def test_a_scheduler_gives_the_result_of_threads(client, values, method):
    def executed():
        return sum(client.run(lambda dask_worker: dask_worker.state.executed_count).values())

    before = executed()
    result = fresh(values, method=method, scheduler=client.scheduler.address)
    assert executed() > before
    assert result == fresh(values, method=method)


def test_the_recording_is_sent_once(client, values, monkeypatch):
    sent, run = [], client.run

    def watched(function, *args, **settings):
        sent.extend(settings["workers"] if function is cluster._hold else [])
        return run(function, *args, **settings)

    monkeypatch.setattr(client, "run", watched)
    lama.length_curve(values[::-1], length="40:60:20", k_max=3, executor=client)
    fresh(values[::-1], executor=client)
    assert sorted(sent) == sorted(client.nthreads())


def test_workers_that_lose_the_recording_get_it_again(client, values):
    def held():
        from lama.engine.run import dask as cluster

        return len(cluster._held)

    def forget():
        from lama.engine.run import dask as cluster

        cluster._held.clear()

    once = [forget]

    def midway(report):
        if report.fraction > 0 and once:
            client.run(once.pop())

    result = fresh(values, method="paper", executor=client, progress=midway)
    assert list(client.run(held).values()) == [1, 1]
    assert result == fresh(values, method="paper")


def test_a_worker_killed_midway_changes_nothing(client, values):
    victims = list(client.run(os.getpid).values())[:1]

    def kill(report):
        if report.fraction > 0.2 and victims:
            os.kill(victims.pop(), signal.SIGKILL)

    result = fresh(values, method="paper", executor=client, progress=kill)
    assert not victims
    assert result == fresh(values, method="paper")


def test_an_unreachable_scheduler_is_named(values, monkeypatch):
    monkeypatch.setattr("lama.engine.run.dask._CONNECT_SECONDS", 0.5)
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{ours.getsockname()[1]}"
        with pytest.raises(lama.LamaError, match=f"Cannot reach a Dask scheduler at {address}"):
            fresh(values, scheduler=address)
