"""The Tornado application: Panel's routes and ours, all behind the guard."""

from __future__ import annotations

import logging
from collections.abc import Callable
from typing import Any, cast
from urllib.parse import urlencode
from weakref import WeakKeyDictionary

import bokeh
import panel as pn
from bokeh.server.tornado import BokehTornado
from panel.io.application import build_applications
from panel.io.server import DocHandler, get_static_routes
from tornado.httputil import HTTPHeaders, HTTPServerRequest
from tornado.iostream import StreamClosedError
from tornado.web import Finish, OutputTransform, RequestHandler
from tornado.websocket import WebSocketClosedError

from lama_app.server.guard import Guard
from lama_app.server.routes import Refusal, routes
from lama_app.server.services import Site
from lama_app.workarounds import send_whole_messages
from lama_assets import FOLDER, script_route

__all__ = ["Application"]

_TITLE = "LAMA Explorer"
# How long a slow browser may take to connect, and how soon a closed tab is noticed.
_CONNECT_MILLISECONDS = 60_000
_CHECK_MILLISECONDS = 1_000


class Application(BokehTornado):
    """Serves what `build_tab` returns, once per tab."""

    def __init__(self, site: Site, build_tab: Callable[[], Any]) -> None:
        self.failures: WeakKeyDictionary[Any, str] = WeakKeyDictionary()
        self._build_tab = build_tab
        self._sockets: dict[Any, Any] = {}
        super().__init__(
            build_applications(self._build, title=_TITLE),
            extra_patterns=routes(site) + get_static_routes({}),
            # The guard holds every Origin to the Host, which is stricter than a list.
            extra_websocket_origins=["*"],
            unused_session_lifetime_milliseconds=_CONNECT_MILLISECONDS,
            check_unused_sessions_milliseconds=_CHECK_MILLISECONDS,
            # Bokeh's ping drops a closing tab while its last messages are still being handled.
            keep_alive_milliseconds=0,
            include_cookies=[],
            include_headers=["Host"],
            ico_path=str(FOLDER / "favicon.ico"),
        )
        self._guard = site.guard
        for name in ("asyncio", "bokeh.server.views.ws", "panel.io.document"):
            logging.getLogger(name).addFilter(_is_news)
        self.add_transform(_adding(site.guard.headers))

    def find_handler(self, request: HTTPServerRequest, **options: Any) -> Any:
        """Every page, websocket and file passes through here."""
        if reason := self._guard.refusal(request):
            return self.get_handler_delegate(request, Refusal, {"reason": reason})
        if self._guard.exposed and request.path == "/" and self._guard.token_in_url(request):
            return self.get_handler_delegate(request, _Admission, {"guard": self._guard})
        if request.path == "/":
            page = {"application_context": self.applications["/"], "bokeh_websocket_path": "/ws"}
            return self.get_handler_delegate(request, _Page, page)
        return super().find_handler(request, **options)

    def new_connection(self, protocol: Any, socket: Any, *arguments: Any, **options: Any) -> Any:
        """Keep a tab's callbacks and changes waiting from when it connects until it is drawn.

        In between, Panel drops changes, taking it that the document is yet to be sent. A recording
        that opened while the page was being drawn would never show.
        """
        connection = super().new_connection(protocol, socket, *arguments, **options)
        self._sockets[connection] = socket
        send_whole_messages(socket, connection)
        if socket.ws_connection:
            # A message is many small frames, and each would wait for the receipt of the last.
            socket.set_nodelay(True)
        if connection.session.connection_count == 1:
            document = connection.session.document
            document.hold("combine")
            document.on_event("document_ready", lambda _: document.unhold())
        return connection

    def client_lost(self, connection: Any) -> None:
        """End a closed tab's session at the next check, and its work with it."""
        session = connection.session
        self._sockets.pop(connection, None)
        super().client_lost(connection)
        if session.connection_count == 0:
            session.request_expiration()

    def close_tabs(self) -> None:
        """Hang up on every tab. Bokeh 3.10 fails on a socket that closes after it has stopped."""
        for socket in list(self._sockets.values()):
            socket.close()
            socket.on_connection_close()

    def log_request(self, handler: RequestHandler) -> None:
        """Keep no log of requests: their URLs hold the token."""

    def _build(self) -> Any:
        try:
            self._build_tab().server_doc(title=_TITLE)
        except Exception as error:
            self.failures[pn.state.curdoc] = f"{type(error).__name__}: {error}"
            raise


class _Page(DocHandler):
    """The page, or else why there is none. Panel would send that with status 200."""

    async def get(self, *arguments: Any, **options: Any) -> None:
        await cast(Any, super().get(*arguments, **options))
        self.write(f'<script type="module" src="{script_route()}shell/failure.js"></script>')

    async def get_session(self) -> Any:
        session = await cast(Any, super().get_session())
        if cause := cast(Application, self.application).failures.pop(session.document, None):
            session.request_expiration()
            self.set_status(500)
            self.set_header("Content-Type", "text/plain; charset=utf-8")
            raise Finish(
                f"LAMA Explorer could not build its page: {cause}\n\n"
                "The terminal has the details. Installing it afresh may help. This install has "
                f"Panel {pn.__version__} and Bokeh {bokeh.__version__}."
            )
        return session


class _Admission(RequestHandler):
    """Moves the token from the address bar to a cookie."""

    def initialize(self, guard: Guard) -> None:
        self.guard = guard

    def get(self) -> None:
        self.set_cookie(self.guard.cookie, self.guard.token, httponly=True, samesite="Lax")
        rest = {key: values for key, values in self.request.arguments.items() if key != "token"}
        self.redirect(f"/?{urlencode(rest, doseq=True)}" if rest else "/")


def _is_news(record: logging.LogRecord) -> bool:
    """False for complaints that a tab was closed while it was being written to."""
    error = record.exc_info[1] if record.exc_info else None
    if isinstance(error, WebSocketClosedError | StreamClosedError):
        return False
    return "Failed sending message as connection was closed" not in str(record.msg)


def _adding(extra: dict[str, str]) -> type[OutputTransform]:
    class Headers(OutputTransform):
        def transform_first_chunk(
            self, status_code: int, headers: HTTPHeaders, chunk: bytes, finishing: bool
        ) -> tuple[int, HTTPHeaders, bytes]:
            headers.update(extra)
            return status_code, headers, chunk

    return Headers
