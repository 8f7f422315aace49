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
_STEP = (
    r"(?:(?:sampl\w*|logging|log|time)[ _]?(?:interval|period|step)"
    r"|(?:measurement|recording|storage)[ _]?interval"
    r"|epoch[ _]?(?:length|period|duration|size|interval)|^[\W_]*(?:interval|delta_x|dt))"
)
_INTERVAL = re.compile(rf"{_STEP}{_THEN}{_NUMBER}(?![\d:]){_AFTER}", re.I)
_CLOCK_INTERVAL = re.compile(
    rf"(?:{_STEP}|sampl\w*[ _]?rate|^[\W_]*epoch)(?: ?\([hms:]+\))?{_THEN}"
    r"(?P<hours>\d\d?):(?P<minutes>\d\d):(?P<seconds>\d\d(?:\.\d+)?)",
    re.I,
)
_PER_SAMPLE = re.compile(rf"^(?P<before>){_NUMBER} (?P<after>[a-zµ]+)/sample\b", re.I)
_VICON_SECTIONS = ("devices", "trajectories", "model outputs", "joints", "segments")
_COLUMN_LIST = re.compile(r'^# ?\{.*"column": ?\[([^\]]*)\]')
_ATTRIBUTE = re.compile(r"@attribute\s+(?:'([^']*)'|\"([^\"]*)\"|(\S+))", re.I)


def stated_rate(lines: list[str]) -> float | None:
    """The frames per second that these lines give, if they do."""
    for found in filter(None, map(_CLOCK_INTERVAL.search, lines)):
        hours, minutes, seconds = map(float, found.group("hours", "minutes", "seconds"))
        if step_seconds := 3600 * hours + 60 * minutes + seconds:
            return 1 / step_seconds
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


def stated_names(rows: list[list[str]], separator: str, width: int) -> list[str] | None:
    """Names for `width` columns from ARFF attributes, Qualisys markers or OpenSignals settings."""
    found = filter(None, (_ATTRIBUTE.match(line_of(row, separator)) for row in rows))
    names = [next(filter(None, attribute.groups()), "") for attribute in found]
    for row in rows:
        if row[:1] == ["MARKER_NAMES"]:
            names = [f"{marker}_{axis}" for marker in row[1:] if marker for axis in "xyz"]
            names = ["Frame", "Time", *names] if len(names) == width - 2 else names
        elif listing := _COLUMN_LIST.search(line_of(row, separator)):
            names = re.findall(r'"([^"]*)"', listing[1])
            names += [""] * (len(names) == width - 1)  # each line ends in a tab
    return names if len(names) == width else None


def speaks_of_positions(rows: list[list[str]]) -> bool:
    """Whether the rows are those of a motion capture system's export of markers."""
    cells = {cell.lower() for row in rows for cell in row}
    return bool(cells & {"trajectories", "marker_names"}) or {"position", "take name"} <= cells


def line_of(row: list[str], separator: str) -> str:
    """A row as one line, with a tab between its cells unless they are words."""
    return (" " if separator == " " else "\t").join(cell for cell in row[:60] if cell)[:2000]
