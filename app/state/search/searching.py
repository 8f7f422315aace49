"""The search, and which of its scales and motifs is shown."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from param.parameterized import batch_call_watchers

import lama
from lama import Estimate, Motif, Recording, Result
from lama_app.state.jobs import Job
from lama_app.state.search.scales import MotifList, lists_within, motif_lists, nearest

if TYPE_CHECKING:
    from lama_app.state.session import Session

__all__ = ["Searcher"]

# A search expected to take longer than this waits for the user's word.
_LONG_WAIT_SECONDS = 120.0


class Searcher:
    """One recording's search. It shows the likeliest motif so far, until the user chooses.

    `stale` tells that the listed motifs are from earlier settings, and `compiling` that the search
    waits for its one-time compilation.
    """

    def __init__(self, session: Session) -> None:
        self.stale = self.compiling = False
        self._session = session
        self._last = (0, 0)
        self._chosen = False
        self._chosen_scale: MotifList | None = None

    def blank(self) -> dict[str, Any]:
        """The session's fields before any search."""
        self._chosen = self.stale = False
        return {
            **dict.fromkeys(("result", "scale", "motif", "rank", "occurrence")),
            **self._session.curves.blank(),
            "recording": self._session.loaded,
            "lists": (),
            "together": (),
            "origin": "",
            "failure": "",
            "stopped": False,
            "proposed": False,
        }

    def start(self, *, confirmed: bool = False, preview: Motif | None = None) -> None:
        """Search. Until the first new motif arrives, `preview` is shown, or else the old one."""
        session = self._session
        recording = session.loaded
        if recording is None:
            return
        if session.search_elsewhere:
            session.search_elsewhere()
            return
        session.curves.restart()
        self._chosen, self.stale = False, True
        arguments = session.search_arguments()

        def work(job: Job) -> Result | None:
            # Imported here, so that the first screen does not wait for numba.
            from lama.warmup import is_compiled

            if preview:
                job.let_the_page_draw()
            estimate = lama.estimate(recording, **{**arguments, "exact": False})
            seconds = estimate.exact_seconds if arguments["exact"] else estimate.seconds
            job.post(self._estimated, estimate, not is_compiled())
            if seconds > _LONG_WAIT_SECONDS and not confirmed:
                job.post(lambda: session.change(**{**self.blank(), "proposed": True}))
                return None
            return lama.find(
                recording,
                **arguments,
                progress=job.progress,
                cancel=job.cancel,
                on_update=lambda result: job.post(self._update, result),
            )

        session.jobs.run(
            "search",
            work,
            done=self._finish,
            failed=lambda message: session.change(**{**self.blank(), "failure": message}),
            cancelled=lambda: session.change(stopped=True),
            title="Searching",
        )
        shown = {"motif": preview, "rank": None, "occurrence": None, "origin": "a first look"}
        session.change(
            estimate=None, proposed=False, failure="", stopped=False, **(shown if preview else {})
        )

    def confirm(self, *, exact: bool) -> None:
        """Search exactly or the faster way, however long it takes."""
        self._session.change(settings=replace(self._session.settings, exact=exact))
        self.start(confirmed=True)

    def keep(self) -> None:
        """The user is at work on the motif shown, so what is found later must not displace it."""
        self._chosen = True

    def show_listed(self, scale: int, rank: int) -> None:
        """Show a motif of one of the session's lists."""
        self._chosen = True
        self._present(self._listed(self._session.lists, scale, rank))

    def show_scale(self, scale: int) -> None:
        """Show a list from its top, and come back to its like after another search."""
        self._chosen_scale = self._session.lists[scale]
        self.show_listed(scale, 0)

    def show_picked(self, motif: Motif, origin: str, recording: Recording | None = None) -> None:
        """Show a motif that is in no list. It is in the frames of `recording`, or those shown."""
        session = self._session
        self._chosen = True
        picked = {"motif": motif, "rank": None, "origin": origin}
        self._present(picked | self._beside(session.lists, recording or session.recording))

    def leave_pick(self) -> None:
        """Show the listed motif that was shown last."""
        lists, (scale, rank) = self._session.lists, self._last
        self._chosen = True
        self._present(self._listed(lists, scale if scale < len(lists) else 0, rank))

    def replace_motifs(self, motifs: Sequence[Motif], rank: int) -> None:
        """Put these in the place of the list shown, and show the one of this rank."""
        session = self._session
        if session.scale is not None:
            lists = list(session.lists)
            lists[session.scale] = replace(
                lists[session.scale], motifs=tuple(motifs), corrected=True, whole=()
            )
            self._chosen = True
            self._present({"lists": tuple(lists), **self._listed(lists, session.scale, rank)})

    def take(
        self, together: tuple[Recording, ...], result: Result, index: int, scale: int, rank: int
    ) -> None:
        """Show this recording's part of a search across several, of which it has this index."""
        assert self._session.loaded is not None
        lists = lists_within(together, result, index, self._session.loaded)
        self._session.jobs.cancel("search")
        self._session.curves.restart()
        fields = self.blank() | {"result": result, "lists": lists, "together": together}
        self._present(fields | self._listed(lists, scale, rank))

    def _estimated(self, estimate: Estimate, compiling: bool) -> None:
        self.compiling = compiling
        self._session.change(estimate=estimate)

    def _update(self, result: Result) -> None:
        if result.motifs or result.scales:
            self._finish(result)

    def _finish(self, result: Result | None) -> None:
        session = self._session
        if result is None or session.loaded is None:
            return
        lists = motif_lists(session.loaded, result, (each.recording for each in session.lists))
        old = session.listed
        if old and old.corrected and not self.stale and lists:
            place = nearest(lists, old, None)
            lists = (*lists[:place], replace(old, number=lists[place].number), *lists[place + 1 :])
        self.stale = self.compiling = False
        fields = {"result": result, "lists": lists, "together": (), **self._selection(lists)}
        self._present(fields | ({} if lists else session.curves.blank()), picked=False)

    def _selection(self, lists: Sequence[MotifList]) -> dict[str, Any]:
        session = self._session
        old, motif = session.listed, session.motif
        if self._chosen and motif and session.rank is None:
            return self._beside(lists, session.recording)
        if self._chosen and old and lists:
            scale = nearest(lists, old, motif)
            motifs = lists[scale].motifs
            rank = motifs.index(motif) if motif in motifs else session.rank or 0
            return self._listed(lists, scale, rank)
        liked = self._chosen_scale
        return self._listed(lists, nearest(lists, liked, None) if liked and lists else 0, 0)

    def _listed(self, lists: Sequence[MotifList], scale: int, rank: int) -> dict[str, Any]:
        """The fields that show a listed motif. A list too short for `rank` shows its last."""
        nothing = {"motif": None, "rank": None, "origin": ""}
        if not lists:
            return nothing | {"scale": None, "recording": self._session.loaded}
        listed = lists[scale]
        fields = nothing | {"scale": scale, "recording": listed.recording}
        if listed.motifs:
            rank = min(rank, len(listed.motifs) - 1)
            # After a search across recordings, this one may hold none of its occurrences.
            fields |= {
                "rank": rank,
                "motif": listed.motifs[rank] if listed.motifs[rank].k else None,
            }
        return fields

    def _beside(self, lists: Sequence[MotifList], recording: Recording | None) -> dict[str, Any]:
        """The fields that show a reading, with a list that fits it if there is one."""
        fitting = [index for index, each in enumerate(lists) if each.recording is recording]
        scale = self._session.scale
        return {
            "recording": recording,
            "scale": scale if scale in fitting else next(iter(fitting), None),
        }

    def _present(self, fields: dict[str, Any], *, picked: bool = True) -> None:
        """Set the fields as one event, and bring the curves into line with them."""
        session = self._session
        if session.scale is not None and session.rank is not None:
            self._last = (session.scale, session.rank)
        if fields["recording"] is not session.recording:
            fields = session.curves.turn_to(fields["recording"]) | fields | {"occurrence": None}
        elif fields.get("motif", session.motif) != session.motif:
            fields = fields | {"occurrence": None}
        # The views hear of the motif once its curves are on their way.
        with batch_call_watchers(session):
            session.change(**fields)
            if picked:
                session.curves.follow()
            else:
                session.curves.advance()
