"""SubRip (SRT) and WebVTT subtitles: each cue is a label."""

from __future__ import annotations

import html
import re
from functools import partial
from itertools import pairwise, takewhile

from lama.errors import ReadError
from lama.labels.formats.columns.rows import Row
from lama.labels.formats.format import LabelFormat, Source
from lama.labels.label import Label, LabelFile

_STAMP = r"(?:(\d{1,6}):)?(\d{1,2}):([0-5]?\d)(?:[.,:](\d{1,9}))?"
_TIMING = re.compile(
    rf"^[ \t]*{_STAMP}[ \t]*(?:[-–—]{{1,3}} ?>|→)[ \t]*{_STAMP}(?!\S)", re.MULTILINE
)
_MEANT_AS_TIMING = re.compile(r"\S*\d:\d\S* *-+>|\d+:\d\d:\d\d[.,]\d+\s.*\d:\d\d:\d\d")
# SRT has no way to escape "<", so only the tags that players know are taken for tags.
_SRT_MARKUP = re.compile(r"</?(?:[bius]|font(?: [^<>]*)?)>|\{\\[^{}]*\}", re.IGNORECASE)
_VTT_MARKUP = re.compile(r"<[^<>]*>")
_VOICE = re.compile(r"<v(?:\.[^\s<>]*)?\s([^<>]*)>")


def _is_webvtt(text: str) -> bool:
    return bool(re.match(r"\s*WEBVTT\b", text))


def _is_srt(text: str) -> bool:
    return bool(_TIMING.search(text[:1000]))


def _read(source: Source, format: str) -> LabelFile:
    lines = [line.strip() for line in source.text.split("\n")]
    cues = [
        i for i, line in enumerate(lines) if _TIMING.match(line) or _MEANT_AS_TIMING.match(line)
    ]
    if not cues and any(lines) and not _is_webvtt(source.text):
        raise ReadError("it has no cue, such as 00:00:01,000 --> 00:00:02,500")
    labels = []
    for at, following in pairwise([*cues, len(lines)]):
        row, timing = Row(at + 1, (), lines[at]), _TIMING.match(lines[at])
        if timing is None:
            raise row.error("a cue's times are damaged")
        start, end = _seconds(*timing.groups("0")[:4]), _seconds(*timing.groups("0")[4:])
        if end < start:
            raise row.error("the cue ends before it starts")
        below = lines[at + 1 : following]
        if format == "vtt":
            text = " ".join(takewhile(bool, below))
            voices = {"Speaker": html.unescape(", ".join(dict.fromkeys(_VOICE.findall(text))))}
            name = html.unescape(_VTT_MARKUP.sub("", text))
            labels.append(Label(start, end, name, columns=voices))
        else:
            words = list(filter(None, below))
            numbered = following < len(lines) and words and words[-1].isdecimal()
            name = _SRT_MARKUP.sub("", " ".join(words[:-1] if numbered else words))
            # Some files have all of a cue on one line.
            rest = lines[at][timing.end() :]
            labels.append(Label(start, end, name or ("" if "X1:" in rest else rest)))
    return LabelFile(tuple(labels), format)


def _seconds(hours: str, minutes: str, seconds: str, fraction: str) -> float:
    return float(f"{3600 * int(hours) + 60 * int(minutes) + int(seconds)}.{fraction}")


SRT = LabelFormat(
    "srt",
    "SubRip subtitles",
    ".srt",
    read=partial(_read, format="srt"),
    recognises=_is_srt,
    own_suffix=True,
)
WEBVTT = LabelFormat(
    "vtt",
    "WebVTT",
    ".vtt",
    read=partial(_read, format="vtt"),
    recognises=_is_webvtt,
    own_suffix=True,
)
