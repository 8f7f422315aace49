"""The Export menu."""

from __future__ import annotations

from lama.exports.names import file_stem
from lama_app.server.services import Services
from lama_app.state.analysis.compare import Comparison
from lama_app.state.analysis.summary import Summarizer
from lama_app.state.collection.files import Files
from lama_app.views.component import Component, script, styles
from lama_app.views.export.collection import collection_offers
from lama_app.views.export.files import Offer, command, offers

__all__ = ["ExportMenu"]


class ExportMenu(Component):
    """A button for the header. Its menu is filled when it opens, and kept true while it is open."""

    _esm = script("export/menu.js")
    _stylesheets = styles("export/menu.css")

    def __init__(
        self,
        files: Files,
        services: Services,
        comparison: Comparison,
        summarizer: Summarizer,
    ) -> None:
        session, annotation = files.session, files.annotation
        super().__init__(
            {"toggle": self._toggle, "save": self._save, "notify": session.notify},
            sizing_mode=None,
        )
        self._session, self._annotation = session, annotation
        self._comparison, self._summarizer = comparison, summarizer
        self._files, self._services = files, services
        self._open = False
        session.on(self._show, "recording", "result", "lists", "motif")
        session.watch(summarizer, self._show, "summary")

    def _offers(self) -> list[Offer]:
        summary = self._summarizer.summary
        own = offers(self._session, self._annotation, self._comparison, summary)
        return [*own, *collection_offers(self._files)]

    def _toggle(self, is_open: bool) -> None:
        self._open = is_open
        self._show()

    def _show(self) -> None:
        recording = self._session.recording
        self.visible = recording is not None
        if recording is None or not self._open:
            self.state = {}
            return
        self.state = {
            "offers": [
                {"group": o.group, "title": o.title, "suffix": o.suffix, "ready": bool(o.write)}
                for o in self._offers()
            ],
            "command": command(self._session, self._comparison, self._summarizer.summary),
        }

    def _save(self, suffix: str) -> None:
        recording = self._session.recording
        for offer in self._offers():
            if recording and offer.write and offer.suffix == suffix:
                name = (offer.stem or file_stem(recording)) + suffix
                url = self._services.download_url(name, offer.write)
                self._send_msg({"url": url, "name": name})
