"""One search across all the files of a collection."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass

import param

import lama
from lama import Cancelled, LamaError, Progress, Recording, Result
from lama_app.state.collection.files import Files
from lama_app.state.jobs import Job
from lama_app.state.wording import names_text

__all__ = ["Together"]

_JOB = "together"
# Of the progress bar, for reading the files.
_READING = 0.2


@dataclass(frozen=True)
class _Found:
    """The `result` for these `recordings`, which are the files of these `names`."""

    names: tuple[str, ...]
    recordings: tuple[Recording, ...]
    result: Result
    left_out: dict[str, str]


class Together(param.Parameterized):
    """While `active`, every file shows its part of the one result, and any search is of all."""

    active: param.Parameter[bool] = param.Parameter(False)

    def __init__(self, files: Files) -> None:
        super().__init__()
        self._files, self._session = files, files.session
        self._found: _Found | None = None
        self._collection: str | None = None
        self._place = (0, 0)
        self._shown: Recording | None = None
        self._session.watch(files, self._follow_collection, "collection")
        self._session.watch(self._session, self._note_place, "scale", "rank")
        # Last of all, when the file is on the page and any search of its own has been resumed.
        self._session.watch(self._session, lambda: self._session.jobs.post(self._show), "loaded")

    def switch(self, active: bool) -> None:
        """Search all files as one, or go back to searching each by itself."""
        self._set(active and self._files.collection is not None)
        self._session.search()

    def counts(self) -> dict[str, int]:
        """How often the motif shown occurs in each of the files that were searched."""
        listed, rank = self._session.listed, self._session.rank
        if not (self._found and listed and listed.whole and rank is not None):
            return {}
        counts = Counter(it.recording for it in listed.whole[rank].occurrences)
        return {name: counts[index] for index, name in enumerate(self._found.names)}

    def _set(self, active: bool) -> None:
        self.active, self._found, self._place = active, None, (0, 0)
        self._files.searching = not active
        self._session.search_elsewhere = self._search if active else None
        self._session.jobs.cancel(_JOB)

    def _search(self) -> None:
        session, files = self._session, self._files
        loaded, members, saved = session.loaded, files.usable, files.saved
        if loaded is None:
            return
        # A stretch and its labels belong to one recording.
        arguments = session.search_arguments()
        arguments.update(within=None, avoid=())

        def work(job: Job) -> _Found:
            read, left_out = {}, {}
            for place, member in enumerate(members):
                job.progress(Progress(_READING * place / len(members), member.name))
                try:
                    shown = member.path == loaded.path
                    recording = loaded if shown else saved.read(member, job.cancel, like=loaded)
                    read[member.name] = _fitting(recording, loaded)
                except Cancelled:
                    raise
                except LamaError as error:
                    left_out[member.name] = str(error)

            def progress(step: Progress) -> None:
                job.progress(Progress(_READING + (1 - _READING) * step.fraction, step.message))

            recordings = tuple(read.values())
            result = lama.find(list(recordings), **arguments, progress=progress, cancel=job.cancel)
            return _Found(tuple(read), recordings, result, left_out)

        def failed(message: str) -> None:
            self._set(False)
            session.notify(message, "error")

        def cancelled() -> None:
            if self._found is None:
                self._set(False)

        session.jobs.cancel("search")
        session.jobs.run(
            _JOB,
            work,
            done=self._finish,
            failed=failed,
            cancelled=cancelled,
            title="Searching all files",
            lasting=True,
        )

    def _finish(self, found: _Found) -> None:
        self._found, self._place = found, (0, 0)
        for name, problem in found.left_out.items():
            self._files.mark(name, problem=problem)
        if found.left_out:
            names, first = list(found.left_out), next(iter(found.left_out.values()))
            self._session.notify(f"Not searched: {names_text(names)}. {first}", "warning")
        self._show()

    def _show(self) -> None:
        session, found = self._session, self._found
        member = self._files.member_of(session.loaded)
        if found and member and member.name in found.names:
            index = found.names.index(member.name)
            session.searcher.take(found.recordings, found.result, index, *self._place)
            self._shown = session.loaded
        elif session.together and not self.active:
            session.search()

    def _note_place(self) -> None:
        """The scale and the motif stay while the user goes from file to file."""
        session, found = self._session, self._found
        ours = found and session.result is found.result and session.loaded is self._shown
        if ours and session.scale is not None and session.rank is not None:
            self._place = (session.scale, session.rank)

    def _follow_collection(self) -> None:
        if self._files.id != self._collection:
            self._collection = self._files.id
            self._set(False)


def _fitting(recording: Recording, first: Recording) -> Recording:
    if recording.kind != first.kind or set(recording.channels) != set(first.channels):
        raise lama.ParameterError(f"{recording.name} has other channels than {first.name}.")
    return recording
