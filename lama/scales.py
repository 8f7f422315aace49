"""A search's scales, in the readings that suit them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from lama.engine.auto import constants
from lama.engine.auto import search as auto
from lama.engine.auto.aspect import Source
from lama.engine.auto.measure import Proposal
from lama.engine.auto.propose import proposals, rigid_proposals
from lama.engine.kernels.distances import ZED
from lama.engine.problem import Found, Problem
from lama.engine.rigid.seeds import Seeds
from lama.engine.run.context import Context
from lama.errors import ReadError
from lama.readers import load
from lama.readers.audio.content import decibels, suited_readings
from lama.request import Request
from lama.results import Motif, Scale

# The lists of any recording, and reading and cutting a long one.
_CELLS, _CELLS_PER_VALUE, _CELLS_PER_SOUND_FRAME = 8e9, 14e3, 4e5


def has_scales(problem: Problem) -> bool:
    """Whether the settings leave the search free to cut and group as it sees fit."""
    fixed = problem.k or problem.required or problem.metric != ZED or (problem.exclusion or 0) > 1
    return problem.length_limits is not None and not fixed and bool(problem.series.live.any())


class ScaleSearch:
    """The lists proposed for a request. `notes` tell the user what could not be tried."""

    def __init__(self, request: Request, seeds: Sequence[Seeds], context: Context) -> None:
        self._requests, self.notes = _sources(request, context.part(0, 0.3, "Choosing features"))
        self._lists = proposals(list(self._requests), seeds, context.part(0.3, 1, "Scales"))

    def lists(self, rigid: Sequence[Found], context: Context) -> list[Proposal]:
        """All that compete, LAMA's `rigid` motifs among them."""
        return [*self._lists, *rigid_proposals(next(iter(self._requests)), rigid, context)]

    def scales(self, rigid: Sequence[Found], context: Context) -> tuple[Scale, ...]:
        """The likeliest first."""
        found = auto.scales(self.lists(rigid, context), context)
        requests = (self._requests[each.source] for each in found)
        return tuple(
            scale_of(request, tuple(map(request.motif, context.checked(each.motifs))))
            for request, each in zip(requests, found, strict=True)
        )


def cells(request: Request) -> float:
    """What the search for scales costs, in the time of cells swept."""
    series, sound = request.problem.series, request.recording.sound
    per_frame = _CELLS_PER_SOUND_FRAME if sound else _CELLS_PER_VALUE * series.channels
    return _CELLS * min(series.frames / 5000, 1) + per_frame * series.frames


def scale_of(request: Request, motifs: tuple[Motif, ...]) -> Scale:
    """These motifs of a request as a scale, whose length is that of the median occurrence."""
    recording, several = request.recordings[0], request.together is not None
    lengths = np.repeat([motif.length for motif in motifs], [motif.k for motif in motifs])
    return Scale(
        length=int(np.quantile(lengths, 0.5, method="lower")),
        motifs=motifs,
        options=dict(recording.options),
        rate=recording.rate,
        recording=recording if request.named else None,
        recordings=request.recordings if several else (),
    )


def _sources(request: Request, context: Context) -> tuple[dict[Source, Request], tuple[str, ...]]:
    """The request and, for a sound whose features are free, those of the readings that suit it."""
    sound, rate = request.recording.sound, request.recording.rate
    if not (sound and rate and sound.spectrogram is not None):
        return {Source(request.problem, _limits(request, request)): request}, ()
    requests = [request]
    notes: tuple[str, ...] = ()
    fitting = request.together.fitting if request.together else [0]
    sounds = [request.recordings[i] for i in fitting]
    readings = [] if "channels" in request.settings else suited_readings(sounds)
    for i, options in enumerate(readings):
        try:
            part = context.part(i / len(readings), (i + 1) / len(readings))
            if other := _read_again(request, fitting, options, part):
                requests.append(other)
        except ReadError as error:
            notes = (f"The scales use the features as loaded only. {error}",)
    finest = max(requests, key=lambda each: each.recording.rate or 0)
    music = any(options["features"] == "chroma" for options in readings)
    smoothing = constants.FINEST_IN_MUSIC if music and finest is request else constants.FINEST
    sources = {}
    for each in requests:
        frames = slice(each.first, each.first + each.problem.series.frames)
        spectral = each.recordings[0].options.get("features") == "mel"
        recording = each.recording
        own_rate = recording.rate or rate
        musical = music and not spectral
        shortest, longest = constants.USUAL_IN_MUSIC if musical else constants.USUAL_SECONDS
        source = Source(
            each.problem,
            _limits(request, each),
            usual=(shortest * own_rate, longest * own_rate),
            step=rate / own_rate,
            spectrum=(recording.values if spectral else decibels(recording))[:, frames],
            spectral=spectral,
            finest=smoothing if each is finest else None,
            repeats=each is request or not spectral,
        )
        sources[source] = each
    return sources, notes


def _limits(asked: Request, request: Request) -> tuple[float, float]:
    """The lengths that the user allows, in the frames of another reading."""
    if "length" not in asked.settings or not asked.problem.length_limits:
        return 0, np.inf
    factor = (request.recording.rate or 1) / (asked.recording.rate or 1)
    shortest, longest = asked.problem.length_limits
    return shortest * factor, longest * factor


def _read_again(
    request: Request, fitting: Sequence[int], options: dict[str, Any], context: Context
) -> Request | None:
    """The same request of another reading; None if that has too few channels for it."""
    recordings = list(request.recordings)
    for done, i in enumerate(fitting):
        old, part = recordings[i], context.part(done / len(fitting), (done + 1) / len(fitting))
        assert old.path
        new = load(
            old.path,
            progress=lambda it, part=part: part.report(it.fraction),  # type: ignore[misc]
            cancel=context.cancel,
            **{**old.options, **options},
        )
        recordings[i] = replace(new, name=old.name)
    first, settings = recordings[0], request.settings
    fs = request.problem.fs
    if fs and fs[0] > len(first.channels):
        return None

    def moved(span: Sequence[int]) -> tuple[int, int]:
        return first.frame_span(*request.recording.to_time(span))

    return Request.of(
        recordings if request.together else first,
        f=(fs[0], fs[-1]) if fs else None,
        k_max=settings.get("k_max"),
        within=moved(settings["within"]) if "within" in settings else None,
        avoid=map(moved, settings.get("avoid", ())),
    )
