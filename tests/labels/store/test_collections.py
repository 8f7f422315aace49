import shutil

import pytest

from lama.labels import Label, saved_labels
from lama.labels.store.store import Store
from lama.labels.store.work import Edit, Lane
from tests.labels.helpers import table, triples

PROPOSAL = Label(1, 2, "call", confidence=0.9)


@pytest.fixture
def files(tmp_path):
    paths = [tmp_path / "birds" / name for name in ("may/a.csv", "june/a.csv", "b.csv")]
    for path in paths:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(str(path))
    return paths


def test_a_collection_reopens_as_it_was_left_wherever_its_files_lie(files, tmp_path):
    collections = Store().collections
    id = collections.open("birds", files).id
    collections.set_files(id, files[::-1])
    collections.mark(id, "june/a.csv", done=True)
    collections.show(id, "may/a.csv")
    Store().notebook(table(path=files[2]), id).write(
        Edit({"a": PROPOSAL}, proposals={"b": PROPOSAL})
    )
    copy = shutil.copytree(tmp_path / "birds", tmp_path / "copy")
    again = collections.open("copy", sorted(copy.rglob("*.csv")))
    assert (again.id, again.current) == (id, "may/a.csv")
    assert [(it.name, it.done, it.labels, it.proposals) for it in again.members] == [
        ("b.csv", False, 1, 1),
        ("june/a.csv", True, 0, 0),
        ("may/a.csv", False, 0, 0),
    ]
    assert (collections.recent(), Store().paths()) == ((again,), set(copy.rglob("*.csv")))
    collections.forget(id)
    assert collections.recent() == ()


def test_a_folder_takes_in_new_files_and_names_one_that_cannot_be_read(files, tmp_path):
    collections, folder = Store().collections, tmp_path / "birds"
    first = collections.open("birds", files[2:], folder)
    again = collections.open("birds", [files[0], folder / "gone.csv", files[2]], folder)
    assert again.id == first.id
    assert [it.name for it in again.members] == ["b.csv", "a.csv", "gone.csv"]
    assert "gone.csv" in again.members[2].problem


def test_names_and_colours_are_shared(files):
    store, (first, second) = Store(), (table(path=path) for path in files[:2])
    store.notebook(first).write(Edit(lanes={"call": Lane("#111111", 0)}))
    id = store.collections.open("birds", files).id
    one, other = store.notebook(first, id), store.notebook(second, id)
    assert other.read().lanes == {"call": Lane("#111111", 0)}
    revision = one.revision()
    other.write(Edit(lanes={"call": Lane("#222222", 0)}))
    other.write(Edit(lanes={"call": None}))
    assert (one.read().lanes["call"].colour, one.revision() > revision) == ("#222222", True)


def test_a_proposal_accepted_without_its_file_stays_on_its_rows(files):
    store = Store()
    store.notebook(table(20.0, path=files[0])).write(Edit(proposals={"p": PROPOSAL}))
    collection = store.collections.open("birds", files)
    notebook = store.collections.notebook(collection.id, collection.members[0])
    notebook.write(Edit(notebook.read().proposals, proposals={"p": None}))
    assert triples(saved_labels(table(10.0, path=files[0]))) == [(2, 4, "call")]
