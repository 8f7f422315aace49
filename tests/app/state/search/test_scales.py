import threading
from dataclasses import replace

import pytest

import lama
from lama import Estimate
from lama_app.state.session import Session
from tests.scaled import KINDS, scaled_result, write_song


class Staged:
    """A session whose search has given its first motif, and gives its scales when told to."""

    def __init__(self, tmp_path, monkeypatch):
        self.spans, go = write_song(tmp_path / "song.wav"), threading.Event()
        self.finish = lambda: (go.set(), self.session.jobs.wait())

        def find(recording, *, on_update, **_):
            result = scaled_result(recording, self.spans)
            on_update(replace(result, scales=()))
            assert go.wait(30)
            on_update(result)
            # Its readings are equal to those before, but other objects.
            return scaled_result(recording, self.spans)

        def estimate(_, method, **__):
            return Estimate(99 if method == "paper" else 1, 99, False)

        monkeypatch.setattr(lama, "find", find, raising=False)
        monkeypatch.setattr(lama, "estimate", estimate, raising=False)
        monkeypatch.setattr("lama_app.state.jobs._REDRAW_SECONDS", 0)
        self.session = Session()
        self.session.open(tmp_path / "song.wav")
        self.session.jobs.wait(until=lambda: self.session.motif)


@pytest.fixture
def staged(tmp_path, monkeypatch):
    return Staged(tmp_path, monkeypatch)


def test_the_first_motif_gives_way_to_the_likeliest_scale_in_its_own_reading(staged):
    session, readings = staged.session, []
    assert (session.recording, session.listed.number) == (session.loaded, None)
    session.viewport = zoomed = replace(session.viewport, start=1, end=4)
    session.param.watch(lambda event: readings.append(event.new), "recording")
    staged.finish()
    assert [each.number for each in session.lists] == [1, 2, None]
    assert readings == [session.lists[0].recording]
    assert (round(session.recording.rate), len(session.motifs()), session.rank) == (200, KINDS, 0)
    wanted = [bound for kind, *span in staged.spans if kind == 0 for bound in span]
    assert [bound for span in session.spans() for bound in span] == pytest.approx(wanted, abs=0.003)
    assert session.viewport == zoomed

    session.select_scale(1)
    assert session.recording is session.loaded
    assert [end - start for start, end in session.spans()] == pytest.approx(
        [2, 2.1, 2.2, 2.3], abs=0.03
    )


def test_a_motif_that_the_user_has_turned_to_stays(staged):
    session = staged.session
    session.select_occurrence(1)
    staged.finish()
    assert (session.motif, session.occurrence) == (session.result.motifs[0], 1)
    assert session.listed.number is None


def test_a_correction_outlasts_the_rest_of_the_search(staged):
    session = staged.session
    fewer = replace(session.motif, starts=session.motif.starts[:2])
    session.replace_motifs([fewer])
    staged.finish()
    assert (session.motifs(), len(session.lists)) == ([(0, fewer)], 3)


def test_the_chosen_scale_comes_back_after_another_search(staged):
    session = staged.session
    staged.finish()
    session.select_scale(1)
    session.configure(top=3)
    session.jobs.wait()
    assert session.listed.number == 2


def test_a_motif_from_elsewhere_brings_its_reading_and_leaves_it_again(staged):
    session = staged.session
    staged.finish()
    session.select_motif(5)
    session.show_motif(session.result.motifs[0], "Segment 1", session.loaded)
    assert session.recording is session.listed.recording is session.loaded
    session.leave_pick()
    assert (session.scale, session.rank, round(session.recording.rate)) == (0, 5, 200)


def test_each_reading_has_its_own_curves(staged):
    session = staged.session
    staged.finish()
    session.curves.draw("extent_curve")
    session.jobs.wait()
    drawn = session.extent_curve
    assert set(drawn.motifs[0].channels) <= set(session.recording.channels)
    session.select_scale(1)
    assert session.extent_curve is None
    session.select_scale(0)
    assert session.extent_curve is drawn and session.curves.is_current("extent_curve")
