"""The explorer in a notebook's output, served from the kernel's own process."""

from __future__ import annotations

import math
import os
import secrets
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache
from html import escape
from typing import Any

import numpy as np
import pandas as pd

from lama import ParameterError, Recording, load
from lama.request import as_recording
from lama_app.server.guard import Guard
from lama_app.server.running import Server
from lama_app.server.services import Site
from lama_app.views.page import build_page

__all__ = ["Explorer", "explore"]


@dataclass(frozen=True)
class Explorer:
    """Shows itself in a notebook. Anywhere else, open `url` while Python is running."""

    url: str
    _height: int

    def close(self) -> None:
        """Let go of the data. Pages that show it already keep their copy."""
        _server().views.pop(self.url.rpartition("=")[2], None)

    def _repr_html_(self) -> str:
        url = escape(self.url)
        return (
            f'<iframe src="{url}" title="LAMA Explorer" allow="autoplay; clipboard-write" '
            f'style="width: 100%; height: {self._height}px; border: 0"></iframe>'
            f'<a href="{url}" target="_blank" rel="noopener">Open in a tab of its own</a>'
        )


def explore(
    data: Any,
    *,
    rate: float | None = None,
    channels: Sequence[str] | None = None,
    name: str | None = None,
    height: int = 720,
) -> Explorer:
    """Open data in the explorer. As the last line of a notebook cell, this shows the page.

    `data` is an array of shape (channels, frames), a DataFrame with a column for each channel, a
    Recording or a path. `rate` is in frames per second; an index of dates or durations gives it
    too. `channels` names the channels, and `name` the recording.
    """
    recording = load(data) if isinstance(data, str | os.PathLike) else _timed(data)
    if rate is not None:
        if not 0 < rate < math.inf:
            raise ParameterError(f"rate is {rate!r}; give frames per second, above 0.")
        recording = replace(recording, rate=float(rate), times=None)
    if channels is not None:
        recording = replace(recording, channels=tuple(map(str, channels)))
    server, view = _server(), secrets.token_urlsafe(12)
    server.views[view] = replace(recording, name=name or recording.name)
    return Explorer(f"{server.url}?view={view}", int(height))


def _timed(data: Any) -> Recording:
    if isinstance(data, pd.Series):
        data = data.to_frame()
    recording = as_recording(data)
    if not isinstance(data, Recording):
        # The user may go on to change the array in place.
        recording = replace(recording, values=recording.values.copy())
    index = getattr(data, "index", None)
    if not isinstance(index, pd.DatetimeIndex | pd.TimedeltaIndex) or len(index) < 2:
        return recording
    times = (index - index[0]).total_seconds().to_numpy()
    steps = np.diff(times)
    if not (steps > 0).all():
        return recording
    step = float(np.median(steps))
    return replace(
        recording,
        rate=1 / step,
        times=None if np.allclose(steps, step, rtol=1e-6, atol=0) else times,
        origin=index[0].to_pydatetime(warn=False) if isinstance(index, pd.DatetimeIndex) else None,
    )


@cache
def _server() -> Server:
    return Server(Site(Guard(framed=True)), build_page)
