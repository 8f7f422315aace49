"""Small pictures of places in a recording, for the gallery."""

from __future__ import annotations

import base64
from collections.abc import Sequence
from typing import Any

import numpy as np

from lama import Recording
from lama.recording import Sound
from lama_app.state.timeline.sound_picture import Lens, close_picture

__all__ = ["sound_thumbnail", "trace_thumbnail"]

_COLUMNS = 80


def sound_thumbnail(sound: Sound, start: float, end: float, lens: Lens) -> dict[str, Any]:
    """A spectrogram, as `columns` and the bytes of its `levels`, lowest row first."""
    image = close_picture(sound, start, end, _COLUMNS, lens).image()
    return {"columns": image.shape[1], "levels": base64.b64encode(image.tobytes()).decode()}


def trace_thumbnail(
    recording: Recording, start: float, end: float, rows: Sequence[int]
) -> dict[str, Any]:
    """`lines` for these channels: each column's least and greatest from 0 to 100, None in a gap."""
    first, stop = recording.frame_span(start, end)
    first = min(first, recording.frames - 1)
    values = recording.values[list(rows), first : max(stop, first + 1)]
    edges = np.linspace(0, values.shape[1], min(values.shape[1], _COLUMNS), endpoint=False)
    low, high = (it.reduceat(values, edges.astype(np.intp), axis=1) for it in (np.fmin, np.fmax))
    points = (
        np.stack([low, high], axis=2).reshape(len(rows), -1) if stop - first > _COLUMNS else low
    )
    least = np.fmin.reduce(points, axis=1, keepdims=True)
    spread = np.fmax.reduce(points, axis=1, keepdims=True) - least
    scaled = np.where(spread > 0, 100, 0) * (points - least) / np.where(spread > 0, spread, 1)
    return {"lines": [[round(y) if np.isfinite(y) else None for y in line] for line in scaled]}
