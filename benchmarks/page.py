"""How soon the page answers, in Chromium, on a generated four-minute song.

    python -m benchmarks.page [--seconds 240] [--repeats 7]
    python -m benchmarks.page --curves [FILE ...]
    python -m benchmarks.page --memory 50

Times are taken in the browser, from the mouse button's release (or the features' arrival) to the
frame in which the timeline shows the new motif. Server and browser share the machine.
"""

import argparse
import re
import statistics
import tempfile
from pathlib import Path

import psutil
from playwright.sync_api import sync_playwright

from lama_samples.music import write_song
from tests.browser.dashboard import curve_point, settled
from tests.browser.driving import LISTENER, Server, launch_chromium, open_files
from tests.planted import planted, write_table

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

CURVE_TIMES = """async (lines) => {
    const begun = {}
    let from = null
    for (;;) {
        const text = lines.map((line) => line.textContent).join(" ")
        const curve = text.match(/Drawing the EF|Trying each f|Drawing the AU-EF/)?.[0]
        if (curve) begun[curve] ??= Math.round(performance.now() - (from ??= performance.now()))
        else if (begun["Drawing the AU-EF"]) break
        await new Promise((resolve) => setTimeout(resolve, 20))
    }
    await new Promise(requestAnimationFrame)
    return {...begun, done: Math.round(performance.now() - from)}
}"""


def elapsed(page) -> float:
    page.wait_for_function("stopwatch.ms != null", polling=200)
    milliseconds = page.evaluate("stopwatch.ms")
    page.wait_for_timeout(300)
    # The AU-EF is left to run in the background, as a user would leave it.
    page.get_by_text(re.compile("motifs? found$|^Drawing the AU-EF")).wait_for()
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


def redraws(page, folder: Path, seconds: float, repeats: int) -> None:
    # Each song is new to the server, so that nothing comes from its caches.
    songs = [folder / f"song{seed}.wav" for seed in range(min(repeats, 3) + 1)]
    for seed, song in enumerate(songs):
        write_song(song, seconds=seconds if seed else 20, seed=seed)
    page.evaluate(STOPWATCH)
    _warm_up, *first = (first_motif(page, song) for song in songs)
    rounds = range(repeats)
    rows = [
        ("first motif, after the features", 2000, first),
        ("another k, on the EF", 200, [pick(page, "extent_curve", 2 + n % 5) for n in rounds]),
        ("another f, on its curve", 500, [pick(page, "channel_curve", 2 + n % 7) for n in rounds]),
        ("another f, on the slider", 500, [slide(page, 10 + n % 9) for n in rounds]),
    ]
    print(f"{'ms':34}{'median':>8}{'worst':>8}{'target':>8}")
    for name, target, times in rows:
        print(f"{name:34}{statistics.median(times):8.0f}{max(times):8.0f}{target:8}")


def curves(page, folder: Path, seconds: float, files: list[Path]) -> None:
    """Milliseconds from the end of the search until each curve is begun, and until all are done."""
    songs = [folder / "warm-up.wav", folder / "song.wav"]
    for song, length in zip(songs, (20, seconds), strict=True):
        write_song(song, seconds=length)
    for path in (*songs, *files):
        skeletons = path.parent.glob(f"{path.stem.split('_')[0]}.asf")
        open_files(page, path, *skeletons)
        page.get_by_role("heading", name=path.name).wait_for()
        print(f"{path.name}: {page.get_by_role('status').evaluate_all(CURVE_TIMES)}", flush=True)


def memory(page, folder: Path, server: Server, rounds: int) -> None:
    """Open and search a new table in each round, and reload the tab in every fifth."""
    process = psutil.Process(server.process.pid)
    for done in range(1, rounds + 1):
        table = write_table(folder / f"table{done}.csv", planted(seed=done, frames=1000))
        open_files(page, table)
        settled(page, table.name)
        if done % 5 == 0:
            page.reload()
            settled(page, table.name)
            print(f"round {done:3}: {process.memory_info().rss / 1e6:5.0f} MB", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--seconds", type=float, default=240, help="length of the song")
    parser.add_argument("--repeats", type=int, default=7)
    parser.add_argument("--memory", type=int, metavar="ROUNDS", help="watch memory instead")
    parser.add_argument("--curves", nargs="*", type=Path, metavar="FILE", help="time the curves")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        server = Server(Path(folder, "home")).start()
        try:
            page = launch_chromium(playwright).new_page(viewport={"width": 1440, "height": 900})
            page.set_default_timeout(120_000)
            page.add_init_script(path=LISTENER)
            page.goto(server.url)
            page.get_by_role("button", name="Open", exact=True).wait_for()
            if arguments.memory:
                memory(page, Path(folder), server, arguments.memory)
            elif arguments.curves is not None:
                curves(page, Path(folder), arguments.seconds, arguments.curves)
            else:
                redraws(page, Path(folder), arguments.seconds, arguments.repeats)
        finally:
            server.kill()


if __name__ == "__main__":
    main()
