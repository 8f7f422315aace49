"""What the column titles of label files mean."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache

from lama.errors import ReadError
from lama.labels.formats.columns.cells import is_date, is_number
from lama.labels.formats.columns.events import edge_column
from lama.labels.formats.columns.rows import Row

# The words of each role, best first, once "time" and a unit have been taken off a title.
_START = (
    *("begin", "start", "onset", "from", "tmin", "xmin", "mint", "t0", "tstart", "in"),
    *("anfang", "beginn", "von", "début", "debut", "inicio", "início", "inizio"),
    *("relativesf", ""),
)
_END = (
    *("end", "offset", "stop", "to", "tmax", "xmax", "maxt", "t1", "tend", "out", "finish"),
    *("ende", "bis", "fin", "fine", "fim"),
)
_DURATION = ("duration", "dur", "length", "delta", "dauer", "länge", "durée", "duración")
_LOW = (
    *("low", "lowfreq", "lowfrequency", "minf", "minfreq", "minfrequency", "fmin", "freqmin"),
    *("extentstart", "freqlow", "lowerfreq", "flow"),
)
_HIGH = (
    *("high", "highfreq", "highfrequency", "maxf", "maxfreq", "maxfrequency", "fmax", "freqmax"),
    *("extentend", "freqhigh", "upperfreq", "fhigh"),
)
_FILE = (
    *("beginpath", "beginfile", "filepath", "filename", "audiofilename", "file", "audiofile"),
    *("soundfile", "soundfiles", "audiopath", "notatedpath", "mediafilepath", "mediafilename"),
    *("mediafile", "wavfile", "videofile"),
)
_VAGUE_FILE = ("recording", "path")
_NOTE = ("notes", "note", "comment", "comments", "commentstart", "remark", "remarks")
# Who or what an event is about, beside its name.
_ACTOR = re.compile(r"observation(id)?|subject(id)?|individual|animal(id)?|actor|track|modifier.*")
# These follow from a label's place, and would be wrong once it is moved.
_DERIVED = re.compile(r"view|selection|fileoffset|deltafreq|end(file|path)|(begin|end)clock")
_BORIS_OWN = re.compile(
    r"totallength|fps|(media|observation)duration|observationtype|source|image.*|behaviortype"
)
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
    `file` names the recording that each row is about, and `file_offset` is the start within it.
    `day` holds the date of times of day.
    `time_offset` was added to the times. `edge` tells starts from stops, which pair up where their
    `actors` agree. `others` are kept by their titles, but for cells that only hold `defaults`.
    """

    start: int
    end: int | None = None
    duration: int | None = None
    name: int | None = None
    low: int | None = None
    high: int | None = None
    selection: int | None = None
    file: int | None = None
    day: int | None = None
    file_offset: int | None = None
    time_offset: int | None = None
    note: int | None = None
    confidence: int | None = None
    edge: int | None = None
    actors: tuple[int, ...] = ()
    others: tuple[tuple[int, str], ...] = ()
    defaults: tuple[tuple[str, str], ...] = ()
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
    header = _Header(titles, rows)
    start, end = header.first(_START), header.first(_END)
    if start is None:
        return None
    edge = None if end is not None else header.edge()
    duration = header.first(_DURATION) if end is None and edge is None else None
    file = next(filter(header.names_files, header.having(_FILE + _VAGUE_FILE)), None)
    names = header.names({start, end, duration, edge, file}, wanted)
    name = names[0] if names else header.first(_NAME)
    roles = {
        "name": name,
        "edge": edge,
        "file": file,
        "day": next(
            (it for it in header.having(("", "day")) if it != start and header.dated(it)), None
        ),
        "low": header.first(_LOW),
        "high": header.first(_HIGH),
        "selection": header.first(("selection",)) if "view" in header.words else None,
        "file_offset": header.first(("fileoffset",)),
        "time_offset": header.first(("timeoffset",)) if is_boris(titles) else None,
        "note": next((it for it in header.having(_NOTE) if it != name), None),
        "confidence": next(
            (it for it in header.having(("confidence",)) if not header.worded(it)), None
        ),
    }
    raven = roles["selection"] is not None
    return Columns(
        start,
        end,
        duration,
        **roles,
        actors=tuple(i for i, word in enumerate(header.words) if _ACTOR.fullmatch(word or "")),
        others=tuple(it for it in header.others() if it[0] not in roles.values()),
        defaults=(("Channel", "1"),) if raven else (("Subject", "No focal subject"),),
        name_runs_on=name == len(titles) - 1,
        other_names=tuple(it for it in names[1:] if header.worded(it) and it != roles["note"]),
        units=header.units,
    )


def is_boris(titles: Iterable[str]) -> bool:
    """Whether these are the titles of a table that BORIS exports."""
    words = {_meaning(title)[0] for title in titles}
    return {"subject", "behavior"} <= words and bool(words & {"behavioralcategory", "totallength"})


def is_reserved(title: str, beside: Iterable[str]) -> bool:
    """Whether a column of this title, written beside those, would not be read back as it is."""
    word = _meaning(title)[0]
    taken = (*_LOW, *_HIGH, *_NAME[:3], *(_meaning(other)[0] for other in beside))
    return word is None or word in taken or _follows_from_place(word)


def _follows_from_place(word: str) -> bool:
    return word in (*_START, *_END, *_DURATION, *_FILE) or bool(_DERIVED.fullmatch(word))


class _Header:
    def __init__(self, titles: Sequence[str], rows: Sequence[Row]) -> None:
        self.titles, self.rows = titles, rows
        self.words, self.units = zip(*map(_meaning, titles), strict=True)
        # Sonic Visualiser's frames are the samples of the sound.
        if titles[0] in ("FRAME", "frame") and (titles[0].isupper() or "value" in self.words):
            self.units = ("samples", *self.units[1:])

    def having(self, role: Sequence[str]) -> list[int]:
        """Where a table gives seconds beside frames, samples or dates, the seconds are safest."""

        def rank(column: int) -> tuple[int, ...]:
            word, unit = self.words[column], self.units[column]
            dated = "date" in self.titles[column].casefold()
            return not word, unit != "s", dated, role.index(word), unit is not None

        return sorted((i for i, word in enumerate(self.words) if word in role), key=rank)

    def first(self, role: Sequence[str]) -> int | None:
        return next(iter(self.having(role)), None)

    def names_files(self, column: int) -> bool:
        """A "path" or a "recording" may be something else, unless it ends like a file."""
        vague = self.words[column] in _VAGUE_FILE
        pattern = re.compile(r".+\.[a-zA-Z]\w{1,6}" if vague else r"(?!NA$).+")
        return any(pattern.fullmatch(row.cell(column)) for row in self.rows)

    def worded(self, column: int) -> bool:
        cells = (row.cell(column) for row in self.rows[:200])
        return any(cell and not is_number(cell) for cell in cells)

    def dated(self, column: int) -> bool:
        """Whether the column holds days, without a time."""
        cells = [row.cell(column) for row in self.rows[:200]]
        return bool(cells) and all(is_date(cell) and ":" not in cell for cell in cells)

    def edge(self) -> int | None:
        """By itself, a column of "on" and "off" or of "start" and "end" holds names."""
        column = edge_column(self.rows, self.having(("status", "behaviortype")))
        if column is None or self.names({self.first(_START), column}, None):
            return column
        return column if any(row.cell(column).casefold() == "stop" for row in self.rows) else None

    def names(self, taken: set[int | None], wanted: str | None) -> list[int]:
        """The columns that could hold the names, the likeliest first."""
        if wanted is not None:
            names = [i for i, title in enumerate(self.titles) if title.lower() == wanted.lower()]
            if not names:
                listed = ", ".join(self.titles)
                raise ReadError(f"it has no column {wanted!r}; its columns are {listed}")
            return names
        if is_boris(self.titles):
            return self.having(("behavior",))
        titled = [column for column in self.having(_NAME) if column not in taken]
        worded = [
            column
            for column, word in enumerate(self.words)
            if word and column not in taken and not _NEVER_NAMES.fullmatch(word)
            if self.worded(column) and not (titled and word in _NOTE)
        ]
        worded.sort(key=lambda column: self.words[column] in _NOTE)
        filled = [column for column in titled if any(row.cell(column) for row in self.rows)]
        return list(
            dict.fromkeys([c for c in filled if self.words[c] != "value"] + worded + filled)
        )

    def others(self) -> list[tuple[int, str]]:
        """The columns that say something about a label, under titles that differ."""
        boris, others = is_boris(self.titles), {}
        for column, word in enumerate(self.words):
            if (
                word
                and not _follows_from_place(word)
                and not (boris and _BORIS_OWN.fullmatch(word))
            ):
                title = self.titles[column]
                others[f"{title} ({column + 1})" if title in others else title] = column
        return [(column, title) for title, column in others.items()]


@lru_cache(maxsize=1024)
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
    if parts[:2] == ["time", "offset"]:
        return "timeoffset", unit
    # A bare unit names the time only if it is a word for time; "index" and "Hz" are not.
    if not word and not {*parts} & {*_TIME_WORDS, "seconds", "frame"}:
        return None, unit
    return word, unit
