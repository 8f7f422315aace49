"""A collection's files apart from any page: reading each, and bringing in its label files."""

from __future__ import annotations

import hashlib
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from threading import Event
from typing import Any

import numpy as np

from lama import LamaError, Recording
from lama.labels import Label, RecordingLabels, labels_beside, read_label_file, truth_beside
from lama.labels.label import in_order
from lama.labels.store.collections import Member
from lama.labels.store.home import content_key
from lama.labels.store.notebook import Notebook
from lama.labels.store.saved import new_truth
from lama.labels.store.store import Store
from lama.labels.store.work import Edit, Work
from lama.recording import Sound
from lama_app.state.labels import edits
from lama_app.state.opening import read_as_before

__all__ = ["Members"]

_SURVEY = "survey"
_OPTIONS = "options"
# These name something in one file, and mean nothing in the next.
_OWN_OPTIONS = ("skeleton", "sheet", "track")


@dataclass(frozen=True)
class Members:
    """The saved side of the collection with this `id`. Any thread may call it."""

    store: Store
    id: str

    def notebook(self, member: Member) -> Notebook:
        """A file's work, without reading the file."""
        return self.store.collections.notebook(self.id, member)

    def usual_options(self) -> dict[str, Any]:
        """The reading options that were set last. They serve the files that have none."""
        return self.store.settings(self.id).get(_OPTIONS, {})

    def share_options(self, options: Mapping[str, Any]) -> None:
        """Make these the usual options."""
        self.store.save_settings(self.id, {_OPTIONS: _shared(options)})

    def options(self, member: Member) -> dict[str, Any]:
        """The options that a file is read with."""
        return self.store.options(member.key) or self.usual_options()

    def read(
        self, member: Member, cancel: Event | None = None, like: Recording | None = None
    ) -> Recording:
        """The recording as the page would show it, or a sound in the features of `like`."""
        options = self.options(member)
        if like and like.sound:
            options = _shared(like.options) | {k: options[k] for k in _OWN_OPTIONS if k in options}
        return read_as_before(member.path, options, cancel=cancel)

    def survey(self, member: Member, label_files: Sequence[Path], cancel: Event) -> list[str]:
        """Read a file once, to learn whether it can be and to take in its labels.

        `label_files` are those about it that do not lie beside it. Returns what went wrong with
        any of them. Raises LamaError if the recording itself cannot be read.
        """
        files = list(dict.fromkeys([*labels_beside(member.path), *label_files]))
        sources = [content_key(file) for file in (*files, truth_beside(member.path)) if file]
        before = self.store.settings(member.key).get(_SURVEY)
        if before and set(sources) <= set(before["sources"]):
            return []
        recording = self.read(member, cancel)
        notebook = self.store.notebook(recording, self.id)
        work, edit, problems = notebook.read(), Edit(), []
        for file in (None, *files):
            try:
                edit |= _new_labels(work.after(edit), recording, file)
            except LamaError as error:
                problems.append(str(error))
        notebook.write(edits.with_lanes(work, edit))
        sound = recording.sound
        facts = sound and [sound.sample_rate, sound.samples, sound.tracks]
        survey = {"sources": [] if problems else sources, "sound": facts}
        self.store.save_settings(member.key, {_SURVEY: survey})
        return problems

    def labelled(self, members: Iterable[Member]) -> list[RecordingLabels]:
        """The labels of each file, with what an export needs to know of its recording."""
        files = []
        for member in members:
            recording, notebook = self._outline(member), self.notebook(member)
            work = replace(notebook, recording=recording).read()
            files.append(RecordingLabels(member.name, in_order(work.labels.values()), recording))
        return files

    def _outline(self, member: Member) -> Recording | None:
        """A sound's length and rate are known from its survey, which spares decoding it."""
        if facts := self.store.settings(member.key).get(_SURVEY, {}).get("sound"):
            sound = Sound(member.path, *facts)
            nothing = np.empty((0, sound.samples))
            return Recording(
                nothing, (), sound.sample_rate, member.path.name, sound=sound, path=member.path
            )
        with suppress(LamaError):
            return self.read(member)
        return None


def _shared(options: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in options.items() if name not in _OWN_OPTIONS}


def _new_labels(work: Work, recording: Recording, file: Path | None) -> Edit:
    """What a label file, or else the recording's own truth, has not brought before.

    Each label comes once, so that one which the user has deleted or moved stays so.
    """
    if file is None:
        return new_truth(work, recording)
    if file == truth_beside(recording.path or file) or not file.stat().st_size:
        return Edit()
    found: dict[str, Label] = {}
    repeats: Counter[object] = Counter()
    for label in read_label_file(file, recording=recording).labels:
        place = (label.name, round(label.start, 5), round(label.end, 5))
        repeats[place] += 1
        key = hashlib.sha256(ascii(("file", place, repeats[place])).encode()).hexdigest()[:16]
        if key not in work.seen:
            found[key] = replace(label, name=label.name or "Label")
    return edits.additions(work, found.values()) | Edit(seen=frozenset(found))
