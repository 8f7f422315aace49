"""Reading a collection's files in the background, to take in their labels."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory, mkdtemp

from lama import Cancelled, LamaError, Progress
from lama.labels.store.collections import Member
from lama_app.state.collection.label_files import assign
from lama_app.state.collection.members import Members
from lama_app.state.jobs import Job
from lama_app.state.labels.annotation import Annotation
from lama_app.state.session import Session
from lama_app.state.wording import count_text, names_text

__all__ = ["Survey"]

_JOB = "survey"
_FILES_PER_REFRESH = 10
_MOST_PROBLEMS = 3


class Survey:
    """`refreshed` gives the usable files with their present counts. `refuse` strikes one out."""

    def __init__(
        self,
        session: Session,
        annotation: Annotation,
        refreshed: Callable[[], list[Member]],
        refuse: Callable[[Member, str], None],
    ) -> None:
        self._session, self._annotation = session, annotation
        self._refreshed, self._refuse = refreshed, refuse
        self._label_files: list[Path] = []
        self._copies: TemporaryDirectory[str] | None = None

    def reset(self) -> None:
        """The collection has been closed."""
        self._session.jobs.cancel(_JOB)
        self._label_files = []
        if self._copies:
            self._copies.cleanup()
            self._copies = None

    def copy(self, name: str, data: bytes) -> Path:
        """A file with these bytes, to be read once for each recording."""
        self._copies = self._copies or TemporaryDirectory(ignore_cleanup_errors=True)
        path = Path(mkdtemp(dir=self._copies.name), Path(name).name)
        path.write_bytes(data)
        return path

    def run(self, saved: Members, label_files: Sequence[Path], *, later: bool = False) -> None:
        """Read each file that is new or has new labels.

        Of label files that come `later`, one that names no recording goes to the one shown.
        """
        # This run replaces any that is under way, and so does its work too.
        self._label_files += label_files
        files, members = list(self._label_files), self._refreshed()
        problems: list[str] = []
        unreadable: list[str] = []

        def work(job: Job) -> list[Path]:
            assigned = assign(files, [member.path for member in members])
            for place, member in enumerate(members):
                job.progress(Progress(place / len(members), member.name))
                try:
                    problems.extend(saved.survey(member, assigned.about[member.path], job.cancel))
                except Cancelled:
                    raise
                except LamaError as error:
                    unreadable.append(member.name)
                    job.post(self._refuse, member, str(error))
                if place % _FILES_PER_REFRESH == 0:
                    job.post(self._refreshed)
            return [file for file in assigned.unclaimed if file in label_files]

        def done(unclaimed: list[Path]) -> None:
            added = sum(it.labels for it in self._refreshed()) - sum(it.labels for it in members)
            if len(unclaimed) < len(label_files) and (later or added > 0):
                text = f"Label files brought {count_text(max(added, 0), 'new label')}."
                self._session.notify(text, "success" if added > 0 else "info")
            if later:
                for file in unclaimed:
                    self._annotation.import_file(file)
            elif unclaimed:
                names = names_text([file.name for file in unclaimed])
                problems.append(f"These labels are about none of the recordings: {names}.")
            if unreadable:
                problems.insert(0, f"Cannot be read: {names_text(unreadable)}.")
            if problems:
                text = " ".join(list(dict.fromkeys(problems))[:_MOST_PROBLEMS])
                self._session.notify(text, "warning")

        self._session.jobs.run(_JOB, work, done=done, title="Reading the files", lasting=True)
