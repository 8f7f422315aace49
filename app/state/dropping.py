"""What to do with dropped files: recordings, skeletons and labels, in any order."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from lama.labels import truth_beside
from lama.readers import options_for
from lama_app.state.collection.files import Files
from lama_app.state.gathering import Gathered, Unpack, gather
from lama_app.state.wording import names_text

__all__ = ["Drops"]


class Drops:
    """Opens what is dropped, and remembers the parts that still wait for their counterpart."""

    def __init__(
        self, files: Files, on_labels: Callable[[Path], object], unpack: Unpack | None = None
    ) -> None:
        self._session = session = files.session
        self._files, self._on_labels, self._unpack = files, on_labels, unpack
        self._opening: Path | None = None
        self._take: Path | None = None
        self._labels: list[Path] = []
        self._waiting: list[Path] = []
        self._skeletons: list[Path] = []
        # After the other watchers, so that labels are imported into the new recording.
        session.param.watch(lambda _: self._opened(), "loaded", precedence=1)

    def receive(
        self,
        paths: Sequence[Path],
        options: Mapping[str, Any] | None = None,
        *,
        lasting: bool = True,
    ) -> None:
        """Take files, folders and archives. Several recordings open as a collection.

        A folder that is not `lasting` is a copy, and is no place to look for new files later.
        """

        def sort(_: object) -> Gathered:
            found = gather(paths, self._unpack)
            return found if lasting else replace(found, folder=None)

        use = partial(self._use, options or {})
        title = f"Looking at {names_text([path.name for path in paths], 1)}"
        self._session.jobs.run(f"open {paths[0]}", sort, done=use, title=title, lasting=True)

    def _use(self, options: Mapping[str, Any], drop: Gathered) -> None:
        self._skeletons += drop.skeletons
        self._waiting = list(drop.skeletons) or self._waiting
        if len(drop.recordings) > 1:
            self._labels, self._take, self._opening = [], None, None
            self._files.open(drop, options)
        elif drop.recordings:
            self._use_recording(drop, options)
        elif drop.skeletons and self._take:
            self._open(self._take, is_take=True)
        elif drop.skeletons:
            self._session.notify(f"{drop.skeletons[0].name} is a skeleton. Now drop the .amc take.")
        elif not drop.labels:
            self._session.notify(f"{drop.name or 'That'} holds no recording.", "error")
        if drop.labels and not drop.recordings:
            self._use_labels(list(drop.labels))

    def _use_recording(self, drop: Gathered, options: Mapping[str, Any]) -> None:
        (path,) = drop.recordings
        if self._opening:
            # They came with a file that did not open.
            self._labels.clear()
        # A _gt.csv beside a recording loads with it.
        self._labels += [file for file in drop.labels if file != truth_beside(path)]
        self._open(path, _needs_skeleton(path), **options)

    def _use_labels(self, files: list[Path]) -> None:
        session = self._session
        if session.jobs.running("open") or (self._take and session.recording is None):
            self._labels += files
        elif self._files.collection:
            self._files.import_labels(files)
        elif session.recording:
            for file in files:
                self._on_labels(file)
        else:
            self._labels = files if self._opening else self._labels + files
            self._opening = None
            session.notify(f"{files[0].name} holds labels. Now drop the recording they describe.")

    def _open(self, path: Path, is_take: bool, **options: Any) -> None:
        self._opening = path
        self._take = path if is_take else None
        skeleton = self._skeleton_for(path) if is_take else None
        self._session.open(path, **({"skeleton": str(skeleton)} if skeleton else {}) | options)

    def _skeleton_for(self, take: Path) -> Path | None:
        def named_alike(skeletons: list[Path]) -> list[Path]:
            stem = take.stem.lower()
            return [s for s in skeletons if f"{stem}_".startswith(f"{s.stem.lower()}_")]

        waiting, self._waiting = self._waiting, []
        choices = named_alike(waiting) or waiting or named_alike(self._skeletons)
        return choices[-1] if choices else None

    def _opened(self) -> None:
        recording = self._session.loaded
        if recording is None:
            return
        if self._opening and recording.path != self._opening.absolute():
            self._labels.clear()
        if not any(guess.option == "skeleton" and guess.doubtful for guess in recording.guesses):
            self._take = None
        self._opening = None
        while self._labels:
            self._on_labels(self._labels.pop(0))


def _needs_skeleton(path: Path) -> bool:
    return any(option.name == "skeleton" for option in options_for(path))
