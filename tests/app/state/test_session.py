import gc
import shutil
import weakref

import numpy as np
import pytest

import lama
from lama import Cancelled, Estimate, Recording
from lama.labels.store.store import Store
from lama_app.state.search.settings import Settings
from lama_app.state.session import Session
from lama_app.state.timeline.viewport import Viewport
from tests.planted import CHANNELS, LENGTH, STARTS, planted, write_table

FIXED = Settings(length=(LENGTH, LENGTH), f=2, method="paper", k_max=6)


def searched(settings=FIXED):
    session = Session()
    session.adopt(Recording(planted(), CHANNELS, rate=10), settings)
    session.jobs.wait()
    return session


def opened(path, **arguments):
    session = Session(**arguments)
    session.open(path)
    session.jobs.wait()
    return session


@pytest.fixture
def table(tmp_path):
    return write_table(tmp_path / "table.csv", planted())


def test_opening_a_file_finds_its_motif_and_then_the_curves(table):
    session, order = Session(), []
    fields = ["recording", "motif", "extent_curve", "channel_curve", "length_curve"]
    session.param.watch(lambda *events: order.extend(e.name for e in events if e.new), fields)
    session.open(table)
    session.jobs.wait()
    assert list(dict.fromkeys(order)) == fields
    assert session.rank == 0
    assert session.extent_curve.length == session.channel_curve.length == session.motif.length
    assert session.viewport == Viewport(0, 100)
    assert session.activities == ()


def test_a_bad_file_leaves_the_open_recording(tmp_path):
    session = searched()
    recording, motif = session.recording, session.motif
    (tmp_path / "empty.csv").write_text("")
    session.open(tmp_path / "empty.csv")
    session.jobs.wait()
    assert (session.recording, session.motif) == (recording, motif)
    assert "empty.csv" in session.refusal.message


def test_a_pick_on_a_curve_needs_no_search_and_can_be_left(monkeypatch):
    session = searched()
    found = session.motif
    assert (found.starts, found.channels) == (STARTS, ("c", "d"))
    monkeypatch.setattr(lama, "find", None, raising=False)
    session.curves.pick_k(3)
    assert (session.motif.k, session.rank, session.origin) == (3, None, "k = 3 on the EF")
    session.jobs.wait()
    session.curves.pick_f(1)
    assert (session.motif.k, session.motif.f) == (3, 1)
    assert session.motifs() == [(0, found), (None, session.motif)]
    session.leave_pick()
    session.jobs.wait()
    assert (session.motif, session.rank) == (found, 0)
    assert (session.extent_curve.f, session.channel_curve.k) == (2, 4)


def test_a_pick_on_a_stale_curve_waits_for_the_fresh_one():
    session = searched()
    session.curves.pick_k(3)
    session.curves.pick_f(3)
    session.jobs.wait()
    assert (session.motif.k, session.motif.f) == (3, 3)


def test_of_many_channels_the_curve_over_f_goes_as_far_as_the_motif_needs():
    values = np.vstack([planted(seed) for seed in range(10)])
    session = Session()
    session.adopt(Recording(values, tuple(map(str, range(40)))), FIXED)
    session.jobs.wait()
    assert session.channel_curve.fs[-1] == 24
    session.curves.pick_f(22)
    session.jobs.wait()
    assert session.channel_curve.fs[-1] == 32


def test_picking_a_length_shows_its_last_elbow():
    session = searched()
    session.curves.pick_length(30)
    session.jobs.wait()
    assert (session.motif.length, session.motif.k, session.rank) == (30, 4, None)
    assert session.extent_curve.length == session.channel_curve.length == 30


def test_another_f_shows_at_once_and_is_then_searched():
    session = searched()
    for f in (3, 1):
        session.configure(f=f)
        assert (session.motif.f, session.rank) == (f, None)
    session.jobs.wait()
    assert (session.motif.f, session.rank) == (1, 0)


def test_settings_are_kept_within_what_the_recording_allows():
    session = searched()
    session.configure(f=9, k_max=0, channels=("a", "c", "gone"), require=("c", "d"))
    settings = session.settings
    assert (settings.f, settings.k_max) == (2, 2)
    assert (settings.channels, settings.require) == (("a", "c"), ("c",))
    session.jobs.wait()
    assert set(session.motif.channels) == {"a", "c"}


def test_searching_a_stretch_and_the_unlabelled():
    session = searched()
    session.set_scope("stretch")
    assert session.settings.scope == "all"
    assert "select a stretch" in session.notice.text
    session.select_stretch((70.0, -5.0))
    session.set_scope("stretch")
    session.jobs.wait()
    assert session.motif.starts == STARTS[:3]

    session.labelled = ((9.0, 15.0),)
    session.set_scope("unlabelled")
    session.jobs.wait()
    assert session.motif.starts == STARTS[1:]
    assert not session.curves.outdated
    session.labelled = ()
    assert session.curves.outdated


def test_a_failed_search_shows_why_and_the_next_one_works():
    session = searched()
    session.configure(distance="manhattan")
    session.jobs.wait()
    assert "manhattan" in session.failure
    assert session.motif is None
    session.configure(distance="zed")
    session.jobs.wait()
    assert (session.failure, session.motif.starts) == ("", STARTS)


def test_cancel_keeps_what_was_found(monkeypatch):
    def find(recording, *, cancel, **_):
        assert cancel.wait(30)
        raise Cancelled

    session = searched()
    monkeypatch.setattr(lama, "find", find, raising=False)
    session.search()
    session.cancel()
    session.jobs.wait()
    assert session.stopped
    assert session.motif.starts == STARTS


def test_a_long_search_waits_for_the_choice_and_leaves_the_curves_for_later(monkeypatch):
    estimate = Estimate(seconds=200, exact_seconds=9000, approximate=True)
    monkeypatch.setattr(lama, "estimate", lambda *_, **__: estimate, raising=False)
    session = searched()
    assert (session.proposed, session.estimate, session.result) == (True, estimate, None)
    session.searcher.confirm(exact=True)
    session.jobs.wait()
    assert (session.proposed, session.result.settings["exact"]) == (False, True)
    assert session.extent_curve is None
    session.curves.draw("extent_curve")
    session.jobs.wait()
    assert 4 in session.extent_curve.elbows
    assert session.curves.slow == {"channel_curve": 200, "length_curve": 200}


def test_settings_come_back_with_the_same_content_under_another_name(table, tmp_path):
    first = opened(table)
    first.configure(length=(30, 50), f=2, channels=("b", "c", "d"), exclusion=1.0)
    first.close()
    second = opened(shutil.copy(table, tmp_path / "copy.csv"))
    assert second.settings == first.settings
    second.opener.list_recent()
    assert [recent.name for recent in second.recent] == ["copy.csv"]


def test_reading_options_come_back_and_a_length_keeps_its_duration(table):
    first = opened(table)
    first.configure(length=(40, 40))
    first.open(table, rate=20)
    first.jobs.wait()
    assert first.settings.length == (80, 80)
    second = Session()
    assert second.opener.reopen(first.opener.key)
    second.jobs.wait()
    assert second.recording.rate == 20


def test_a_recent_file_that_is_gone_is_explained(table):
    key = opened(table).opener.key
    table.unlink()
    session = Session()
    assert not session.opener.reopen(key)
    assert "no longer" in session.notice.text


def test_a_store_that_cannot_be_written_does_not_stop_the_work(table):
    session = opened(table, store=Store(table / "below a file"))
    assert session.motif is not None
    assert "not being kept" in session.notice.text


def test_the_zoom_stays_and_an_occurrence_out_of_view_is_panned_to():
    session = searched()
    session.viewport = Viewport(5, 25)
    session.configure(f=3)
    session.jobs.wait()
    session.configure(f=2)
    session.jobs.wait()
    session.select_occurrence(0)
    assert session.viewport == Viewport(5, 25)
    session.step_occurrence(-1)
    assert session.viewport == Viewport(72, 92)
    assert session.play_request.spans == ((80.0, 84.0),)


def test_a_click_plays_the_occurrence_or_else_plays_on():
    session = searched()
    session.click(34.0)
    assert (session.occurrence, session.play_request.spans) == (1, ((33.0, 37.0),))
    session.click(50.0)
    assert (session.occurrence, session.play_request.spans) == (None, ((50.0, 100.0),))


def test_a_recording_without_a_key_is_let_go():
    session = searched()
    previous = weakref.ref(session.recording)
    session.adopt(Recording(planted(seed=1), CHANNELS), FIXED)
    session.jobs.wait()
    gc.collect()
    assert previous() is None
