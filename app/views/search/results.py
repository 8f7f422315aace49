"""What the search is doing, and the ranked list of the motifs that it has found."""

from __future__ import annotations

import math
from collections.abc import Iterator
from statistics import fmean
from typing import Any

import param

from lama import Motif, Recording
from lama.exports.listing import file_count
from lama_app.state.palette import motif_colour
from lama_app.state.session import Session
from lama_app.state.timeline.traces import channel_order
from lama_app.state.wording import count_text, motif_name, size_text, wait_text
from lama_app.views.component import Actions, Component, script, styles

__all__ = ["Results"]

# A shorter wait is over before its estimate has been read.
_NOTABLE_SECONDS = 8.0
_NAMED_CHANNELS = 3
_UNCONVINCING = "Nothing repeats convincingly"
_APPROXIMATE = "The search was approximate"


class Results(Component):
    """`status` changes several times a second while searching, so it is kept apart from `state`."""

    status = param.Dict(default={})

    _esm = script("search/results.js")
    _stylesheets = styles("search/results.css")

    def __init__(self, session: Session) -> None:
        actions: Actions = {
            "select": session.select_motif,
            "step": session.step_occurrence,
            "leave": session.leave_pick,
            "play": self._play,
            "cancel": session.cancel,
            "search": session.search,
            "exact": lambda: session.searcher.confirm(exact=True),
            "faster": lambda: session.searcher.confirm(exact=False),
            "threads": lambda: session.configure(scheduler=""),
        }
        super().__init__(actions, sizing_mode="stretch_both", styles={"flex": "1 1 0"})
        self._session = session
        progress = (
            "activities",
            "result",
            "lists",
            "scale",
            "estimate",
            "proposed",
            "failure",
            "stopped",
        )
        session.on(self._show_status, *progress, "labelled", "motif")
        session.on(self._show, *progress, "motif", "rank", "origin")

    def _play(self, rank: int | None) -> None:
        if rank is not None:
            self._session.select_motif(rank)
        self._session.play(self._session.spans())

    def _show_status(self) -> None:
        session = self._session
        activity = next(reversed(session.jobs.shown), None)
        found = len(session.listed.motifs) if session.listed else 0
        if activity:
            text = f"{activity.title}…"
            text += f" {activity.fraction:.0%}" if activity.fraction else ""
        elif session.stopped:
            text = "Cancelled"
        elif session.unsearched:
            text = "Not searched yet"
        elif session.failure or session.proposed:
            text = "The search failed" if session.failure else "This will take a while"
        else:
            text = f"{count_text(found, 'motif')} found" if found else "No motif found"
        again = session.stopped or session.failure or session.curves.outdated
        self.status = {
            "text": text,
            "detail": activity.message if activity else "",
            "busy": activity is not None,
            "fraction": activity and activity.fraction,
            "again": "Search" if session.unsearched else "Search again" if again else "",
        }

    def _show(self) -> None:
        session = self._session
        recording, result = session.recording, session.result
        notes = result.notes if result and session.lists else ()
        self.state = {
            "boxes": list(self._boxes()),
            "motifs": [self._item(recording, *each) for each in session.motifs() if recording],
            "notes": [n for n in notes if not n.startswith((_UNCONVINCING, _APPROXIMATE))],
            "playable": bool(recording and recording.kind != "table"),
            "stale": session.searcher.stale,
        }

    def _item(self, recording: Recording, rank: int | None, motif: Motif) -> dict[str, Any]:
        rows = channel_order(recording, motif)[: motif.f]
        names = ", ".join(recording.channels[row] for row in rows)
        detail = [names if motif.f <= _NAMED_CHANNELS else f"{motif.f} channels"]
        listed = self._session.listed
        if listed and listed.whole and rank is not None:
            whole = listed.whole[rank]
            detail = [f"in {count_text(file_count(whole), 'file')}", f"{motif.k:,} in this one"]
            motif = whole
        elif rank is None and self._session.origin:
            detail.insert(0, self._session.origin)
        elif motif.likeness:
            detail.insert(0, f"{max(fmean(motif.likeness), 0):.0%} alike")
        return {
            "rank": rank,
            "extent": f"Extent {motif.extent:,.5g}" if math.isfinite(motif.extent) else "",
            "name": "Picked" if rank is None else motif_name(rank),
            "colour": motif_colour(rank),
            "size": size_text(recording, motif),
            "detail": " · ".join(detail),
            "channels": names,
            "weak": not motif.convincing,
            "shown": rank == self._session.rank,
        }

    def _boxes(self) -> Iterator[dict[str, Any]]:
        session = self._session
        result, searching = session.result, session.jobs.running("search")
        if session.failure:
            escape = [("threads", "Search on this computer")] if session.settings.scheduler else []
            yield _box("error", session.failure, *escape)
        elif session.proposed or searching:
            yield from self._waits()
        elif result and not session.lists:
            yield _box("warning", " ".join(result.notes))
        elif result:
            if not any(motif.convincing for each in session.lists for motif in each.motifs):
                yield _box("warning", f"{_UNCONVINCING}: chance alone gives matches like these.")
            if result.approximate and session.estimate:
                exactly = f"Search exactly ({wait_text(session.estimate.exact_seconds)})"
                text = "Approximate: a reduced version of this long recording was searched first."
                yield _box("info", text, ("exact", exactly))

    def _waits(self) -> Iterator[dict[str, Any]]:
        """The estimate of a long search, with the other way to run it."""
        session, estimate = self._session, self._session.estimate
        if session.searcher.compiling:
            yield _box("info", "The search is being compiled for this computer. This happens once.")
        if estimate is None:
            return
        faster = ("faster", f"Search faster ({wait_text(estimate.seconds)})")
        exact = ("exact", f"Search exactly ({wait_text(estimate.exact_seconds)})")
        if session.proposed and estimate.approximate:
            text = "The faster search looks at a reduced version first, so it is approximate."
            yield _box("info", text, faster, exact)
        elif session.proposed:
            text = "Fewer channels, a narrower range of lengths or a stretch would be faster."
            yield _box("info", text, exact)
        elif session.settings.exact and estimate.exact_seconds > _NOTABLE_SECONDS:
            text = f"Searching exactly takes {wait_text(estimate.exact_seconds)}."
            yield _box("info", text, *[faster] * estimate.approximate)
        elif estimate.approximate:
            text = f"This approximate search takes {wait_text(estimate.seconds)}."
            yield _box("info", text, exact)
        elif estimate.seconds > _NOTABLE_SECONDS:
            yield _box("info", f"This search takes {wait_text(estimate.seconds)}.")


def _box(level: str, text: str, *buttons: tuple[str, str]) -> dict[str, Any]:
    return {
        "level": level,
        "text": text,
        "buttons": [
            {"action": action, "text": label, "primary": len(buttons) > 1 and place == 0}
            for place, (action, label) in enumerate(buttons)
        ],
    }
