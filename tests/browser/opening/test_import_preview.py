"""The dialog that shows how a file was read, and changes it."""

import numpy as np
import soundfile
from playwright.sync_api import expect

from tests.browser.driving import drop_files
from tests.readers.makers import VALUES, rows, tune

TITLE = "How the file was read"
NAME = "<img src=x onerror=alert(1)>"


def fact(dialog, name):
    return dialog.locator("dt", has_text=name).locator("+ dd")


def test_a_doubt_opens_the_dialog_and_each_change_reads_the_file_again(server, page, tmp_path):
    values = np.abs(VALUES)
    values[0, 1:3] = -200
    (tmp_path / "air.csv").write_text(
        f"Frame,time,a,{NAME},c\n" + rows("{i},{t},{a},{b},{c}", values)
    )
    page.goto(server.url)
    drop_files(page, tmp_path / "air.csv")
    dialog = page.get_by_role("dialog", name=TITLE)
    expect(dialog.get_by_role("columnheader", name=NAME)).to_be_visible()
    expect(fact(dialog, "Rate")).to_have_text("100 Hz")

    dialog.get_by_role("button", name="Treat -200 as missing").click()
    expect(dialog.get_by_text("2 missing values")).to_be_visible()
    dialog.get_by_label("Time unit").select_option("min")
    expect(fact(dialog, "Duration")).to_have_text("24 s")
    dialog.get_by_text("3 of 4 in use").click()
    dialog.get_by_role("checkbox", name="Frame").check()
    expect(fact(dialog, "Channels")).to_have_text("4")

    dialog.get_by_label("Rate or step").fill("fast")
    page.keyboard.press("Enter")
    expect(dialog.get_by_role("alert")).to_contain_text("rate cannot be 'fast'")
    dialog.get_by_role("button", name="Undo my changes").click()
    expect(fact(dialog, "Channels")).to_have_text("3")
    expect(dialog.get_by_role("alert")).to_have_count(0)


def test_a_refused_table_is_retried_and_sound_gets_other_features(server, page, tmp_path):
    (tmp_path / "odd.txt").write_text("a~b~c\n" + rows("{a}~{b}~{c}"))
    soundfile.write(tmp_path / "tune.wav", tune(3, 22050), 22050)
    page.goto(server.url)
    drop_files(page, tmp_path / "odd.txt")
    dialog = page.get_by_role("dialog", name=TITLE)
    expect(dialog.get_by_role("alert")).to_contain_text("no rows of numbers")
    expect(dialog.get_by_text("a~b~c")).to_be_visible()
    dialog.get_by_label("Separator").fill("~")
    page.keyboard.press("Enter")
    expect(fact(dialog, "Channels")).to_have_text("3")
    page.keyboard.press("Escape")

    drop_files(page, tmp_path / "tune.wav")
    page.get_by_role("heading", name="tune.wav").wait_for()
    expect(dialog).to_be_hidden()
    page.get_by_role("button", name="Features…").click()
    dialog.get_by_role("button", name="Melody").click()
    expect(fact(dialog, "Channels")).to_have_text("12")
    dialog.get_by_label("Hop").fill("20ms")
    page.keyboard.press("Enter")
    expect(fact(dialog, "Frame rate")).to_have_text("50 Hz")
