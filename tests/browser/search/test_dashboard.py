"""The main job and the controls, with real mouse and key events."""

import numpy as np
import pytest
import soundfile
from playwright.sync_api import expect

from tests.browser.dashboard import (
    answered,
    curve_point,
    drag,
    lines,
    set_field,
    settled,
    strip_point,
    view,
)
from tests.browser.driving import drop_files, heard, open_files, played
from tests.planted import LENGTH, STARTS, planted, write_table

RATE = 22050
CALLS = (1.0, 4.0, 6.5, 9.5)


def motifs(page):
    return page.get_by_role("list", name="Motifs").get_by_role("listitem")


def occurrences(page):
    return page.get_by_role("list", name="Occurrences").get_by_role("button")


def channel_names(page):
    return page.locator("[data-strip=channels] .long-name")


def open_table(page, server, path):
    page.goto(server.url)
    open_files(page, path)
    settled(page, path.name)


def test_drop_a_sound_pick_an_elbow_and_hear_an_occurrence(page, server, tmp_path):
    rng = np.random.default_rng(1)
    samples = 0.01 * rng.normal(size=12 * RATE)
    call = np.sin(2 * np.pi * np.cumsum(np.repeat(rng.uniform(300, 4000, 10), RATE // 10)) / RATE)
    for start in CALLS:
        samples[round(start * RATE) :][:RATE] += 0.5 * call
    soundfile.write(tmp_path / "calls.wav", samples, RATE, subtype="FLOAT")
    page.goto(server.url)
    drop_files(page, tmp_path / "calls.wav")
    settled(page, "calls.wav")
    expect(motifs(page).first).to_contain_text("4 × ")
    assert view(page) == (0, 12)

    page.mouse.click(*curve_point(page, "extent_curve", 2))
    expect(occurrences(page)).to_have_count(2)
    expect(page.get_by_role("img", name="4 repeats, elbow")).to_be_visible()
    # A click may be a slow one.
    page.mouse.click(*curve_point(page, "extent_curve", 4), delay=350)
    expect(occurrences(page)).to_have_count(4)
    expect(motifs(page).last).to_contain_text("k = 4 on the EF")

    page.mouse.click(*strip_point(page, "channels", CALLS[1] + 0.5, 0.05))
    (((start, end),),) = played(page)
    assert (start + end) / 2 == pytest.approx(CALLS[1] + 0.5, abs=0.3)
    wanted = samples[round(start * RATE) : round(end * RATE)].astype(np.float32)
    assert np.array_equal(heard(page, len(wanted))[:, 0], wanted)
    expect(occurrences(page).nth(1)).to_have_attribute("aria-pressed", "true")

    # The list is redrawn while its button is down, and the click still counts.
    page.get_by_role("button", name="Leave the picked motif").hover()
    page.mouse.down()
    page.get_by_role("button", name="Pick fewer repeats").dispatch_event("click")
    answered(page)
    page.mouse.up()
    expect(motifs(page).first).to_have_attribute("data-shown", "")


def test_controls_search_again_keep_the_zoom_and_survive_a_reload(page, server, tmp_path):
    open_table(page, server, write_table(tmp_path / "controls.csv", planted(seed=11)))
    assert set(channel_names(page).all_text_contents()[:2]) == {"c", "d"}
    drag(page, strip_point(page, "overview", 5), strip_point(page, "overview", 65))
    zoomed = view(page)
    assert zoomed == pytest.approx((5, 65), abs=0.3)

    set_field(page, "Shortest length", LENGTH / 10)
    set_field(page, "Longest length", LENGTH / 10)
    page.get_by_label("Channels per motif, slider").press("ArrowRight")
    page.get_by_role("button", name="Channels: all 4").click()
    page.get_by_role("checkbox", name="c", exact=True).uncheck()
    page.get_by_role("button", name="Search these").click()
    page.get_by_label("Search in", exact=True).select_option("stretch")
    settled(page)
    expect(motifs(page).first).to_contain_text("3 × 4 s")
    expect(page.locator("[data-strip=channels] .name.strong .long-name")).to_have_text("d")
    assert view(page) == zoomed
    x, y = lines(page, "marked")[0]
    inside = np.concatenate([np.arange(start, start + LENGTH) for start in STARTS[:3]])
    assert np.array_equal(np.rint(10 * x[~np.isnan(y)]), inside)

    page.reload()
    settled(page, "controls.csv")
    expect(motifs(page).first).to_contain_text("3 × 4 s")
    expect(page.get_by_label("Channels per motif", exact=True)).to_have_value("1")
    page.get_by_role("button", name="Recent and samples").click()
    expect(page.get_by_role("button", name="Take controls.csv off this list")).to_be_visible()


def test_a_bad_file_and_a_failed_search_leave_the_page_usable(new_page, server, tmp_path):
    page = new_page(dark=True, size=(1280, 720))
    hostile = "<img src=x onerror=alert(1)>"
    table = write_table(tmp_path / "<b>x.csv", planted(seed=12), ("a", "b", hostile, "$$d$$"))
    open_table(page, server, table)
    assert set(channel_names(page).all_text_contents()[:2]) == {hostile, "$$d$$"}
    assert page.locator("img[src=x]").count() == 0

    (tmp_path / "broken.wav").write_bytes(b"RIFF\0\0\0\0WAVE")
    open_files(page, tmp_path / "broken.wav")
    expect(page.get_by_role("alert").filter(has_text="broken.wav")).to_be_visible()
    expect(page.get_by_role("heading", name=table.name)).to_be_visible()

    page.get_by_role("button", name="More…").click()
    set_field(page, "Dask scheduler", "nonsense://")
    page.keyboard.press("Escape")
    expect(page.get_by_text("The search failed")).to_be_visible()
    page.get_by_role("button", name="Search on this computer").click()
    settled(page)

    page.keyboard.press("]")
    expect(occurrences(page).first).to_have_attribute("aria-pressed", "true")
    screens = page.locator(".screens")
    assert screens.evaluate("e => [e.scrollWidth, e.scrollHeight]") == [1280, 720 - 44]
    unnamed = [
        line
        for line in page.locator("body").aria_snapshot().splitlines()
        if line.strip(" -:") in ("button", "slider", "spinbutton", "combobox", "textbox", "tab")
    ]
    assert unnamed == []


def test_a_long_table_can_be_cancelled_and_zoomed_to_its_spike(page, server, tmp_path):
    values = np.random.default_rng(13).normal(size=(700_000, 1))
    values[350_000] = 80
    np.save(tmp_path / "spike.npy", values)
    page.goto(server.url)
    open_files(page, tmp_path / "spike.npy")
    page.get_by_role("button", name="Search exactly (about").click()
    expect(page.get_by_text("Searching exactly takes about")).to_be_visible()
    page.get_by_role("button", name="Cancel").click()
    expect(page.get_by_text("Cancelled", exact=True)).to_be_visible()

    ((x, y),) = lines(page, "traces")
    assert x[np.argmin(y)] == pytest.approx(350_000, abs=1200)
    for _ in range(14):
        page.keyboard.press("+")
    start, end = view(page)
    assert end - start == pytest.approx(700_000 / 2**14)
    page.wait_for_function(
        "Bokeh.documents[0].get_model_by_name('traces').data.xs[0].length < 200", polling=100
    )
    ((x, y),) = lines(page, "traces")
    assert x[np.argmin(y)] == 350_000
    assert set(range(round(start), round(end))) <= set(x)
