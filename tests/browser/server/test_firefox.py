"""The main job in Firefox, with real mouse and key events."""

import asyncio
from concurrent.futures import ThreadPoolExecutor

import pytest

import lama
from lama.labels import saved_labels
from lama.labels.store.store import Store
from tests.browser.server.firefox import FIREFOX, launch_firefox
from tests.planted import planted, write_table


@pytest.mark.skipif(FIREFOX is None, reason="needs Firefox; run `make firefox`")
def test_a_table_is_opened_searched_and_labelled_in_firefox(server, tmp_path):
    table = write_table(tmp_path / "fox.csv", planted(seed=77))

    async def drive():
        async with launch_firefox(tmp_path / "profile") as fox:
            tab = {"context": fox.context}
            size = {"width": 1280, "height": 720}
            await fox.send("browsingContext.setViewport", **tab, viewport=size)
            await fox.send("browsingContext.navigate", **tab, url=server.url)
            chooser = await fox.find("input[multiple]")
            await fox.send("input.setFiles", **tab, element=chooser, files=[str(table)])
            await fox.find("[role=status]", "motifs? found$")
            await fox.find("button.occurrence", times=4)
            await fox.press("]")
            await fox.find("button.occurrence[aria-pressed=true]", "^1")
            await fox.click("button", "Accept motif")
            await fox.find(".saved", "^Saved")
            return fox.errors

    # Playwright may have an event loop running on this thread.
    with ThreadPoolExecutor() as thread:
        assert thread.submit(asyncio.run, drive()).result() == []
    assert len(saved_labels(lama.load(table), store=Store(server.home))) == 4
