"""Correcting motifs, the gallery and the spectrogram, with a real mouse."""

import numpy as np
import pytest
from playwright.sync_api import expect

import lama
from lama import Result
from lama.labels import read_labels, saved_labels
from tests.browser.dashboard import answered, drag, searched, strip_point
from tests.browser.driving import open_files, played
from tests.browser.labels.test_labels import export
from tests.scaled import FINE, motif_of, write_song


@pytest.fixture
def song(page, own_server, tmp_path, monkeypatch, request):
    """The page with three motifs: a phrase, its first tone with a stranger, and its sixth tone."""
    path = tmp_path / "song.wav"
    spans = write_song(path, seed=len(request.node.name))
    tones = [[tuple(span) for own, *span in spans if own == kind] for kind in range(12)]
    places = [[(a, a + 2) for a, _ in tones[0]], sorted([*tones[0], tones[9][1]]), tones[5]]

    def find(recording, **_):
        fine = lama.load(recording.path, **FINE)
        motifs = tuple(motif_of(fine, each, tuple(range(32)), likeness=False) for each in places)
        return Result((), scales=(lama.Scale(motifs[0].length, motifs, FINE, fine.rate, fine),))

    monkeypatch.setattr(lama, "find", find, raising=False)
    page.goto(own_server.url)
    open_files(page, path)
    searched(page)
    return path, tones


def heard_motif(page, after=None):
    """The spans of the motif shown, as Play all gives them."""
    if after:
        expect(page.get_by_title(f"Undo {after}")).to_be_visible()
    answered(page)
    count = page.evaluate("listener.plays.length")
    page.keyboard.press("p")
    spans = played(page, count + 1)[-1]
    page.get_by_role("button", name="Stop").click()
    return np.array(spans)


def sizes(page):
    return page.get_by_role("list", name="Motifs").get_by_role("listitem")


def saved(page, path):
    answered(page)
    expect(page.get_by_text("Saved", exact=True)).to_be_visible()
    return saved_labels(lama.load(path))


def test_a_motif_is_recut_sorted_out_in_the_gallery_and_accepted(page, song):
    path, tones = song
    before = heard_motif(page)
    lane = 1 / 6
    drag(page, *(strip_point(page, "motifs", time, lane) for time in (before[1, 1], 4.9)))
    assert heard_motif(page, "recutting") == pytest.approx(before - [0, 0.6], abs=0.06)
    drag(page, *(strip_point(page, "motifs", time, lane) for time in (1.0, 1.36)))
    expect(
        page.get_by_role("list", name="Occurrences").get_by_role("button").first
    ).to_contain_text("0:00.8")
    assert heard_motif(page) == pytest.approx(before + np.array([0.36, -0.24]), abs=0.08)
    page.keyboard.press("Control+z")
    page.keyboard.press("Control+z")
    assert heard_motif(page) == pytest.approx(before)

    page.keyboard.press("2")
    page.keyboard.press("g")
    tiles = page.get_by_role("listbox", name="Places").get_by_role("option")
    expect(tiles).to_have_count(5)
    expect(page.locator(".tile[aria-busy=true]")).to_have_count(0)
    stranger = page.locator(".tile.stranger")
    expect(stranger).to_have_css("left", "0px")
    count = len(played(page))
    stranger.click()
    assert played(page, count + 1)[-1] == [pytest.approx(tones[9][1], abs=0.01)]
    page.keyboard.press("x")
    expect(sizes(page).nth(1)).to_contain_text("4 ×")

    page.get_by_role("button", name="Correct Motif 2").click()
    page.get_by_role("group", name="Motif actions").get_by_role("button", name="Motif 3").click()
    expect(sizes(page)).to_contain_text(["4 ×", "8 ×"])
    page.mouse.click(*strip_point(page, "motifs", np.mean(tones[0][0]), 0.75), button="right")
    page.get_by_role("button", name="Split in two").click()
    expect(sizes(page)).to_contain_text(["4 ×"] * 3)

    page.get_by_role("button", name="Accept all").click()
    page.get_by_role("combobox", name="Show").select_option(label="Labels “B”")
    expect(tiles).to_have_count(4)
    box = page.get_by_role("listbox", name="Places").bounding_box()
    drag(page, (box["x"] + 30, box["y"] + 30), (box["x"] + 220, box["y"] + 50))
    expect(page.get_by_text("3 of 4 selected")).to_be_visible()
    page.get_by_label("Name for the selected").fill("tone")
    page.keyboard.press("Enter")
    expect(tiles).to_have_count(1)
    tiles.click()
    page.get_by_role("button", name="Reject").click()
    names = [label.name for label in saved(page, path)]
    assert [names.count(name) for name in ("A", "B", "C", "tone")] == [4, 0, 4, 3]


def test_a_box_is_drawn_resized_noted_and_looked_for_in_its_band(page, song, tmp_path):
    path, tones = song
    plot = page.locator("[data-strip=sound] > .plot")
    low = plot.bounding_box()["height"]
    handle = page.get_by_role("separator", name="Height of the sound").bounding_box()
    drag(page, (800, handle["y"] + 3), (800, handle["y"] + 63))
    assert plot.bounding_box()["height"] == pytest.approx(low + 60, abs=2)
    page.get_by_role("button", name="Spectrogram settings").click()
    page.get_by_label("Frequency scale").select_option("linear")
    page.keyboard.press("Escape")

    def at(time, hertz):
        return strip_point(page, "sound", time, 1 - hertz / 8000)

    start, end = tones[5][0]
    page.mouse.move(*at(start, 2850))
    reading = page.get_by_label("Frequency under the pointer").text_content()
    assert float(reading.replace(",", "").removesuffix(" Hz")) == pytest.approx(2850, abs=50)
    clock = page.get_by_label("Time under the pointer").text_content()
    assert float(clock.removeprefix("0:")) == pytest.approx(start, abs=0.03)

    page.keyboard.press("b")
    drag(page, at(start - 0.05, 4000), at(end + 0.3, 2400))
    page.keyboard.type("whistle\n")
    drag(page, at(end + 0.3, 4000), at(end + 0.05, 3300))
    (label,) = saved(page, path)
    assert (label.start, label.end) == pytest.approx((start - 0.05, end + 0.05), abs=0.03)
    assert (label.low_hz, label.high_hz) == pytest.approx((2400, 3300), abs=60)

    page.get_by_role("tab", name="Labels").click()
    page.get_by_label("Note", exact=True).fill("faint, <b>far</b>")
    page.get_by_role("button", name="Add a column").click()
    page.keyboard.type("Call type\n")
    page.get_by_label("Call type", exact=True).fill("alarm")
    page.keyboard.press("Enter")
    page.keyboard.press("Escape")
    page.keyboard.press("m")
    for count in range(1, 4):
        played(page, count)
        page.keyboard.press("a")
    page.keyboard.press("Escape")
    first, *found = read_labels(export(page, "Raven", tmp_path))
    assert (first.note, first.columns) == ("faint, <b>far</b>", {"Call type": "alarm"})
    assert [it.start for it in found] == pytest.approx(
        [a - 0.05 for a, _ in tones[5][1:]], abs=0.06
    )
    assert {(it.low_hz, it.high_hz) for it in found} == {(first.low_hz, first.high_hz)}
    expect(page.locator(".boxes .box")).to_have_count(4)
