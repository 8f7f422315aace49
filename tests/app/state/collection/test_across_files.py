"""Proposals and the one search, on made-up answers of the library."""

from types import SimpleNamespace

import pytest

import lama
from lama import Motif, Result, Scale
from lama.labels import Label
from tests.planted import planted, write_table

CONFIDENCES = {"t1.csv": (0.9,), "t2.csv": (0.2, 0.6, 0.95), "t10.csv": (0.4, 0.85)}


@pytest.fixture
def proposed(new_tab, folder, monkeypatch):
    def propose(recordings, like, *, on_file, **_):
        assert [[it.name for it in each.labels] for each in like] == [["step"]]
        results = []
        for index, each in enumerate(recordings):
            name = each.recording.name
            found = [
                Label(5 + 3 * n, 7 + 3 * n, "step", confidence=confidence)
                for n, confidence in enumerate(CONFIDENCES.get(name, ()))
            ]
            error = None if name in CONFIDENCES else f"{name} has other channels."
            results.append(SimpleNamespace(name=name, proposals=found, labels=found, error=error))
            on_file(index, results[-1])
        return results

    monkeypatch.setattr(lama, "propose", propose, raising=False)
    write_table(folder / "x.csv", planted(starts=(), frames=100), "wxyz")
    tab = new_tab().drop(folder)
    tab.do(tab.proposer.propose)
    assert "Label a few examples" in tab.notices[-1]
    tab.annotation.add(1, 2, "step")
    return tab.do(tab.proposer.propose)


def test_proposals_replace_the_last_spare_done_files_and_are_not_exported(proposed):
    tab = proposed
    assert "Proposed 6 labels in 3 files. Left out: x.csv" in tab.notices[-1]
    assert "other channels" in tab.column("problem")["x.csv"]
    before = set(tab.annotation.work.proposals)
    tab.files.mark("t1.csv", done=True)
    tab.do(tab.proposer.propose)
    assert list(tab.column("proposals").values()) == [1, 3, 2, 0]
    assert set(tab.annotation.work.proposals) == before
    assert sum(len(it.labels) for it in tab.files.saved.labelled(tab.files.usable)) == 1


def test_a_review_goes_least_certain_first_across_files(proposed):
    tab, seen = proposed, []
    tab.do(tab.proposer.review)
    while tab.review.queue:
        seen.append((tab.review.queue[tab.review.index].likeness, tab.session.loaded.name))
        tab.do(tab.review.reject if len(seen) == 1 else tab.review.accept)
    assert seen == sorted((it, name) for name, own in CONFIDENCES.items() for it in own)
    assert list(tab.column("labels").values()) == [2, 2, 2, 0]
    assert not any(tab.proposer.doubts.waiting)


def test_accepting_above_a_confidence_is_one_step_for_all_files(proposed):
    tab = proposed
    tab.do(tab.proposer.accept_above, 0.85)
    assert list(tab.column("labels").values()) == [2, 1, 1, 0]
    assert tab.proposer.doubts.waiting[::20] == (3, 3, 2, 1, 0, 0)
    tab.do(tab.annotation.undo)
    assert list(tab.column("proposals").values()) == [1, 3, 2, 0]
    tab.do(tab.annotation.redo)
    tab.do(tab.files.step, 1).do(tab.proposer.undo)
    assert list(tab.column("labels").values()) == [1, 0, 0, 0]
    assert len(tab.annotation.work.proposals) == 3


def test_one_search_shows_each_file_its_part_and_keeps_the_motif(new_tab, folder, monkeypatch):
    wide = Motif(40, (20, 130, 50), ("c",), 1.0, (2,), lengths=(40, 44, 30), recordings=(0, 0, 2))
    rare = Motif(40, (60, 200), ("d",), 1.0, (3,), recordings=(1, 2))
    searched = []

    def find(recordings, **_):
        searched.append([it.name for it in recordings])
        scale = Scale(40, (wide, rare), recording=recordings[0], recordings=tuple(recordings))
        return Result((wide,), scales=(scale,))

    monkeypatch.setattr(lama, "find", find, raising=False)
    write_table(folder / "x.csv", planted(starts=(), frames=100), "wxyz")
    tab = new_tab().drop(folder)
    session = tab.do(tab.together.switch, True).session
    assert "x.csv has other channels" in tab.notices[-1]
    assert session.spans() == [(2, 6), (13, 17.4)]
    assert tab.together.counts() == {"t1.csv": 2, "t2.csv": 0, "t10.csv": 1}
    session.select_motif(1)
    assert (session.rank, session.motif) == (1, None)
    assert tab.do(tab.files.step, 1).session.spans() == [(6, 10)]
    assert tab.do(tab.files.step, 1).session.spans() == [(20, 24)]
    session.select_motif(0)
    assert tab.do(tab.files.show, "t1.csv").session.rank == 0
    tab.do(session.configure, f=1)
    assert searched == [["t1.csv", "t2.csv", "t10.csv"]] * 2
