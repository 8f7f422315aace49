"""The Open button and the drop area. Files go to disk over HTTP, never over the websocket."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from lama.readers import formats_text
from lama.readers.limits import size_text
from lama_app.server.services import Services
from lama_app.state.collection.files import Files
from lama_app.state.dropping import Drops
from lama_app.views.component import Component, script, styles

__all__ = ["Upload"]


class FileReceiver(Component):
    _esm = script("opening/upload.js")
    _stylesheets = styles("opening/upload.css")


class DropArea(Component):
    _esm = script("opening/upload_area.js")
    _stylesheets = styles("opening/upload.css")


class Upload:
    """`button` must always be on the page: it takes the drops, and shows the upload's progress.

    `area` is the invitation on the first screen.
    """

    def __init__(self, files: Files, services: Services) -> None:
        session = files.session
        self._services = services
        self._drops = Drops(files, files.annotation.import_file, services.unpack)
        self.area = DropArea(state={"formats": formats_text()}, height=170)
        self.button = FileReceiver(
            {"received": self._received, "failed": lambda text: session.notify(text, "error")},
            state={
                "url": services.upload_url(),
                "limit": services.upload_limit,
                "limit_text": size_text(services.upload_limit),
            },
            sizing_mode=None,
        )

    def open(self, paths: Sequence[Path], options: Mapping[str, Any]) -> None:
        """Open files or folders from disk. If a take lacks its skeleton, a drop can bring it."""
        self._drops.receive(paths, options)

    def _received(self, drop: str, names: list[str]) -> None:
        self._drops.receive([self._services.uploaded(drop, name) for name in names], lasting=False)
