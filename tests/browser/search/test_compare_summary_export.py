import csv
import json
import zipfile

import numpy as np
import pytest
import soundfile
from playwright.sync_api import expect

from lama_samples.activities import day
from tests.browser.dashboard import export, searched
from tests.browser.driving import open_files

MARKUP = "<img src=x onerror=alert(1)>"


def open_with_labels(page, server, path, truth):
    labels = path.with_name(f"{path.stem}_gt.csv")
    with labels.open("w", newline="") as file:
        csv.writer(file).writerows([["id", *truth], [0, *map(json.dumps, truth.values())]])
    page.goto(server.url)
    open_files(page, path, labels)
    searched(page)


def write_table(path, values):
    table = np.column_stack([np.arange(values.shape[1]) / 50, values.T])
    np.savetxt(path, table, delimiter=",", header="time,x,y,z", comments="", fmt="%.4f")
    return path


def test_compare_gives_each_method_a_lane_and_scores(page, server, tmp_path):
    rng = np.random.default_rng(41)
    values, starts = rng.normal(size=(3, 1000)), (100, 400, 800)
    shape = 4 * rng.normal(size=(2, 50))
    for start in starts:
        values[1:, start : start + 50] += shape
    truth = {MARKUP: [[start, start + 50] for start in starts]}
    open_with_labels(page, server, write_table(tmp_path / "compare.csv", values), truth)
    page.get_by_role("tab", name="Compare").click()
    page.get_by_role("button", name="Compare methods").click()

    row = page.get_by_role("row").filter(has_text="LAMA (per pair)")
    expect(row.get_by_role("cell").nth(4)).to_have_text("1.00")
    expect(page.get_by_label("Scored against")).to_have_value(MARKUP)
    lanes = page.locator('[data-strip="compare"]')
    expect(lanes.locator(".name")).to_have_count(8)
    plot = lanes.locator(".plot")
    box = plot.bounding_box()
    plot.click(position={"x": 0.425 * box["width"], "y": 5.5 / 8 * box["height"]})
    expect(page.get_by_role("list", name="Motifs")).to_contain_text("LAMA (per pair)")
    page.get_by_role("button", name="Clear", exact=True).click()
    expect(lanes).to_be_hidden()


def test_boundaries_are_dragged_removed_and_taken_from_labels(page, server, tmp_path):
    values, _ = day(42, 2000, order=range(3), periods=(18, 30))
    path = write_table(tmp_path / "summary.csv", values)
    open_with_labels(page, server, path, {"walk": [[500, 1500]]})
    page.get_by_role("tab", name="Summary").click()
    page.get_by_role("button", name="Summarise").click()
    cards = page.get_by_role("list", name="Segments").get_by_role("listitem")
    expect(cards.get_by_role("img", name="mean shape")).to_have_count(3)
    expect(page.get_by_role("button", name="Stop")).to_be_hidden()

    lane = page.locator('[data-strip="segments"] .plot').bounding_box()
    page.get_by_role("slider", name="Boundary 1").hover()
    page.mouse.down()
    page.mouse.move(lane["x"] + 0.1625 * lane["width"], lane["y"] + 9, steps=4)
    page.mouse.up()
    expect(cards.first).to_contain_text("0:00.00 – 0:06.")
    page.get_by_role("slider", name="Boundary 2").press("Delete")
    expect(cards).to_have_count(2)

    page.get_by_label("Boundaries from labels").select_option("walk")
    expect(cards.nth(1)).to_contain_text("0:10.00 – 0:30.00")
    expect(cards.get_by_role("img", name="mean shape")).to_have_count(3)
    page.get_by_role("button", name="Show segment 2").click()
    expect(page.get_by_role("list", name="Motifs")).to_contain_text("Segment 2")
    summary = json.loads(export(page, "Summary: With settings").path().read_text())
    assert summary["boundaries"] == [500, 1500]


def test_the_export_menu_saves_motifs_clips_labels_and_a_report(page, server, tmp_path):
    rng = np.random.default_rng(43)
    samples = rng.normal(0, 0.01, 22050 * 12)
    call = 0.5 * np.sin(2 * np.pi * np.cumsum(np.repeat(rng.uniform(400, 3000, 10), 2205)) / 22050)
    for second in (1, 5, 10):
        samples[22050 * second :][:22050] += call
    soundfile.write(tmp_path / "calls.wav", samples, 22050)
    open_with_labels(page, server, tmp_path / "calls.wav", {MARKUP: [[43, 86]]})

    saved = export(page, "Motifs: With settings")
    assert saved.suggested_filename == "calls_motifs.json"
    motifs = json.loads(saved.path().read_text())["motifs"]
    with zipfile.ZipFile(export(page, "Motifs: WAV clips").path()) as clips:
        assert len(clips.namelist()) == sum(len(motif["starts"]) for motif in motifs)
    assert export(page, "Labels: Audacity").path().read_text().endswith(f"\t{MARKUP}\n")

    export(page, "This view: Report").save_as(tmp_path / "report.html")
    page.goto("about:blank")
    page.set_content((tmp_path / "report.html").read_text(encoding="utf-8"))
    expect(page.get_by_role("heading", level=1)).to_have_text("What repeats in calls.wav")
    expect(page.locator("img")).to_have_count(0)
    player = page.locator("audio").first
    expect(player).not_to_have_js_property("readyState", 0)
    seconds = player.evaluate("audio => audio.duration")
    assert seconds == pytest.approx(motifs[0]["length_seconds"], abs=0.1)
