import threading

import pytest

from lama import Cancelled, ParameterError, Progress
from lama_app.state.session import Session


def until_cancelled(job):
    job.progress(Progress(0.5, "half"))
    assert job.cancel.wait(30)
    raise Cancelled


def test_work_runs_elsewhere_and_answers_on_the_callers_thread():
    session, threads = Session(), []
    session.jobs.run(
        "one",
        lambda job: threading.current_thread(),
        done=lambda worker: threads.extend([worker, threading.current_thread()]),
    )
    session.jobs.wait()
    assert threads[0] is not threading.current_thread()
    assert threads[1] is threading.current_thread()


def test_a_replaced_job_is_never_heard_from():
    session, heard = Session(), []
    for answer in ("old", "new"):
        session.jobs.run(
            "one",
            lambda job, answer=answer: answer,
            done=heard.append,
            cancelled=lambda: heard.append("cancelled"),
        )
    session.jobs.wait()
    assert heard == ["new"]


def test_progress_shows_and_cancel_stops_only_what_is_shown():
    session, heard = Session(), []
    session.jobs.run("quiet", until_cancelled)
    session.jobs.run("loud", until_cancelled, title="Work", cancelled=lambda: heard.append("loud"))
    session.jobs.wait(until=lambda: session.activities and session.activities[0].fraction)
    assert [(a.title, a.fraction, a.message) for a in session.activities] == [("Work", 0.5, "half")]
    session.cancel()
    session.jobs.wait(until=lambda: not session.activities)
    assert heard == ["loud"]
    assert session.jobs.running("quiet")
    assert session.notice is None
    session.close()


def test_closing_cancels_the_work_and_starts_no_more():
    session, flags = Session(), []
    session.jobs.run("one", lambda job: job.post(flags.append, job.cancel) or job.cancel.wait(30))
    session.jobs.wait(until=lambda: flags)
    session.close()
    assert flags[0].is_set()
    session.jobs.run("two", until_cancelled)
    assert not session.jobs.running("two")


@pytest.mark.parametrize(
    ("error", "words"),
    [
        (ParameterError("k is too large."), "k is too large."),
        (MemoryError(), "not enough memory"),
        (KeyError("x"), "KeyError"),
    ],
)
def test_an_error_becomes_a_notice(error, words, caplog):
    def fail(job):
        raise error

    session = Session()
    session.jobs.run("one", fail, title="Work")
    session.jobs.wait()
    assert session.notice.level == "error"
    assert words in session.notice.text
    assert session.activities == ()
    assert ("Traceback" in caplog.text) == isinstance(error, KeyError)
    caplog.clear()
