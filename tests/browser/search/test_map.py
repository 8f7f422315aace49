"""The map of repeats, on a sound and on a table with dates."""

import pandas as pd
import pytest
from playwright.sync_api import expect

import lama
from lama import Estimate, Result
from tests.browser.dashboard import searched
from tests.browser.driving import open_files, played
from tests.planted import planted
from tests.scaled import motif_of, write_song


def click_map(page, x, y):
    """Click at these shares of the map's width and height, once it has been laid out."""
    point = page.wait_for_function(
        """([x, y]) => {
            const plot = Bokeh.index.query_one((view) => view.model.name === "map")
            if (!plot?.has_finished() || plot.frame.bbox.width < 100) return null
            const [box, frame] = [plot.el.getBoundingClientRect(), plot.frame.bbox]
            const left = box.left + frame.left, bottom = box.top + frame.bottom
            return [left + x * frame.width, bottom - y * frame.height]
        }""",
        arg=[x, y],
    )
    page.mouse.click(*point.json_value())


def test_a_click_on_the_map_gives_the_two_places(new_page, own_server, tmp_path, monkeypatch):
    def find(recording, **_):
        if recording.sound:
            return Result((motif_of(recording, [(at, at + 2) for at in (0.5, 3.5, 6.5, 9.5)]),))
        spans = [recording.time_span(start, 40) for start in (20, 200)]
        return Result((motif_of(recording, spans, (2, 3)),))

    monkeypatch.setattr(lama, "find", find, raising=False)
    # The curves would take long, and so are left undrawn.
    monkeypatch.setattr(lama, "estimate", lambda *_, **__: Estimate(99, 99, False), raising=False)
    write_song(tmp_path / "song.wav")
    page = new_page(size=(1280, 720))
    page.goto(own_server.url)
    open_files(page, tmp_path / "song.wav")
    searched(page)
    page.get_by_role("tab", name="Map").click()
    click_map(page, 7.5 / 13, 1.5 / 13)
    (first, second) = played(page)[0]
    assert [*first, *second] == pytest.approx([0.5, 2.5, 6.5, 8.5], abs=0.15)

    days = pd.date_range("2024-01-01", periods=300, name="date")
    pd.DataFrame(planted(starts=(20, 200), frames=300).T, days, [*"abcd"]).to_csv(
        tmp_path / "d.csv"
    )
    open_files(page, tmp_path / "d.csv")
    expect(page.get_by_role("heading", name="Every 40 days")).to_be_visible()
    click_map(page, 40.5 / 300, 220.5 / 300)
    places = page.get_by_role("group", name="The two places").locator("strong")
    expect(places).to_contain_text(["2024-01-2", "2024-07-"])
