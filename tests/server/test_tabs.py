import asyncio
import json
import random
import re
import threading
from functools import partial

import pandas as pd
import panel as pn
import pytest
from bokeh.models import Div
from bokeh.util.token import generate_jwt_token, generate_session_id
from tornado.websocket import websocket_connect

import lama_app
from lama import ParameterError
from lama_app.server import notebook
from lama_app.views.page import poster


class Tab:
    """A websocket that has connected, in the place of a browser."""

    def __init__(self, serve):
        self.closed = threading.Event()
        self.running = serve(build_page=self.build_page)

    def build_page(self, services, initial):
        self.document, self.text = pn.state.curdoc, Div(text="before")
        self.post = poster(self.document)
        self.url = services.download_url("a", lambda file: None)
        pn.state.on_session_destroyed(lambda _: self.closed.set())
        return pn.pane.Bokeh(self.text)

    def run(self, steps):
        async def connected():
            url = f"ws://127.0.0.1:{self.running.server.port}/ws"
            token = generate_jwt_token(generate_session_id())
            socket = await websocket_connect(url, subprotocols=["bokeh", token])
            assert "ACK" in await socket.read_message()
            try:
                return await asyncio.wait_for(steps(socket), 30)
            finally:
                socket.close()
                while await socket.read_message() is not None:
                    pass

        return asyncio.run(connected())


async def send(socket, kind, content):
    for part in ({"msgid": "1", "msgtype": kind}, {}, content):
        await socket.write_message(json.dumps(part))


async def say_drawn(socket):
    ready = {"type": "event", "name": "document_ready", "values": {"type": "map"}}
    event = {"kind": "MessageSent", "msg_type": "bokeh_event", "msg_data": ready}
    await send(socket, "PATCH-DOC", {"events": [event]})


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
