"""The .ts files of sktime, aeon and the UEA archive: cases, each with its dimensions and class."""

import re
from dataclasses import replace

import numpy as np

from lama.readers import limits
from lama.readers.reading import Reading, counted, quoted
from lama.readers.signals.channels import Floats, Signal, aligned
from lama.recording import Annotation, Recording
from lama.text.numbers import MISSING_WORDS, parse_numbers

_STAMPED = re.compile(r"\([^()]*,([^(),]*)\)")
_SETTING = re.compile(r"^\s*@(\w+)[ \t]+(\w+)", re.M)


def read(reading: Reading) -> Recording:
    """Put the cases end to end, with a pause between them and each one's class as its label."""
    head, *body = re.split(r"(?im)^[ \t]*@data[ \t]*$", reading.text(), maxsplit=1)
    true = {name.lower() for name, value in _SETTING.findall(head) if value.lower() == "true"}
    cases, classes = [], []
    for number, line in enumerate("".join(body).split("\n"), head.count("\n") + 1):
        if not line.strip() or line.startswith(("#", "%")):
            continue
        reading.report(0.1)
        parts = (_STAMPED.sub(r"\1", line) if "timestamps" in true else line).split(":")
        if true & {"classlabel", "targetlabel"}:
            classes.append(parts.pop().strip())
        cases.append([_values(part, number, reading) for part in parts])
        if not parts or len(parts) != len(cases[0]):
            raise reading.error(f"this case has {counted(len(parts), 'dimension')}.", number)
    if not cases:
        raise reading.error("it is a .ts file without cases below @data; export it again.")
    bounds = np.cumsum([0, *(max(map(len, case)) for case in cases)]).tolist()
    limits.check_shape(reading.name, len(cases[0]), bounds[-1])
    values = np.full((len(cases[0]), bounds[-1]), np.nan)
    for start, case in zip(bounds, cases, strict=False):
        for row, series in zip(values, case, strict=True):
            row[start : start + len(series)] = series
    recording = aligned([Signal.of("", None, row) for row in values], reading)
    reading.note(f"{counted(len(cases), 'case')} put end to end; no occurrence spans two of them.")
    if "timestamps" in true:
        reading.note("The time stamps within the cases were left out; each value is one frame.")
    times = recording.to_time(bounds).tolist()
    labels = map(Annotation, times, times[1:], classes if "classlabel" in true else ())
    return replace(recording, pauses=tuple(bounds[1:-1]), annotations=tuple(labels))


def _values(part: str, line: int, reading: Reading) -> Floats:
    cells = part.split(",")
    values = parse_numbers(cells, ".")
    for at in np.flatnonzero(np.isnan(values)):
        if (cell := cells[at].strip()) and cell.lower() not in MISSING_WORDS:
            raise reading.error(f"{quoted(cell)} is not a number; correct it.", line)
    return values
