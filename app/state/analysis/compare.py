"""Every method's answer at the length, k and f of one motif, and its scores against a label."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import param

import lama
from lama import Cancelled, LamaError, Motif, Progress, Result
from lama.labels import Scores, score
from lama_app.state.jobs import Job
from lama_app.state.labels.annotation import Annotation
from lama_app.state.session import Session

__all__ = ["Answer", "Comparison"]

_JOB = "compare"


@dataclass(frozen=True)
class Answer:
    """One method's result. Until it has one, `problem` says why not, or is empty while it waits."""

    method: str
    title: str
    result: Result | None = None
    problem: str = ""

    @property
    def motif(self) -> Motif | None:
        return self.result.motifs[0] if self.result and self.result.motifs else None


class Comparison(param.Parameterized):
    """`basis` is the motif whose length, k and f every method is given, as in the paper.

    `target` names the labels that are scored against. It stays put while the user looks through
    the answers, whichever labels those fit best.
    """

    answers: param.Parameter[tuple[Answer, ...]] = param.Parameter(())
    basis: param.Parameter[Motif | None] = param.Parameter(None)
    target: param.Parameter[str | None] = param.Parameter(None)

    def __init__(self, session: Session, annotation: Annotation) -> None:
        super().__init__()
        self._session, self._annotation = session, annotation
        session.attach(self, self.clear)
        session.watch(annotation, lambda: self.score_against(self.target), "names")

    def start(self) -> None:
        """Run the methods one after another, quickest first, with the page's settings."""
        session = self._session
        recording, motif = session.recording, session.motif
        if recording is None or motif is None:
            return
        settings = {**session.common_arguments(), "length": motif.length, "k": motif.k}
        settings |= {"f": max(motif.f, len(session.reading_settings.require)), "top": 1}

        def work(job: Job) -> None:
            # Imported here, so that the page does not wait for numba.
            from lama.baselines import TITLES

            search = partial(lama.find, recording, **settings)
            answers = [Answer(method, title) for method, title in TITLES.items()]
            for place, answer in enumerate(answers):
                job.post(self._show, tuple(answers))
                progress = partial(_report, job, answer.title, place, len(answers))
                answers[place] = _answered(answer, search, progress=progress, cancel=job.cancel)
            job.post(self._show, tuple(answers))

        self.param.update(answers=(), basis=motif, target=self._annotation.target)
        session.jobs.run(_JOB, work, failed=self._stop, cancelled=self._stop, title="Comparing")

    def cancel(self) -> None:
        """Stop, and keep the answers so far."""
        self._session.jobs.cancel(_JOB)

    def clear(self) -> None:
        """Forget the comparison."""
        self.cancel()
        self.param.update(answers=(), basis=None)

    def score_against(self, name: str | None) -> None:
        """Score against these labels, or against the likeliest if there are none of that name."""
        names = self._annotation.names
        self.target = name if name in names else self._annotation.target

    def scores(self, answer: Answer) -> Scores | None:
        """An answer's scores, if it has a motif and there are labels."""
        if answer.motif is None or self.target is None:
            return None
        return score(self._session.spans(answer.motif), self._annotation.spans(self.target))

    def select(self, place: int) -> None:
        """Show one method's motif on the page."""
        if 0 <= place < len(self.answers) and (motif := self.answers[place].motif):
            self._session.show_motif(motif, self.answers[place].title)

    def is_shown(self, answer: Answer) -> bool:
        """Whether the page shows this answer. Several methods may have found the same motif."""
        session = self._session
        return answer.motif == session.motif and answer.title == session.origin

    def _show(self, answers: tuple[Answer, ...]) -> None:
        self.answers = answers

    def _stop(self, problem: str = "Cancelled.") -> None:
        self.answers = tuple(
            answer if answer.result or answer.problem else replace(answer, problem=problem)
            for answer in self.answers
        )


def _answered(answer: Answer, search: Callable[..., Result], **arguments: Any) -> Answer:
    """One method's failure, such as a missing STUMPY, must not stop the others."""
    try:
        result = search(method=answer.method, **arguments)
    except Cancelled:
        raise
    except LamaError as error:
        return replace(answer, problem=str(error))
    problem = "" if result.motifs else next(iter(result.notes), "No motif.")
    return replace(answer, result=result, problem=problem)


def _report(job: Job, title: str, place: int, count: int, progress: Progress) -> None:
    job.progress(Progress((place + progress.fraction) / count, title))
