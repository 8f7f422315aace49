"""Label a folder from a few examples, from the drop to the export."""

import re
import zipfile

import crowsetta
import numpy as np
import pytest
import soundfile
from playwright.sync_api import expect

from tests.browser.dashboard import drag, export, searched
from tests.browser.driving import drop_files

SECONDS, CALL = 6, 0.4
# Each file's rate, and when its calls begin.
BIRDS = {
    "a.wav": (22050, {"up": (0.5, 2.5, 4.5), "down": (1.5, 3.5)}),
    "b.wav": (22050, {"up": (1.0, 4.0), "down": (2.5,)}),
    "c.wav": (32000, {"up": (3.0,), "down": (0.6, 4.8)}),
}


@pytest.fixture
def birds(tmp_path):
    (folder := tmp_path / "birds").mkdir()
    for seed, (name, (rate, calls)) in enumerate(BIRDS.items()):
        samples = np.random.default_rng(seed).normal(0, 0.01, SECONDS * rate)
        clock = np.arange(int(CALL * rate)) / rate
        cycles = {"up": 1500 * clock + 3000 * clock**2, "down": 7000 * clock - 3000 * clock**2}
        for kind, starts in calls.items():
            for start in starts:
                samples[int(start * rate) :][: len(clock)] += 0.4 * np.sin(2 * np.pi * cycles[kind])
        soundfile.write(folder / name, samples, rate)
    return folder


def row(page, name):
    return page.get_by_role("list", name="Files").get_by_role("button", name=name)


def has(page, name, facts):
    expect(row(page, name)).to_have_accessible_name(f"{name}: {facts}")


def drag_in_lane(page, lane, start, end):
    box = page.locator(".lanes .tracks").evaluate(
        "(tracks, row) => [...tracks.children].at(row).getBoundingClientRect().toJSON()", lane
    )
    y = box["y"] + box["height"] / 2
    drag(page, *((box["x"] + at / SECONDS * box["width"], y) for at in (start, end)))


def test_three_recordings_are_labelled_from_the_first(new_page, start_server, birds, tmp_path):
    server, page = start_server(), new_page(size=(1280, 720))
    page.goto(server.url)
    drop_files(page, *sorted(birds.iterdir()))
    expect(page.get_by_role("heading", name="a.wav")).to_be_visible()
    page.get_by_role("tab", name="Search").click()
    searched(page)
    page.get_by_role("tab", name="Files").click()
    count = 0
    for lane, (name, starts) in enumerate(BIRDS["a.wav"][1].items()):
        for start in starts:
            drag_in_lane(page, -1 if start == starts[0] else lane, start, start + CALL)
            if start == starts[0]:
                page.keyboard.insert_text(name)
                page.keyboard.press("Enter")
            count += 1
            has(page, "a.wav", f"{count} label{'s' * (count > 1)}")
    page.keyboard.press("d")
    expect(page.get_by_text("1 of 3 done")).to_be_visible()

    page.get_by_role("button", name="Propose for all").click()
    has(page, "b.wav", "0 labels, 3 proposed")
    has(page, "c.wav", "0 labels, 3 proposed")
    page.keyboard.press("j")
    expect(page.get_by_role("heading", name="b.wav")).to_be_visible()
    page.get_by_role("tab", name="Search").click()
    searched(page)
    page.get_by_role("tab", name="Files").click()
    # Moving a proposal's edge corrects it, and accepts it.
    drag_in_lane(page, 0, 1 + CALL - 0.005, 1.7)
    has(page, "b.wav", "1 label, 2 proposed")
    page.get_by_label("Least confidence").last.press("Home")
    page.get_by_role("button", name="Accept 5").click()
    has(page, "c.wav", "3 labels")
    page.get_by_role("button", name="Counts…").click()
    expect(page.get_by_role("row", name="All files")).to_have_text(re.compile("All files5 ?6"))
    page.keyboard.press("Escape")

    page.expects = lambda problem: problem.startswith("console")
    server.kill()
    page.goto("about:blank")
    page.goto(server.start().url)
    page.get_by_role("button", name=re.compile("^3 files")).click()
    expect(page.get_by_role("heading", name="b.wav")).to_be_visible()
    expect(page.get_by_role("checkbox", name="a.wav is done")).to_be_checked()

    export(page, "All files in one table: Raven").save_as(table := tmp_path / "all.txt")
    rows = crowsetta.formats.bbox.Raven.from_file(table, annot_col="Annotation").df
    for name, (_, calls) in BIRDS.items():
        own = rows[rows["Begin File"] == name]
        wanted = sorted((start, kind) for kind, starts in calls.items() for start in starts)
        assert list(own["annotation"]) == [kind for _, kind in wanted]
        assert list(own["File Offset (s)"]) == pytest.approx([at for at, _ in wanted], abs=0.05)
    with zipfile.ZipFile(export(page, "A label file for each: Audacity").path()) as archive:
        corrected = archive.extract("b_labels.txt", tmp_path)
    ends = crowsetta.formats.seq.AudSeq.from_file(corrected).end_times
    assert ends == pytest.approx([1.7, 2.5 + CALL, 4 + CALL], abs=0.05)


def test_a_dropped_folder_brings_its_labels_and_names_what_cannot_be_read(page, server, birds):
    (birds / "night").mkdir()
    (birds / "c.wav").rename(birds / "night" / "a.wav")
    (birds / "b.txt").write_text("1.0\t1.4\t<b>up</b>\n")
    (birds / "broken.wav").write_bytes(b"RIFF\0\0\0\0WAVE")
    page.goto(server.url)
    drop_files(page, birds)
    has(page, "b.wav", "1 label")
    expect(page.get_by_text("Cannot be read: broken.wav.")).to_be_visible()
    for name in ("b.wav", "a.wav"):
        page.keyboard.press("PageDown")
        expect(page.get_by_role("heading", name=name)).to_be_visible()
    expect(row(page, "night/a.wav")).to_have_attribute("aria-current", "true")
    page.reload()
    expect(page.get_by_role("group", name="File", exact=True)).to_contain_text("4 / 4")

    page.get_by_role("checkbox", name="Search all as one").check()
    motifs = page.get_by_role("list", name="Motifs")
    expect(motifs).to_contain_text("in 3 files")
    page.keyboard.press("k")
    expect(page.get_by_role("heading", name="b.wav")).to_be_visible()
    page.get_by_role("tab", name="Files").click()
    expect(row(page, "b.wav")).to_have_accessible_name(re.compile(r"1 label, Motif 1: \d"))
