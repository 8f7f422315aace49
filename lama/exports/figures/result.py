"""The figures of one result."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property
from typing import Any

import holoviews as hv

from lama import curves
from lama.errors import ParameterError
from lama.exports import pictures
from lama.exports.charts import extent_chart, length_chart
from lama.exports.figures.curves import curve_figure
from lama.exports.figures.repeats import map_figure
from lama.exports.figures.timeline import overlays_figure, timeline_figure
from lama.exports.listing import Listing, Searched
from lama.exports.pictures import Entry, Span
from lama.exports.repeats import repeat_map
from lama.labels import Label
from lama.request import as_recording
from lama.results import Motif, Result

# The EF goes a little past the motif's k, so that its elbow shows, unless that is too costly.
_LEAST_K, _MOST_K = 24, 100


def figures(
    recording: Any,
    result: Result,
    *,
    motif: int | Motif = 1,
    scale: int | None = None,
    labels: Iterable[Label] = (),
    view: Span | None = None,
    file: int = 0,
) -> Figures:
    """A result's timeline, overlays, EF, AU-EF and map of repeats, as HoloViews objects.

    `recording` is what `find` was given. `motif` and `scale` count from 1. The timeline and the map
    cover `view`, in own time. Of recordings that were searched together, they and the curves show
    the one at the index `file`.

    >>> lama.figures(recording, lama.find(recording)).map  # doctest: +SKIP
    """
    several = isinstance(recording, list | tuple) and all(hasattr(it, "frames") for it in recording)
    searched = recording if several else as_recording(recording)
    return Figures(searched, result, motif, scale, tuple(labels), view, file)


class Figures:
    """Each figure is made when it is first asked for. The two curves take a search of their own."""

    def __init__(
        self,
        searched: Searched,
        result: Result,
        motif: int | Motif,
        scale: int | None,
        labels: tuple[Label, ...],
        view: Span | None,
        file: int,
    ) -> None:
        self._searched, self._result, self._labels, self._file = searched, result, labels, file
        self._listing = Listing.of(searched, result, scale)
        if file not in range(len(self._listing.recordings)):
            raise ParameterError(f"file is {file!r}; give the index of one of the recordings.")
        self._recording = self._listing.recordings[file]
        self._view = pictures.inside(self._recording, view)
        motifs = self._listing.motifs
        if not isinstance(motif, Motif) and motifs and motif not in range(1, len(motifs) + 1):
            raise ParameterError(f"There is no motif {motif!r}; choose from 1 to {len(motifs)}.")
        shown = motif if isinstance(motif, Motif) else motifs[motif - 1] if motifs else None
        self._entries = pictures.entries(self._listing, shown)
        self._shown = next((entry for entry in self._entries if entry.motif == shown), None)

    @cached_property
    def timeline(self) -> hv.Layout:
        """The spectrogram, a lane for each motif and label name, and the motif's channels."""
        recording, shown = self._recording, self._shown
        lanes = pictures.motif_lanes(self._listing, self._entries, self._file)
        rows = (
            pictures.motif_rows(recording, shown.motif) if shown else range(len(recording.channels))
        )
        own = lanes[self._entries.index(shown)] if shown else None
        lanes += pictures.label_lanes(self._labels, {})
        return timeline_figure(recording, lanes, list(rows), own, self._view)

    @cached_property
    def overlays(self) -> hv.Layout:
        """The occurrences on top of each other, in each of the motif's channels."""
        return overlays_figure(self._listing, self._entry)

    @cached_property
    def ef(self) -> hv.Overlay:
        """Extent over the number of repeats, at the motif's length and f."""
        motif = self._entry.motif
        k_max = max(motif.k * 5 // 4, _LEAST_K) if motif.k <= _MOST_K else _LEAST_K
        settings = {"length": motif.length, "f": motif.f, "k_max": k_max, **self._settings}
        curve = curves.extent_curve(self._recording, **settings)
        return curve_figure(extent_chart(self._recording, curve, motif), self._entry.colour)

    @cached_property
    def au_ef(self) -> hv.Overlay:
        """The area under the EF over the length, at the motif's f, with the scales marked."""
        motif, recording = self._entry.motif, self._recording
        scales = Listing.of_scales(self._searched, self._result)
        lengths = [motif.length, *(recording.length_of(scale.duration()) for scale in scales)]
        longest = max(min(round(4 * max(lengths)), recording.frames // 2), motif.length)
        span = (min(max(round(min(lengths) / 4), 4), motif.length), longest)
        curve = curves.length_curve(recording, length=span, f=motif.f, **self._settings)
        return curve_figure(length_chart(recording, curve, motif, scales), self._entry.colour)

    @cached_property
    def map(self) -> hv.Overlay:
        """The self-similarity matrix in the motif's channels, with the occurrences marked."""
        entry = self._entry
        repeats = repeat_map(self._recording, entry.motif, self._view, file=self._file)
        return map_figure(repeats, self._listing.spans(entry.motif, self._file), entry.colour)

    def __repr__(self) -> str:
        return f"<Figures of {self._recording.name}: timeline, overlays, ef, au_ef, map>"

    @property
    def _entry(self) -> Entry:
        if self._shown is None:
            raise ParameterError("The result has no motif to draw; only its timeline can be shown.")
        return self._shown

    @property
    def _settings(self) -> dict[str, Any]:
        """What the search was told. Its channels and frames mean nothing in another reading."""
        names = ["exclusion", "distance", "exact"]
        loaded = Listing.of_motifs(self._searched, ()).recording
        if (loaded.channels, loaded.frames) == (self._recording.channels, self._recording.frames):
            names += ["channels", "require", "within", "avoid"]
        return {name: value for name, value in self._result.settings.items() if name in names}
