import shutil

import numpy as np
import pytest

from lama_app.state.collection.files import Files
from lama_app.state.dropping import Drops
from lama_app.state.session import Session
from lama_samples import SAMPLES

TAKE = next(sample.path for sample in SAMPLES if sample.key == "motion")


@pytest.fixture
def drop(tmp_path_factory, monkeypatch):
    """Drop files of these names, each time from a folder of their own."""
    monkeypatch.setattr(Session, "search", lambda self: None)
    session, imported = Session(), []
    drops = Drops(Files(session), lambda path: imported.append((path.name, session.recording.name)))

    def drop(*names):
        folder = tmp_path_factory.mktemp("drop")
        for name in names:
            write(folder / name)
        drops.receive([folder / name for name in names])
        session.jobs.wait()
        return session.recording and session.recording.name

    drop.session, drop.imported = session, imported
    return drop


def write(path):
    if path.suffix == ".amc":
        path.write_text(TAKE.read_text().partition("\n20\n")[0] + f"\n# {path.name}\n")
    elif path.suffix == ".asf":
        shutil.copy(TAKE.with_suffix(".asf"), path)
    elif path.suffix == ".npy":
        np.save(path, np.random.default_rng(0).normal(size=(50 * len(path.name), 2)))
    else:
        path.write_text("0.0\t0.1\tstep\n" if path.suffix == ".lab" else "")


def test_take_skeleton_and_labels_in_one_drop(drop):
    assert drop("a.lab", "body.asf", "take.amc") == "take.amc"
    assert drop.imported == [("a.lab", "take.amc")]


def test_the_parts_may_come_one_by_one_in_any_order(drop):
    assert drop("a.lab") is None
    assert drop("body.asf") is None
    assert "drop the .amc" in drop.session.notice.text
    assert drop("take.amc") == "take.amc"
    assert drop.imported == [("a.lab", "take.amc")]


def test_a_skeleton_serves_later_takes_of_its_subject_only(drop):
    drop("13.asf", "13_17.amc")
    assert drop("13_18.amc") == "13_18.amc"
    assert drop("135_01.amc", "b.lab") == "13_18.amc"
    assert drop("c.lab") == "13_18.amc"
    assert drop.imported == [("c.lab", "13_18.amc")]
    assert drop("135.asf") == "135_01.amc"
    assert drop.imported[1:] == [("b.lab", "135_01.amc")]


def test_labels_of_a_file_that_did_not_open_go_to_no_other(drop):
    drop("a.npy")
    assert drop("empty.wav", "lost.lab") == "a.npy"
    drop("mine.lab")
    drop("b.npy")
    assert drop.imported == [("mine.lab", "a.npy")]
