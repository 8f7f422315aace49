"""Time by a counter of samples and a stated rate, where the clock only tells when rows arrived."""

import numpy as np

from lama.readers.reading import Reading, counted
from lama.readers.tables.table import Floats
from lama.text.dates import Stamps

# A packet that comes later than this, and is never caught up with, follows a pause.
_LONGEST_DELAY = 2.0
_RATE_TOLERANCE = 0.05


def sampled_times(stamps: Stamps, counter: Floats, rate: float, reading: Reading) -> Stamps | None:
    """When each row was measured, if the rows' own times are uneven but keep up with the rate."""
    seconds = stamps.seconds
    if len(seconds) < 30 or not (np.isfinite(seconds) & (np.abs(counter) < 1e18)).all():
        return None
    if (steps := _steps(counter)) is None or np.abs(np.diff(seconds) * rate - steps).max() < 0.5:
        return None
    due = np.append(0, np.cumsum(steps)) / rate
    late = seconds - seconds[0] - due
    waits = np.diff(np.minimum.accumulate(late[::-1])[::-1], prepend=late.min())
    paused = np.cumsum(np.where(waits > max(_LONGEST_DELAY, 10 / rate), waits, 0))
    tail = len(late) // 4
    drift = (late - paused)[-tail:].min() - (late - paused)[:tail].min()
    if abs(drift) > _RATE_TOLERANCE * due[-1] or np.mean(np.diff(paused) > 0) > 0.01:
        return None
    lost = round(float(steps.sum())) - len(steps)
    reading.note(
        f"The rows were stamped as they arrived, so the counter and the stated {rate:g} Hz give "
        "their times." + f" The counter skips {counted(lost, 'frame')}." * bool(lost)
    )
    return Stamps(seconds[0] + due + paused, stamps.dated, stamps.zone)


def _steps(counter: Floats) -> Floats | None:
    """The samples from each row to the next, by a counter that may come round."""
    steps = np.diff(counter)
    if (usual := float(np.median(steps))) <= 0:
        return None
    steps = np.where(steps < 0, steps + np.ptp(counter) + usual, steps) / usual
    return steps if np.mean(steps == 1) > 0.95 and (steps >= 1).all() else None
