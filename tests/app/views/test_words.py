"""What the views say, read from the state that they send to the browser."""

import numpy as np
import pandas as pd
import pytest

import lama
from lama import ExtentCurve, Motif, Recording, Result
from lama_app.state.session import Session
from lama_app.views.opening.import_preview import ImportPreview
from lama_app.views.search.controls import Controls
from lama_app.views.search.curves import ExtentCard
from lama_app.views.search.results import Results

NOISE = Recording(np.random.default_rng(0).normal(size=(1, 4000)), ("a",))


@pytest.fixture
def showing(monkeypatch):
    """A session that has found this motif, and has drawn an EF with these extents from k = 2."""

    def show(recording, motif, extents=(1.0, 2.0)):
        ks = tuple(range(2, len(extents) + 2))
        curve = ExtentCurve(motif.length, 1, ks, tuple(extents), (motif,) * len(ks), ks[:-1], 0.5)
        monkeypatch.setattr(lama, "find", lambda *_, **__: Result((motif,)), raising=False)
        monkeypatch.setattr(lama, "extent_curve", lambda *_, **__: curve, raising=False)
        session = Session()
        session.adopt(recording)
        session.jobs.wait(until=lambda: session.extent_curve)
        session.close()
        return session

    return show


def written(path, dates):
    values = np.random.default_rng(1).normal(size=len(dates))
    pd.DataFrame({"date": dates, "a": values}).to_csv(path, index=False)
    return lama.load(path)


def test_trading_days_last_as_long_as_the_calendar_says(showing, tmp_path):
    prices = written(tmp_path / "p.csv", pd.bdate_range("2020-01-06", periods=900))
    session = showing(prices, Motif(100, (0, 300), ("a",), 1.0, (0,)))
    assert np.diff(session.spans()).ravel().tolist() == [140 * 86400] * 2
    assert Results(session).state["motifs"][0]["size"] == "2 × 140 days"
    length = Controls(session).state["length"]
    assert (length["unit"], length["unit_frames"]) == ("days", pytest.approx(5 / 7, abs=0.01))


def test_a_step_is_not_shown_as_hertz(showing, tmp_path):
    hourly = written(tmp_path / "h.csv", pd.date_range("2020-01-01", periods=200, freq="h"))
    fields = ImportPreview(showing(hourly, Motif(9, (0, 30), ("a",), 1.0, (0,)))).state["fields"]
    (rate,) = (field for field in fields if field["name"] == "rate")
    assert (rate["label"], rate["found"]) == ("Rate or step", "1 h")


def test_a_smooth_ef_has_no_elbows_and_says_that_the_motif_is_beyond_it(showing):
    motif = Motif(10, tuple(range(0, 3270, 10)), ("a",), 99.0, (0,))
    card = ExtentCard(showing(NOISE, motif, np.linspace(1, 9, 63))).card
    assert card.state["summary"] == ""
    assert card.state["note"] == "k = 327 is off this chart, which ends at 64."


def test_a_motif_has_on_the_ef_the_extent_that_the_report_gives(showing):
    session = showing(NOISE, Motif(10, (0, 50, 90), ("a",), 12.345678, (0,)), (1, 1.1, 9, 9.1))
    summary = ExtentCard(session).card.state["summary"]
    assert summary == "3 repeats, elbow: Motif 1 has extent 12.346; the tightest set has 1.1"
    assert "extent 12.346" in lama.exports.report_html(NOISE, session.result)


def test_the_range_shown_and_the_au_ef_reach_a_motif_beyond_the_usual_lengths(monkeypatch):
    short = Recording(NOISE.values[:, :120], ("a",))
    motif = Motif(55, (0, 60), ("a",), 1.0, (0,))
    monkeypatch.setattr(lama, "find", lambda *_, **__: Result((motif,)), raising=False)
    session = Session()
    session.adopt(short)
    session.jobs.wait()
    assert Controls(session).state["length"]["automatic"] == (12, 55)
    assert session.length_curve.lengths[-1] == 55
