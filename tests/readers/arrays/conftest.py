from importlib import import_module

import pytest

from lama.readers import apart


@pytest.fixture(autouse=True)
def in_this_process(monkeypatch):
    """Starting a process for each file would take most of the time; see test_apart.py."""

    def read(form, reading, given):
        return import_module(f"lama.readers.{form.module}").read(reading)

    monkeypatch.setattr(apart, "read_apart", read)
