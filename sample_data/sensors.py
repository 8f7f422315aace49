"""A pump station's log: a filter is backwashed now and then, which shows in 3 of 12 channels."""

from datetime import datetime, timedelta
from pathlib import Path

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray
from scipy.ndimage import gaussian_filter1d
from scipy.signal import lfilter

from lama_samples.truth import Truth

_FRAMES = 4320
_STEP = timedelta(seconds=5)
_ORIGIN = datetime(2025, 3, 10, 6)
_CYCLES = 7
_CYCLE_FRAMES = 144

# Name: usual level, size of its wandering, frames over which it wanders, decimals.
_CHANNELS = {
    "inlet_pressure_bar": (2.4, 0.08, 40, 3),
    "flow_m3h": (118, 3.0, 30, 1),
    "motor_current_a": (41, 0.9, 12, 2),
    "motor_temp_c": (63, 1.6, 90, 2),
    "vibration_mm_s": (2.1, 0.2, 4, 2),
    "filter_pressure_bar": (0.82, 0.035, 35, 3),
    "tank_level_m": (3.6, 0.2, 120, 3),
    "ph": (7.3, 0.05, 50, 3),
    "turbidity_ntu": (0.9, 0.1, 20, 2),
    "chlorine_mg_l": (0.55, 0.04, 25, 3),
    "water_temp_c": (11.5, 0.3, 100, 2),
    "supply_voltage_v": (400, 2.0, 7, 1),
}
# The course of a backwash, at even steps through it, in sizes of the channel's wandering.
_BACKWASH = {
    "flow_m3h": (0, -5, -6, -6, 3, 4, -2, 4, 3, -5, -5, -1, 2, 0),
    "filter_pressure_bar": (0, 3, 6, -1, -5, -2, -6, -2, -5, -3, 2, 3, 1, 0),
    "turbidity_ntu": (0, 0, 1, 2, 11, 6, 3, 8, 4, 2, 1, 4, 1, 0),
}


def write_log(path: Path, *, seed: int = 0) -> Truth:
    """Write the table, and return where the filter is backwashed, in frames."""
    rng = np.random.default_rng(seed)
    slot = _FRAMES // _CYCLES
    starts = slot * np.arange(_CYCLES) + rng.integers(40, slot - _CYCLE_FRAMES - 40, _CYCLES)
    stops = starts + rng.integers(_CYCLE_FRAMES - 3, _CYCLE_FRAMES + 4, _CYCLES)
    columns = [[f"{_ORIGIN + frame * _STEP}" for frame in range(_FRAMES)]]
    for name, (level, size, memory, decimals) in _CHANNELS.items():
        values = _wander(memory, rng)
        if name in _BACKWASH:
            for start, stop in zip(starts, stops, strict=True):
                values[start:stop] += rng.uniform(0.8, 1.15) * _course(name, stop - start)
        columns.append([f"{value:.{decimals}f}" for value in level + size * values])
    rows = [("time", *_CHANNELS), *zip(*columns, strict=True)]
    path.write_text("".join(",".join(row) + "\n" for row in rows), newline="\n")
    return {"Backwash": list(zip(starts.tolist(), stops.tolist(), strict=True))}


def _wander(memory: int, rng: Generator) -> NDArray[np.float64]:
    drift = lfilter([1.0], [1.0, 1 / memory - 1], rng.normal(size=_FRAMES))
    return drift / drift.std() + rng.normal(0, 0.15, _FRAMES)


def _course(name: str, frames: int) -> NDArray[np.float64]:
    levels = _BACKWASH[name]
    course = np.interp(np.linspace(0, len(levels) - 1, frames), np.arange(len(levels)), levels)
    return gaussian_filter1d(course, 1.5)
