"""Every place where we reach below the public surface of Panel or Bokeh, and why.

pyproject.toml bounds both libraries at the newest versions that tests/app/test_workarounds.py and
the browser tests have passed on. The browser's side has one more, `skipUnchangedStyles`.
"""

from __future__ import annotations

import asyncio
from collections.abc import Awaitable, Callable
from concurrent.futures import Future, ThreadPoolExecutor
from functools import partial
from typing import Any

import panel as pn
from panel.custom import JSComponent
from panel.io.document import dispatch_tornado
from tornado.websocket import WebSocketClosedError

__all__ = ["QuickComponent", "keep_callbacks_on_loop", "send_whole_messages"]

# Python 3.11 gets Panel 1.9. Later ones get 1.11, which has mended what this is checked for.
_OLD_PANEL = tuple(map(int, pn.__version__.split(".")[:2])) < (1, 11)


def keep_callbacks_on_loop() -> None:
    """Have the running loop call at once whatever is handed to its default executor.

    Bokeh 3.10 builds pages and runs their callbacks there, so that several tabs would change what
    they share at the same moment: the site's offers, unsaved edits, and Panel's own class-wide
    flags. Our callbacks are short, since all slow work is a job, and so they lose nothing by
    running one at a time. Slow work of the server names an executor of its own.
    """
    asyncio.get_running_loop().set_default_executor(_Inline())


class _Inline(ThreadPoolExecutor):
    def submit(self, fn: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        future: Future[Any] = Future()
        try:
            future.set_result(fn(*args, **kwargs))
        except Exception as error:
            future.set_exception(error)
        return future


def send_whole_messages(socket: Any, connection: Any) -> None:
    """Write all frames of each of Bokeh's messages at once, as Panel writes its own.

    Bokeh holds the socket's lock between frames. Panel 1.9 queues what it has to send meanwhile,
    and can forget that queue until the next change, so that a search seems never to end.
    """
    if _OLD_PANEL:
        socket.send_message = partial(_send_at_once, connection)


def _send_at_once(connection: Any, message: Any) -> Awaitable[Any]:
    try:
        writes = dispatch_tornado(connection, msg=message)
    except WebSocketClosedError:
        writes = []
    return asyncio.gather(*writes, return_exceptions=True)


class QuickComponent(JSComponent):
    """A component that nests no data model.

    On every update Panel 1.9 looks for nested ones to tag, through every child figure, which is
    most of the time of a redraw.
    """

    if _OLD_PANEL:

        @classmethod
        def _patch_datamodel_ref(cls, props: Any, ref: str, *_: Any, **__: Any) -> None:
            if (tag := f"__ref:{ref}") not in props.tags:
                props.tags.append(tag)
