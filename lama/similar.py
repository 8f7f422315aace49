"""Find more like this: the places closest to one or more examples."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from threading import Event
from typing import Any

import numpy as np

from lama import settings as check
from lama.engine.examples import sets
from lama.engine.examples.similar import Finder, Shown, Similar
from lama.engine.examples.track import Spans, as_spans, lengths
from lama.engine.run.context import Context
from lama.errors import Cancelled, LamaError, ParameterError
from lama.examples.lens import Lens, View, ceiling_of, opened, pitch
from lama.examples.places import (
    Places,
    Source,
    as_source,
    band_of,
    by_recording,
    checked_band,
    frame_spans,
    is_several,
)
from lama.progress import ProgressCallback
from lama.recording import Recording
from lama.request import as_recording

__all__ = ["Match", "Matches", "find_similar", "likeness"]

# The most recordings whose examples, and whose rejected places, are learnt from.
_MOST_TEACHERS = 8


@dataclass(frozen=True)
class Match:
    """A place in frames. Its `likeness` to the examples is 1 for a copy and about 0 by chance.

    `recording` is its index among those searched. `start_time` and `end_time` are in that
    recording's own time, and for a sound they are finer than its frames.
    """

    start: int
    length: int
    likeness: float
    recording: int = 0
    start_time: float | None = None
    end_time: float | None = None

    @property
    def stop(self) -> int:
        """The frame after it."""
        return self.start + self.length


@dataclass(frozen=True)
class Matches:
    """Places, closest first, and the channels compared. `notes` say why there are no places.

    `band` is the range of frequencies that the search was limited to. `failures` tell, by its
    index, why a recording could not be searched; they are among the notes too.
    """

    matches: tuple[Match, ...]
    channels: tuple[str | int, ...]
    channel_indices: tuple[int, ...] = ()
    notes: tuple[str, ...] = ()
    band: tuple[float, float] | None = None
    failures: Mapping[int, str] = field(default_factory=dict, hash=False)

    def reordered(
        self, accepted: Iterable[int] = (), rejected: Iterable[int] = ()
    ) -> tuple[int, ...]:
        """The indices of the matches that have no verdict, best first in the light of those given.

        Nothing is searched again, so it can follow each verdict of a review.

        >>> found.reordered(accepted=[0, 1], rejected=[2])  # doctest: +SKIP
        (5, 3, 4)
        """
        yes, no = list(accepted), list(rejected)
        everything = range(len(self.matches))
        if strays := [index for index in (*yes, *no) if index not in everything]:
            raise ParameterError(f"There is no match {strays[0]!r} among the {len(everything)}.")
        left = tuple(sorted(set(everything) - {*yes, *no}))
        reorder = getattr(self, "_reorder", None)
        return tuple(reorder(yes, no)) if reorder and left and (yes or no) else left


def find_similar(
    data: Any,
    examples: Places,
    *,
    channels: check.Channels | None = None,
    avoid: Places = (),
    within: Sequence[int] | None = None,
    top: int = 20,
    rejected: Places = (),
    band: Sequence[float] | None = None,
    options: Mapping[str, Any] | None = None,
    progress: ProgressCallback | None = None,
    cancel: Event | None = None,
) -> Matches:
    """List the `top` places that are most like the examples, from half to twice their tempo.

    `data` is a Recording, a DataFrame, an array of shape (channels, frames), or a list of these
    and of paths, which are read one at a time with `options`. `examples`, `avoid` and `rejected`
    hold places: spans (first, stop) in frames, or labels. They lie in the first recording, or come
    as a dict by its index. Rejected places are avoided, and count against what resembles them.

    A match lies inside `within`, in the first recording, crosses no pause, and shares at most a
    quarter with a given place or another match. Without `channels`, they are learnt: from what the
    examples have in common, or from where a lone example recurs most clearly. A sound is analysed
    again to suit the examples, within `band` (low, high) in Hz or else within the labels' own.

    >>> calls = lama.find_similar(recording, [(270, 287)], top=15)  # doctest: +SKIP
    >>> [(match.start, match.stop) for match in calls.matches]  # doctest: +SKIP
    """
    sources = _sources(data)
    context, options = Context.of(progress=progress, cancel=cancel), options or {}
    top = check.whole("top", top, 1)
    given = {"examples": examples, "rejected": rejected, "avoid": avoid}
    places = {name: by_recording(name, each, len(sources)) for name, each in given.items()}
    if not places["examples"]:
        raise ParameterError("There is no example; give at least one span (first, stop) in frames.")

    def spans(name: str, index: int, recording: Recording) -> Spans:
        return frame_spans(name, places[name].get(index, ()), recording)

    context.report(0, "Reading the examples")
    first, *others = _most(places["examples"])
    home = sources[first] = opened(sources[first], options, cancel)
    own = spans("examples", first, home)
    _check_lengths(own, places["examples"][first], home)
    limits = checked_band(band) if band is not None else None
    if not home.sound and limits:
        raise ParameterError(f"band is for sound, and {home.name} is none; choose channels.")
    if home.sound:
        limits = limits or band_of(it for each in places["examples"].values() for it in each)
    needed = pitch(home, own, limits) if len(sources) > 1 else 0.0
    failures: dict[int, str] = {}
    # All are reduced to the lowest sample rate, unless that hides the examples.
    ceiling = min((each for each in map(ceiling_of, sources) if each >= needed), default=np.inf)
    length = float(np.median(lengths(own)))
    lens = Lens.of(home, length, channels=channels, band=limits, ceiling=ceiling, cancel=cancel)

    def view(index: int) -> View | None:
        try:
            if index not in failures:
                return lens.view(opened(sources[index], options, cancel), options, cancel)
        except Cancelled:
            raise
        except LamaError as error:
            failures[index] = str(error)
        return None

    views = {first: lens.view(home, options, cancel)}
    teachers = dict.fromkeys([*others, *_most(places["rejected"])])
    views |= {index: seen for index in teachers if index != first and (seen := view(index))}
    shown = [
        _shown(
            seen, spans("examples", index, seen.recording), spans("rejected", index, seen.recording)
        )
        for index, seen in views.items()
    ]
    if not any(len(each.examples) for each in shown):
        raise ParameterError(
            "The example is flat or has missing values in every channel searched; "
            "choose another stretch or other channels."
        )
    share = 1 / (len(sources) + 1)
    context = context.part(0, 1, "Comparing with the examples")
    finder = Finder(shown, learn=channels is None, top=top, context=context.part(0, share))
    placed: dict[tuple[int, float, float], tuple[int, int, float, float]] = {}
    for index in range(len(sources)):
        if seen := views.pop(index, None) or view(index):
            track = seen.track
            if within is not None and index == 0:
                bounds = check.span("within", within, seen.recording.frames)
                track = track.within(*seen.to_track(as_spans(bounds))[0])
            taken = np.concatenate([spans(name, index, seen.recording) for name in places])
            part = context.part((index + 1) * share, (index + 2) * share)
            # Placed now, so that no recording has to be kept.
            for span in finder.add(track, index, seen.to_track(taken), part):
                placed[index, span[0], span[1]] = (*seen.to_frames(span), *seen.to_times(span))
    found = finder.best()
    context.report(1)
    named = any(map(_has_names, data if is_several(data) else [data]))
    return _matches(found, placed, lens, named, limits, dict(sorted(failures.items())))


def likeness(
    data: Any,
    places: Places,
    *,
    channels: check.Channels | None = None,
    options: Mapping[str, Any] | None = None,
) -> tuple[float, ...]:
    """Each place's likeness to the others, at most 1, so that strangers have the lowest.

    `data` and `places` are as for `find_similar`. The result is in the order of the places, one
    recording after another. A lone place has 1, and one that holds no frame has -1.

    >>> alike = lama.likeness(recording, labels)  # doctest: +SKIP
    """
    sources = _sources(data)
    grouped = by_recording("places", places, len(sources))
    if not grouped:
        return ()
    recordings = {index: opened(sources[index], options or {}) for index in grouped}
    spans = {index: frame_spans("places", grouped[index], recordings[index]) for index in grouped}
    whole = np.concatenate([lengths(each) > 0 for each in spans.values()])
    spans = {index: each[lengths(each) > 0] for index, each in spans.items()}
    result = np.where(whole, 1.0, -1.0)
    if whole.sum() > 1:
        first = max(spans, key=lambda index: len(spans[index]))
        home, length = recordings[first], float(np.median(lengths(spans[first])))
        band = band_of(it for each in grouped.values() for it in each)
        ceiling = min(map(ceiling_of, recordings.values()))
        lens = Lens.of(home, length, channels=channels, band=band, ceiling=ceiling)
        views = {index: lens.view(recording, {}) for index, recording in recordings.items()}
        each = [(view.track, view.to_track(spans[index])) for index, view in views.items()]
        result[whole] = sets.likeness(each, learn=channels is None)
    return tuple(result.tolist())


def _sources(data: Any) -> list[Source]:
    return list(map(as_source, data)) if is_several(data) else [as_recording(data)]


def _has_names(data: Any) -> bool:
    return not isinstance(data, np.ndarray | list | tuple)


def _most(places: Mapping[int, Sequence[Any]]) -> list[int]:
    """The recordings that hold the most places."""
    return sorted(places, key=lambda index: -len(places[index]))[:_MOST_TEACHERS]


def _check_lengths(spans: Spans, places: Sequence[Any], recording: Recording) -> None:
    """One example that is long enough will do. A sound is read again, so any length of it is."""
    longest = int(lengths(spans).argmax())
    frames = lengths(spans)[longest]
    if frames <= 0 or (frames < check.SHORTEST and not recording.sound):
        place = places[longest]
        ends = place if isinstance(place, Sequence | np.ndarray) else spans[longest]
        raise ParameterError(
            f"The example {ends[0]:g}:{ends[1]:g} holds {frames:.0f} of the recording's "
            f"{recording.frames} frames, too few to have a shape; give at least {check.SHORTEST}."
        )


def _shown(view: View, examples: Spans, rejected: Spans) -> Shown:
    examples, rejected = view.to_track(examples), view.to_track(rejected)
    examples = examples[view.track.has_shape(examples)]
    return Shown(view.track, examples, rejected[lengths(rejected) > 0])


def _matches(
    found: Similar,
    placed: Mapping[tuple[int, float, float], tuple[int, int, float, float]],
    lens: Lens,
    named: bool,
    band: tuple[float, float] | None,
    failures: dict[int, str],
) -> Matches:
    matches = []
    offers = zip(
        found.offers.tracks.tolist(), found.offers.spans, found.likeness.tolist(), strict=True
    )
    for index, span, alike in offers:
        first, stop, start, end = placed[index, span[0], span[1]]
        matches.append(Match(first, stop - first, alike, index, start, end))
    # Pitch classes that were added to a sound's channels are none of the recording's.
    own = [channel for channel in found.channels if channel < len(lens.rows)] or range(
        len(lens.rows)
    )
    indices = tuple(lens.rows[channel] for channel in own)
    nothing = () if matches else ("No place that is left resembles the example.",)
    names = tuple(lens.names[channel] for channel in own) if named else indices
    result = Matches(tuple(matches), names, indices, (*nothing, *failures.values()), band, failures)
    # No field, so that the result stays plain data to `asdict` and to comparisons.
    object.__setattr__(result, "_reorder", partial(found.ranking.reorder, found.offers.portraits))
    return result
