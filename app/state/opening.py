"""Opening recordings, with the options and settings that they had last time."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import lama
from lama import ParameterError, ReadError, Recording, StoreError
from lama.labels.store.home import content_key, recording_key
from lama.labels.store.store import Store
from lama_app.state.jobs import Job
from lama_app.state.search.settings import Settings

if TYPE_CHECKING:
    from lama_app.state.session import Session

__all__ = ["Opener", "Refusal", "read_as_before"]

_SEARCH = "search"
_REMEMBERED = 1000

# A recording, and what the store has saved for it.
_Opened = tuple[Recording, dict[str, Any]]


def read_as_before(path: Path, options: Mapping[str, Any], **watched: Any) -> Recording:
    """Read a file with options that have served before, or else without any."""
    if options:
        # They may name a skeleton that has since moved, or a column of another file.
        with suppress(ReadError, ParameterError):
            return lama.load(path, **watched, **options)
    return lama.load(path, **watched)


@dataclass(frozen=True, eq=False)
class Refusal:
    """A file that could not be read with these options, and why."""

    path: Path
    name: str
    options: Mapping[str, Any]
    message: str


class Opener:
    """Reads files in the background. Whatever goes wrong, the open recording stays.

    `key` is the store's key for the open recording. `needs_a_look` tells that it is new here and
    that its reader was in doubt. A store that fails never keeps a file from opening.
    """

    def __init__(self, session: Session, store: Store) -> None:
        self.key = ""
        self.needs_a_look = False
        self._session = session
        self._store = store
        self._warned = False
        session.param.watch(lambda _: self._save(), "settings")

    def open(
        self,
        path: Path,
        name: str | None = None,
        options: Mapping[str, Any] | None = None,
        *,
        usual: Mapping[str, Any] | None = None,
        search: bool = True,
        then: Callable[[], object] | None = None,
        failed: Callable[[str], object] | None = None,
    ) -> None:
        """Read a file with these options, or else with those that it was last read with.

        If the tab holds it, it comes back as it was left. `usual` is given for one file of many:
        it has the options for a file without any of its own.
        """

        def read(job: Job) -> _Opened:
            if held := options is None and self._held(path, name or path.name):
                return self._recall(held)
            watched: dict[str, Any] = {"progress": job.progress, "cancel": job.cancel}
            if options is None:
                recording = read_as_before(path, self._remembered(path) or usual or {}, **watched)
            else:
                recording = lama.load(path, **watched, **options)
            return self._recall(replace(recording, name=name) if name else recording)

        def show(opened: _Opened) -> None:
            # Nobody wants to be asked about every file of a folder.
            self._show(opened, search=search, ask=usual is None)
            if then:
                then()

        def refuse(message: str) -> None:
            self._session.refusal = Refusal(path, name or path.name, dict(options or {}), message)
            if failed:
                failed(message)

        title = f"Opening {name or path.name}"
        self._session.jobs.run("open", read, done=show, failed=refuse, title=title)

    def take(self, recording: Recording) -> None:
        """Show a recording that has been read elsewhere."""
        title = f"Opening {recording.name}"
        self._session.jobs.run(
            "open", lambda _: self._recall(recording), done=self._show, title=title
        )

    def reopen(self, key: str) -> bool:
        """Open a recording that the store remembers, if its file is still there."""
        with suppress(StoreError):
            for recent in self._store.recent(_REMEMBERED):
                if recent.key == key:
                    self.open(recent.path, recent.name)
                    return True
        self._session.notify("That recording is no longer where it was. Open it again.", "warning")
        self.list_recent()
        return False

    def list_recent(self) -> None:
        """Bring the list of recent recordings up to date."""
        with suppress(StoreError):
            self._session.change(recent=self._store.recent(_REMEMBERED))

    def forget(self, key: str) -> None:
        """Take a recording off the recent list. Its labels stay."""
        try:
            self._store.forget(key)
        except StoreError as error:
            self._session.notify(str(error), "error")
        self.list_recent()

    def _held(self, path: Path, name: str) -> Recording | None:
        with suppress(ReadError):
            held = self._session.shelf.look(content_key(path))
            if held and (held.path, held.name) == (path.absolute(), name):
                return held
        return None

    def _remembered(self, path: Path) -> dict[str, Any]:
        with suppress(StoreError, ReadError, OSError):
            return self._store.options(content_key(path))
        return {}

    def _recall(self, recording: Recording) -> _Opened:
        saved: dict[str, Any] = {"key": recording_key(recording)}
        with suppress(StoreError):
            saved |= self._store.settings(saved["key"])
            self._store.remember(recording)
        return recording, saved

    def _show(self, opened: _Opened, *, search: bool = True, ask: bool = True) -> None:
        recording, saved = opened
        session = self._session
        if session.loaded and saved["key"] == self.key:
            settings, rate = session.settings, session.loaded.rate
        else:
            settings, rate = Settings.from_json(saved.get(_SEARCH, {})), saved.get("rate")
            # A cluster belongs to the tab rather than to one recording.
            settings = replace(settings, scheduler=session.settings.scheduler or settings.scheduler)
        doubtful = any(guess.doubtful for guess in recording.guesses)
        self.needs_a_look = ask and doubtful and _SEARCH not in saved
        self.key = saved["key"]
        session.adopt(
            recording, settings.at_rate(rate, recording.rate), search=search, key=self.key
        )
        self._save()

    def _save(self) -> None:
        recording, settings = self._session.loaded, self._session.settings
        if recording is None or not self.key:
            return
        try:
            saved = {_SEARCH: settings.to_json(), "rate": recording.rate}
            self._store.save_settings(self.key, saved)
        except StoreError as error:
            if not self._warned:
                self._session.notify(f"Your settings are not being kept. {error}", "warning")
            self._warned = True
