"""What the lines above a table say about it: its rate and, in some formats, its names."""

import re
from itertools import pairwise

from lama.readers.options import SECONDS
from lama.readers.tables.vocabulary import time_unit_in

_NUMBER = r"(?P<value>\d+(?:[.,]\d+)?(?:e[-+]?\d{1,2})?)"
_THEN = r"[ _]*(?:[(\[]? ?(?P<before>k?hz|fps|[mun]?s|sec|min)\b[)\]]?)?(?: of| is)?[\s\"':=,;|]*"
_AFTER = r"[\s,;]*(?P<after>[a-zµ]+)?"
# The most telling first: a take is exported at a rate that may not be the one it was captured at.
_RATES = [
    re.compile(pattern, re.I)
    for pattern in (
        rf"export frame rate{_THEN}{_NUMBER}{_AFTER}",
        rf"(?:sampl\w*|frame|data|output|update|acquisition|scan|recording)[ _]?"
        rf"(?:rate|freq[a-z]*\.?){_THEN}{_NUMBER}{_AFTER}",
        rf"(?:abtastrate|messrate|measurement frequency|samples per second|\b(?:fs|fps|srate)\b)"
        rf"{_THEN}{_NUMBER}{_AFTER}",
        rf"(?:^|\t)[\W_]*(?:rate|frequency|freq){_THEN}{_NUMBER}{_AFTER}",
        rf"(?:(?:sampled|recorded|logged|captured|format \S+) at |^[\W_]*)"
        rf"(?P<before>){_NUMBER} ?(?P<after>k?hz|fps)\b",
    )
]
_INTERVAL = re.compile(
    rf"(?:(?:sampl\w*|logging|log|time)[ _]?(?:interval|period|step)"
    rf"|^[\W_]*(?:interval|delta_x|dt)){_THEN}{_NUMBER}{_AFTER}",
    re.I,
)
_PER_SAMPLE = re.compile(rf"^(?P<before>){_NUMBER} (?P<after>[a-zµ]+)/sample\b", re.I)
_VICON_SECTIONS = ("devices", "trajectories", "model outputs", "joints", "segments")
_ATTRIBUTE = re.compile(r"@attribute\s+(?:'([^']*)'|\"([^\"]*)\"|(\S+))", re.I)


def stated_rate(rows: list[list[str]], separator: str) -> float | None:
    """The frames per second that these rows give, if they do."""
    lines = [_line(row, separator) for row in rows]
    for pattern in (*_RATES, _INTERVAL, _PER_SAMPLE):
        for found in filter(None, map(pattern.search, lines)):
            # "1,000 Hz" is a thousand; "100,000000" and "62,5" have a decimal comma.
            value = float(re.sub(r"(?<=[1-9]),(?=000$)", "", found["value"]).replace(",", "."))
            unit = (found["before"] or found["after"] or "").lower()
            if (step := time_unit_in(unit)) or pattern is _INTERVAL:
                value = 1 / (value * SECONDS[step or "s"]) if value else 0.0
            elif unit == "khz":
                value *= 1000
            if 1e-9 < value < 1e12:
                return value
    for title, line in pairwise(lines):
        if title.lower() in _VICON_SECTIONS and re.fullmatch(r"[1-9]\d{0,6}(\.\d+)?", line):
            return float(line)
    return None


def increment_rate(rows: list[list[str]]) -> float | None:
    """The rate, if a header's "Increment" has its seconds below it, as from Rigol oscilloscopes."""
    for names, below in pairwise(rows):
        step = dict(zip(names, below, strict=False)).get("Increment", "")
        if re.fullmatch(_NUMBER, step, re.I) and (seconds := float(step.replace(",", "."))) > 1e-12:
            return 1 / seconds
    return None


def wristband_rate(rows: list[list[str]]) -> float | None:
    """The rate, if the rows are an epoch, a rate and data, in each column: as Empatica writes."""
    if len(rows) < 3 or any(len(set(row)) != 1 for row in rows[:2]) or not rows[2]:
        return None
    epochs = [bool(re.fullmatch(r"1\d{9}\.0+", row[0])) for row in rows]
    rate = re.fullmatch(r"[1-9]\d{0,3}\.0+", rows[1][0])
    return float(rate[0]) if rate and epochs == [True, False, False] else None


def stated_names(rows: list[list[str]], separator: str, width: int) -> list[str] | None:
    """Names for `width` columns from ARFF attributes or Qualisys marker names."""
    found = filter(None, (_ATTRIBUTE.match(_line(row, separator)) for row in rows))
    names = [next(filter(None, attribute.groups()), "") for attribute in found]
    for row in rows:
        if row[:1] == ["MARKER_NAMES"]:
            names = [f"{marker}_{axis}" for marker in row[1:] if marker for axis in "xyz"]
            names = ["Frame", "Time", *names] if len(names) == width - 2 else names
    return names if len(names) == width else None


def speaks_of_positions(rows: list[list[str]]) -> bool:
    """Whether the rows are those of a motion capture system's export of markers."""
    cells = {cell.lower() for row in rows for cell in row}
    return bool(cells & {"trajectories", "marker_names"}) or {"position", "take name"} <= cells


def _line(row: list[str], separator: str) -> str:
    return (" " if separator == " " else "\t").join(cell for cell in row[:60] if cell)[:2000]
