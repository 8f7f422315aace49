"""What the column titles of label files mean."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass

from lama.errors import ReadError
from lama.labels.formats.columns.cells import is_number
from lama.labels.formats.columns.rows import Row

# The words of each role, best first, once "time" and a unit have been taken off a title.
_START = (
    *("begin", "start", "onset", "from", "tmin", "xmin", "mint", "t0", "tstart", "in"),
    *("anfang", "beginn", "von", "début", "debut", "inicio", "início", "inizio", ""),
)
_END = (
    *("end", "offset", "stop", "to", "tmax", "xmax", "maxt", "t1", "tend", "out", "finish"),
    *("ende", "bis", "fin", "fine", "fim"),
)
_DURATION = ("duration", "dur", "length", "delta", "dauer", "länge", "durée", "duración")
_LOW = ("low", "lowfreq", "lowfrequency", "minf", "minfreq", "minfrequency", "fmin", "freqmin")
_HIGH = ("high", "highfreq", "highfrequency", "maxf", "maxfreq", "maxfrequency", "fmax", "freqmax")
_NAME = (
    *("label", "labels", "annotation", "name", "species", "commonname", "class", "eventlabel"),
    *("event", "calltype", "type", "category", "tag", "tags", "text", "activity", "behavior"),
    *("behaviour", "trialtype", "section", "chord", "speciescode", "description", "value"),
)
_NEVER_NAMES = re.compile(r"view|.*(file|path|date|clock).*")
_TIME_WORDS = {"time", "times", "timestamp", "date", "datetime", "t", "position"}
_UNITS = {
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds"), "s"),
    **dict.fromkeys(("ms", "msec", "millis", "milliseconds"), "ms"),
    **dict.fromkeys(("minutes", "mins"), "min"),
    **dict.fromkeys(("frame", "frames", "row", "rows", "index", "idx"), "frames"),
    **dict.fromkeys(("sample", "samples"), "samples"),
    "hz": "hz",
    "khz": "khz",
}


@dataclass(frozen=True)
class Columns:
    """Column numbers by role, and the units that their titles state.

    With `name_runs_on` the name takes the rest of its row. `other_names` could have held the
    names as well. Rows with the same `selection` are one label, which Raven lists once per view.
    `file` names the recording that each row is about.
    """

    start: int
    end: int | None = None
    duration: int | None = None
    name: int | None = None
    low: int | None = None
    high: int | None = None
    selection: int | None = None
    file: int | None = None
    name_runs_on: bool = False
    other_names: tuple[int, ...] = ()
    units: tuple[str | None, ...] = ()

    def unit(self, column: int) -> str | None:
        """The unit of a column: its own, or else that of the starts."""
        return (self.units[column] or self.units[self.start]) if self.units else None


def named_columns(
    titles: Sequence[str], rows: Sequence[Row] = (), wanted: str | None = None
) -> Columns | None:
    """The roles of these titles, or None if none names a time. `wanted` holds the names."""
    words, units = zip(*map(_meaning, titles), strict=True)

    def having(role: Sequence[str]) -> list[int]:
        # Where a table gives seconds beside frames or samples, the seconds are safer.
        columns = [column for column, word in enumerate(words) if word in role]
        return sorted(columns, key=lambda i: (role.index(words[i]), units[i] not in ("s", None)))

    def first(role: Sequence[str]) -> int | None:
        return next(iter(having(role)), None)

    start, end = first(_START), first(_END)
    if start is None:
        return None
    duration = first(_DURATION) if end is None else None
    taken = {start, end, duration}
    worded = [
        column
        for column, word in enumerate(words)
        if word and column not in taken and not _NEVER_NAMES.fullmatch(word)
        if any(row.cell(column) and not is_number(row.cell(column)) for row in rows[:200])
    ]
    filled = [column for column in having(_NAME) if any(row.cell(column) for row in rows)]
    names = list(dict.fromkeys([c for c in filled if words[c] != "value"] + worded + filled))
    if wanted is not None:
        names = [column for column, title in enumerate(titles) if title.lower() == wanted.lower()]
        if not names:
            raise ReadError(f"it has no column {wanted!r}; its columns are {', '.join(titles)}")
    name = names[0] if names else first(_NAME)
    return Columns(
        start,
        end,
        duration,
        name,
        first(_LOW),
        first(_HIGH),
        selection=first(("selection",)) if "view" in words else None,
        file=first(("filename", "audiofilename", "file", "audiofile")),
        name_runs_on=name == len(titles) - 1,
        other_names=tuple(column for column in names[1:] if column in worded),
        units=units,
    )


def _meaning(title: str) -> tuple[str | None, str | None]:
    """A title's word and unit: "Begin Time (s)" gives "begin" and "s", plain "Time" gives ""."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", title).casefold().replace("k hz", "khz")
    spaced = re.sub(r"[(\[]min[)\]]", " minutes", spaced)
    # ELAN's titles end in the spelling of their times: "ss.msec" is seconds.
    spaced = re.sub(r"(hh:)?(mm:)?ss\.(msec|ms)\b", " seconds", spaced)
    parts = re.findall(r"[^\W_]+", re.sub(r"\b(start|end|begin|stop)(?=time|date)", r"\1 ", spaced))
    if not parts:
        return None, None
    unit = next((_UNITS[part] for part in parts if part in _UNITS), None)
    word = "".join(part for part in parts if part not in _UNITS and part not in _TIME_WORDS)
    # A bare unit names the time only if it is a word for time; "index" and "Hz" are not.
    if not word and not {*parts} & {*_TIME_WORDS, "seconds", "frame"}:
        return None, unit
    return word, unit
