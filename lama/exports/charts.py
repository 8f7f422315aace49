"""The EF and the AU-EF as the report and the figures chart them, and as the page does."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from lama.exports.listing import Listing
from lama.recording import Recording
from lama.results import ExtentCurve, LengthCurve, Motif


@dataclass(frozen=True, eq=False)
class Chart:
    """Points with NaN where there is none. Diamonds go on the `marked` ones, the ring on the motif.

    `remark` says where the motif is if it has no ring. `scales` gives the x of each scale's number.
    """

    name: str
    title: str
    across: str
    up: str
    xs: NDArray[np.float64]
    ys: NDArray[np.float64]
    marked: NDArray[np.bool_]
    ring: tuple[float, float] | None
    remark: str
    logarithmic: bool = False
    scales: Mapping[int, float] = field(default_factory=dict)


def extent_chart(recording: Recording, curve: ExtentCurve, motif: Motif | None) -> Chart:
    """Extent over the number of repeats, with the elbows marked."""
    xs, ys = np.array(curve.ks, dtype=float), _known(curve.extents)
    ring = _on_curve(motif.k, xs, ys) if motif else None
    remark = f"The motif's k = {motif.k:,} is off the chart." if motif and not ring else ""
    title = f"EF at {recording.format_length(curve.length)} and f = {curve.f}"
    marked = np.isin(curve.ks, curve.elbows)
    return Chart("repeats", title, "Repeats, k", "Extent", xs, ys, marked, ring, remark)


def length_chart(
    recording: Recording, curve: LengthCurve, motif: Motif | None, scales: Sequence[Listing] = ()
) -> Chart:
    """The area under the EF over the length, with its dips and the scales marked."""
    durations = np.array([recording.duration_of(length) for length in curve.lengths])
    size, unit = recording.unit_for(math.sqrt(durations[0] * durations[-1]))
    xs, ys = durations / size, _known(curve.areas)
    ring, remark = None, ""
    if motif:
        ring = _on_curve(math.log(recording.duration_of(motif.length) / size), np.log(xs), ys)
        ring = ring and (math.exp(ring[0]), ring[1])
        length = recording.format_length(motif.length)
        remark = "" if ring else f"The motif's length, {length}, is off the chart."
    places = {number: scale.duration() / size for number, scale in enumerate(scales, 1)}
    return Chart(
        "length",
        "AU-EF",
        f"Length, {unit}",
        "Approximate area" if curve.approximate else "Area",
        xs,
        ys,
        np.isin(curve.lengths, curve.minima),
        ring,
        remark,
        logarithmic=bool(xs[-1] > 4 * xs[0]),
        scales={number: x for number, x in places.items() if xs[0] <= x <= xs[-1]},
    )


def _known(values: Sequence[float]) -> NDArray[np.float64]:
    return np.where(np.isfinite(values), values, np.nan)


def _on_curve(
    x: float, xs: NDArray[np.float64], ys: NDArray[np.float64]
) -> tuple[float, float] | None:
    xs, ys = xs[np.isfinite(ys)], ys[np.isfinite(ys)]
    return (
        (x, float(np.interp(x, xs, ys))) if len(xs) and xs[0] - 1e-9 <= x <= xs[-1] + 1e-9 else None
    )
