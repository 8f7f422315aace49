"""From signals with rates of their own to a recording on one time axis."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from lama.errors import ParameterError
from lama.readers import limits
from lama.readers.gaps import blank_markers
from lama.readers.reading import Reading, listed, unique_names
from lama.recording import Recording

Floats = NDArray[np.float64]

# One fast channel is no reason to blow all the others up past a gigabyte.
_MOST_STRETCHED_VALUES = 2**27


@dataclass(frozen=True, eq=False)
class Signal:
    """A channel whose `count` values are only loaded if it is used.

    `unfit` is the reason to leave it out unless it is asked for.
    """

    name: str
    rate: float | None
    count: int
    load: Callable[[], NDArray[np.number]]
    unfit: str = ""

    @classmethod
    def of(cls, name: str, rate: float | None, values: Floats) -> "Signal":
        """A signal whose values are at hand."""
        return cls(name, rate, len(values), lambda: values)


def aligned(signals: Sequence[Signal], reading: Reading) -> Recording:
    """The chosen signals at one rate. They all start together and last equally long."""
    names = unique_names(signal.name or str(index) for index, signal in enumerate(signals))
    used = _chosen([replace(s, name=name) for s, name in zip(signals, names, strict=True)], reading)
    by_size = sorted(used, key=lambda signal: signal.count)[len(used) // 2 :]
    fitting = [signal for signal in by_size if signal.count * len(used) <= _MOST_STRETCHED_VALUES]
    pace = fitting[-1] if fitting else by_size[0]
    if not pace.count:
        raise reading.error("it holds no samples; copy or export it again.")
    limits.check_shape(reading.name, len(used), pace.count)
    values = np.empty((len(used), pace.count))
    for row, signal in enumerate(used):
        reading.report(0.2 + 0.8 * row / len(used))
        values[row] = signal.load() if signal.count == pace.count else np.nan
    blank_markers(values, reading)
    for row, signal in enumerate(used):
        if 0 < signal.count != pace.count:
            own = signal.load().astype(np.float64)
            blank_markers(own, Reading(reading.path, reading.options))
            values[row] = _resampled(own, pace.count)
    for verb, sign in (("Interpolated", -1), ("Averaged", 1)):
        if others := [s for s in used if sign * (s.count - pace.count) > 0]:
            shown = listed((f"{signal.name} ({signal.rate:g} Hz)" for signal in others), 4)
            reading.note(f"The channels differ in rate. {verb} to {pace.rate:g} Hz: {shown}.")
    rate = reading.options.get("rate", pace.rate)
    reading.guess(
        "rate", rate, "" if rate else "The rate is unknown, so time is counted in frames."
    )
    return Recording(values, tuple(signal.name for signal in used), rate)


def _chosen(signals: list[Signal], reading: Reading) -> list[Signal]:
    kept, dropped = (_named(signals, option, reading) for option in ("keep", "drop"))
    used = [s for s in signals if s not in dropped and (s in kept or not s.unfit)]
    for signal in signals:
        if signal not in used and signal not in dropped:
            reading.note(f"Left out ({signal.unfit}): {listed([signal.name])}.")
    if dropped:
        reading.note(f"Left out (as asked): {listed(signal.name for signal in dropped)}.")
    if not used:
        raise reading.error("it has no channel left to search.")
    spare = [signal.name for signal in signals if signal.unfit and signal not in dropped]
    reading.guess("keep", [signal.name for signal in kept], "", choices=spare)
    offered = [signal.name for signal in signals if signal in used or signal in dropped]
    reading.guess("drop", [signal.name for signal in dropped], "", choices=offered)
    return used


def _named(signals: list[Signal], option: str, reading: Reading) -> list[Signal]:
    by_name = {str(number): signal for number, signal in enumerate(signals, 1)}
    by_name |= {signal.name.casefold(): signal for signal in signals}
    by_name |= {signal.name: signal for signal in signals}
    found = []
    for word in reading.options.get(option, ()):
        if not (signal := by_name.get(word) or by_name.get(word.casefold())):
            names = listed((signal.name for signal in signals), 12)
            raise ParameterError(f"{option}: there is no channel {word!r}; there are {names}.")
        found.append(signal)
    return found


def _resampled(values: Floats, count: int) -> Floats:
    places = np.arange(count) * (len(values) / count)
    if count > len(values):
        return np.interp(places, np.arange(len(values)), values)
    starts = places.astype(np.intp)
    return np.add.reduceat(values, starts) / np.diff(starts, append=len(values))
