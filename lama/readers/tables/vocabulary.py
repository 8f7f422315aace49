"""What the names of columns say: time, counters, units."""

import re
from functools import lru_cache

_WORDS = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|[^\W\d_]+|#")
_RUN_TOGETHER = re.compile(r"^(\w*?)(timestamp|time)([mun]s|sec)$")

_DATE = {"yyyymmdd", "date", "datetime", "datum", "fecha", "dato"}
_DATE |= {"日期", "日付", "日時", "дата", "날짜"}
_TIME = _DATE | {
    *("time", "times", "timestamp", "timestamps", "tstamp", "epoch", "elapsed", "unixtime", "utc"),
    *("uptime", "millis", "micros", "nanos", "zeit", "uhrzeit", "zeitstempel", "temps", "heure"),
    *("tiempo", "hora", "tijd", "tid", "czas", "时间", "時間", "時刻", "время", "시간"),
    *("hhmm", "hhmmss"),
}
# These mean time only when they are the whole name, apart from a unit.
_BARE_TIME = {"t", "ts", "x value", "clock", "tempo", "stamp", "unix", "ds", "tick", "ticks"}
_BARE_TIME |= {"timer"}
_UNITS = {
    "ns": "ns nsec nsecs nanos nano nanosecond nanoseconds nanosec",
    "us": "us usec micros micro microsecond microseconds microsec",
    "ms": "ms msec millis milli millisecond milliseconds millisec",
    "s": "s sec secs second seconds sek sekunden",
    "min": "min mins minute minutes minuten",
    "h": "h hr hrs hour hours stunden",
    "d": "d day days tage jd mjd bjd hjd",
}
_UNIT_OF = {word: unit for unit, words in _UNITS.items() for word in words.split()}
_COUNTERS = {
    *("frame", "frames", "index", "idx", "counter", "sample", "samples", "packet", "record", "row"),
    *("seq", "sequence", "nseq", "no", "nr", "n", "i", "id", "#", "scan", "unnamed", "timestep"),
    *("instant", "iteration", "subframe", "field", "coords", "rownames", "framenumber", "step"),
}
_COUNTER_TRIMMINGS = {"number", "num", "count", "sub", "level", "line", "data", "of", "s", "loop"}
_TRACKS = {
    *("track", "tracks", "trajectory", "particle", "individual", "individuals", "animal"),
    *("identity", "tracker"),
}
_PARTS_OF_A_SCENE = {
    *("object", "person", "face", "hand", "player", "agent", "vehicle", "body", "part", "bodypart"),
    *("bodyparts", "keypoint", "keypoints", "landmark", "joint", "marker", "node"),
}
_SENSORS = {"entity", "sensor", "metric", "variable", "parameter", "channel", "topic"}
_NUMBERING = {"id", "idx", "index", "no", "number", "#"}
_PARTS = {
    "year": "year yr yy yyyy jahr année annee año ano anno",
    "month": "month mo mon mnth monat mois mes mese",
    "quarter": "quarter qtr quartal trimestre",
    "week": "week wk woche kw semaine semana",
    "day": "day dd dy tag jour dia día giorno",
    "doy": "doy dayofyear yday",
    "hour": "hour hours hr hh stunde heure hora",
    "minute": "minute minutes min mn",
    "second": "second seconds sec ss sekunde",
    "millisecond": "millisecond milliseconds msec ms",
}
_PART_OF = {word: part for part, words in _PARTS.items() for word in words.split()}
_MEASURE = (
    r"(?:[pnuµμmcdhkM]?(?:s|m|g|l|L|V|A|W|Wh|N|Nm|Nmm|Pa|Hz|T|J|bar|mol|Ohm|Ω|S|G)|[°º] ?[CF]?|%|‰"
    r"|(?i:deg(?:rees?)? ?[cft]?|rad|sec|seconds?|min|h|hr|yr|mo|dy|mn|px|pixels?|ppm|ppb"
    r"|rpm|bpm|db|psi|mph|ft|in|lux|volts?|meters?|metres?|usd|eur|counts?|units?|a\.?u\.?|gauss"
    r"|n/a|none)|[CFK$€£1-])(?:\^?-?[123²³])?"
)
_UNIT = re.compile(
    rf"[(\[].*[)\]]|{_MEASURE}(?:[/.*· ]{_MEASURE}){{0,3}}"
    rf"|(?i:[ymdhs]{{1,4}}(?:[-/:. ][ymdhs]{{1,4}})+)"
)


@lru_cache(maxsize=4096)
def words_of(name: str) -> tuple[str, ...]:
    """The words of a name in lower case: "ChipTimeUS" gives chip, time, us."""
    plain = name[:200].replace("µ", "u").replace("μ", "u")
    if not plain.isascii():
        return tuple(re.findall(r"[^\W\d_]+|#", plain.lower()))
    words = (word.lower() for word in _WORDS.findall(plain))
    return tuple(part for word in words for part in _RUN_TOGETHER.sub(r"\1 \2 \3", word).split())


def names_time(name: str) -> bool:
    """Whether a name says that its column is time, if its values agree."""
    words = words_of(name)
    # Without a unit of time, a capital T is a temperature and an X is a position.
    if re.match(r"[TX]\b(?! [Vv]alue)", name, re.A):
        return time_unit_in(name) is not None
    bare = " ".join(word for word in words if word not in _UNIT_OF)
    spelt_out = len(words) == 1 and words[0] in _UNIT_OF and len(words[0]) > 1
    return spelt_out or bare in _BARE_TIME or bool(_TIME & {*words, "".join(words)})


def is_time_name(name: str) -> bool:
    """Whether a name says time and nothing else, as "Time (s)" does and "Sleep time" does not."""
    words = [word for word in words_of(name) if word not in _UNIT_OF]
    return "".join(words) in _TIME or " ".join(words) == "x value"


def names_date(name: str) -> bool:
    """Whether a name speaks of a date."""
    return bool(_DATE & set(words_of(name)))


def names_elapsed(name: str) -> bool:
    """Whether a name says that its time counts from a start, and so is no time of day."""
    return not {"elapsed", "duration", "relative", "uptime", "runtime"}.isdisjoint(words_of(name))


def names_series(name: str, *, numbered: bool) -> bool:
    """Whether a name says that its column tells apart things that are recorded side by side.

    If its values are `numbered`, a "marker" or a "sensor" might as well be a measurement.
    """
    words = set(words_of(name))
    known = (
        _TRACKS if numbered and not words & _NUMBERING else _TRACKS | _PARTS_OF_A_SCENE | _SENSORS
    )
    return bool(words & known) and words <= known | _NUMBERING | {"name"}


def names_sensor(name: str) -> bool:
    """Whether a name is that of series which may each have a clock of their own."""
    return not _SENSORS.isdisjoint(words_of(name))


def names_frame(name: str) -> bool:
    """Whether a name says that its column numbers the frames of a video."""
    return names_counter(name) and any(word.startswith("frame") for word in words_of(name))


def names_counter(name: str) -> bool:
    """Whether a name says that its column counts rows, if its values agree."""
    words = set(words_of(name))
    return bool(words & _COUNTERS) and words <= _COUNTERS | _COUNTER_TRIMMINGS


def mentions_counter(name: str) -> bool:
    """Whether a name has a word for a counter among others, as "EEG.Counter" does."""
    return not {"counter", "index", "seq", "sequence", "frame", "packet"}.isdisjoint(words_of(name))


def names_subframe(name: str) -> bool:
    """Whether a column counts the analog samples within each frame, as Vicon's does."""
    return "".join(words_of(name)) == "subframe"


def is_axis_name(name: str) -> bool:
    """Whether a name is plainly that of a time or frame column."""
    return is_time_name(name) or words_of(name) in (("frame",), ("frame", "#"), ("sub", "frame"))


def time_unit_in(name: str) -> str | None:
    """The unit of time that a name or a unit cell gives."""
    return next((_UNIT_OF[word] for word in reversed(words_of(name)) if word in _UNIT_OF), None)


def has_time_unit(name: str, unit: str) -> bool:
    """Whether a column's unit, in a cell of its own or as in "x (ms)", is one of time alone."""
    unit = unit or "".join(re.findall(r"(?:\bin |[(\[]).*", name)).removeprefix("in ")
    return len(words_of(unit)) == 1 and "/" not in unit and time_unit_in(unit) is not None


def date_part(name: str) -> str | None:
    """Which part of a date a column of this name holds: "year", "month" and so on."""
    words = [word for word in words_of(name) if word not in ("utc", "#", "local", "gps")]
    if words == ["mm"]:
        return "month" if "MM" in name else "minute"
    return _PART_OF.get("".join(words))


def is_unit(cell: str) -> bool:
    """Whether a cell of a header looks like a unit of measure."""
    return len(cell) < 30 and bool(_UNIT.fullmatch(cell))
