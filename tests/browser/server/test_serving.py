"""The whole page behind the token, and inside a notebook's frame."""

import sys
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import numpy as np
import pytest
import soundfile
from playwright.sync_api import expect

import lama_app
from lama_app import notebook
from tests.browser.driving import drop_files, heard


@pytest.mark.skipif(sys.platform != "linux", reason="needs all of 127.0.0.0/8")
def test_on_another_address_the_printed_url_opens_uploads_and_plays(page, start_server, tmp_path):
    server = start_server("--address", "127.0.0.2")
    bare = server.url.partition("?")[0]
    assert page.request.get(bare).status == 403
    page.goto(server.url)
    assert page.url == bare

    samples = np.random.default_rng(303).uniform(-1, 1, (8000, 1)).astype(np.float32)
    soundfile.write(tmp_path / "far.wav", samples, 8000, "FLOAT")
    drop_files(page, tmp_path / "far.wav")
    page.get_by_role("group", name="Player").get_by_role("button", name="Play", exact=True).click()
    np.testing.assert_array_equal(heard(page, len(samples)), samples)


def test_a_notebook_on_another_port_shows_the_array(page, tmp_path):
    values = np.random.default_rng(304).normal(size=(2, 300))
    explorer = lama_app.explore(values, rate=10, name="from the kernel")
    (tmp_path / "index.html").write_text(f'<link rel="icon" href="data:,">{explorer._repr_html_()}')
    handler = partial(SimpleHTTPRequestHandler, directory=tmp_path)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as host:
        threading.Thread(target=host.serve_forever, daemon=True).start()
        try:
            page.goto(f"http://127.0.0.1:{host.server_port}/")
            frame = page.frame_locator("iframe")
            expect(frame.get_by_role("heading", name="from the kernel")).to_be_visible()
            expect(frame.get_by_text("30 s · 2 channels")).to_be_visible()
        finally:
            page.goto("about:blank")
            host.shutdown()
            notebook._server().stop()
            notebook._server.cache_clear()


def test_a_page_whose_scripts_fail_says_so(page, server):
    page.expects = lambda problem: "no frame" in problem
    broken = "export function render() { throw new Error('no frame') }"
    page.route(
        "**/shell.js", lambda route: route.fulfill(body=broken, content_type="text/javascript")
    )
    page.goto(server.url)
    expect(page.get_by_role("alert")).to_contain_text(
        "could not build its page in this browser (no frame)"
    )
