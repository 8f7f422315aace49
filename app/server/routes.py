"""Our own routes, beside the page: scripts, uploads, media and downloads."""

from __future__ import annotations

import os
import re
import shutil
import tempfile
from collections.abc import Awaitable, Callable
from contextlib import suppress
from pathlib import Path
from typing import IO, Any, BinaryIO, cast
from urllib.parse import quote

from tornado.http1connection import HTTP1Connection
from tornado.ioloop import IOLoop
from tornado.iostream import StreamClosedError
from tornado.web import HTTPError, RequestHandler, StaticFileHandler, stream_request_body

from lama import LamaError
from lama.readers.limits import size_text
from lama_app.server import media
from lama_app.server.services import Site
from lama_app.server.uploads import SPARE_BYTES, safe_name
from lama_assets import FOLDER, script_route

__all__ = ["Refusal", "routes"]

_BLOCK = 2**20


def routes(site: Site) -> list[Any]:
    """Tornado's rules for our routes."""
    return [
        (script_route() + r"((?:\w+/)*\w+\.js)", _Script, {"path": str(FOLDER)}),
        (r"/upload/", _Upload, {"site": site}),
        (r"/media/(\w+)", _Media, {"site": site}),
        (r"/download/(\w+)", _Download, {"site": site}),
    ]


class _Script(StaticFileHandler):
    """One of the page's ES modules."""

    def get_content_type(self) -> str:
        # Windows may list .js as plain text, which a browser refuses to run as a module.
        return "text/javascript; charset=utf-8"

    def get_cache_time(self, path: str, modified: object, mime_type: str) -> int:
        return self.CACHE_MAX_AGE


class _Failure(HTTPError):
    """An answer whose text is shown to the user."""

    def __init__(self, status: int, text: str) -> None:
        super().__init__(status)
        self.text = text


class _Route(RequestHandler):
    def initialize(self, site: Site) -> None:
        self.site = site

    def run(self, work: Callable[..., Any], *arguments: Any) -> Awaitable[Any]:
        """Do slow work beside the server's thread."""
        return IOLoop.current().run_in_executor(self.site.workers, work, *arguments)

    def set_default_headers(self) -> None:
        self.set_header("Cache-Control", "no-store")

    def compute_etag(self) -> None:
        return None

    def write_error(self, status_code: int, **details: Any) -> None:
        error = details.get("exc_info", (None, None))[1]
        self.set_header("Content-Type", "text/plain; charset=utf-8")
        if isinstance(error, _Failure):
            self.finish(error.text)
        elif isinstance(error, HTTPError):
            self.finish(f"{self._reason}.")
        else:
            self.finish("Something went wrong. The terminal has the details.")


@stream_request_body
class Refusal(_Route):
    """Answers what the guard refused, without reading its body."""

    def initialize(self, reason: str) -> None:  # type: ignore[override]
        self.reason = reason

    def prepare(self) -> None:
        raise _Failure(403, self.reason)

    def data_received(self, chunk: bytes) -> None:
        """Never reached: `prepare` has answered."""


@stream_request_body
class _Upload(_Route):
    """Streams one file to disk. It takes its name only once all of it has arrived."""

    SUPPORTED_METHODS = ("PUT",)

    _part: IO[bytes] | None = None
    _error: OSError | None = None

    def prepare(self) -> None:
        uploads = self.site.uploads
        try:
            drop, name = self.get_query_argument("drop"), self.get_query_argument("name")
            self._path = uploads.path(drop, name, self.get_query_argument("folder", ""))
            size = int(self.request.headers.get("Content-Length", 0))
        except ValueError as error:
            raise _Failure(400, str(error)) from error
        if size > uploads.limit:
            raise _Failure(413, f"It is over the upload limit of {size_text(uploads.limit)}.")
        # This also ends a body that gives no length, once it passes the limit.
        cast(HTTP1Connection, self.request.connection).set_max_body_size(uploads.limit)
        if self._path.exists():
            raise _Failure(409, "Two of the files have the same name.")
        try:
            uploads.folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            if shutil.disk_usage(uploads.folder).free < size + SPARE_BYTES:
                raise _Failure(507, f"The disk of {uploads.folder} is full.")
            self._path.parent.mkdir(parents=True, exist_ok=True)
            self._part = tempfile.NamedTemporaryFile(  # noqa: SIM115 (open across callbacks)
                dir=self._path.parent, prefix=".", suffix=".part", delete=False
            )
        except OSError as error:
            raise self._cannot_write(error) from error

    def data_received(self, chunk: bytes) -> None:
        if self._part:
            try:
                self._part.write(chunk)
            except OSError as error:
                self._error = error
                self._discard()

    def put(self) -> None:
        if self._part:
            try:
                self._part.close()
                Path(self._part.name).replace(self._path)
                self._part = None
            except OSError as error:
                self._error = error
        if self._error:
            raise self._cannot_write(self._error)
        self.set_status(201)

    def on_connection_close(self) -> None:
        super().on_connection_close()
        self._discard()

    def on_finish(self) -> None:
        self._discard()

    def _discard(self) -> None:
        part, self._part = self._part, None
        if part:
            with suppress(OSError):
                part.close()
            with suppress(OSError):
                Path(part.name).unlink()
                self._path.parent.rmdir()

    def _cannot_write(self, error: OSError) -> _Failure:
        cause = error.strerror or error
        return _Failure(507, f"It cannot be written to {self.site.uploads.folder}: {cause}.")


class _Media(_Route):
    """Samples [first, stop) of an open recording's sound, or all of its motion."""

    async def get(self, key: str) -> None:
        recording = self.site.recordings.get(key)
        try:
            if recording and recording.sound:
                first, stop = self._stretch(recording.sound.samples)
                self.set_header("Content-Type", "audio/wav")
                self.write(await self.run(media.sound_bytes, recording.sound, first, stop))
            elif recording and recording.motion:
                self.set_header("Content-Type", "application/octet-stream")
                self.write(await self.run(media.motion_bytes, recording, recording.motion))
            else:
                raise _Failure(404, "That recording is no longer open.")
        except LamaError as error:
            raise _Failure(422, str(error)) from error

    def _stretch(self, samples: int) -> tuple[int, int]:
        try:
            first, stop = (int(self.get_query_argument(name)) for name in ("first", "stop"))
        except ValueError as error:
            raise _Failure(400, "Give first and stop as numbers of samples.") from error
        if not 0 <= first < stop <= min(samples, first + media.MAX_SAMPLES):
            raise _Failure(416, "That stretch is too long or outside the recording.")
        return first, stop


class _Download(_Route):
    """Writes to a temporary file first, so that a failure is an error and never half a file."""

    async def get(self, key: str) -> None:
        download = self.site.downloads.get(key)
        if download is None:
            raise _Failure(404, "That download has expired. Export again.")
        with tempfile.SpooledTemporaryFile(16 * _BLOCK) as file:
            try:
                await self.run(download.write, cast(BinaryIO, file))
            except LamaError as error:
                raise _Failure(422, str(error)) from error
            except OSError as error:
                raise _Failure(507, f"The export failed: {error.strerror or error}.") from error
            self.set_header("Content-Type", "application/octet-stream")
            self.set_header("Content-Disposition", _attachment(download.name))
            self.set_header("Content-Length", file.seek(0, os.SEEK_END))
            file.seek(0)
            with suppress(StreamClosedError):
                while block := file.read(_BLOCK):
                    self.write(block)
                    await self.flush()


def _attachment(name: str) -> str:
    name = safe_name(re.sub(r"[/\\]", "_", name), windows=True)
    plain = re.sub(r"[^\w. -]", "_", name, flags=re.ASCII)
    return f"attachment; filename=\"{plain}\"; filename*=UTF-8''{quote(name, safe='')}"
