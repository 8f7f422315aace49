"""The row of scales, on a made-up result with occurrences of different lengths."""

import csv

import pytest
from playwright.sync_api import expect

import lama
from lama_app.views.search import occurrences
from tests.browser.dashboard import curve_point, export, settled, view
from tests.browser.driving import open_files, played
from tests.planted import planted, write_table
from tests.scaled import KINDS, scaled_result, write_song


def test_scales_switch_with_their_features_and_all_fit_a_small_window(
    new_page, own_server, tmp_path, monkeypatch
):
    spans = write_song(tmp_path / "song.wav")
    monkeypatch.setattr(lama, "find", lambda it, **_: scaled_result(it, spans), raising=False)
    page = new_page(size=(1280, 720))
    page.goto(own_server.url)
    open_files(page, tmp_path / "song.wav")
    settled(page, "song.wav")
    scales = page.get_by_role("group", name="Scales").get_by_role("button")
    expect(scales).to_contain_text([f" ms · {KINDS} kinds", " s · 1 kind", "Striking · 1 motif"])
    expect(scales.first).to_have_attribute("aria-pressed", "true")
    motifs = page.get_by_role("list", name="Motifs").get_by_role("listitem")
    expect(motifs).to_have_count(KINDS)
    expect(motifs.last).to_be_in_viewport(ratio=0.99)
    colours = motifs.evaluate_all("all => all.map(it => it.style.getPropertyValue('--colour'))")
    assert len(set(colours)) == KINDS
    channel = page.locator("[data-strip=channels] .long-name").first
    fine = channel.text_content()

    page.keyboard.press("+")
    zoomed = view(page)
    page.keyboard.press("s")
    expect(motifs).to_have_count(1)
    expect(channel).not_to_have_text(fine)
    expect(page.get_by_title("were found in 20 MFCCs every")).to_be_visible()
    assert view(page) == zoomed
    page.keyboard.press("p")
    lengths = [end - start for start, end in played(page)[0]]
    assert lengths == pytest.approx([2, 2.1, 2.2, 2.3], abs=0.03)
    page.keyboard.press(" ")
    settled(page)

    guides = "Bokeh.documents[0].get_model_by_name('length_curve guides').data.x"
    page.mouse.click(*curve_point(page, "length_curve", min(page.evaluate(guides))))
    expect(motifs).to_have_count(KINDS)
    table = export(page, "Motifs: Table").path().read_text("utf-8-sig")
    rows = list(csv.DictReader(table.splitlines()))
    ends = sorted(float(row["end_seconds"]) for row in rows)
    assert ends == pytest.approx([end for *_, end in spans], abs=0.003)


def test_after_a_summary_a_shorter_file_opens_whole_and_a_failing_view_stops_no_other(
    page, own_server, tmp_path, monkeypatch, caplog
):
    page.goto(own_server.url)
    open_files(page, write_table(tmp_path / "long.csv", planted()))
    settled(page, "long.csv")
    page.get_by_role("tab", name="Summary").click()
    page.get_by_role("button", name="Summarise").click()
    expect(page.get_by_role("button", name="Show segment 1")).to_be_visible()
    open_files(page, write_table(tmp_path / "short.csv", planted(starts=(20, 130), frames=200)))
    settled(page, "short.csv")
    expect(page.get_by_role("button", name="Show segment 1")).to_have_count(0)
    assert view(page) == (0, 20)
    assert not [record for record in caplog.records if record.exc_info]

    monkeypatch.setattr(occurrences, "occurrence_shapes", lambda *_: [][0])
    open_files(
        page, write_table(tmp_path / "next.csv", planted(seed=3, starts=(20, 130), frames=300))
    )
    settled(page, "next.csv")
    expect(page.get_by_role("alert").filter(has_text="IndexError")).to_be_visible()
    page.get_by_role("tab", name="Motif").click()
    expect(page.get_by_role("list", name="Occurrences").get_by_role("button")).to_have_count(2)
    caplog.clear()
