"""Start and stop the server, on a thread of its own."""

from __future__ import annotations

import asyncio
import errno
import socket
import threading
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import Future
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import panel as pn
from bokeh.server.server import BaseServer
from tornado.httpserver import HTTPServer
from tornado.ioloop import IOLoop, PeriodicCallback

from lama import LamaError
from lama.recording import Recording
from lama_app.server.application import Application
from lama_app.server.services import Services, Site
from lama_app.workarounds import keep_callbacks_on_loop

__all__ = ["Given", "Initial", "Server"]


@dataclass(frozen=True)
class Given:
    """Files, folders or archives from the command line, and the options to read them with."""

    paths: Sequence[Path]
    options: Mapping[str, Any] = field(default_factory=dict)


Initial = Given | Recording | None
BuildPage = Callable[[Services, Initial], Any]

_NEXT_PORTS = 20
_SWEEP_MILLISECONDS = 600_000
# Only uploads have a body, and their route sets its own limit.
_MAX_BODY_BYTES = 2**16
_STALLED_SECONDS = 6 * 3600


class Server:
    """Listens from the moment it is made. If `port` is taken, it takes another; see `url`.

    A new tab opens `initial`, or the entry of `views` that its `?view=` names.
    """

    def __init__(
        self, site: Site, build_page: BuildPage, *, port: int = 0, initial: Initial = None
    ) -> None:
        self.site = site
        self.views: dict[str, Initial] = {}
        self._build_page = build_page
        self._initial = initial
        listener = _listen(site.guard.address, port)
        self.port: int = listener.getsockname()[1]
        started: Future[Callable[[], object]] = Future()
        self._thread = threading.Thread(
            target=lambda: asyncio.run(self._serve(listener, started)),
            name="lama-server",
            daemon=True,
        )
        self._thread.start()
        self._request_stop = started.result()

    @property
    def url(self) -> str:
        """The address of the page, with the token where the page needs it."""
        guard = self.site.guard
        host = socket.gethostname() if guard.address in ("0.0.0.0", "::") else guard.address
        host = f"[{host}]" if ":" in host else host
        return f"http://{host}:{self.port}/" + (f"?token={guard.token}" if guard.exposed else "")

    def stop(self, timeout: float = 3.0) -> None:
        """Close every connection and the port."""
        if self._thread.is_alive():
            self._request_stop()
            self._thread.join(timeout)

    async def _serve(self, listener: socket.socket, started: Future[Callable[[], object]]) -> None:
        loop, stopping = IOLoop.current(), asyncio.Event()
        keep_callbacks_on_loop()
        try:
            application = Application(self.site, self._build_tab)
            http = HTTPServer(
                application, max_body_size=_MAX_BODY_BYTES, body_timeout=_STALLED_SECONDS
            )
            http.add_socket(listener)
            server = BaseServer(loop, application, http)
            server.start()
        except Exception as error:
            started.set_exception(error)
            return

        def sweep() -> None:
            loop.run_in_executor(self.site.workers, self.site.uploads.sweep)

        sweep()
        PeriodicCallback(sweep, _SWEEP_MILLISECONDS).start()
        started.set_result(lambda: loop.add_callback(stopping.set))
        await stopping.wait()
        application.close_tabs()
        # From Bokeh 3.10 on, stopping has to be waited for.
        if stop := getattr(server, "stop_async", None):
            await stop()
        else:
            server.stop()
        await http.close_all_connections()

    def _build_tab(self) -> Any:
        services = Services(self.site)
        pn.state.on_session_destroyed(lambda _: services.close())
        view = pn.state.session_args.get("view", [b""])[0].decode(errors="replace")
        return self._build_page(services, self.views.get(view, self._initial))


def _listen(address: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in address else socket.AF_INET
    # Port 0 is any free one.
    for candidate in (*range(port, min(port + _NEXT_PORTS, 2**16)), 0):
        try:
            listener = socket.create_server((address, candidate), family=family)
        except OSError as error:
            failure = error
            if error.errno not in (errno.EADDRINUSE, errno.EACCES):
                break
        else:
            listener.setblocking(False)
            # Connections inherit this, so a machine that went away is noticed in the end.
            listener.setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1)
            return listener
    cause = str(failure.strerror).partition(" (")[0]
    raise LamaError(f"Cannot listen on {address} ({cause}); give an address of this machine.")
