"""Take the pictures of the README and the guide, from the generated samples.

python -m docs.pictures
"""

import io
import tempfile
from pathlib import Path

from PIL import Image
from playwright.sync_api import sync_playwright

from tests.browser.dashboard import settled
from tests.browser.driving import LISTENER, Server, launch_chromium, open_files
from tests.scaled import write_song

IMAGES = Path(__file__).with_name("images")


def save(page, name: str, clip: dict[str, float] | None = None) -> None:
    page.mouse.move(700, 2)
    page.wait_for_timeout(1500)
    picture = Image.open(io.BytesIO(page.screenshot(clip=clip))).convert("RGB")
    picture.quantize(256, Image.Quantize.MEDIANCUT, kmeans=2).save(
        IMAGES / f"{name}.png", optimize=True
    )


def open_sample(page, title: str, file: str) -> None:
    page.get_by_role("button", name=title).click()
    settled(page, file)


def collection(page, folder: Path) -> None:
    """Three songs of four tones each. The first comes with its labels."""
    songs = [folder / f"song {number}.wav" for number in (1, 2, 3)]
    spans = [write_song(song, seed, phrases=3, kinds=4) for seed, song in enumerate(songs)]
    labels = folder / "song 1.txt"
    labels.write_text("".join(f"{a}\t{b}\t{'ABCD'[kind]}\n" for kind, a, b in spans[0]))
    page.set_viewport_size({"width": 1280, "height": 720})
    open_files(page, *songs, labels)
    page.get_by_role("button", name="song 1.wav: 12 labels").wait_for()
    page.keyboard.press("d")
    page.get_by_role("button", name="Propose for all").click()
    page.get_by_text("in 2 files").wait_for()
    page.keyboard.press("j")
    page.get_by_role("heading", name="song 2.wav").wait_for()
    page.get_by_text("in 2 files").wait_for(state="hidden")
    page.get_by_text("On its way…").filter(visible=True).first.wait_for(state="hidden")
    save(page, "collection")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        server = Server(Path(folder, "home")).start()
        try:
            page = launch_chromium(playwright).new_page(viewport={"width": 1440, "height": 900})
            page.set_default_timeout(180_000)
            page.add_init_script(path=LISTENER)
            page.goto(server.url)
            page.get_by_role("button", name="Evening waltz").wait_for()
            save(page, "start", {"x": 330, "y": 104, "width": 780, "height": 472})
            open_sample(page, "Evening waltz", "evening_waltz")
            save(page, "explorer")
            page.get_by_role("tab", name="Map").click()
            page.get_by_text("On its way…").filter(visible=True).wait_for(state="hidden")
            save(page, "map", page.get_by_role("region", name="Details").bounding_box())
            page.get_by_role("tab", name="Motif").click()
            page.get_by_role("button", name="Recent").click()
            open_sample(page, "Pump station", "pump_station")
            save(page, "timeline", page.get_by_role("region", name="Timeline").bounding_box())
            save(page, "curves", page.get_by_role("region", name="Details").bounding_box())
            page.get_by_role("button", name="Recent").click()
            page.get_by_role("button", name="Switch between light and dark").click()
            open_sample(page, "Warm-up", "warm_up")
            save(page, "motion")
            page.get_by_role("button", name="Switch between light and dark").click()
            collection(page, Path(folder))
        finally:
            server.kill()


if __name__ == "__main__":
    main()
