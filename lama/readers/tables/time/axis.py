"""From each row's time to a recording's axis: order, rate, uneven steps and pauses."""

from dataclasses import dataclass, replace
from datetime import datetime

import numpy as np
from numpy.typing import NDArray

from lama.readers import limits
from lama.readers.reading import Reading, counted
from lama.readers.tables.table import Floats
from lama.readers.tables.time.roles import direction
from lama.recording import format_seconds
from lama.text.dates import DAY, Stamps, date_of

Rows = NDArray[np.intp]

_PAUSE_STEPS = 10
# Markets close for up to eleven days in some countries' holidays.
_PAUSE_DAYS = 14
_LONGEST_PACKET = 2.0


@dataclass(frozen=True, eq=False)
class Axis:
    """The fields of a Recording that describe time, and which row each frame comes from."""

    rows: Rows
    rate: float | None = None
    times: Floats | None = None
    origin: datetime | None = None
    pauses: tuple[int, ...] = ()


def axis_from_times(stamps: Stamps, stated_rate: float | None, reading: Reading) -> Axis:
    """The axis of rows that have times."""
    rows, seconds = _filled(stamps.seconds, reading)
    rows, seconds, restarts = _ordered(rows, seconds, stamps.dated, reading)
    origin = date_of(seconds[0], stamps.zone) if stamps.dated else None
    noise = 4 * float(np.spacing(np.abs(seconds).max()))
    times = _spread(_packet_times(seconds - seconds[0], stated_rate, reading), reading)
    steps = np.diff(times)
    if not len(steps) or not (steps > 0).all():
        return replace(
            axis_from_counter(None, len(rows), stated_rate, reading), rows=rows, origin=origin
        )
    long = _long_steps(steps, reading)
    pauses = tuple(sorted({*restarts, *(np.flatnonzero(long) + 1).tolist()}))
    if rate := reading.options.get("rate"):
        reading.guess("rate", rate, "")
        return Axis(rows, rate, None, origin, pauses)

    step = times[-1] / len(steps)
    drift = float(np.abs(times - step * np.arange(len(times))).max())
    if drift < 0.75 * step and steps.max() < 1.75 * step and not (stamps.dated and step > 20 * DAY):
        rate = _simplest(1 / step, (2 * drift + noise) / times[-1], stated_rate)
        reading.guess("rate", rate, "")
        return Axis(rows, rate, None if drift < 0.1 * step else times, origin, pauses)
    inner = steps[~long] if not long.all() else steps
    usual = np.abs(inner - np.median(inner)) <= 0.55 * np.median(inner)
    step = float(inner[usual].mean() if usual.mean() > 0.7 else inner.mean())
    rate = _simplest(1 / step, 1e-6, None)
    reading.guess("rate", rate, "")
    if not usual.all() and reading.options.get("steps") != "even":
        low, high = format_seconds(inner.min()), format_seconds(inner.max())
        reading.guess(
            "steps", "keep", f"Steps are uneven, from {low} to {high}; each row is one frame."
        )
    return Axis(rows, rate, times, origin, pauses)


def axis_from_counter(
    counter: Floats | None, count: int, stated_rate: float | None, reading: Reading
) -> Axis:
    """The axis of rows without times. A counter of frames still shows where some were lost."""
    rate = reading.options.get("rate", stated_rate)
    text = "" if rate else "The rate is unknown, so time is counted in frames."
    if rate and "rate" not in reading.options:
        pace = f"a rate of {rate:g} Hz" if rate >= 1 else f"a step of {format_seconds(1 / rate)}"
        text = f"The file states {pace}."
    reading.guess("rate", rate, text)
    rows = np.arange(count)
    if counter is None or count < 3 or not (np.abs(counter) < 1e18).all():
        return Axis(rows, rate)
    steps = np.diff(counter)
    # Counters of 8, 16 or 32 bits start again without any pause.
    wrapped = (steps < 0) & np.isin(counter[:-1], (15, 2**8 - 1, 2**16 - 1, 2**32 - 1))
    steps[wrapped] = 1
    if np.mean(steps == 1) < 0.7 or (steps == 0).any():
        return Axis(rows, rate)
    restarts = np.flatnonzero(steps < 0) + 1
    if len(restarts):
        reading.note(f"The counter starts again {counted(len(restarts), 'time')}; each is a pause.")
    steps = np.maximum(steps, 1) / (rate or 1)
    long = _long_steps(steps, reading, timed=bool(rate))
    pauses = tuple(sorted({*restarts.tolist(), *(np.flatnonzero(long) + 1).tolist()}))
    if not (lost := round(float((steps * (rate or 1) - 1).sum()))):
        return Axis(rows, rate, pauses=pauses)
    reading.note(f"The counter skips {counted(lost, 'frame')}.")
    return Axis(rows, rate, np.append(0, np.cumsum(steps)) if rate else None, None, pauses)


def resampled(values: Floats, axis: Axis, reading: Reading) -> tuple[Floats, Axis]:
    """The values at equal steps, interpolated linearly within each stretch between pauses."""
    if axis.times is None or not axis.rate:
        return values, axis
    stretches = np.split(axis.times, axis.pauses)
    counts = [int((part[-1] - part[0]) * axis.rate + 1e-6) + 1 for part in stretches]
    limits.check_shape(reading.name, len(values), sum(counts))
    times = np.concatenate(
        [part[0] + np.arange(n) / axis.rate for part, n in zip(stretches, counts, strict=True)]
    )
    even = np.array([np.interp(times, axis.times, row) for row in values])
    reading.guess("steps", "even", f"Resampled to equal steps of {format_seconds(1 / axis.rate)}.")
    pauses = tuple(np.cumsum(counts[:-1], dtype=int).tolist())
    return even, replace(axis, times=times if pauses else None, pauses=pauses)


def _filled(seconds: Floats, reading: Reading) -> tuple[Rows, Floats]:
    known = np.flatnonzero(np.isfinite(seconds))
    rows = np.arange(known[0], known[-1] + 1)
    if outside := len(seconds) - len(rows):
        reading.note(f"Left out {counted(outside, 'row')} without a time, at the start or the end.")
    if inside := len(rows) - len(known):
        reading.note(f"The time is missing in {counted(inside, 'row')}; it was interpolated.")
        return rows, np.interp(rows, known, seconds[known])
    return rows, seconds[rows]


def _ordered(
    rows: Rows, seconds: Floats, dated: bool, reading: Reading
) -> tuple[Rows, Floats, list[int]]:
    """Rows and times that never run backwards, and the frames at which the clock was reset."""
    if direction(seconds) < -0.6:
        reading.note("The newest row comes first, so the order was reversed.")
        rows, seconds = rows[::-1], seconds[::-1]
    steps = np.diff(seconds)
    if not (steps < 0).any():
        return rows, seconds, []
    step = float(np.median(np.abs(steps[steps != 0])))
    # Clocks without a date come round after a day, twelve hours or, as minutes and seconds, one.
    for period in () if dated else (DAY, DAY / 2, 3600):
        slack = max(_PAUSE_STEPS * step, 3600) if period == DAY else 1.5 * step
        wraps = (steps < 0) & (steps + period > 0) & (steps + period <= slack)
        if wraps.sum() > np.count_nonzero(steps < 0) / 2 and np.ptp(seconds) < period:
            seconds = seconds + period * np.append(0, np.cumsum(wraps))
            steps = np.diff(seconds)
    back = np.flatnonzero(steps < 0)
    if not len(back):
        return rows, seconds, []
    times = counted(len(back), "time")
    clock_change = (np.abs(steps[back] - step + 3600) < max(step / 2, 1)).all()
    if dated and clock_change and step < 3600:
        reading.note(f"The clock is put back an hour {times}; the rows keep their order.")
        return rows, np.maximum.accumulate(seconds), []
    order = np.argsort(seconds, kind="stable")
    distinct = len(np.unique(seconds)) > 0.95 * len(seconds)
    # Sorting may move whole stretches, but must not shuffle two series into each other.
    whole = np.count_nonzero(np.diff(order) != 1) <= 3 * len(back) + len(steps) / 20
    if (dated and distinct and whole) or len(back) > 0.2 * len(steps) or steps.min() > -5 * step:
        text = f"Time runs backwards {times}, so the rows were sorted."
        if dated or distinct or np.abs(order - np.arange(len(order))).max() <= _PAUSE_STEPS:
            reading.note(text)
        else:
            reading.doubt("time", text)
        return rows[order], seconds[order], []
    text = f"Time starts again {times}; the rows keep their order, with a pause at each place."
    reading.guess("group", "none", text, doubtful=dated)
    shifts = np.where(steps < 0, step - steps, 0.0)
    return rows, seconds + np.append(0, np.cumsum(shifts)), (back + 1).tolist()


def _packet_times(times: Floats, stated_rate: float | None, reading: Reading) -> Floats:
    """Wireless sensors send packets, stamped on arrival. Their rows get the time of the first."""
    steps = np.diff(times)
    brief = np.sort(steps[steps < _LONGEST_PACKET])
    if "pause" in reading.options or len(brief) < 30 or not (total := brief.sum()):
        return times
    wait = brief[np.searchsorted(np.cumsum(brief), total / 2)]
    inside = steps < wait / 4
    within = steps[inside]
    if inside.mean() < 0.6 or len(brief) - len(within) < 8 or not 0 < within.sum() < total / 4:
        return times
    # A device that measures in bursts has even steps within them.
    as_stated = stated_rate and abs(len(brief) / total / stated_rate - 1) < 0.1
    if not as_stated and within.std() < 0.2 * within.mean():
        return times
    reading.note("The rows were stamped in packets as they arrived, so each packet has one time.")
    return np.maximum.accumulate(np.where(np.append(False, inside), 0, times))


def _spread(times: Floats, reading: Reading) -> Floats:
    """Rows that share a time, as under a coarse clock, are spread over that tick."""
    firsts = np.flatnonzero(np.append(True, np.diff(times) > 0))
    if len(firsts) in (1, len(times)):
        return times
    reading.note(
        f"{counted(len(times) - len(firsts), 'row')} with the time of the row before "
        "kept, and spread evenly up to the next time."
    )
    sizes = np.diff(np.append(firsts, len(times)))
    gaps = np.diff(times[firsts])
    tick = float(np.median(gaps))
    usual = tick / float(np.median(sizes[1:-1] if len(sizes) > 2 else sizes.max()))
    # The first and last tick, and those before a pause, are only partly filled.
    room = np.append(gaps, np.inf)
    steps = np.where(room > 1.5 * tick, np.minimum(usual, room / sizes), room / sizes)
    steps[0] = min(steps[0], usual)
    starts = times[firsts]
    if gaps[0] <= 1.5 * tick:
        starts[0] = starts[1] - steps[0] * sizes[0]
    within = np.arange(len(times)) - np.repeat(firsts, sizes)
    return np.repeat(starts - starts[0], sizes) + within * np.repeat(steps, sizes)


def _long_steps(steps: Floats, reading: Reading, *, timed: bool = True) -> NDArray[np.bool_]:
    """Steps that are pauses: far longer than usual, and not part of the rhythm, as weekends are."""
    usual = float(np.median(steps))
    if given := reading.options.get("pause"):
        limit = given.value if given.timed else given.value * usual
    else:
        multiple = _PAUSE_DAYS if timed and abs(usual / DAY - 1) < 0.1 else _PAUSE_STEPS
        limit = max(multiple * usual, 4 * float(np.quantile(steps, 0.9, method="lower")))
    long = steps > limit * (1 + 1e-9)
    spell = format_seconds if timed else lambda frames: f"{frames:.0f} frames"
    text = ""
    if long.any():
        text = (
            f"{counted(int(long.sum()), 'pause')} of more than {spell(limit)} "
            f"(longest {spell(steps.max())}); no occurrence spans a pause."
        )
    reading.guess("pause", spell(limit) if np.isfinite(limit) else "none", text)
    return long


def _simplest(rate: float, tolerance: float, stated: float | None) -> float:
    """The roundest rate within what the times can tell: 120 rather than 119.9999988."""
    tolerance = min(max(tolerance, 1e-12), 0.002)
    candidates = [stated] if stated else []
    for digits in range(1, 6):
        candidates += [float(f"{rate:.{digits}g}"), 1 / float(f"{1 / rate:.{digits}g}")]
    return float(next((c for c in candidates if abs(c / rate - 1) <= tolerance), rate))
