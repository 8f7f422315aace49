"""The timeline at 1280 × 720, in a browser that lacks what Safari 16 lacks."""

from itertools import pairwise

import numpy as np
import pytest
from playwright.sync_api import expect

import lama
from lama import Result
from lama.labels import Label, write_labels
from lama_samples import SAMPLES
from tests.browser.dashboard import searched, strip_point
from tests.browser.driving import open_files
from tests.scaled import motif_of, write_song

OLD_SAFARI = """
    for (const name of ["popover", "togglePopover", "showPopover", "hidePopover"]) {
        delete HTMLElement.prototype[name]
    }
    delete HTMLButtonElement.prototype.popoverTargetElement
    delete Element.prototype.checkVisibility
"""
STRIPS = (
    "[data-strip=sound]",
    "[data-strip=motifs]",
    ".lanes[role]",
    "[data-strip=channels]",
    ".ruler",
)


def edges(locator):
    box = locator.bounding_box()
    return box["x"], box["y"], box["x"] + box["width"], box["y"] + box["height"]


def test_lanes_bar_and_messages_keep_clear_of_each_other(
    new_page, own_server, tmp_path, monkeypatch
):
    def find(recording, **_):
        step = recording.duration / 49
        kinds = ([(step * at, step * (at + 0.9)) for at in range(k, 48, 12)] for k in range(12))
        return Result(tuple(motif_of(recording, spans) for spans in kinds))

    monkeypatch.setattr(lama, "find", find, raising=False)
    write_song(tmp_path / "song.wav", seed=720)
    labels = [Label(at, at + 0.8, f"A rather long name {at}") for at in range(5)]
    write_labels(labels, tmp_path / "five.lab")
    page = new_page(size=(1280, 720))
    page.add_init_script(OLD_SAFARI)
    page.goto(own_server.url)
    open_files(page, tmp_path / "song.wav", tmp_path / "five.lab")
    searched(page)
    expect(page.locator(".lanes .track.own")).to_have_count(5)
    boxes = [edges(page.locator(strip)) for strip in STRIPS]
    assert all(above[3] <= below[1] + 0.5 for above, below in pairwise(boxes))
    bar = page.get_by_role("toolbar", name="Labels")
    assert boxes[-1][3] <= edges(bar)[1] + 0.5
    assert edges(page.locator(".toast").first)[1] >= edges(bar)[3]

    page.get_by_role("button", name="A rather long name 0, 1 label").click()
    page.get_by_role("button", name="Delete", exact=True).first.click()
    expect(page.locator(".lanes .track.own")).to_have_count(4)
    page.get_by_role("button", name="Export").click()
    expect(page.get_by_role("menuitem").first).to_be_in_viewport()
    page.keyboard.press("Escape")
    expect(page.get_by_role("menu")).to_be_hidden()

    take = next(sample.path for sample in SAMPLES if sample.path.suffix == ".amc")
    open_files(page, take, take.with_suffix(".asf"), tmp_path / "five.lab")
    expect(page.get_by_role("region", name="Motion")).to_be_visible()
    expect(page.locator("[data-score=recall]")).to_be_attached()
    for key in ("Escape", "r"):
        page.keyboard.press(key)
        expect(bar.get_by_role("button", name="Done")).to_have_count(int(key == "r"))
        parts = bar.locator("button:visible, select:visible, .score:visible, .saved:visible").all()
        across = [edges(part) for part in parts]
        assert all(left[2] <= right[0] + 0.5 for left, right in pairwise(across))
        assert across[-1][2] <= edges(bar)[2]

    page.keyboard.press("Escape")
    page.keyboard.press("g")
    expect(page.locator(".tile[aria-busy=false]")).to_have_count(4)
    page.mouse.move(*strip_point(page, "channels", 3.0))
    recording = lama.load(take)
    near = recording.values[1, slice(*recording.frame_span(2.9, 3.1))]
    shown = float(page.locator(".values output").first.text_content())
    assert np.abs(near - shown).min() == pytest.approx(0, abs=1e-3 * abs(shown))
