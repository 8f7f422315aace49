"""The explorer in a desktop window."""

from __future__ import annotations

import sys
from importlib.util import find_spec

from lama import LamaError

__all__ = ["Window"]


class Window:
    """Made before the server starts, so that a missing extra is reported at once."""

    def __init__(self) -> None:
        try:
            import webview
        except ImportError as error:
            raise LamaError(
                '--window needs pywebview; run `pip install ".[window]"` in the project\'s folder, '
                "or leave it out to use the browser."
            ) from error
        self._webview = webview

    def show(self, url: str) -> None:
        """Show the page until the user closes the window. Call it on the main thread."""
        webview = self._webview
        webview.settings["ALLOW_DOWNLOADS"] = True
        webview.create_window(
            "LAMA Explorer", url, width=1440, height=900, min_size=(1060, 660), text_select=True
        )
        # The extra brings Qt to Linux, where pywebview would first fail aloud at GTK.
        toolkit = "qt" if sys.platform == "linux" and find_spec("qtpy") else None
        try:
            webview.start(gui=toolkit)
        except webview.WebViewException as error:
            raise LamaError(
                f"No window can be opened ({error}); leave out --window to use the browser."
            ) from error
