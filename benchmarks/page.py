"""How soon the page answers, in Chromium, on a generated four-minute song.

    python -m benchmarks.page [--seconds 240] [--repeats 7]

Times are taken in the browser, from the mouse button's release (or the features' arrival) to the
frame in which the timeline shows the new motif. Server and browser share the machine.
"""

import argparse
import statistics
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

from lama_samples.music import write_song
from tests.browser.dashboard import curve_point, settled
from tests.browser.driving import Server, launch_chromium, open_files

STOPWATCH = """() => {
    const watch = window.stopwatch = {from: null, ms: null, opened: false}
    const source = (name) => Bokeh.documents[0].get_model_by_name(name)
    const afterPaint = (callback) => requestAnimationFrame(() => setTimeout(callback))
    const start = () => Object.assign(watch, {from: performance.now(), ms: null, opened: false})
    window.addEventListener("pointerup", () => watch.opened || start(), true)
    source("traces").properties.data.change.connect(() => watch.opened && start())
    // The overlay is the last view to hear of a motif.
    source("overlaid").properties.data.change.connect(() => afterPaint(() => {
        if (!watch.opened) watch.ms ??= performance.now() - watch.from
    }))
}"""


def elapsed(page) -> float:
    page.wait_for_function("stopwatch.ms != null", polling=200)
    milliseconds = page.evaluate("stopwatch.ms")
    page.wait_for_timeout(300)
    settled(page)
    return milliseconds


def first_motif(page, song: Path) -> float:
    page.evaluate("Object.assign(stopwatch, {opened: true, ms: null})")
    open_files(page, song)
    page.get_by_role("heading", name=song.name).wait_for()
    return elapsed(page)


def pick(page, curve: str, value: int) -> float:
    page.mouse.click(*curve_point(page, curve, value))
    return elapsed(page)


def slide(page, f: int) -> float:
    box = page.get_by_label("Channels per motif, slider").bounding_box()
    page.mouse.click(box["x"] + 7 + (box["width"] - 14) * f / 20, box["y"] + box["height"] / 2)
    return elapsed(page)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--seconds", type=float, default=240)
    parser.add_argument("--repeats", type=int, default=7)
    arguments = parser.parse_args()
    rounds = range(arguments.repeats)
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        # Each song is new to the server, so that nothing comes from its caches.
        songs = [Path(folder, f"song{seed}.wav") for seed in range(min(arguments.repeats, 3) + 1)]
        for seed, song in enumerate(songs):
            write_song(song, seconds=arguments.seconds if seed else 20, seed=seed)
        server = Server(Path(folder, "home")).start()
        try:
            page = launch_chromium(playwright).new_page(viewport={"width": 1440, "height": 900})
            page.set_default_timeout(120_000)
            page.goto(server.url)
            page.get_by_role("button", name="Open", exact=True).wait_for()
            page.evaluate(STOPWATCH)
            _warm_up, *first = (first_motif(page, song) for song in songs)
            rows = [
                ("first motif, after the features", 2000, first),
                (
                    "another k, on the EF",
                    200,
                    [pick(page, "extent_curve", 2 + n % 5) for n in rounds],
                ),
                (
                    "another f, on its curve",
                    500,
                    [pick(page, "channel_curve", 2 + n) for n in rounds],
                ),
                ("another f, on the slider", 500, [slide(page, 10 + n % 9) for n in rounds]),
            ]
        finally:
            server.kill()
    print(f"{'ms':34}{'median':>8}{'worst':>8}{'target':>8}")
    for name, target, times in rows:
        print(f"{name:34}{statistics.median(times):8.0f}{max(times):8.0f}{target:8}")


if __name__ == "__main__":
    main()
