"""Have the browser save a file."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, BinaryIO

from panel.custom import JSComponent

from lama_app.server.services import Services
from lama_app.views.theme import asset_text

__all__ = ["Downloader"]


class Downloader(JSComponent):
    """Invisible. It must be on the page for `save` to work."""

    _esm = asset_text("download.js")

    def __init__(self, services: Services, on_error: Callable[[str], None] | None = None) -> None:
        super().__init__(width=0, height=0, margin=0)
        self._services = services
        self._report = on_error

    def save(self, name: str, write: Callable[[BinaryIO], None]) -> None:  # type: ignore[override]
        """Save as `name` whatever `write` puts in its file. It runs on a thread."""
        self._send_msg({"url": self._services.download_url(name, write), "name": name})

    def _handle_msg(self, data: Any) -> None:
        if self._report:
            self._report(str(data["error"]))
