import io
import json

import numpy as np
import pytest

import lama
from lama.baselines import mstamp
from lama_app.state.analysis.compare import Comparison
from lama_app.state.analysis.summary import Summarizer
from lama_app.state.labels.annotation import Annotation
from lama_app.state.session import Session
from lama_app.views.export.files import offers
from lama_samples.activities import day


class Tab:
    """A session with the state of its three views, on a file of three activities at 50 Hz."""

    def __init__(self, path):
        self.session = session = Session()
        self.annotation = Annotation(session.store)
        session.on(lambda: self.annotation.open(session.recording), "recording")
        self.comparison = Comparison(session, self.annotation)
        self.summarizer = Summarizer(session, self.annotation)
        session.open(path)
        self.wait()

    def wait(self):
        self.session.jobs.wait()

    def export(self, suffix):
        offered = offers(self.session, self.annotation, self.comparison, self.summarizer.summary)
        file = io.BytesIO()
        next(offer for offer in offered if offer.suffix == suffix).write(file)
        return file.getvalue().decode()


@pytest.fixture
def tab(tmp_path, monkeypatch):
    monkeypatch.setattr(mstamp, "find_spec", lambda name: None)
    values, _ = day(0, 1500, order=range(3), periods=(18, 30))
    table = np.column_stack([np.arange(1500) / 50, values.T])
    np.savetxt(tmp_path / "day.csv", table, delimiter=",", header="time,x,y,z", comments="")
    return Tab(tmp_path / "day.csv")


def test_every_method_answers_or_says_why_not(tab):
    comparison, motif = tab.comparison, tab.session.motif
    comparison.start()
    tab.wait()
    *sets, pair, mdl = comparison.answers
    assert comparison.scores(sets[0]) is None
    for start, end in tab.session.spans(sets[2].motif):
        tab.annotation.add(start, end, "cycle")
    assert [(a.motif.length, a.motif.k) for a in sets] == [(motif.length, motif.k)] * 6
    assert "STUMPY" in pair.problem
    assert "STUMPY" in mdl.problem
    assert comparison.scores(sets[2]).f1 == 1

    comparison.select(2)
    assert (tab.session.motif, tab.session.origin) == (sets[2].motif, "EMD*")
    tab.annotation.delete_name("cycle")
    assert comparison.scores(sets[0]) is None
    tab.session.close_recording()
    assert comparison.answers == ()


def test_a_cancelled_comparison_leaves_no_row_waiting(tab):
    tab.comparison.start()
    tab.session.jobs.wait(until=lambda: tab.comparison.answers)
    tab.session.cancel()
    assert {answer.problem for answer in tab.comparison.answers} == {"Cancelled."}


def test_boundaries_are_moved_taken_from_labels_and_remembered(tab):
    summarizer = tab.summarizer
    summarizer.find()
    tab.wait()
    assert len(summarizer.summary.segments) == 3
    last = summarizer.summary.segments[2]
    summarizer.move(0, 5.0)
    tab.wait()
    assert summarizer.summary.boundaries == (250, last.start)
    assert summarizer.summary.segments[2] is last

    tab.annotation.add(0.0, 10.0, "walk")
    tab.annotation.add(10.1, 20.0, "run")
    for name, expected in ((None, [10.0, 20.0]), ("run", [10.1, 20.0])):
        summarizer.take_labels(name)
        tab.wait()
        assert summarizer.boundaries() == pytest.approx(expected)
    summarizer.label_segments()
    assert len(tab.annotation.spans("Segment")) == 3

    again = Tab(tab.session.recording.path)
    again.summarizer.restore()
    again.wait()
    assert again.summarizer.summary.boundaries == (505, 1000)


def test_a_picked_motif_is_exported_with_settings_that_give_it_again(tab):
    def check():
        tab.wait()
        settings = json.loads(tab.export("_picked.json"))["settings"]
        assert lama.find(tab.session.recording, **settings).motifs[0] == tab.session.motif

    tab.comparison.start()
    tab.summarizer.find()
    tab.wait()
    tab.session.show_motif(tab.session.extent_curve.motifs[1])
    check()
    tab.comparison.select(3)
    check()
    tab.summarizer.select(1)
    check()
