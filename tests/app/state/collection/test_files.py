import shutil
import zipfile
from pathlib import Path

from lama.labels import format_label_table
from lama_app.server.uploads import Uploads
from tests.planted import planted, write_table


def test_a_folder_opens_in_order_with_its_labels_and_names_what_it_cannot_use(new_tab, folder):
    (folder / "t2.lab").write_text("2.0\t6.0\tstep\n13.0\t17.0\tstep\n")
    (folder / "t3.wav").write_bytes(b"RIFF\0\0\0\0WAVE")
    (folder / "plan.pdf").write_bytes(b"%PDF")
    (folder / ".DS_Store").write_bytes(b"\0")
    tab = new_tab().drop(folder)
    assert tab.column("labels") == {"t1.csv": 0, "t2.csv": 2, "t3.wav": 0, "t10.csv": 0}
    assert [name for name, problem in tab.column("problem").items() if problem] == ["t3.wav"]
    assert tab.notices[0].endswith(": plan.pdf.") and "t3.wav" in tab.notices[-1]
    shown = [tab.do(tab.files.step, 1).session.loaded.name for _ in range(3)]
    assert shown == ["t2.csv", "t10.csv", "t10.csv"]


def test_a_first_file_that_cannot_be_read_gives_way_to_the_next(new_tab, folder):
    (folder / "a.wav").write_bytes(b"RIFF\0\0\0\0WAVE")
    tab = new_tab().drop(folder)
    assert tab.session.loaded.name == tab.files.current == "t1.csv"


def test_it_reopens_as_it_was_left_and_a_deleted_label_stays_deleted(new_tab, folder):
    (folder / "t2.lab").write_text("2.0\t6.0\tstep\n13.0\t17.0\tstep\n")
    first = new_tab().drop(folder)
    first.files.mark("t1.csv", done=True)
    first.do(first.files.show, "t2.csv")
    first.annotation.delete(next(iter(first.annotation.work.labels)))
    assert first.column("labels")["t2.csv"] == 1
    with (folder / "t2.lab").open("a") as file:
        file.write("20.0\t21.0\tturn\n")
    write_table(folder / "t0.csv", planted(7, starts=(), frames=100))
    second = new_tab()
    second.do(second.files.reopen, first.files.collection.id)
    assert second.session.loaded.name == "t2.csv"
    assert second.column("done") == {"t1.csv": 1, "t2.csv": 0, "t10.csv": 0, "t0.csv": 0}
    assert sorted(it.name for it in second.annotation.labels) == ["step", "turn"]


def test_names_colours_and_reading_options_are_shared_until_a_stranger_is_shown(
    new_tab, folder, tmp_path
):
    tab = new_tab()
    tab.drop(folder / "t1.csv").drop(folder)
    tab.annotation.add(1, 2, "step")
    tab.annotation.recolour("step", "#123456")
    tab.do(tab.session.open, folder / "t1.csv", drop="a").do(tab.files.step, 1)
    assert tab.annotation.colour("step") == "#123456"
    assert tab.session.loaded.channels == ("b", "c", "d")
    tab.drop(write_table(tmp_path / "other.csv", planted(starts=(), frames=100)))
    assert (tab.files.collection, tab.annotation.work.lanes) == (None, {})


def test_a_name_means_one_thing_in_all_files(new_tab, folder):
    tab = new_tab().drop(folder)
    annotation = tab.annotation
    for start, name in ((1, "up"), (3, "down")):
        annotation.add(start, start + 1)
        annotation.rename("Label 1", name)
    annotation.add(5, 6)
    colours = {name: annotation.colour(name) for name in annotation.names}
    tab.do(tab.files.step, 1)
    annotation.add(1, 2)
    annotation.add(3, 4, "up")
    assert annotation.names == ("up", "Label 2")
    assert len({*colours.values(), annotation.colour("Label 2")}) == 4

    def names():
        labelled = tab.files.saved.labelled(tab.files.usable)
        return [[label.name for label in file.labels] for file in labelled]

    annotation.rename("up", "rise")
    assert names() == [["rise", "down", "Label 1"], ["Label 2", "rise"], []]
    assert annotation.colour("rise") == colours["up"]
    annotation.undo()
    assert names() == [["up", "down", "Label 1"], ["Label 2", "up"], []]
    assert annotation.colour("up") == colours["up"]


def test_a_table_with_a_file_column_gives_each_file_its_rows(
    new_tab, folder, tmp_path, monkeypatch
):
    first = new_tab().drop(folder)
    first.annotation.add(1, 2, "step")
    first.do(first.files.show, "t10.csv").annotation.add(3, 4.5, "turn")
    labelled = first.files.saved.labelled(first.files.usable)
    (tmp_path / "all.txt").write_text(format_label_table(labelled, format="raven"))
    monkeypatch.setenv("LAMA_HOME", str(tmp_path / "elsewhere"))
    second = new_tab().drop(folder).drop(tmp_path / "all.txt")
    assert second.column("labels") == {"t1.csv": 1, "t2.csv": 0, "t10.csv": 1}
    monkeypatch.setenv("LAMA_HOME", str(tmp_path / "by the button"))
    third = new_tab().drop(folder)
    third.do(third.annotation.import_file, Path("all.txt"), (tmp_path / "all.txt").read_bytes())
    assert third.column("labels") == second.column("labels")
    second.do(second.files.show, "t10.csv")
    assert [(it.start, it.end, it.name) for it in second.annotation.labels] == [(3, 4.5, "turn")]


def test_a_zip_is_unpacked_into_its_own_folder_and_kept_while_it_is_recent(
    new_tab, folder, tmp_path, monkeypatch
):
    with zipfile.ZipFile(tmp_path / "birds.zip", "w") as archive:
        archive.write(folder / "t1.csv", "monday/t.csv")
        archive.write(folder / "t2.csv", "tuesday/t.csv")
        archive.writestr("../../out.csv", (folder / "t10.csv").read_bytes())
        archive.writestr("__MACOSX/._t.csv", b"\0")
    tab, uploads = new_tab().drop(tmp_path / "birds.zip"), Uploads()
    assert tab.files.collection.name == "birds"
    assert list(tab.column("name")) == ["monday/t.csv", "out.csv", "tuesday/t.csv"]
    monkeypatch.setattr("lama_app.server.uploads._GRACE_SECONDS", -1)
    uploads.sweep()
    paths = tab.column("path").values()
    assert all(path.is_file() and path.is_relative_to(uploads.folder) for path in paths)
    tab.files.forget(tab.files.collection.id)
    uploads.sweep()
    assert not list(uploads.folder.iterdir())


def test_a_zip_of_one_table_is_a_recording_and_a_damaged_one_is_named(new_tab, folder, tmp_path):
    with zipfile.ZipFile(tmp_path / "one.zip", "w") as archive:
        archive.write(folder / "t1.csv", "t.csv")
    assert new_tab().drop(tmp_path / "one.zip").session.loaded.path == tmp_path / "one.zip"
    path = tmp_path / shutil.make_archive(tmp_path / "bad", "zip", folder)
    data = bytearray(path.read_bytes())
    data[2000:2100] = bytes(100)
    path.write_bytes(data)
    assert new_tab().drop(path).notices[-1].startswith("bad.zip cannot be unpacked")
    assert not list(Uploads().folder.iterdir())
