"""A tab holds several recordings, shows one, and never mixes them."""

import gc
import threading
import weakref

import pytest

import lama
from lama import Cancelled, Estimate, Motif, Result
from lama_app.state import shelf
from lama_app.state.analysis.summary import Summarizer
from lama_app.state.labels.annotation import Annotation
from lama_app.state.session import Session
from lama_app.state.timeline.viewport import Viewport
from tests.planted import planted, write_table


class Searches:
    """Stands in for the search, which ends for a file when that is let through."""

    def __init__(self):
        self.started, self.cancels = [], {}
        self.through = {name: threading.Event() for name in "abc"}

    def __call__(self, recording, *, cancel, **_):
        name = recording.path.stem
        self.started.append(name)
        self.cancels[name] = cancel
        while not self.through[name].wait(0.01):
            if cancel.is_set():
                raise Cancelled
        return Result(tuple(Motif(20, (0, ord(name) + n), ("a",), 1.0, (0,)) for n in (0, 1)))


@pytest.fixture
def searches(monkeypatch):
    searches = Searches()
    monkeypatch.setattr(lama, "find", searches, raising=False)
    monkeypatch.setattr(lama, "estimate", lambda *_, **__: Estimate(99, 99, False), raising=False)
    monkeypatch.setattr("lama_app.state.jobs._REDRAW_SECONDS", 0)
    return searches


@pytest.fixture
def session():
    session = Session()
    yield session
    session.close()


@pytest.fixture
def show(session, searches, tmp_path):
    for name, frames in zip("abc", (1000, 300, 300), strict=True):
        write_table(tmp_path / f"{name}.csv", planted(ord(name), starts=(), frames=frames))

    def show(name, *, finished=True):
        session.open(tmp_path / f"{name}.csv")
        session.jobs.wait(until=lambda: session.loaded and session.loaded.path.stem == name)
        if finished:
            searches.through[name].set()
            session.jobs.wait()
        while name not in searches.started:
            threading.Event().wait(0.01)

    return show


def test_a_recording_comes_back_as_it_was_left_without_another_search(session, searches, show):
    show("a")
    session.select_motif(1)
    session.viewport = Viewport(5, 25)
    left = (session.loaded, session.motif, 1, Viewport(5, 25))
    show("b")
    assert (session.rank, session.viewport) == (0, Viewport(0, 30))
    show("a")
    assert (session.loaded, session.motif, session.rank, session.viewport) == left
    assert searches.started == ["a", "b"]


def test_a_search_goes_on_behind_another_recording_and_shows_only_on_its_own(
    session, searches, show
):
    show("a", finished=False)
    show("b", finished=False)
    searches.through["a"].set()
    searches.through["b"].set()
    session.jobs.wait()
    assert session.motif.starts == (0, ord("b"))
    show("a")
    assert (session.motif.starts, searches.started) == ((0, ord("a")), ["a", "b"])


def test_only_one_search_goes_on_behind_and_an_older_one_starts_again(session, searches, show):
    for name in "abc":
        show(name, finished=False)
    assert [searches.cancels[name].is_set() for name in "abc"] == [True, False, False]
    show("a")
    assert (session.motif.starts, searches.started) == ((0, ord("a")), [*"abca"])


def test_the_oldest_recording_is_let_go(session, show, monkeypatch):
    monkeypatch.setattr(shelf, "_MOST_RECORDINGS", 1)
    show("a")
    oldest = weakref.ref(session.loaded)
    show("b")
    show("c")
    gc.collect()
    assert oldest() is None


def test_no_view_hears_of_a_recording_while_state_of_another_is_left(session, show):
    annotation, seen = Annotation(session.store), []
    session.attach(annotation, lambda: annotation.open(session.recording))
    summarizer = Summarizer(session, annotation)
    show("a")
    annotation.add(80, 90, "late")
    summarizer.summary = lama.Summary(())

    def view():
        seen.append((session.recording.name, annotation.names, summarizer.summary))

    session.watch(annotation, view, "names")
    session.watch(summarizer, view, "summary")
    session.watch(session, view, "motif", "recording")
    show("b")
    assert set(seen) == {("b.csv", (), None)}


def test_a_view_that_fails_is_reported_and_stops_no_other(session, show, caplog):
    drawn = []
    session.watch(session, lambda: [][0], "recording", "notice")
    session.watch(session, lambda: drawn.append(session.recording.name), "recording")
    show("a")
    assert drawn == ["a.csv"]
    assert (session.notice.level, "IndexError" in session.notice.text) == ("error", True)
    caplog.clear()
