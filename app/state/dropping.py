"""What to do with dropped files: a recording, its skeleton and its labels, in any order."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from lama.labels import is_label_file, truth_beside
from lama.readers import companions, is_skeleton, options_for
from lama_app.state.session import Session

__all__ = ["Drops"]


@dataclass(frozen=True)
class _Sorted:
    """`recordings` has the largest first; `is_take` tells that it needs a skeleton."""

    recordings: list[Path]
    skeletons: list[Path]
    labels: list[Path]
    is_take: bool


class Drops:
    """Opens what is dropped, and remembers the parts that still wait for their counterpart."""

    def __init__(self, session: Session, on_labels: Callable[[Path], object]) -> None:
        self._session = session
        self._on_labels = on_labels
        self._opening: Path | None = None
        self._take: Path | None = None
        self._labels: list[Path] = []
        self._waiting: list[Path] = []
        self._skeletons: list[Path] = []
        # After the other watchers, so that labels are imported into the new recording.
        session.param.watch(lambda _: self._opened(), "loaded", precedence=1)

    def receive(self, paths: Sequence[Path]) -> None:
        """Take the files of one drop."""
        name = f"drop {paths[0]}"
        self._session.jobs.run(name, lambda _: _sort(paths), done=self._use)

    def open(self, path: Path) -> None:
        """Open a recording. If it lacks its skeleton, a later drop can bring it."""
        self._open(path, _needs_skeleton(path))

    def _use(self, drop: _Sorted) -> None:
        self._skeletons += drop.skeletons
        self._waiting = drop.skeletons or self._waiting
        if drop.recordings:
            self._use_recording(drop)
            return
        if drop.skeletons and self._take:
            self._open(self._take, is_take=True)
        elif drop.skeletons:
            self._session.notify(f"{drop.skeletons[0].name} is a skeleton. Now drop the .amc take.")
        if drop.labels:
            self._use_labels(drop.labels)

    def _use_recording(self, drop: _Sorted) -> None:
        path, *others = drop.recordings
        if self._opening:
            # They came with a file that did not open.
            self._labels.clear()
        # A _gt.csv beside a recording loads with it.
        self._labels += [file for file in drop.labels if file != truth_beside(path)]
        self._open(path, drop.is_take)
        if others:
            names = ", ".join(file.name for file in others)
            self._session.notify(f"A tab shows one recording. Not opened: {names}.", "warning")

    def _use_labels(self, files: list[Path]) -> None:
        session = self._session
        if session.jobs.running("open") or (self._take and session.recording is None):
            self._labels += files
        elif session.recording:
            for file in files:
                self._on_labels(file)
        else:
            self._labels = files if self._opening else self._labels + files
            self._opening = None
            session.notify(f"{files[0].name} holds labels. Now drop the recording they describe.")

    def _open(self, path: Path, is_take: bool) -> None:
        self._opening = path
        self._take = path if is_take else None
        skeleton = self._skeleton_for(path) if is_take else None
        if skeleton:
            self._session.open(path, skeleton=str(skeleton))
        else:
            self._session.open(path)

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


def _sort(paths: Sequence[Path]) -> _Sorted:
    skeletons = [path for path in paths if is_skeleton(path)]
    labels = [path for path in paths if path not in skeletons and is_label_file(path)]
    rest = [path for path in paths if path not in skeletons and path not in labels]
    attached = {file for path in rest for file in companions(path)}
    rest = [path for path in rest if path not in attached]
    rest.sort(key=lambda path: (not options_for(path), -path.stat().st_size))
    return _Sorted(rest, skeletons, labels, bool(rest) and _needs_skeleton(rest[0]))


def _needs_skeleton(path: Path) -> bool:
    return any(option.name == "skeleton" for option in options_for(path))
