"""Tabs are independent, and a closed one leaves nothing behind."""

import gc
import threading
import time
import weakref

from playwright.sync_api import expect

import lama
from tests.browser.dashboard import settled
from tests.browser.driving import PATIENCE, open_files
from tests.planted import planted, write_table


def test_four_tabs_search_at_once_and_each_gets_its_own_result(
    new_page, own_server, tmp_path, monkeypatch
):
    together, find = threading.Barrier(4, timeout=PATIENCE), lama.find

    def find_together(*arguments, **settings):
        together.wait()
        return find(*arguments, **settings)

    monkeypatch.setattr(lama, "find", find_together, raising=False)
    tabs = {repeats: new_page(size=(1280, 720)) for repeats in (3, 4, 5, 6)}
    for repeats, tab in tabs.items():
        values = planted(seed=repeats, starts=(20, 130, 210, 330, 420, 540)[:repeats], frames=600)
        tab.goto(own_server.url)
        open_files(tab, write_table(tmp_path / f"{repeats}.csv", values))
    for repeats, tab in tabs.items():
        settled(tab, f"{repeats}.csv")
        first = tab.get_by_role("list", name="Motifs").get_by_role("listitem").first
        expect(first).to_contain_text(f"{repeats} × ")


def test_closing_a_tab_cancels_its_search_and_frees_its_recording(
    page, own_server, tmp_path, monkeypatch, caplog
):
    # Captured debug records would keep the tab's events alive.
    caplog.set_level("WARNING", "panel")
    searched, cancelled = [], threading.Event()

    def endless(recording, *, cancel, progress, **_):
        searched.append(weakref.ref(recording))
        progress(lama.Progress(0.5, "Halfway"))
        if cancel.wait(PATIENCE):
            cancelled.set()
        raise lama.Cancelled

    monkeypatch.setattr(lama, "find", endless, raising=False)
    page.goto(own_server.url)
    open_files(page, write_table(tmp_path / "endless.csv", planted()))
    expect(page.get_by_text("Searching… 50%")).to_be_visible()
    page.close()
    assert cancelled.wait(PATIENCE)
    deadline = time.monotonic() + PATIENCE
    while searched[0]() is not None and time.monotonic() < deadline:
        gc.collect()
        time.sleep(0.2)
    assert searched[0]() is None
