"""Missing values: a marker that stands for them, bridging short gaps, and reporting the rest."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from lama.errors import ParameterError
from lama.readers.reading import Reading, counted, listed
from lama.recording import Recording

# What loggers and data centres write where they measured nothing.
_USUAL_MARKERS = frozenset(
    [sign * value for sign in (1, -1) for value in (99.9, 99.99, 999, 999.9, 999.99, 9999)]
    + [sign * value for sign in (1, -1) for value in (9999.9, 9999.99, 99999, 999999, 6999, 7999)]
    + [-1, -9, -99, -100, -200, -127, -888, -1000, -32767, -32768, 32767, 65535]
)


def treat_gaps(recording: Recording, reading: Reading) -> Recording:
    """The recording with NaN for each missing value, and short gaps bridged if asked."""
    values = recording.values
    values[np.isinf(values)] = np.nan
    if recording.motion is None and "missing" not in reading.options:
        _suggest_marker(values, reading)
    if amount := reading.options.get("bridge"):
        if amount.timed and not recording.rate:
            raise ParameterError("bridge is a time, but the rate is unknown; give it in frames.")
        longest = int(amount.count(recording.rate or 1.0) + 1e-6)
        bridged = sum(_bridge(row, longest, recording) for row in values)
        reading.note(f"Bridged {counted(bridged, 'gap')} of up to {counted(longest, 'frame')}.")
        if motion := recording.motion:
            tracks = motion.positions.reshape(recording.frames, -1).T.copy()
            for row in tracks:
                _bridge(row, longest, recording)
            positions = tracks.T.reshape(motion.positions.shape)
            recording = replace(recording, motion=replace(motion, positions=positions))
    lacking = np.array([np.count_nonzero(np.isnan(row)) for row in values])
    if lacking.sum() == values.size:
        raise reading.error("every value is missing; check the missing-value marker.")
    if lacking.any():
        names = [name for name, count in zip(recording.channels, lacking, strict=True) if count]
        count = int(lacking.sum())
        share = f"{count / values.size:.1%}" if count > values.size / 1000 else "under 0.1%"
        reading.note(f"Gaps: {counted(count, 'missing value')} ({share}), in {listed(names, 3)}.")
        if "bridge" not in reading.options:
            _suggest_bridge(values[lacking > recording.frames / 5], len(values), reading)
    return recording


def _suggest_bridge(patchy: NDArray[np.float64], channels: int, reading: Reading) -> None:
    """Sensors that take turns in one table leave no stretch that is free of gaps."""
    steps = [np.diff(np.flatnonzero(~np.isnan(row))) for row in patchy]
    gaps = [int(np.quantile(s, 0.99)) - 1 for s in steps if len(s) > 10 and np.mean(s > 1) > 0.2]
    if gaps:
        text = (
            f"{counted(len(gaps), 'channel')} of {channels} cannot be searched for gaps every few "
            f"frames; bridging gaps of up to {counted(max(gaps), 'frame')} would mend that."
        )
        reading.guess("bridge", max(gaps), text, doubtful=2 * len(gaps) >= channels)


def blank_markers(values: NDArray[np.float64], reading: Reading) -> None:
    """Set to NaN, in place, the numbers that the user named as missing."""
    markers = []
    for word in reading.options.get("missing", ()):
        try:
            markers.append(float(word.replace("−", "-")))
        except ValueError:
            continue  # a word, which was dealt with while the cells were parsed
    if markers:
        # Single-precision files hold -999.9 only approximately.
        found = np.isin(values, [*markers, *np.clip(markers, -3e38, 3e38).astype(np.float32)])
        values[found] = np.nan
        named = ", ".join(f"{marker:g}" for marker in markers)
        text = f"{named} marks a missing value: {counted(int(found.sum()), 'cell')}."
        reading.guess("missing", named, text)


def _suggest_marker(values: NDArray[np.float64], reading: Reading) -> None:
    found = [marker for row in values if (marker := _evident_marker(row)) is not None]
    if found:
        markers = sorted(set(found), key=found.count, reverse=True)[:3]
        named = ", ".join(f"{marker:g}" for marker in markers)
        cells = counted(int(np.isin(values, markers).sum()), "cell")
        text = (
            f"{named} fills {cells} and looks like a marker for missing values. It was kept as "
            "a value; name it as missing to show gaps there."
        )
        reading.guess("missing", named, text, doubtful=True)


def _evident_marker(row: NDArray[np.float64]) -> float | None:
    """A customary marker at one end of the channel's range, well apart from the other values."""
    for extreme in (np.fmin.reduce(row), np.fmax.reduce(row)):
        marker = float(f"{extreme:.7g}")
        if marker not in _USUAL_MARKERS and not abs(marker) >= 1e30:
            continue
        others = row[(row != extreme) & ~np.isnan(row)]
        if len(np.unique(others[:100_000])) < 5:
            continue
        apart = np.abs(others - extreme).min()
        repeated = np.count_nonzero(row == extreme) > 1
        if apart > np.ptp(others) * (0.5 if repeated else 3.0):
            return marker
        if repeated and marker < -1 and others.min() >= 0:
            return marker
    return None


def _bridge(row: NDArray[np.floating], longest: int, recording: Recording) -> int:
    """Fill short gaps in place, but none at either end or across a pause. Returns how many."""
    known = np.flatnonzero(~np.isnan(row))
    lengths = np.diff(known) - 1
    stretch = np.searchsorted(recording.pauses, known, side="right")
    short = (lengths > 0) & (lengths <= longest) & (np.diff(stretch) == 0)
    if short.any():
        inside = known[0] + np.flatnonzero(np.repeat(short, lengths + 1))
        row[inside] = np.interp(recording.to_time(inside), recording.to_time(known), row[known])
    return int(short.sum())
