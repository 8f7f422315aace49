"""Labels proposed from those made so far: making them, and judging them across files."""

from __future__ import annotations

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any

import param

import lama
from lama.labels.store.collections import Member
from lama.labels.store.notebook import Notebook
from lama.labels.store.work import Edit, Work
from lama_app.state.collection.doubts import Doubts
from lama_app.state.collection.files import Files
from lama_app.state.collection.steps import JointEdit
from lama_app.state.jobs import Job
from lama_app.state.labels import edits
from lama_app.state.labels.review import Review
from lama_app.state.labels.review_places import Candidate, open_proposals
from lama_app.state.wording import count_text, names_text

if TYPE_CHECKING:
    from lama import Labelled, Proposals

__all__ = ["Proposer"]

_JOB, _WRITING = "propose", "accept"
_REFRESH_SECONDS = 1.0
# A review stays in a file for the proposals that are at most this much surer than the least sure
# of all. In strict order it would read another file for nearly every verdict.
_SAME_DOUBT = 0.05


@dataclass(frozen=True)
class _Sheet:
    """A recording's work. `member` is None for a recording that is open by itself."""

    notebook: Notebook
    member: Member | None = None


class Proposer(param.Parameterized):
    """Works on all files of the collection, or else on the one recording.

    `accepted` counts the proposals that `undo` would take back.
    """

    accepted: param.Parameter[int] = param.Parameter(0)

    def __init__(self, files: Files, review: Review) -> None:
        super().__init__()
        self._files, self._review = files, review
        self._session, self._annotation = files.session, files.annotation
        self._last: JointEdit | None = None
        self.doubts = Doubts(files)
        self._collection: str | None = None
        review.propose, review.on_finished = self.propose, self._review_next
        self._session.watch(files, self._follow, "collection")

    def propose(self) -> None:
        """Replace the proposals in every file that is not done."""
        session, files = self._session, self._files
        sheets, shown = self._sheets(), files.member_of(session.loaded)
        loaded, saved = session.loaded, files.saved if files.collection else None
        scheduler = session.settings.scheduler or None
        refreshed = time.monotonic()
        self._review.stop()

        def item(sheet: _Sheet) -> Labelled:
            work, member = sheet.notebook.read(), sheet.member
            labels, rejected = tuple(work.labels.values()), tuple(work.rejected.values())
            if member is None or saved is None or member == shown:
                return lama.Labelled(loaded, labels, rejected, done=bool(member and member.done))
            return lama.Labelled(member.path, labels, rejected, saved.options(member), member.done)

        def keep(job: Job, sheet: _Sheet, found: Proposals) -> None:
            nonlocal refreshed
            old = dict.fromkeys(sheet.notebook.read().proposals)
            new = {edits.new_id(): label for label in found.labels}
            sheet.notebook.write(Edit(proposals={**old, **new}))
            if saved and sheet.member and sheet.member.problem != (found.error or ""):
                saved.store.collections.mark(saved.id, sheet.member.name, problem=found.error or "")
            if time.monotonic() > refreshed + _REFRESH_SECONDS:
                refreshed = time.monotonic()
                job.post(files.refresh)

        def work(job: Job) -> Sequence[Proposals]:
            items = [item(sheet) for sheet in sheets]
            due = [place for place, each in enumerate(items) if not each.done]
            if not any(each.labels for each in items):
                raise lama.ParameterError(
                    "Label a few examples first: proposals are made from them."
                )
            if not due:
                raise lama.ParameterError("Every file is marked as done, so none needs proposals.")
            return lama.propose(
                [items[place] for place in due],
                like=[each for each in items if each.labels],
                scheduler=scheduler,
                progress=job.progress,
                cancel=job.cancel,
                on_file=lambda index, found: keep(job, sheets[due[index]], found),
            )

        # What is proposed for one recording is of no use once that has been left.
        session.jobs.run(
            _JOB,
            work,
            done=self._report,
            cancelled=self._take_in,
            title="Proposing",
            lasting=bool(saved),
        )

    def review(self) -> None:
        """Go through the proposals of all files, least certain first."""
        if not self._review_next():
            self._session.notify("No proposal is waiting.")

    def accept_above(self, least: float) -> None:
        """Label the proposals of at least this confidence in all files, as one step."""
        self._review.stop()

        def accepting(work: Work) -> Edit:
            waiting = open_proposals(work)
            sure = {key: it for key, it in waiting.items() if (it.confidence or 0) >= least}
            return edits.with_lanes(work, edits.verdicts(work, sure, True))

        def done(joint: JointEdit) -> None:
            self._remember(joint)
            count, turn = count_text(joint.labels, "proposal"), partial(self._turn, joint)
            self._annotation.record(f"accepting {count}", partial(turn, False), partial(turn, True))
            text = f"Accepted {count} in {count_text(joint.files, 'file')}."
            self._session.notify(text, "success")

        notebooks = [sheet.notebook for sheet in self._sheets(waiting=True)]
        self._write(lambda: JointEdit(notebooks, accepting), done)

    def undo(self) -> None:
        """Take back the last `accept_above`, whichever file is shown by now."""
        if self._last:
            self._turn(self._last, False)

    def _turn(self, joint: JointEdit, forward: bool) -> bool:
        return self._write(
            partial(joint.turn, forward=forward),
            lambda _: self._remember(joint if forward else None),
        )

    def _write(self, write: Callable[[], Any], done: Callable[[Any], None]) -> bool:
        """Hundreds of files take seconds. It has no title, and so cannot be stopped half way."""
        if self._session.jobs.running(_WRITING):
            self._session.notify("The last change to all files is still being saved.")
            return False
        self._session.jobs.run(_WRITING, lambda _: write(), done=done, lasting=True)
        return True

    def _remember(self, joint: JointEdit | None) -> None:
        self._last, self.accepted = joint, joint.labels if joint else 0
        self._files.refresh()

    def _sheets(self, *, waiting: bool = False) -> list[_Sheet]:
        files, ledger = self._files, self._annotation.ledger
        # An edit that the store has refused so far must not be missed.
        self._annotation.refresh()
        if files.collection is None:
            return [_Sheet(ledger.notebook)] if ledger else []
        return [
            _Sheet(files.notebook(it), it) for it in files.usable if it.proposals or not waiting
        ]

    def _take_in(self) -> None:
        self._files.refresh()
        self.doubts.forget()

    def _report(self, results: Sequence[Proposals]) -> None:
        self._take_in()
        total = sum(len(each.proposals) for each in results)
        failed = [each for each in results if each.error]
        where = f" in {count_text(len(results) - len(failed), 'file')}" * (len(results) > 1)
        text = f"Proposed {count_text(total, 'label')}{where}."
        if failed:
            names = names_text([each.name for each in failed])
            self._session.notify(f"{text} Left out: {names}. {failed[0].error}", "warning")
        else:
            self._session.notify(text, "success" if total else "info")

    def _follow(self) -> None:
        if self._files.id != self._collection:
            self._collection, self._last, self.accepted = self._files.id, None, 0
            self._session.jobs.cancel(_JOB)

    def _review_next(self) -> bool:
        """Go on in the file with the least certain proposal. False if none is left."""
        self._files.refresh()
        doubts = self.doubts.least_sure()
        if not doubts:
            return False
        limit = doubts[1][0] + _SAME_DOUBT if len(doubts) > 1 else 1.0
        # A key that is pressed while the next file opens must not judge the last place again.
        self._review.param.update(queue=(), index=0)
        self._files.show(doubts[0][1], search=False, then=lambda: self._begin(limit))
        return True

    def _begin(self, limit: float) -> None:
        waiting = open_proposals(self._annotation.work).items()
        due = [Candidate(key, it, it.confidence) for key, it in waiting]
        due = [each for each in due if (each.likeness or 0) <= limit]
        if due:
            self._review.begin("", sorted(due, key=lambda each: (each.likeness or 0, each.start)))
