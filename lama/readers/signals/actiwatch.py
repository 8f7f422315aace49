"""Actiwatch AWD files: seven lines of header, then a count for each epoch."""

import re
from dataclasses import replace

import numpy as np

from lama.readers.reading import Reading, quoted
from lama.readers.signals.channels import Signal, aligned
from lama.recording import Annotation, Recording
from lama.text.dates import date_of, parse_dates
from lama.text.numbers import parse_numbers

_HEADER_LINES = 7
_EPOCH_SECONDS = {"1": 15, "2": 30, "4": 60, "8": 120, "20": 300, "81": 2, "C1": 5, "C2": 10}
# The first letter of the serial number tells the model, and so its second sensor.
_SENSORS = {"D": "light", "L": "light", "P": "light", "I": "pressure", "S": "sound"}
_SENSORS |= {"T": "temperature"}
_ROW = re.compile(r"\s*([^\s,M]*)[\s,]*([^\s,M]*)[^M]*(M?)")


def read(reading: Reading) -> Recording:
    """Read the counts. An M after one is a press of the button, and becomes a label."""
    lines = reading.text().rstrip().split("\n")
    if len(lines) <= _HEADER_LINES:
        raise reading.error("it holds no counts below its header; export it again.")
    _, day, clock, code, _, serial, _ = (line.strip() for line in lines[:_HEADER_LINES])
    if not (seconds := _EPOCH_SECONDS.get(code.upper().lstrip("0"))):
        reading.note(f"The epoch code {quoted(code)} is unknown; set the rate.")
    rows = [found.groups() for found in map(_ROW.match, lines[_HEADER_LINES:]) if found]
    counts, second, marks = zip(*rows, strict=True)
    columns = {"activity": counts, _SENSORS.get(serial[:1], "second sensor"): second}
    rate = 1 / seconds if seconds else None
    signals = [
        Signal.of(name, rate, parse_numbers(c, ".")) for name, c in columns.items() if any(c)
    ]
    recording = aligned(signals, reading)
    start = parse_dates([f"{day} {clock}"]).stamps
    times = recording.to_time(np.flatnonzero(np.array(marks) == "M")).tolist()
    return replace(
        recording,
        origin=date_of(start.seconds[0], None) if start.dated else None,
        annotations=tuple(Annotation(time, time, "marker") for time in times),
    )
