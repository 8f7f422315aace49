"""Reading and checking the settings of a search."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from numbers import Integral, Real
from typing import Any, overload

import numpy as np

from lama.errors import ParameterError
from lama.recording import Recording

Lengths = int | str | range | Sequence[int | str]
Counts = int | str | range | Sequence[int]
Channels = str | int | Iterable[str | int]

SHORTEST = 3
# Below this, windows of noise match each other too often for a search to start there.
_SHORTEST_DEFAULT = 12
_SECONDS = {"ms": 1e-3, "s": 1.0, "min": 60.0, "h": 3600.0, "d": 86400.0}
_DURATION = re.compile(rf"(\d+\.?\d*|\.\d+)\s*({'|'.join(_SECONDS)})")


@dataclass(frozen=True)
class LengthChoice:
    """The lengths to search, the limits for fitting one, and the setting again, in frames."""

    searched: tuple[int, ...]
    limits: tuple[int, int] | None
    text: int | str | None


def default_lengths(frames: int) -> tuple[int, int]:
    """The shortest and longest length searched when the user gives none."""
    longest = max(frames // 3, SHORTEST)
    return min(_SHORTEST_DEFAULT, max(longest // 2, SHORTEST)), longest


def lengths(spec: Lengths | None, recording: Recording, frames: int) -> LengthChoice:
    """One length, a range with a step, or a range in which lengths are spaced geometrically."""
    if spec is None:
        if frames < 4 * SHORTEST:
            raise ParameterError(_too_short("to hold a repeat", recording, frames))
        low, high = default_lengths(frames)
        return LengthChoice(_ladder(low, high, 1), (low, frames // 2), None)
    parts = _parts("length", spec, 3)
    low, *rest = (_frames(part, recording) for part in parts)
    high, step = rest[0] if rest else low, rest[1] if len(rest) > 1 else None
    if low < SHORTEST:
        raise ParameterError(f"A length of {low} frames has no shape; give at least {SHORTEST}.")
    if high < low or (step is not None and step < 1):
        raise ParameterError(f"length {spec!r} is empty; write it as shortest:longest[:step].")
    if low >= frames:
        raise ParameterError(_too_short(f"for a length of {low} frames", recording, frames))
    if step is not None:
        return LengthChoice(
            tuple(range(low, min(high + 1, frames), step)), None, f"{low}:{high}:{step}"
        )
    top = min(high, max(frames // 2, low))
    return LengthChoice(
        _ladder(low, top, 5), (low, top) if top > low else None, range_text(low, high)
    )


def channel_counts(spec: Counts | None, channels: int, required: int) -> tuple[int, ...]:
    """The values of f that the user allows; empty for any."""
    if spec is None:
        return ()
    counts = [whole("f", part, 1) for part in _parts("f", spec, 2)]
    low, high = counts[0], counts[-1]
    if high < low:
        raise ParameterError(f"f {spec!r} is empty; write it as fewest:most.")
    if low > channels:
        raise ParameterError(f"f = {low} is more than the {channels} searched channels; lower it.")
    if high < required:
        raise ParameterError(f"f = {high} is less than the {required} required channels; raise it.")
    return tuple(range(max(low, required), min(high, channels) + 1))


def select_channels(recording: Recording, spec: Channels | None) -> list[int]:
    """Rows for names, patterns such as `r*`, and row numbers. A name wins over other readings."""
    names = recording.channels
    if spec is None:
        return list(range(len(names)))
    items: list[Any]
    if isinstance(spec, str):
        items = [spec] if spec in names else [part.strip() for part in spec.split(",") if part]
    else:
        items = list(spec) if isinstance(spec, Iterable) else [spec]
    rows: set[int] = set()
    for item in items:
        if isinstance(item, str):
            found = [i for i, name in enumerate(names) if name == item]
            found = found or [i for i, name in enumerate(names) if fnmatchcase(name, item)]
            item = int(item) if not found and item.isdecimal() else item
        if not isinstance(item, str):
            found = [int(item)] if isinstance(item, Integral) and item in range(len(names)) else []
        if not found:
            some = ", ".join(map(repr, names[:6])) + (", …" if len(names) > 6 else "")
            raise ParameterError(
                f"No channel matches {item!r}; the {len(names)} channels are {some}."
            )
        rows.update(found)
    if not rows:
        raise ParameterError("No channel is selected; name at least one.")
    return sorted(rows)


@overload
def whole(name: str, value: None, least: int) -> None: ...
@overload
def whole(name: str, value: int | str, least: int) -> int: ...
def whole(name: str, value: Any, least: int) -> int | None:
    """A whole number of at least `least`, or None."""
    if value is None:
        return None
    try:
        if not isinstance(value, bool) and float(value) == int(value) >= least:
            return int(value)
    except (TypeError, ValueError, OverflowError):
        pass
    raise ParameterError(f"{name} is {value!r}; give a whole number of at least {least}.")


def exclusion(value: Any) -> float:
    if isinstance(value, Real) and math.isfinite(value) and float(value) >= 0:
        return float(value)
    raise ParameterError(
        f"exclusion is {value!r}; give a share of the length, such as 0.5, or 1 for no overlap."
    )


def choice(name: str, value: str, choices: Sequence[str]) -> str:
    if value not in choices:
        raise ParameterError(f"{name} is {value!r}; choose one of {', '.join(choices)}.")
    return value


def span(name: str, value: Any, frames: int) -> tuple[int, int]:
    """Frames [first, stop), clipped to the recording."""
    try:
        first, stop = (int(end) for end in value)
        if first <= stop:
            return min(max(first, 0), frames), min(max(stop, 0), frames)
    except (TypeError, ValueError, OverflowError):
        pass
    raise ParameterError(f"{name} holds {value!r}; give frames as (first, stop).")


def range_text(low: int, high: int) -> int | str:
    return low if low == high else f"{low}:{high}"


def _parts(name: str, spec: Any, most: int) -> list[Any]:
    parts: list[Any]
    if isinstance(spec, range):
        parts = [spec[0], spec[-1], spec.step][: most if spec.step == 1 else 3] if spec else []
    elif isinstance(spec, str):
        parts = [part.strip() for part in spec.split(":")]
    else:
        parts = list(spec) if isinstance(spec, Sequence) or np.ndim(spec) else [spec]
    if not 1 <= len(parts) <= most or any(part is None for part in parts):
        raise ParameterError(f"{name} is {spec!r}; give one value or a range such as 4:8.")
    return parts


def _frames(value: Any, recording: Recording) -> int:
    duration = _DURATION.fullmatch(value) if isinstance(value, str) else None
    if duration is None:
        try:
            return whole("length", value, 0)
        except ParameterError:
            raise ParameterError(
                f"length holds {value!r}; give whole frames, or a time such as 2.5s "
                f"(units: {', '.join(_SECONDS)})."
            ) from None
    if recording.rate is None:
        raise ParameterError(
            f"length {value} needs a frame rate, which this recording lacks; "
            "give frames, or set the rate."
        )
    return round(recording.length_of(float(duration[1]) * _SECONDS[duration[2]]))


def _ladder(low: int, high: int, fewest: int) -> tuple[int, ...]:
    """Lengths from `low` to `high`, each at most √2 times the last."""
    count = max(math.ceil(2 * math.log2(high / low)) + 1, fewest)
    return tuple(sorted({round(length) for length in np.geomspace(low, high, count).tolist()}))


def _too_short(purpose: str, recording: Recording, frames: int) -> str:
    remedy = "use a longer recording or a shorter length"
    if len(recording.channels) > recording.frames:
        remedy += f", or transpose it if its {len(recording.channels)} channels are really frames"
    return f"The {frames} frames searched are too short {purpose}; {remedy}."
