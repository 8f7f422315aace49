"""One tab's state: what is open, set and selected, and the actions that change it."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path
from typing import Any

import param

from lama import ChannelCurve, Estimate, ExtentCurve, LengthCurve, Motif, Recording, Result
from lama.labels.store.store import Recent, Store
from lama_app.state.jobs import Activity, Jobs, Post
from lama_app.state.opening import Opener, Refusal
from lama_app.state.palette import motif_colour
from lama_app.state.search.curves import Curves
from lama_app.state.search.scales import MotifList
from lama_app.state.search.searching import Searcher
from lama_app.state.search.settings import Scope, Settings
from lama_app.state.shelf import Held, Shelf
from lama_app.state.timeline.viewport import Viewport
from lama_app.state.watched import Notice, Watched
from lama_app.state.wording import motif_name

__all__ = ["Notice", "Session", "Span"]

Span = tuple[float, float]

# What belongs to one recording, and goes onto the shelf with it.
_OWN_FIELDS = (
    *("loaded", "recording", "settings", "viewport", "stretch"),
    *("result", "estimate", "proposed", "failure", "stopped"),
    *("together", "lists", "scale", "motif", "rank", "origin", "occurrence"),
    *("extent_curve", "length_curve", "channel_curve"),
)


@dataclass(frozen=True, eq=False)
class PlayRequest:
    """Stretches of own time to play in turn."""

    spans: tuple[Span, ...]


def _spans(recording: Recording, motif: Motif) -> tuple[Span, ...]:
    return tuple(recording.time_span(it.start, it.length) for it in motif.occurrences)


def _field(default: Any = None) -> Any:
    return param.Parameter(default)


class Session(Watched):
    """Views watch these fields and call these actions, always on the server's thread.

    A tab holds several recordings and shows one. `loaded` is its file as it was read, to which
    `settings` refer. `recording` is the reading in whose frames and channels the motifs shown are:
    `loaded`, or the same sound in the features of a scale. Both have the same own time.

    `lists` are the scales of `result`, and `scale` is the place of the one shown. `rank` is the
    place of `motif` in that. It is None when the motif came from a curve or from another view, and
    `origin` then says from where. `estimate` times the search the faster way and the exact one,
    and `proposed` tells that it is long and waits for the user's word. `failure` is why the last
    search failed, and `stopped` tells that it was cancelled. Spans are in own time.
    `together` are the recordings that `result` is of, if several were searched at once. While
    `search_elsewhere` is set, it takes the place of each search.
    """

    loaded: Recording | None = _field()
    recording: Recording | None = _field()
    refusal: Refusal | None = _field()
    recent: tuple[Recent, ...] = _field(())
    settings: Settings = _field(Settings())
    result: Result | None = _field()
    estimate: Estimate | None = _field()
    proposed: bool = _field(False)
    failure: str = _field("")
    stopped: bool = _field(False)
    together: tuple[Recording, ...] = _field(())
    lists: tuple[MotifList, ...] = _field(())
    scale: int | None = _field()
    motif: Motif | None = _field()
    rank: int | None = _field()
    origin: str = _field("")
    occurrence: int | None = _field()
    extent_curve: ExtentCurve | None = _field()
    length_curve: LengthCurve | None = _field()
    channel_curve: ChannelCurve | None = _field()
    viewport: Viewport = _field(Viewport())
    stretch: Span | None = _field()
    labelled: tuple[Span, ...] = _field(())
    activities: tuple[Activity, ...] = _field(())
    dark: bool = _field(False)
    play_request: PlayRequest | None = _field()
    focus = param.Event()

    def __init__(self, post: Post | None = None, store: Store | None = None) -> None:
        super().__init__()
        self._key = ""
        self.search_elsewhere: Callable[[], None] | None = None
        self.shelf = Shelf()
        self.jobs = Jobs(
            post,
            on_activity=lambda activities: self.change(activities=activities),
            on_error=lambda message: self.notify(message, "error"),
        )
        self.store = store or Store()
        self.opener = Opener(self, self.store)
        self.searcher = Searcher(self)
        self.curves = Curves(self)
        # Every view asks for them, and a steady beat has thousands.
        self._spans = lru_cache(maxsize=32)(_spans)

    def close(self) -> None:
        """The tab is gone: stop its work."""
        self.jobs.close()

    def open(self, path: Path | str, name: str | None = None, **options: Any) -> None:
        """Read a file in the background and search it. If that fails, the open recording stays."""
        self.opener.open(Path(path), name, options or None)

    def adopt(
        self,
        recording: Recording | None,
        settings: Settings | None = None,
        *,
        search: bool = True,
        key: str = "",
    ) -> None:
        """Show a recording that has been read. With a `key`, it is held when another is shown.

        If this very recording is held under that key, it comes back as it was left.
        """
        old, viewport = self.loaded, self.viewport
        self._shelve()
        self._key, held = key, self.shelf.take(key)
        if held and held.loaded is recording:
            self._restore(held, search=search)
            return
        self.searcher, self.curves = Searcher(self), Curves(self)
        settings = (settings or Settings()).fitted(recording) if recording else Settings()
        if recording and not (old and old.sound and old.sound == recording.sound):
            viewport = replace(viewport, start=0.0, end=recording.duration)
        self.change(
            **self.searcher.blank() | {"recording": recording},
            loaded=recording,
            estimate=None,
            refusal=None,
            viewport=viewport,
            settings=settings,
            stretch=settings.within if settings.scope == "stretch" else None,
        )
        if search:
            self.search()

    def _shelve(self) -> None:
        if self._key and self.loaded:
            fields = {name: getattr(self, name) for name in _OWN_FIELDS}
            search = self.jobs.set_aside("search")
            self.shelf.put(self._key, Held(fields, self.searcher, self.curves, search))
        self.jobs.cancel_all_but_lasting()
        self._spans.cache_clear()

    def _restore(self, held: Held, *, search: bool) -> None:
        self.searcher, self.curves = held.searcher, held.curves
        viewport = replace(held.fields["viewport"], pixels=self.viewport.pixels)
        self.change(**{**held.fields, "viewport": viewport, "refusal": None})
        if held.search and self.jobs.resume(held.search):
            return
        if search and (held.search or self.unsearched):
            self.search()
        elif held.search:
            self.change(stopped=True)
        else:
            self.curves.advance()

    @property
    def unsearched(self) -> bool:
        """Whether the recording has been shown without a search."""
        ended = self.result or self.failure or self.stopped or self.proposed
        return not (ended or self.jobs.running("search"))

    def close_recording(self) -> None:
        """Go back to the first screen."""
        self.adopt(None)

    def configure(self, **changes: Any) -> None:
        """Change settings and search again. A curve that holds the new k or f answers meanwhile."""
        if self.loaded is None:
            return
        settings = replace(self.settings, **changes).fitted(self.loaded)
        if settings == self.settings:
            return
        preview = None
        if self.motif and settings == replace(self.settings, f=settings.f):
            preview = self.curves.motif_with(f=settings.f)
        elif self.motif and settings == replace(self.settings, k_max=settings.k_max):
            fewer = (settings.k_max or self.motif.k) < self.motif.k
            preview = self.curves.motif_with(k=settings.k_max) if fewer else None
        self.settings = settings
        self.searcher.start(preview=preview)

    def set_scope(self, scope: Scope) -> None:
        """Search everything, the selected stretch, or what is not labelled."""
        stretch = self.stretch
        if scope == "stretch" and stretch is None and self.recording:
            stretch = (self.viewport.start, self.viewport.end)
            if stretch[1] - stretch[0] > 0.99 * self.recording.duration:
                self.notify("First select a stretch: drag along the ruler under the timeline.")
                return
        self.change(stretch=stretch)
        self.configure(scope=scope, within=stretch if scope == "stretch" else None)

    def common_arguments(self) -> dict[str, Any]:
        """The keyword arguments that the search and the curves share, for the reading shown."""
        return self.reading_settings.common(self.recording, self.labelled)

    @property
    def reading_settings(self) -> Settings:
        """The settings in the frames and channels of the reading shown."""
        if self.recording is None or self.loaded is None or self.recording is self.loaded:
            return self.settings
        settings = self.settings.at_rate(self.loaded.rate, self.recording.rate)
        return replace(settings, channels=(), require=()).fitted(self.recording)

    def search_arguments(self) -> dict[str, Any]:
        """The keyword arguments of `lama.find`."""
        return {**self.settings.common(self.loaded, self.labelled), **self.settings.searching()}

    def search(self) -> None:
        """Search with the current settings. A long wait is proposed first."""
        self.searcher.start()

    def cancel(self) -> None:
        """Stop the work that is shown as running, and keep what has been found."""
        self.jobs.cancel_shown()

    @property
    def colour(self) -> str:
        """The colour of the motif shown."""
        return motif_colour(self.rank)

    @property
    def motif_name(self) -> str:
        """What to call the motif shown."""
        return motif_name(self.rank)

    @property
    def listed(self) -> MotifList | None:
        """The list shown."""
        return None if self.scale is None else self.lists[self.scale]

    def motifs(self) -> list[tuple[int | None, Motif]]:
        """The listed motifs with their ranks, and last the picked one."""
        listed = list(enumerate(self.listed.motifs)) if self.listed else []
        return [*listed, *([(None, self.motif)] if self.motif and self.rank is None else [])]

    def spans(self, motif: Motif | None = None) -> list[Span]:
        """The occurrences of a motif, or of the one shown."""
        motif = motif or self.motif
        if motif is None or self.recording is None:
            return []
        return list(self._spans(self.recording, motif))

    def select_scale(self, scale: int) -> None:
        """Show another of the lists."""
        if 0 <= scale < len(self.lists):
            self.searcher.show_scale(scale)

    def select_motif(self, rank: int) -> None:
        """Show a motif from the list."""
        if self.scale is not None and 0 <= rank < len(self.lists[self.scale].motifs):
            self.searcher.show_listed(self.scale, rank)

    def show_motif(
        self, motif: Motif, origin: str = "", recording: Recording | None = None
    ) -> None:
        """Show a motif that is not in the list; `origin` says where it is from.

        It is in the frames of `recording`, by default the reading shown.
        """
        self.searcher.show_picked(motif, origin, recording)

    def replace_motifs(self, motifs: Sequence[Motif], rank: int = 0) -> None:
        """Correct the list shown, and show the motif of this rank in it."""
        self.searcher.replace_motifs(motifs, rank)

    def leave_pick(self) -> None:
        """Go back from a picked motif to the list."""
        self.searcher.leave_pick()

    def select_occurrence(self, index: int | None, *, play: bool = True) -> None:
        """Mark one occurrence of the motif, bring it into view and play it."""
        spans = self.spans()
        self.occurrence = index if index is not None and 0 <= index < len(spans) else None
        if self.occurrence is not None:
            self.searcher.keep()
            self.reveal(*spans[self.occurrence])
            if play:
                self.play([spans[self.occurrence]])

    def occurrence_at(self, time: float, reach: float = 0.0) -> int | None:
        """The occurrence at this time, or within reach of it. Of two, the one centred nearer."""
        hits = {
            index: abs(start + end - 2 * time)
            for index, (start, end) in enumerate(self.spans())
            if start - reach <= time <= end + reach
        }
        return min(hits, key=hits.__getitem__, default=None)

    def step_occurrence(self, step: int) -> None:
        """Play the next occurrence (1) or the previous one (-1), going round at the ends."""
        if self.motif:
            here = min(-step, 0) if self.occurrence is None else self.occurrence
            self.select_occurrence((here + step) % self.motif.k)

    def click(self, time: float, reach: float = 0.0) -> None:
        """Play the occurrence at this time, or else play on from there."""
        self.select_occurrence(self.occurrence_at(time, reach))
        if self.occurrence is None and self.recording:
            self.play([(time, self.recording.duration)])

    def select_stretch(self, span: Span | None) -> None:
        """Mark a stretch of the recording, or none."""
        if span and self.recording:
            start, end = max(min(span), 0.0), min(max(span), self.recording.duration)
            span = (start, end) if end > start else None
        self.stretch = span
        if self.settings.scope == "stretch":
            self.configure(within=span)

    def play(self, spans: Iterable[Span]) -> None:
        """Play these stretches in turn."""
        self.play_request = PlayRequest(tuple(spans))

    def reveal(self, start: float, end: float) -> None:
        """Have the timeline pan to a stretch that is out of view."""
        if self.recording:
            viewport = self.viewport.including(start, end, self.recording.duration)
            if viewport != self.viewport:
                self.change(viewport=viewport)
                self.param.trigger("focus")
