import shutil

import numpy as np
import soundfile
from playwright.sync_api import expect

from lama.labels.store.store import Store
from lama_samples import SAMPLES
from tests.browser.driving import drop_files, open_files

TAKE = next(sample.path for sample in SAMPLES if sample.key == "motion")


def shows(page, name):
    expect(page.get_by_role("heading", name=name, exact=True)).to_be_visible()


def table(path, seed):
    np.savetxt(path, np.random.default_rng(seed).normal(size=(200, 2)), header="a b", comments="")
    return path


def test_a_large_file_arrives_whole_with_progress_and_can_be_cancelled(page, server, tmp_path):
    path = tmp_path / "<i>30 MB & more.wav"
    soundfile.write(path, np.random.default_rng(301).uniform(-1, 1, (10**6, 8)), 192000, "FLOAT")
    page.goto(server.url)
    page.get_by_role("button", name="choose a file").wait_for()
    network = page.context.new_cdp_session(page)
    network.send("Network.enable")
    open_line = {"offline": False, "latency": 0, "downloadThroughput": -1, "uploadThroughput": -1}
    network.send("Network.emulateNetworkConditions", {**open_line, "uploadThroughput": 500_000})
    drop_files(page, path)
    sending = page.get_by_role("status").filter(has_text=f"Copying {path.name}")
    sending.get_by_role("button", name="Cancel").click()
    expect(sending).to_be_hidden()

    network.send("Network.emulateNetworkConditions", open_line)
    with page.expect_file_chooser() as dialog:
        page.get_by_role("button", name="choose a file").press("Enter")
    dialog.value.set_files(path)
    shows(page, path.name)
    (kept,) = (server.home / "uploads").glob("*/*30 MB*")
    assert kept.read_bytes() == path.read_bytes()
    assert kept in {recent.path for recent in Store(server.home).recent()}
    assert not list((server.home / "uploads").glob("*/.*.part"))


def test_a_skeleton_may_come_in_a_second_drop_and_the_labels_wait_for_it(page, server, tmp_path):
    take, skeleton, labels = (tmp_path / name for name in ("short.amc", "body.asf", "marks.lab"))
    take.write_text(TAKE.read_text().partition("\n90\n")[0])
    shutil.copy(TAKE.with_suffix(".asf"), skeleton)
    labels.write_text("0.1\t0.4\tlunge\n")
    page.goto(server.url)
    drop_files(page, labels, take)
    expect(page.get_by_role("alert").filter(has_text="skeleton")).to_be_visible()
    drop_files(page, skeleton, at=(30, 20))
    shows(page, "short.amc")
    expect(page.get_by_text("lunge").filter(visible=True).first).to_be_visible()
    expect(page.get_by_role("img", name="The moving figure")).to_be_visible()


def test_what_cannot_be_opened_is_named_and_the_recording_stays(page, server, tmp_path):
    page.goto(server.url)
    open_files(page, table(tmp_path / "kept.txt", 302))
    shows(page, "kept.txt")
    (tmp_path / "pictures").mkdir()
    (tmp_path / "pictures" / "a.png").write_bytes(b"\x89PNG")
    drop_files(page, tmp_path / "pictures")
    expect(page.get_by_role("alert").filter(has_text="pictures holds no recording")).to_be_visible()
    (tmp_path / "empty.wav").touch()
    drop_files(page, tmp_path / "empty.wav")
    expect(page.get_by_text("empty.wav is empty").first).to_be_visible()
    expect(page).to_have_title("kept.txt · LAMA Explorer")


def test_a_record_of_several_files_opens_as_one_with_its_annotations(page, server, tmp_path):
    (tmp_path / "rec.hea").write_text("rec 1 250 200\nrec.dat 16 200 16 0 0 0 0 MLII\n")
    np.random.default_rng(303).integers(-900, 900, 200).astype("<i2").tofile(tmp_path / "rec.dat")
    # A change of rhythm at sample 10, the five letters that name it, and the end.
    marks = np.array([28 << 10 | 10, 63 << 10 | 5], "<u2").tobytes() + b"(AFIB\0\0\0"
    (tmp_path / "rec.atr").write_bytes(marks)
    page.goto(server.url)
    drop_files(page, *tmp_path.glob("rec.*"))
    shows(page, "rec.hea")
    expect(page.get_by_text("AFIB rhythm").filter(visible=True).first).to_be_visible()
