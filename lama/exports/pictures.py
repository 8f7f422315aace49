"""What the report and the figures draw, as numbers of bounded size."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from lama.exports.listing import Listing
from lama.exports.style import LABEL_COLOUR, motif_colour
from lama.labels import Label
from lama.recording import Recording
from lama.results import Motif

Span = tuple[float, float]

_MOST_OVERLAID = 40
_MOST_OVERLAY_POINTS = 1000
_MOST_LABEL_LANES = 12
_HEX_COLOUR = re.compile(r"#[0-9a-fA-F]{3,8}")


@dataclass(frozen=True)
class Entry:
    """A motif with the name and the colour that it has on the page."""

    name: str
    colour: str
    motif: Motif


@dataclass(frozen=True)
class Lane:
    """Named intervals in own time."""

    name: str
    spans: Sequence[Span]
    colour: str


def entries(listing: Listing, shown: Motif | None = None) -> list[Entry]:
    """The listed motifs, behind `shown` if that is not among them."""
    listed = [
        Entry(f"Motif {rank + 1}", motif_colour(rank), motif)
        for rank, motif in enumerate(listing.motifs)
    ]
    if shown and shown not in listing.motifs:
        listed.insert(0, Entry("Picked motif", motif_colour(None), shown))
    return listed


def motif_lanes(listing: Listing, listed: Iterable[Entry], file: int = 0) -> list[Lane]:
    """A lane for each motif, with its occurrences in one of the recordings."""
    return [Lane(entry.name, listing.spans(entry.motif, file), entry.colour) for entry in listed]


def label_lanes(labels: Iterable[Label], colours: Mapping[str, str]) -> list[Lane]:
    """A lane for each of the first names, and one for all the others."""
    spans: dict[str, list[Span]] = {}
    for label in labels:
        crowded = label.name not in spans and len(spans) >= _MOST_LABEL_LANES
        name = "Other labels" if crowded else label.name
        spans.setdefault(name, []).append((label.start, label.end))
    valid = {name: colour for name, colour in colours.items() if _HEX_COLOUR.fullmatch(colour)}
    return [Lane(name, own, valid.get(name, LABEL_COLOUR)) for name, own in spans.items()]


def inside(recording: Recording, view: Span | None) -> Span:
    """The part of a view that lies on the recording; all of the recording if none does."""
    start, end = (max(view[0], 0.0), min(view[1], recording.duration)) if view else (0.0, 0.0)
    return (start, end) if start < end else (0.0, recording.duration)


def motif_rows(recording: Recording, motif: Motif) -> dict[int, float | None]:
    """The rows of the motif's channels with their shares, the largest first."""
    # Names go first: of recordings searched together, the indices are those of the first.
    indices = motif.channel_indices or motif.channels
    rows = [
        recording.channels.index(name) if name in recording.channels else int(index)
        for name, index in zip(motif.channels, indices, strict=True)
    ]
    shares = dict(zip(rows, motif.shares, strict=False))
    return {row: shares.get(row) for row in sorted(rows, key=lambda row: -shares.get(row, 0))}


def overlaid(listing: Listing, motif: Motif, row: int) -> NDArray[np.float64]:
    """One channel of some occurrences, each stretched to the typical length and z-normalised.

    `row` counts in the first recording. The others may have their channels in another order.
    """
    name, places = (
        listing.recording.channels[row],
        np.linspace(0, 1, min(motif.length, _MOST_OVERLAY_POINTS)),
    )
    windows = []
    for it in motif.occurrences[:: -(-motif.k // _MOST_OVERLAID)]:
        own = listing.recordings[it.recording]
        named = it.recording and name in own.channels
        values = own.values[own.channels.index(name) if named else row, it.start : it.stop]
        windows.append(np.interp(places, np.linspace(0, 1, len(values)), values))
    masked = np.ma.masked_invalid(windows)
    centred = masked - masked.mean(axis=1, keepdims=True)
    spreads = centred.std(axis=1, keepdims=True).filled(0)
    return np.ma.filled(centred / np.where(spreads > 0, spreads, 1), np.nan)


def mean_shape(windows: NDArray[np.float64]) -> NDArray[np.float64]:
    """The mean of overlaid occurrences, past their gaps."""
    return np.ma.filled(np.ma.masked_invalid(windows).mean(axis=0), np.nan)


def thinned(
    xs: NDArray[np.float64], ys: NDArray[np.float64], columns: float
) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """At most two points to a column: its extremes, so that no spike is lost."""
    if len(xs) < 2 or len(xs) <= 2 * columns:
        return xs, ys
    width = (xs[-1] - xs[0]) / max(columns, 1) or 1.0
    firsts = np.flatnonzero(np.diff(np.floor((xs - xs[0]) / width), prepend=-np.inf))
    extremes = np.column_stack([np.fmin.reduceat(ys, firsts), np.fmax.reduceat(ys, firsts)])
    falling = ys[firsts] > extremes.mean(axis=1)
    extremes[falling] = extremes[falling, ::-1]
    return (xs[firsts, None] + [0, width / 2]).ravel(), extremes.ravel()


def spectrogram(recording: Recording, view: Span, columns: int) -> NDArray[np.uint8] | None:
    """Bands by columns, the lowest band first, with the loudest frame in each; None if no sound."""
    sound = recording.sound
    if sound is None or sound.spectrogram is None:
        return None
    first, stop = recording.frame_span(*view)
    first = min(first, recording.frames - 1)
    part = sound.spectrogram[:, first : max(stop, first + 1)]
    edges = np.linspace(0, part.shape[1], min(columns, part.shape[1]), endpoint=False)
    return np.maximum.reduceat(part, edges.astype(np.intp), axis=1)


def frequency_ticks(recording: Recording) -> list[tuple[float, str]]:
    """Round frequencies, each with its height in the spectrogram from 0 to 1."""
    assert recording.sound and recording.sound.frequencies is not None
    hertz = recording.sound.frequencies
    heights = (np.arange(len(hertz)) + 0.5) / len(hertz)
    ticks: list[tuple[float, str]] = []
    for tick in (digit * 10**power for power in range(1, 6) for digit in (1, 2, 3, 5, 7)):
        height = float(np.interp(tick, hertz, heights, left=-1, right=2))
        if (ticks[-1][0] + 0.17 if ticks else 0.08) <= height <= 0.96:
            ticks.append((height, f"{tick / 1000:g} kHz" if tick >= 1000 else f"{tick} Hz"))
    return ticks
