"""The open collection: its files, the one shown, and which are done."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import param

from lama import LamaError, Recording, StoreError
from lama.labels.files import parse_label_file
from lama.labels.store.collections import Collection, Member
from lama.labels.store.notebook import Notebook
from lama_app.state.collection.annotation import SharedAnnotation
from lama_app.state.collection.members import Members
from lama_app.state.collection.survey import Survey
from lama_app.state.gathering import Gathered, gather
from lama_app.state.labels.review_places import open_proposals
from lama_app.state.session import Session
from lama_app.state.wording import count_text, names_text

__all__ = ["Files"]


class Files(param.Parameterized):
    """`collection` is None while a recording is open by itself. Showing a stranger closes it.

    `current` names the file that is shown, or is on its way. `recent` are for the first screen.
    With `searching` off, a file is shown without a search of its own. `annotation` has the labels
    of whatever the session shows, in a collection or not.
    """

    collection: param.Parameter[Collection | None] = param.Parameter(None)
    current: param.Parameter[str | None] = param.Parameter(None)
    recent: param.Parameter[tuple[Collection, ...]] = param.Parameter(())

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.annotation = annotation = SharedAnnotation(session.store, self._all, self.refresh)
        annotation.import_elsewhere = self._share_table
        self._survey = Survey(session, annotation, self._refreshed, self._note_unreadable)
        self.searching = True
        self._unreadable: set[str] = set()
        self._left: Recording | None = None
        session.attach(self, self._follow, "loaded")
        session.attach(annotation, self._open_labels)
        session.on(self._show_occurrences, "recording", "motif", "rank")
        session.watch(annotation, self._share_spans, "labels")
        session.watch(annotation, self._count, "work")

    @property
    def id(self) -> str | None:
        """The store's id for the open collection."""
        return self.collection.id if self.collection else None

    @property
    def members(self) -> tuple[Member, ...]:
        """The files, in their order."""
        return self.collection.members if self.collection else ()

    @property
    def usable(self) -> list[Member]:
        """The files that can be read, as far as is known."""
        return [it for it in self.members if it.key and it.name not in self._unreadable]

    @property
    def saved(self) -> Members:
        """The open collection in the store."""
        assert self.collection is not None
        return Members(self.session.store, self.collection.id)

    def member_of(self, recording: Recording | None) -> Member | None:
        """The file that a recording was read from."""
        return next((it for it in self.members if recording and it.path == recording.path), None)

    def notebook(self, member: Member) -> Notebook:
        """A file's work. That of the file shown is on the time axis that the page has."""
        ledger = self.annotation.ledger
        shown = ledger and ledger.notebook.recording
        return (
            ledger.notebook
            if ledger and shown and shown.path == member.path
            else self.saved.notebook(member)
        )

    def id_for(self, recording: Recording | None) -> str | None:
        """The collection whose names and colours this recording shares."""
        return self.id if self.member_of(recording) else None

    def open(self, found: Gathered, options: Mapping[str, Any] | None = None) -> None:
        """Open these recordings as they were left, and take in their label files.

        `options` are for reading those that have none of their own.
        """
        name = found.name or count_text(len(found.recordings), "file")
        store = self.session.store

        def work() -> tuple[Collection, Gathered]:
            collection = store.collections.open(name, found.recordings, found.folder)
            if options:
                Members(store, collection.id).share_options(options)
            return collection, found

        self._open(name, work)

    def reopen(self, id: str) -> bool:
        """Open a collection that the store remembers, with what is new in its folder."""
        collections = self.session.store.collections
        try:
            old = collections.read(id)
        except LamaError as error:
            self.session.notify(str(error), "warning")
            return False

        def work() -> tuple[Collection, Gathered]:
            if old.folder and old.folder.is_dir():
                found = gather([old.folder])
            else:
                found = Gathered(tuple(member.path for member in old.members))
            return collections.set_files(id, found.recordings), replace(found, skipped=())

        self._open(old.name, work)
        return True

    def list_recent(self) -> None:
        """Bring the list of recent collections up to date."""
        with suppress(StoreError):
            self.recent = self.session.store.collections.recent()

    def forget(self, id: str) -> None:
        """Take a collection off the recent list, and its files too. Their labels stay."""
        store = self.session.store
        for member in store.collections.read(id).members:
            store.forget(member.key)
        store.collections.forget(id)
        self.list_recent()
        self.session.opener.list_recent()

    def show(
        self, name: str, *, search: bool = True, then: Callable[[], object] | None = None
    ) -> None:
        """Show a file, and call `then` once it is there."""
        member = next((it for it in self.members if it.name == name), None)
        if member is None:
            return
        self.current = name
        if member == self.member_of(self.session.loaded) and self.session.loaded is not self._left:
            self.session.jobs.cancel("open")
            if then:
                then()
            return
        self.session.opener.open(
            member.path,
            usual=self.saved.usual_options(),
            search=search and self.searching,
            then=then,
            failed=lambda message: self._refused(member, message),
        )

    def step(self, by: int) -> None:
        """Show the next file (1) or the previous one (-1), passing over what cannot be read."""
        names, usable = [it.name for it in self.members], {it.name for it in self.usable}
        if self.current in names:
            here = names.index(self.current)
            onward = names[here + 1 :] if by > 0 else names[:here][::-1]
            if name := next((name for name in onward if name in usable), None):
                self.show(name)

    def mark(self, name: str, *, done: bool | None = None, problem: str | None = None) -> None:
        """Save whether a file is done, or why it cannot be used."""
        if self.collection:
            collections = self.session.store.collections
            collections.mark(self.collection.id, name, done=done, problem=problem)
            self.refresh()

    def refresh(self) -> None:
        """Take in what has been saved for any of the files."""
        self.annotation.refresh()
        if self.collection:
            self.collection = self.session.store.collections.read(self.collection.id)
            self._count()

    def import_labels(self, paths: Sequence[Path]) -> None:
        """Give each file its own labels. What names no file goes to the one shown."""
        self._survey.run(self.saved, paths, later=True)

    def _all(self) -> list[Notebook]:
        # Copies of one file have one notebook.
        return list({it.owner: self.notebook(it) for it in self.usable}.values())

    def _refreshed(self) -> list[Member]:
        self.refresh()
        return self.usable

    def _share_table(self, name: str, data: bytes) -> bool:
        """Take over the import of a table that is about several files."""
        if self.collection is None or len(parse_label_file(data, name).by_file()) < 2:
            return False
        self.import_labels([self._survey.copy(name, data)])
        return True

    def _open(self, name: str, work: Callable[[], tuple[Collection, Gathered]]) -> None:
        def done(opened: tuple[Collection, Gathered]) -> None:
            collection, found = opened
            self._close()
            self.param.update(collection=collection, current=collection.current)
            # Its lanes are not shared yet, even if it is the very file that comes first.
            self._left = self.session.loaded
            self.show(collection.current or collection.members[0].name)
            self._survey.run(self.saved, found.labels)
            if found.skipped:
                names = names_text([file.name for file in found.skipped])
                self.session.notify(f"Left out, as neither recordings nor labels: {names}.")

        self.session.jobs.run("open", lambda _: work(), done=done, title=f"Opening {name}")

    def _close(self) -> None:
        self._survey.reset()
        self._unreadable, self._left = set(), None
        self.param.update(collection=None, current=None)

    def _follow(self) -> None:
        loaded, self._left = self.session.loaded, None
        member = self.member_of(loaded)
        if not (self.collection and loaded and member):
            self._close()
            return
        if self.current == member.name or not self.session.jobs.running("open"):
            self.current = member.name
        collections = self.session.store.collections
        collections.show(self.collection.id, member.name)
        if member.name in self._unreadable:
            self._unreadable.remove(member.name)
            collections.mark(self.collection.id, member.name, problem="")
        if loaded.options:
            self.saved.share_options(loaded.options)
        self.collection = collections.read(self.collection.id)

    def _open_labels(self) -> None:
        self.annotation.open(self.session.recording, self.id_for(self.session.loaded))

    def _show_occurrences(self) -> None:
        self.annotation.show_occurrences(self.session.spans(), self.session.motif_name)

    def _share_spans(self) -> None:
        self.session.change(labelled=tuple((it.start, it.end) for it in self.annotation.labels))

    def _count(self) -> None:
        """The counts of the file shown follow each edit."""
        shown, work = self.member_of(self.session.loaded), self.annotation.work
        if self.collection and shown and self.session.loaded is not self._left:
            counted = replace(shown, labels=len(work.labels), proposals=len(open_proposals(work)))
            if counted != shown:
                members = tuple(counted if it is shown else it for it in self.members)
                self.collection = replace(self.collection, members=members)

    def _note_unreadable(self, member: Member, message: str) -> None:
        self._unreadable.add(member.name)
        self.mark(member.name, problem=message)

    def _refused(self, member: Member, message: str) -> None:
        self._note_unreadable(member, message)
        shown = self.member_of(self.session.loaded)
        if shown and self.session.loaded is not self._left:
            self.current = shown.name
        elif self.usable:
            self.show(self.usable[0].name)
