"""What a tab may ask of the server: URLs for its media, uploads and downloads."""

from __future__ import annotations

import secrets
from collections import deque
from collections.abc import Callable
from concurrent.futures import Executor, ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path
from typing import BinaryIO

from lama.recording import Recording
from lama_app.server.guard import Guard
from lama_app.server.uploads import Uploads

__all__ = ["Download", "Services", "Site"]

_DOWNLOADS_PER_TAB = 16


@dataclass(frozen=True)
class Download:
    """A file that is written when it is fetched."""

    name: str
    write: Callable[[BinaryIO], None]


@dataclass(frozen=True)
class Site:
    """What the tabs and routes of one launch share. The routes serve only what is offered here.

    `workers` do the routes' slow work. All else runs on the server's one thread.
    """

    guard: Guard = field(default_factory=Guard)
    uploads: Uploads = field(default_factory=Uploads)
    scheduler: str | None = None
    workers: Executor = field(default_factory=lambda: ThreadPoolExecutor(8, "lama-route"))
    recordings: dict[str, Recording] = field(default_factory=dict)
    downloads: dict[str, Download] = field(default_factory=dict)


class Services:
    """One tab's share of the site. Its URLs stop working when the tab closes."""

    def __init__(self, site: Site | None = None) -> None:
        self._site = site or Site()
        self._key = ""
        self._downloads: deque[str] = deque()
        self._drops: list[str] = []

    @property
    def scheduler(self) -> str | None:
        """The address of the Dask scheduler that `lama` was started with."""
        return self._site.scheduler

    @property
    def upload_limit(self) -> int:
        """The largest upload, in bytes."""
        return self._site.uploads.limit

    def media_url(self, recording: Recording) -> str:
        """The URL of a recording's sound or motion. It replaces that of the recording before."""
        offered = self._site.recordings
        old = offered.get(self._key)
        # Other features of the same sound play the same.
        if old is not recording and not (old and old.sound and old.sound == recording.sound):
            self.withdraw_media()
            self._key = secrets.token_hex(8)
            offered[self._key] = recording
        return self._url("media", self._key)

    def withdraw_media(self) -> None:
        """Stop serving the recording."""
        self._site.recordings.pop(self._key, None)

    def download_url(self, name: str, write: Callable[[BinaryIO], None]) -> str:
        """A URL that saves as `name` whatever `write` puts in its file. It runs on a thread."""
        key = secrets.token_hex(8)
        self._site.downloads[key] = Download(name, write)
        self._downloads.append(key)
        if len(self._downloads) > _DOWNLOADS_PER_TAB:
            self._site.downloads.pop(self._downloads.popleft(), None)
        return self._url("download", key)

    def upload_url(self) -> str:
        """Where files are PUT, with `drop`, `name` and perhaps `folder` added to the query."""
        return self._url("upload", "")

    def uploaded(self, drop: str, name: str) -> Path:
        """Where an uploaded file or folder is. It is kept at least until the tab closes."""
        path = self._site.uploads.path(drop, name)
        self._site.uploads.hold(drop)
        self._drops.append(drop)
        return path

    def unpack(self, archive: Path) -> Path:
        """The folder with a zip's files. Call it in a job."""
        return self._site.uploads.unpack(archive)

    def close(self) -> None:
        """Withdraw everything that the tab offered."""
        self.withdraw_media()
        while self._downloads:
            self._site.downloads.pop(self._downloads.pop(), None)
        while self._drops:
            self._site.uploads.release(self._drops.pop())

    def _url(self, route: str, key: str) -> str:
        return f"/{route}/{key}?token={self._site.guard.token}"
