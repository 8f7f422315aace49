import signal
import socket
import sys
from types import SimpleNamespace
from urllib.request import ProxyHandler, build_opener

import pytest

from lama_app.cli import serve
from tests.browser.driving import Server

fetch = build_opener(ProxyHandler({})).open


@pytest.mark.skipif(sys.platform == "win32", reason="sends SIGINT")
def test_a_taken_port_is_passed_over_and_ctrl_c_stops_cleanly(tmp_path, table):
    server = Server(tmp_path / "home", tmp_path / table)
    with socket.create_server(("127.0.0.1", 0)) as taken:
        server.port = wanted = taken.getsockname()[1]
        server.start()
    try:
        assert f"Port {wanted} is taken" in server.log()
        assert fetch(server.url).status == 200
        server.process.send_signal(signal.SIGINT)
        assert server.process.wait(120) == 0
    finally:
        server.kill()
    assert server.log().endswith("Stopped.\n")
    assert "Traceback" not in server.log()


def test_a_window_without_its_extra_says_what_to_install(lama, monkeypatch):
    monkeypatch.setitem(sys.modules, "webview", None)
    run = lama("--window")
    assert run.status == 2
    assert ".[window]" in run.err


def test_closing_the_window_stops_the_server(lama, monkeypatch):
    urls, statuses = [], []
    webview = SimpleNamespace(
        settings={},
        create_window=lambda title, url, **_: urls.append(url),
        start=lambda gui: statuses.append(fetch(f"{urls[0]}favicon.ico").status),
    )
    monkeypatch.setitem(sys.modules, "webview", webview)
    monkeypatch.setattr("lama.warmup.warm_up", lambda: None)
    monkeypatch.setattr(signal, "signal", lambda *_: None)
    monkeypatch.setattr("logging.disable", lambda: None)
    monkeypatch.setattr(serve, "leave_now", sys.exit)
    with pytest.raises(SystemExit, match="0"):
        lama("--window", "--port", 0)
    assert statuses == [200]
    with pytest.raises(OSError, match="refused"):
        fetch(urls[0])
