"""Axes, ticks and lines for the report's drawings."""

from __future__ import annotations

import math
from dataclasses import dataclass
from html import escape

import numpy as np
from numpy.typing import ArrayLike, NDArray

from lama.exports.pictures import thinned
from lama.recording import Recording

_DAY = 86400
_CLOCK_STEPS = (15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10800, 21600, 43200, _DAY)


@dataclass(frozen=True)
class Axis:
    """Maps values from `low` to `high` onto pixels from `start` to `end`."""

    low: float
    high: float
    start: float
    end: float

    @classmethod
    def fitting(cls, values: ArrayLike, start: float, end: float) -> Axis:
        known = np.asarray(values, dtype=np.float64)
        known = known[np.isfinite(known)]
        return cls(known.min(), known.max(), start, end) if known.size else cls(0, 0, start, end)

    def __call__(self, values: ArrayLike) -> NDArray[np.float64]:
        offsets = np.asarray(values, dtype=np.float64) - self.low
        parts = offsets / (self.high - self.low) if self.high > self.low else offsets * 0 + 0.5
        return self.start + parts * (self.end - self.start)


def drawing(width: float, height: float, description: str, parts: list[str]) -> str:
    return (
        f'<svg viewBox="0 0 {width:g} {height:g}" role="img" aria-label="{escape(description)}">'
        f"{''.join(parts)}</svg>"
    )


def text(
    x: float | NDArray, y: float | NDArray, words: str, anchor: str = "middle", most: int = 24
) -> str:
    """Plain text, shortened to `most` characters; hovering shows all of it."""
    shown = escape(words)
    if len(words) > most:
        shown = f"<title>{shown}</title>{escape(words[: most - 1])}…"
    return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}">{shown}</text>'


def line(xs: NDArray[np.float64], ys: NDArray[np.float64], attributes: str) -> str:
    """A path through pixels, broken where one is NaN, with at most two points to a column."""
    xs, ys = thinned(xs, ys, xs[-1] - xs[0] if len(xs) else 0)
    known = np.isfinite(ys)
    begins = ~np.append(False, known[:-1])
    steps = (
        f"{'M' if begin else 'L'}{x:.1f} {y:.1f}"
        for x, y, begin in zip(xs[known], ys[known], begins[known], strict=True)
    )
    return f'<path {attributes} d="{"".join(steps)}"/>'


def round_step(least: float) -> float:
    """The first of 1, 2, 5, 10, … that is at least this large."""
    power = 10.0 ** math.floor(math.log10(least))
    return next(power * digit for digit in (1, 2, 5, 10) if power * digit >= least)


def time_ticks(recording: Recording, start: float, end: float, most: int) -> NDArray[np.float64]:
    """Own times at round numbers of frames, or round readings of the clock."""
    least = max((end - start) / most, recording.step)
    step, shift = round_step(least), 0.0
    if recording.rate and least > 10:
        step = next((s for s in _CLOCK_STEPS if s >= least), _DAY * round_step(least / _DAY))
    if origin := recording.origin:
        midnight = origin.replace(hour=0, minute=0, second=0, microsecond=0)
        shift = (origin - midnight).total_seconds()
    first, last = math.ceil((start + shift) / step), math.floor((end + shift) / step)
    return np.arange(first, last + 1) * step - shift
