from pathlib import Path
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.browser.driving import LISTENER, PATIENCE, Server, launch_chromium

HERE = Path(__file__).parent


def pytest_collection_modifyitems(items):
    for item in items:
        if HERE in item.path.parents:
            item.add_marker(pytest.mark.browser)


@pytest.fixture(scope="package")
def browser():
    # Not for the whole session: Playwright's event loop would be in the way of other tests' own.
    expect.set_options(timeout=PATIENCE * 1000)
    with sync_playwright() as playwright:
        chromium = launch_chromium(playwright)
        yield chromium
        chromium.close()


@pytest.fixture(scope="session")
def shared_server(tmp_path_factory):
    server = Server(tmp_path_factory.mktemp("server")).start()
    yield server
    server.kill()


@pytest.fixture
def server(shared_server):
    """One server for all tests. A test fails if it makes the server print a traceback."""
    before = len(shared_server.log())
    yield shared_server
    printed = shared_server.log()[before:]
    assert "Traceback" not in printed, printed


@pytest.fixture
def start_server(tmp_path_factory):
    """Start servers with their own data folder and arguments, which may be killed."""
    servers = []

    def start(*arguments):
        servers.append(Server(tmp_path_factory.mktemp("server"), *arguments).start())
        return servers[-1]

    yield start
    for server in servers:
        server.kill()


@pytest.fixture
def own_server(caplog):
    """A server in this process, so that the test can watch or replace its searches."""
    from lama.warmup import warm_up
    from lama_app.server import running, services
    from lama_app.views.page import build_page

    warm_up()
    server = running.Server(services.Site(), build_page)
    yield server
    server.stop()
    assert not [record.exc_info for record in caplog.get_records("call") if record.exc_info]


@pytest.fixture
def new_page(browser):
    """Open pages that fail the test on a console error or a request to another machine."""
    pages = []

    def open_page(dark=False, size=(1440, 900)):
        context = browser.new_context(
            viewport={"width": size[0], "height": size[1]},
            color_scheme="dark" if dark else "light",
        )
        context.set_default_timeout(PATIENCE * 1000)
        context.add_init_script(path=LISTENER)
        pages.append(context.new_page())
        watch(pages[-1])
        return pages[-1]

    yield open_page
    problems = [text for page in pages for text in page.problems if not page.expects(text)]
    for page in pages:
        page.context.close()
    assert not problems


@pytest.fixture
def page(new_page):
    return new_page()


@pytest.fixture
def stage(page):
    from tests.browser.stage import Stage

    stage = Stage(page)
    yield stage
    page.goto("about:blank")
    stage.server.stop()


def watch(page):
    page.problems, page.expects = [], lambda problem: False

    def check_message(message):
        if message.type == "error":
            page.problems.append(f"console: {message.text} ({message.location['url']})")

    def check_url(url):
        parts = urlsplit(url)
        if parts.scheme in ("http", "https", "ws", "wss") and not parts.netloc.startswith("127."):
            page.problems.append(f"outside request: {url}")

    page.on("console", check_message)
    # Playwright takes over file dialogs only some time after the first listener is added.
    page.on("filechooser", lambda _: None)
    page.on("pageerror", lambda error: page.problems.append(f"page error: {error}"))
    page.on("request", lambda request: check_url(request.url))
    page.on("websocket", lambda socket: check_url(socket.url))
