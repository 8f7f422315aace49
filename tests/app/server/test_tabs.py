import random
import re
from functools import partial

import pandas as pd
import panel as pn
import pytest

import lama_app
from lama import ParameterError
from lama_app import notebook
from lama_app.views.page import build_page
from tests.app.server.sockets import Tab, say_drawn, send


def test_a_change_made_while_the_page_is_being_drawn_reaches_it(serve):
    tab = Tab(serve)

    def change():
        with pn.io.hold(tab.document):
            tab.text.text = "after"

    async def steps(socket):
        tab.document.add_next_tick_callback(change)
        # Two round trips give the change its turn before the page says that it is drawn.
        for _ in range(2):
            await send(socket, "SERVER-INFO-REQ", {})
            while "SERVER-INFO-REPLY" not in await socket.read_message():
                pass
        await say_drawn(socket)
        while "ModelChanged" not in (message := await socket.read_message()):
            pass
        return message

    assert '"after"' in tab.run(steps)


def test_changes_made_while_the_server_is_answering_all_reach_the_page(serve):
    tab, rng = Tab(serve), random.Random(0)

    def change(text, ticks):
        if ticks:
            tab.post(partial(change, text, ticks - 1))
        else:
            tab.text.text = text

    def react(attribute, old, name):
        for letter in "abc":
            change(f"round {name}{letter}", rng.randint(1, 3))

    async def steps(socket):
        tab.text.on_change("name", react)
        await say_drawn(socket)
        texts = []
        for turn in range(1, 61):
            event = {"kind": "ModelChanged", "model": tab.text.ref, "attr": "name"}
            await send(socket, "PATCH-DOC", {"events": [{**event, "new": str(turn)}]})
            for _ in range(turn % 3):
                await send(socket, "SERVER-INFO-REQ", {})
            while len(texts) < 3 * turn:
                texts += re.findall(r"round \w+", await socket.read_message())
        return texts

    assert len(set(tab.run(steps))) == 180


def test_closing_a_tab_ends_its_session_and_its_urls(serve):
    tab = Tab(serve)

    async def steps(socket):
        return tab.running.ask(tab.url).status

    assert tab.run(steps) == 200
    # Far sooner than the minute that a browser is given to connect.
    assert tab.closed.wait(30)
    assert tab.running.ask(tab.url).status == 404


class Undrawable(pn.pane.Str):
    def _get_model(self, *arguments, **options):
        raise TypeError("<b>no model</b>")


@pytest.mark.parametrize(
    ("build_page", "cause"),
    [
        (lambda *_: 1 / 0, "ZeroDivisionError: division by zero"),
        (lambda *_: Undrawable(), "TypeError: <b>no model</b>"),
    ],
)
def test_a_page_that_fails_to_build_is_an_error_that_names_the_cause(serve, build_page, cause):
    answer = serve(build_page=build_page).ask("/")
    assert answer.status == 500
    assert answer.headers["Content-Type"].startswith("text/plain")
    assert cause in answer.body.decode()


def test_the_explorer_builds(serve):
    answer = serve(build_page=build_page).ask("/")
    assert answer.status == 200, answer.body.decode()


def test_each_notebook_call_has_its_own_view(serve, monkeypatch):
    running = serve(framed=True)
    monkeypatch.setattr(notebook, "_server", lambda: running.server)
    days = pd.date_range("2024-03-01", periods=4, freq="D")
    prices = lama_app.explore(pd.DataFrame({"a": [1, 2, 3, 4], "note": list("wxyz")}, index=days))
    array = lama_app.explore([[1, 2, 3], [4, 5, 6]], rate=50, channels=["x", "y"], name="arm")
    assert f'<iframe src="{prices.url}"' in prices._repr_html_()

    for explorer in (prices, array):
        page = running.ask("/?" + explorer.url.partition("?")[2])
        assert "frame-ancestors" not in page.headers["Content-Security-Policy"]
    running.ask("/?view=guessed")
    first, second, third = (initial for _, initial in running.tabs)
    assert (first.channels, first.rate, first.origin) == (("a",), 1 / 86400, days[0])
    assert (second.name, second.channels, second.rate) == ("arm", ("x", "y"), 50)
    assert third is None

    array.close()
    assert len(running.server.views) == 1
    with pytest.raises(ParameterError, match="rate"):
        lama_app.explore([1, 2, 3], rate=0)
