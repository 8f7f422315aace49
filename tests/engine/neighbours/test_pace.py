"""Estimates follow the machine. Its clock is replaced, so nothing here is timed."""

import threading
from types import SimpleNamespace

import numpy as np
import pytest

import lama
from lama.engine.neighbours import pace

LONG, SHORT = (np.random.default_rng(0).normal(size=(1, n)) for n in (3_000_000, 500))


@pytest.fixture
def machine(monkeypatch):
    """One whose every trial takes `trial` seconds, at the time `now`."""
    machine, own = SimpleNamespace(trial=0.01, now=0.0, trials=[]), threading.local()

    def run(*_):
        own.clock = getattr(own, "clock", 0.0) + machine.trial
        machine.trials.append(machine.now)

    clocks = {"thread_time": lambda: getattr(own, "clock", 0.0), "monotonic": lambda: machine.now}
    monkeypatch.setattr(pace, "time", SimpleNamespace(**clocks))
    monkeypatch.setattr(pace, "block_neighbours", run)
    monkeypatch.setattr(pace, "is_ready", lambda _: True)
    pace._measured.cache_clear()
    yield machine
    pace._measured.cache_clear()


def test_a_machine_that_slows_down_gets_longer_estimates_a_minute_later(machine):
    before = lama.estimate(LONG, length=100)
    machine.trial, machine.now = 0.03, 30.0
    assert lama.estimate(LONG, length=100) == before
    machine.now = 90.0
    after = lama.estimate(LONG, length=100)
    assert 2 < after.seconds / before.seconds <= 3
    assert 2 < after.exact_seconds / before.exact_seconds <= 3


def test_a_short_search_waits_for_no_trial(machine):
    assert lama.estimate(SHORT).seconds > 0
    assert not machine.trials


def test_an_estimate_compiles_nothing(machine, monkeypatch):
    monkeypatch.setattr(pace, "is_ready", lambda _: False)
    assert lama.estimate(LONG, length=100).seconds > 0
    assert not machine.trials


def test_more_occurrences_take_longer(machine):
    few, many = (lama.estimate(SHORT, method="paper", length=10, k_max=k) for k in (3, 30))
    assert many.seconds > 3 * few.seconds
