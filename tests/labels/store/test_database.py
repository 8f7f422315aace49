"""`store_version_1.sql` is the dump of a store that the first release wrote."""

import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from lama import StoreError
from lama.labels import Label
from lama.labels.store import database
from lama.labels.store.home import content_key
from lama.labels.store.store import Store
from lama.labels.store.work import Edit, Lane, Work
from tests.labels.helpers import table

SAVED = Work(
    labels={"a": Label(0.35, 0.8, "call", 100, 900)},
    rejected={"b": Label(2, 3, "call")},
    lanes={"call": Lane("#2a9d8f", 0)},
    seen=frozenset("c"),
    revision=1,
)
EDIT = Edit(
    {"d": Label(4, 5, "song", note="faint", columns={"Call type": "alarm"})},
    proposals={"a": Label(6, 7, "call", confidence=0.5)},
)


@pytest.fixture
def take(lama_home, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("take.csv").write_bytes(b"a take")
    with closing(sqlite3.connect(lama_home / "lama.sqlite")) as db:
        db.executescript(Path(__file__).with_name("store_version_1.sql").read_text())
    return table(path=Path("take.csv"))


def version():
    with closing(sqlite3.connect(Store().path)) as db:
        return db.execute("PRAGMA user_version").fetchone()[0]


def test_version_1_is_read_whole_and_migrated_by_the_first_write(take):
    store, before = Store(), Store().path.read_bytes()
    assert store.notebook(take).read() == SAVED
    assert store.path.read_bytes() == before
    store.notebook(take).write(EDIT)
    assert (version(), store.notebook(take).read()) == (2, SAVED.after(EDIT, 2))
    key = content_key(take.path)
    assert (store.settings(key), store.options(key)) == ({"f": 3}, {"rate": 20})
    assert [(it.name, it.labels) for it in store.recent()] == [("take.csv", 2)]


def test_a_migration_that_fails_leaves_version_1(take, monkeypatch):
    first, second = database._STEPS
    with monkeypatch.context() as patch:
        patch.setattr(database, "_STEPS", (first, (*second, "not SQL")))
        with pytest.raises(StoreError):
            Store().notebook(take).write(EDIT)
    assert (version(), Store().notebook(take).read()) == (1, SAVED)
