import shutil
import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import replace

import pytest

from lama import StoreError
from lama.labels import Label, saved_labels, truth_beside
from lama.labels.store.home import content_key, data_folder
from lama.labels.store.saved import new_truth
from lama.labels.store.store import Store
from lama.labels.store.work import Edit
from lama.recording import Annotation, Guess
from tests.labels.helpers import AWKWARD_NAMES, sound, table, triples

CALL = Label(0.35, 0.8, "call")


@pytest.fixture
def path(tmp_path):
    (tmp_path / "take.csv").write_bytes(b"a take")
    return tmp_path / "take.csv"


def save(recording, *labels):
    Store().notebook(recording).write(Edit({str(i): label for i, label in enumerate(labels)}))


def test_the_data_folder(lama_home, monkeypatch):
    assert data_folder() == lama_home
    monkeypatch.delenv("LAMA_HOME")
    assert data_folder().name == "lama-explorer"


def test_reading_makes_no_file(lama_home, path):
    assert (Store().recent(), Store().settings(""), saved_labels(table(path=path))) == ((), {}, ())
    assert not list(lama_home.iterdir())


def test_labels_follow_the_content_and_not_the_name(path):
    save(table(path=path), CALL)
    assert saved_labels(table(path=shutil.copy(path, path.with_name("other.csv")))) == (CALL,)
    path.write_bytes(b"another take")
    assert saved_labels(table(path=path)) == ()


def test_an_array_is_keyed_by_its_values():
    save(table(), CALL)
    assert (saved_labels(table()), saved_labels(table(frames=401))) == ((CALL,), ())


def test_each_sheet_has_labels_of_its_own(path):
    first, second = (table(path=path, guesses=(Guess("sheet", name, ""),)) for name in "AB")
    save(first, CALL)
    assert (saved_labels(first), saved_labels(second)) == ((CALL,), ())


def test_any_name_is_kept():
    labels = tuple(Label(i, i + 1, name) for i, name in enumerate((*AWKWARD_NAMES, "\ud800\0x")))
    save(table(), *labels)
    assert saved_labels(table()) == labels


def test_labels_on_sound_survive_another_hop(path):
    save(sound(path), CALL)
    assert saved_labels(sound(path, hop=128)) == (CALL,)


def test_labels_on_a_table_stay_on_their_rows_when_the_rate_changes(path):
    save(table(None, path=path), Label(7, 16, "call"))
    assert saved_labels(table(20.0, path=path)) == (CALL,)
    save(table(20.0, path=path), CALL)
    assert triples(saved_labels(table(10.0, path=path))) == [(0.7, 1.6, "call")]
    assert triples(saved_labels(table(None, path=path))) == [(7, 16, "call")]


def test_labels_keep_their_seconds_on_other_signals_of_the_file(path):
    save(table(20.0, path=path), CALL)
    assert saved_labels(table(200.0, 4000, path=path)) == (CALL,)


def test_writers_at_once_lose_nothing(monkeypatch):
    # On a slow disk, one writer could otherwise wait out its patience behind the others.
    monkeypatch.setattr("lama.labels.store.database._LOCK_WAIT_SECONDS", 600.0)

    def write(writer):
        for i in range(10):
            Store().notebook(table()).write(Edit({f"{writer} {i}": CALL}))

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(write, range(4)))
    work = Store().notebook(table()).read()
    assert (len(work.labels), work.revision) == (40, 40)


def test_settings_merge_name_by_name():
    Store().save_settings("key", {"f": 3, "length": [10, 20]})
    Store().save_settings("key", {"f": None})
    assert (Store().settings("key"), Store().settings("")) == ({"f": None, "length": [10, 20]}, {})


def test_recent_recordings(path):
    store, other = Store(), path.with_name("other.csv")
    other.write_bytes(b"other")
    recording = table(path=path, name="take", options={"rate": 20})
    save(recording, CALL)
    store.remember(recording)
    store.remember(table(path=other, name="other"))
    store.remember(table(name="an array"))
    assert [(it.name, it.labels) for it in store.recent()] == [("other", 0), ("take", 1)]
    assert store.paths() == {path, other}
    other.unlink()
    store.forget(content_key(path))
    assert store.recent() == ()
    assert (store.options(content_key(path)), saved_labels(recording)) == ({"rate": 20}, (CALL,))


def test_recent_uploads_move_with_the_data_folder(tmp_path):
    drop = tmp_path / "old/uploads/0123456789abcdef"
    drop.mkdir(parents=True)
    for name in ("a.amc", "a.asf"):
        (drop / name).write_text(name)
    Store(tmp_path / "old").remember(
        table(path=drop / "a.amc", options={"skeleton": str(drop / "a.asf")})
    )
    moved = Store((tmp_path / "old").rename(tmp_path / "new"))
    (recent,) = moved.recent()
    assert recent.path == tmp_path / "new/uploads/0123456789abcdef/a.amc"
    assert moved.options(recent.key) == {"skeleton": str(recent.path.with_suffix(".asf"))}


def test_notes_columns_and_proposals_are_kept_and_proposals_are_no_labels():
    noted = replace(CALL, note="faint\nwind", columns={"Call type": "alarm", "Sex": "f"})
    proposal = Label(2, 3, "call", confidence=0.7)
    Store().notebook(table()).write(Edit({"a": noted}, proposals={"b": proposal}))
    assert Store().notebook(table()).read().proposals == {"b": proposal}
    assert saved_labels(table()) == (noted,)


def test_a_newer_store_is_refused_and_left_alone(lama_home):
    save(table(), CALL)
    with closing(sqlite3.connect(lama_home / "lama.sqlite")) as db:
        db.execute("PRAGMA user_version = 99")
    before = (lama_home / "lama.sqlite").read_bytes()
    for use in (Store().recent, lambda: save(table(), CALL)):
        with pytest.raises(StoreError, match="newer LAMA Explorer"):
            use()
    assert (lama_home / "lama.sqlite").read_bytes() == before


def test_a_damaged_store_is_named(lama_home):
    (lama_home / "lama.sqlite").write_text("not a database" * 20)
    with pytest.raises(StoreError, match=r"lama\.sqlite: it is not a database"):
        Store().recent()


@pytest.mark.parametrize(
    ("pragma", "cause"), [("max_page_count = 1", "disk is full"), ("query_only = 1", "read-only")]
)
def test_a_refused_write_names_its_cause_and_changes_nothing(monkeypatch, pragma, cause):
    save(table(), CALL)
    connect = sqlite3.connect

    def limited(*arguments, **options):
        db = connect(*arguments, **options)
        db.execute(f"PRAGMA {pragma}")
        return db

    monkeypatch.setattr(sqlite3, "connect", limited)
    with pytest.raises(StoreError, match=cause):
        save(table(), *[Label(1, 2, "many")] * 500)
    assert saved_labels(table()) == (CALL,)


def test_ground_truth_beside_a_recording(path):
    assert truth_beside(path) is None
    path.with_name("take_gt.csv").write_text('id,call\n0,"[[7, 16]]"\n')
    assert truth_beside(path.with_name("take.csv.gz")) == path.with_name("take_gt.csv")
    assert saved_labels(table(path=path)) == (CALL,)


def test_the_annotations_in_a_recordings_own_file_come_once(path):
    beats = (Annotation(1, 1, "N"), Annotation(1.01, 1.01, "N"))
    recording = table(path=path, annotations=beats)
    notebook = Store().notebook(recording)
    edit = new_truth(notebook.read(), recording)
    assert triples(saved_labels(recording)) == [(1, 1, "N"), (1.01, 1.01, "N")]
    notebook.write(edit | Edit(labels={next(iter(edit.labels)): None}))
    assert triples(saved_labels(recording)) == [(1.01, 1.01, "N")]
