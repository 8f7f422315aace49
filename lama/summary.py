"""A long recording in brief: its regimes, and one leitmotif for each."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import pairwise
from threading import Event
from typing import Any

from lama import settings as check
from lama.engine.run.context import Context
from lama.engine.segments.period import dominant_period
from lama.engine.segments.split import change_points
from lama.errors import ParameterError
from lama.progress import ProgressCallback
from lama.request import Request
from lama.results import Motif
from lama.search import search as find

__all__ = ["Segment", "Summary", "summarize"]

_SPLITTING = 0.25  # of the progress bar
# Shorter windows match by chance, so a shorter cycle is taken several times over.
_SHORTEST_MOTIF = 8


@dataclass(frozen=True)
class Segment:
    """Frames [start, stop) and their leitmotif, whose starts count from the recording's beginning.

    `period` is the length of the segment's cycle, or None if it has none; the motif's length is
    then chosen as `find` chooses it. `note` says why there is no motif, or why it is doubtful.
    `settings` make `find` give the motif again.
    """

    start: int
    stop: int
    period: int | None = None
    motif: Motif | None = None
    note: str = ""
    settings: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Summary:
    """Segments in order, which cover the recording. `settings` make `summarize` give them again."""

    segments: tuple[Segment, ...]
    notes: tuple[str, ...] = ()
    settings: Mapping[str, Any] = field(default_factory=dict)

    @property
    def boundaries(self) -> tuple[int, ...]:
        """The frames at which one segment ends and the next begins."""
        return tuple(segment.start for segment in self.segments[1:])


def summarize(
    data: Any,
    *,
    boundaries: Iterable[int] | None = None,
    segments: int | None = None,
    f: check.Counts | None = None,
    k_max: int | None = None,
    channels: check.Channels | None = None,
    earlier: Summary | None = None,
    executor: Any = None,
    scheduler: str | None = None,
    progress: ProgressCallback | None = None,
    cancel: Event | None = None,
    on_update: Callable[[Summary], None] | None = None,
) -> Summary:
    """Split a recording into regimes, and find one leitmotif in each, as long as its cycle.

    `boundaries` are frames at which a new segment begins. Without them, ClaSP finds as many
    segments as there are, or the number given as `segments`. Segments that are also in an `earlier`
    summary of the same data are not searched again. `on_update` is called once the boundaries are
    known and after each segment. The other arguments are those of `find`.

    >>> summary = lama.summarize(lama.load("day.csv"))  # doctest: +SKIP
    >>> [(part.start, part.period) for part in summary.segments]  # doctest: +SKIP
    """
    request = Request.of(data, f=f, k_max=k_max, channels=channels)
    series, segments = request.problem.series, check.whole("segments", segments, 1)
    shared = _search_settings(request.settings)
    context = Context.of(executor, scheduler, progress, cancel)
    context.report(0, "Finding the segments")
    if boundaries is None:
        inner = change_points(series, context.part(0, _SPLITTING, "Finding the segments"), segments)
        settings = shared | ({"segments": segments} if segments else {})
        context = context.part(_SPLITTING, 1)
    elif segments is None:
        inner = _checked(boundaries, series.frames)
        settings = shared | {"boundaries": list(inner) or [0]}
    else:
        raise ParameterError("Give either the boundaries or the number of segments, not both.")

    reusable = earlier.segments if earlier and _search_settings(earlier.settings) == shared else ()
    known = {(part.start, part.stop): part for part in reusable if part.motif or part.note}
    parts = [known.get(span, Segment(*span)) for span in pairwise((0, *inner, series.frames))]
    notes = _notes(len(parts), segments, found=boundaries is None)
    searched = request.recording if request.named else request.recording.values
    search = partial(
        find, searched, with_scales=False, executor=executor, scheduler=scheduler, cancel=cancel
    )
    for number, part in enumerate(parts):
        if (part.start, part.stop) in known:
            continue
        if on_update is not None:
            on_update(Summary(tuple(parts), notes, settings))
        message = f"Segment {number + 1} of {len(parts)}"
        own = context.part(part.start / series.frames, part.stop / series.frames, message)
        period = dominant_period(series.values[:, part.start : part.stop])
        parts[number] = _searched(
            replace(part, period=period),
            partial(search, f=f, k_max=k_max, channels=None if channels is None else request.rows),
            own,
        )
    context.report(1, "Done")
    return Summary(tuple(parts), notes, settings)


def _search_settings(settings: Mapping[str, Any]) -> dict[str, Any]:
    return {name: settings[name] for name in ("f", "k_max", "channels") if name in settings}


def _checked(boundaries: Iterable[int], frames: int) -> tuple[int, ...]:
    if isinstance(boundaries, str) or not isinstance(boundaries, Iterable):
        raise ParameterError(f"boundaries is {boundaries!r}; give a list of frames.")
    given = {check.whole("A boundary", boundary, 0) for boundary in boundaries}
    if given and max(given) > frames:
        raise ParameterError(f"The boundary {max(given)} lies beyond the last frame, {frames}.")
    return tuple(sorted(given - {0, frames}))


def _searched(segment: Segment, search: Callable[..., Any], context: Context) -> Segment:
    if segment.stop - segment.start < 2 * _SHORTEST_MOTIF:
        return replace(segment, note="Too short to hold a repeat.")
    period = segment.period
    result = search(
        length=period and period * -(-_SHORTEST_MOTIF // period),
        within=(segment.start, segment.stop),
        top=1,
        progress=lambda report: context.report(report.fraction),
    )
    motif = result.motifs[0] if result.motifs else None
    note = "" if motif and motif.convincing else next(iter(result.notes), "Nothing repeats.")
    return replace(segment, motif=motif, note=note, settings=result.settings)


def _notes(count: int, wanted: int | None, *, found: bool) -> tuple[str, ...]:
    if wanted and count < wanted:
        return (f"There is room for only {count} of the {wanted} segments asked for.",)
    if found and not wanted and count == 1:
        return ("No change of regime was found, so the recording is one segment.",)
    return ()
