"""A tab without a browser."""

import asyncio
import json
import threading

import panel as pn
from bokeh.models import Div
from bokeh.util.token import generate_jwt_token, generate_session_id
from tornado.websocket import websocket_connect

from lama_app.views.page import poster


class Tab:
    """A websocket that has connected, in the place of a browser."""

    def __init__(self, serve):
        self.closed = threading.Event()
        self.threads = []
        self.running = serve(build_page=self.build_page)

    def build_page(self, services, initial):
        self.document, self.text = pn.state.curdoc, Div(text="before")
        self.post = poster(self.document)
        self.url = services.download_url("a", lambda file: None)
        pn.state.on_session_destroyed(lambda _: self.close())
        self.threads.append(threading.current_thread().name)
        return pn.pane.Bokeh(self.text)

    def close(self):
        self.threads.append(threading.current_thread().name)
        self.closed.set()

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
