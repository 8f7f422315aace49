"""Labelling with a real mouse and real keys."""

import csv
import re
import time
import zlib
from functools import partial

import numpy as np
import pytest
import soundfile
from playwright.sync_api import expect

from lama.labels import read_labels
from tests.browser.dashboard import searched
from tests.browser.driving import PATIENCE, open_files, played

SECONDS = 10
CALLS = (1.0, 3.0, 5.0, 7.0, 8.5)
CALL_SECONDS = 0.5
NAMES = ("<img src=x onerror=alert(1)>", "=1+1", 'say "hi"', "a\ttab")


@pytest.fixture
def calls(tmp_path, request):
    """Five chirps over noise that is this test's own, since saved work follows the content."""
    rate = 22050
    rng = np.random.default_rng(zlib.crc32(request.node.name.encode()))
    samples = rng.normal(0, 0.01, SECONDS * rate)
    clock = np.arange(int(CALL_SECONDS * rate)) / rate
    for start in (int(start * rate) for start in CALLS):
        samples[start : start + len(clock)] += 0.5 * np.sin(2e3 * np.pi * (clock + 4 * clock**2))
    soundfile.write(tmp_path / "calls.wav", samples, rate)
    return tmp_path / "calls.wav"


def opened(page, server, path=None):
    page.goto(server.url)
    if path:
        open_files(page, path)
    searched(page)
    page.get_by_role("tab", name="Labels").click()


def lane(page, index=-1):
    return page.locator(".lanes .track").nth(index)


def point(page, at, row):
    """The pixel of a time in a lane. It is read in one step, since every redraw replaces lanes."""
    box = page.locator(".lanes .tracks").evaluate(
        "(tracks, row) => [...tracks.children].at(row).getBoundingClientRect().toJSON()", row
    )
    return box["x"] + at / SECONDS * box["width"], box["y"] + box["height"] / 2


def drag(page, start, end, row=-1, to_row=None):
    """Drag from one time to another, in a lane."""
    first, last = point(page, start, row), point(page, end, row if to_row is None else to_row)
    page.mouse.move(*first)
    page.mouse.down()
    page.mouse.move(*last, steps=3)
    page.mouse.up()


def draw(page, start, end, name):
    drag(page, start, end)
    page.keyboard.insert_text(name)
    page.keyboard.press("Enter")


def cells(page, title):
    return page.get_by_role("table", name="Labels").get_by_label(title, exact=True)


def expect_labels(page, *labels):
    """Wait until the server has confirmed every edit, and the table holds these labels."""
    expect(page.get_by_text("Saving…")).to_have_count(0)
    near = partial(pytest.approx, abs=0.03)
    wanted = [(near(start), near(end), name) for start, end, name in labels]
    deadline = time.monotonic() + PATIENCE
    while (shown := listed(page)) != wanted and time.monotonic() < deadline:
        page.wait_for_timeout(50)
    assert shown == wanted


def listed(page):
    texts = page.locator(".body .line :is(input.name, input.time)").evaluate_all(
        "all => all.map(({value}) => value)"
    )
    rows = zip(texts[::3], texts[1::3], texts[2::3], strict=True)
    return [(float(start), float(end), name) for name, start, end in rows]


def export(page, title, folder):
    page.get_by_role("button", name="Export").click()
    with page.expect_download() as download:
        page.get_by_role("menuitem", name=f"Labels: {title}").click()
    path = folder / download.value.suggested_filename
    download.value.save_as(path)
    return path


def test_draw_resize_move_type_recolour_delete_and_undo(page, server, calls):
    opened(page, server, calls)
    draw(page, 1, 2, "call")
    drag(page, 4, 5, row=0)
    expect_labels(page, (1, 2, "call"), (4, 5, "call"))
    drag(page, 5, 6, row=0)
    drag(page, 1.5, 2.5, row=0)
    expect_labels(page, (2, 3, "call"), (4, 6, "call"))
    page.keyboard.press("Control+z")
    page.keyboard.press("Control+z")
    expect_labels(page, (1, 2, "call"), (4, 5, "call"))
    page.keyboard.press("Control+Shift+z")
    expect_labels(page, (1, 2, "call"), (4, 6, "call"))

    typed = [("Start", "0,35", "0.35"), ("End", "0:00.8", "0.8"), ("End", "soon", "0.8")]
    for title, text, shown in typed:
        cells(page, title).first.fill(text)
        page.keyboard.press("Enter")
        expect(cells(page, title).first).to_have_value(shown)
    expect(page.get_by_text("“soon” is not a time")).to_be_visible()

    drag(page, 0.5, 0.5, row=0)
    assert played(page)[-1] == [(0.35, 0.8)]
    page.mouse.dblclick(*point(page, 0.6, 0))
    page.keyboard.type("other\n")
    expect_labels(page, (0.35, 0.8, "other"), (4, 6, "call"))
    drag(page, 5, 5, row=0, to_row=1)
    expect_labels(page, (0.35, 0.8, "other"), (4, 6, "other"))
    page.keyboard.press("Delete")
    expect_labels(page, (0.35, 0.8, "other"))

    page.get_by_role("button", name="other, 1 label").click()
    page.get_by_role("button", name="Colour 4").click()
    expect(lane(page, 0).locator(".label")).to_have_css("border-color", "rgb(84, 112, 198)")
    page.keyboard.press("?")
    expect(page.get_by_role("dialog", name="Keyboard shortcuts")).to_contain_text("Reject")


def test_find_more_and_review_by_keyboard(page, server, calls):
    opened(page, server, calls)
    draw(page, 0.9, 1.6, "call")
    page.keyboard.press("m")
    for count, key in enumerate("axaa", 1):
        assert len(played(page, count)) == count
        page.keyboard.press(key)
    offered = [play[0] for play in played(page, 5)[:4]]
    assert sorted(start for start, _ in offered) == pytest.approx(
        np.array(CALLS[1:]) - 0.1, abs=0.1
    )
    queue = page.get_by_role("region", name="Places to review")
    expect(queue).to_be_visible()
    page.keyboard.press("Escape")
    expect(queue).to_be_hidden()
    accepted = sorted([(0.9, 1.6), offered[0], *offered[2:]])
    expect_labels(page, *[(*span, "call") for span in accepted])
    expect(page.locator(".lanes .rejected")).to_have_count(1)

    page.keyboard.press("m")
    expect(queue).to_be_visible()
    # Read from the section, which stays, while its rows are replaced at every redraw.
    starts = [float(text) for text in re.findall(r"^([\d.]+) s$", queue.inner_text(), re.M)]
    assert min(abs(start - offered[1][0]) for start in starts) > 0.3


def test_a_motif_is_reviewed_or_accepted_and_scored(page, server, calls):
    opened(page, server, calls)
    page.keyboard.press("r")
    played(page, 1)
    page.keyboard.press("a")
    played(page, 2)
    page.keyboard.press("Control+z")
    first, _, again = played(page, 3)
    assert again == first
    page.keyboard.press("Escape")

    page.get_by_role("button", name="Accept motif").click()
    expect(page.locator(".name-editor")).to_be_focused()
    page.keyboard.type("call\n")
    expect(cells(page, "Name").first).to_have_value("call")
    expect(page.locator("[data-score=coverage]")).to_contain_text("100%")
    page.get_by_role("table", name="Labels").get_by_label("Delete").first.click()
    expect(page.locator(".lanes .false-hit")).to_have_count(1)
    expect(page.locator("[data-score=recall]")).to_contain_text("100%")
    drag(page, 9.6, 9.9, row=0)
    expect(page.locator(".lanes .miss")).to_have_count(1)


def test_edits_outlive_a_killed_server_and_names_stay_text(page, start_server, calls, tmp_path):
    page.on("dialog", lambda dialog: page.problems.append("a name ran as a script"))
    server = start_server(calls)
    opened(page, server)
    labels = [(2 * i + 1, 2 * i + 2, name) for i, name in enumerate(NAMES)]
    for label in labels:
        draw(page, *label)
    expect_labels(page, *labels)
    expect(page.get_by_text("Saved", exact=True)).to_be_visible()
    assert page.locator(".lanes .head .cut").all_text_contents() == list(NAMES)

    page.expects = lambda problem: problem.startswith("console")
    server.kill()
    expect(page.get_by_text("lost its connection")).to_be_visible()
    drag(page, 8.5, 9.5, row=0)
    drag(page, 9.5, 9.8, row=0)
    drag(page, 0.2, 0.6, row=0)
    page.keyboard.press("Control+z")
    expect(page.get_by_text("2 edits are kept in this browser")).to_be_visible()
    expect(page.get_by_text("Saved", exact=True)).to_have_count(0)
    server.start()
    expect(page.get_by_text("Applied 2 edits")).to_be_visible()
    page.get_by_role("tab", name="Labels").click()
    expect_labels(page, *labels, (8.5, 9.8, NAMES[0]))
    expect(page.get_by_text("Saved", exact=True)).to_be_visible()
    assert not [key for key in page.evaluate("Object.keys(localStorage)") if "edit" in key]
    expect(page.locator("img[src=x]")).to_have_count(0)

    sheet = export(page, "CSV", tmp_path)
    assert "'=1+1" in [row[2] for row in csv.reader(sheet.read_text().splitlines())]
    track = export(page, "Audacity", tmp_path)
    assert read_labels(sheet) == read_labels(track)
    assert tuple(label.name for label in read_labels(track)) == (*NAMES, NAMES[0])


def test_an_import_shows_in_a_second_tab_and_a_failed_write_is_retried(
    new_page, server, calls, tmp_path
):
    first, second = new_page(), new_page()
    opened(first, server, calls)
    opened(second, server, calls)
    (tmp_path / "calls.lab").write_text("1 1.5 call\n3 3.5 call\n")
    with first.expect_file_chooser() as chooser:
        first.get_by_role("button", name="Import labels").click()
    chooser.value.set_files(tmp_path / "calls.lab")
    labels = [(1, 1.5, "call"), (3, 3.5, "call")]
    expect_labels(second, *labels)

    # SQLite cannot write while a folder has the name of its journal.
    obstacle = server.home / "lama.sqlite-journal"
    obstacle.mkdir()
    try:
        drag(second, 5, 5.5, row=0)
        expect(second.get_by_text("Your labels stay on screen")).to_be_visible()
        expect_labels(second, *labels, (5, 5.5, "call"))
    finally:
        obstacle.rmdir()
    expect(second.get_by_text("Saved", exact=True)).to_be_visible()
    first.reload()
    first.get_by_role("tab", name="Labels").click()
    expect_labels(first, *labels, (5, 5.5, "call"))
