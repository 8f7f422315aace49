"""Praat's TextGrids, in the long, the short and the chronological text form.

All three are a series of numbers and quoted strings. The words between them are for people.
"""

from __future__ import annotations

import re
from collections import deque
from collections.abc import Iterator, Sequence

from lama.errors import ReadError
from lama.labels.formats.columns import cells
from lama.labels.formats.documents.tiers import Tier, from_tiers, into_tiers
from lama.labels.formats.format import LabelFormat, Source
from lama.labels.label import Label, LabelFile
from lama.recording import Recording

_TOKEN = re.compile(r'"(?P<text>(?:[^"]++|"")*+)"|![^\n]*|\[[^\]\n]{0,20}\]|(?P<word>[^\s="]+|")')
_CHRONOLOGICAL = "Praat chronological TextGrid text file"
_INTERVALS, _POINTS = "IntervalTier", "TextTier"


class _Tokens:
    def __init__(self, text: str) -> None:
        self._text, self._at = text, 0
        self.left = deque(
            token
            for token in _TOKEN.finditer(text)
            if token["text"] is not None or re.match(r'[-+.]?\d|"', token["word"] or "")
        )

    def number_follows(self) -> bool:
        return bool(self.left) and self.left[0]["text"] is None

    def number(self) -> float:
        value = cells.to_number(word := self._next()["word"] or "", "," if "," in word else ".")
        if value is None or not abs(value) < 1e15:
            raise self.error("a number is missing or damaged")
        return value

    def text(self) -> str:
        if (text := self._next()["text"]) is None:
            raise self.error("a text in quotes is missing")
        return text.replace('""', '"')

    def error(self, problem: str) -> ReadError:
        return ReadError(f"line {self._text.count(chr(10), 0, self._at) + 1}: {problem}")

    def _next(self) -> re.Match[str]:
        if not self.left:
            raise self.error("the TextGrid is cut short")
        self._at = self.left[0].start()
        return self.left.popleft()


def _recognises(text: str) -> bool:
    return bool(re.match(rf'\s*(File type\s*=\s*)?"(ooTextFile|{_CHRONOLOGICAL})', text))


def _read(source: Source) -> LabelFile:
    tokens = _Tokens(source.text)
    chronological = tokens.text() == _CHRONOLOGICAL
    if not chronological and (kind := tokens.text()) != "TextGrid":
        raise ReadError(f"it holds Praat's {kind[:40]!r}, not a TextGrid")
    tokens.number(), tokens.number()
    count = int(tokens.number()) if tokens.left or "<absent>" not in source.text else 0
    tiers = list(_chronological(tokens, count) if chronological else _tier_by_tier(tokens, count))
    return from_tiers(tiers, source.column, "textgrid")


def _tier_by_tier(tokens: _Tokens, count: int) -> Iterator[Tier]:
    """The stated counts only expose a file that is cut short: editing by hand leaves them wrong."""
    while count > 0 or tokens.left:
        tier, count = _tier(tokens), count - 1
        missing = tokens.number()
        while tokens.number_follows() or (missing > 0 and not tokens.left):
            _add_label(tokens, tier)
            missing -= 1
        yield tier


def _chronological(tokens: _Tokens, count: int) -> list[Tier]:
    tiers = [_tier(tokens) for _ in range(count)]
    while tokens.left:
        if not 1 <= (number := int(tokens.number())) <= count:
            raise tokens.error(f"there is no tier {number}")
        _add_label(tokens, tiers[number - 1])
    return tiers


def _tier(tokens: _Tokens) -> Tier:
    if (kind := tokens.text()) not in (_INTERVALS, _POINTS):
        raise tokens.error(f"a tier should begin here, not {kind[:40]!r}")
    tier = Tier(tokens.text(), kind == _POINTS)
    tokens.number(), tokens.number()
    return tier


def _add_label(tokens: _Tokens, tier: Tier) -> None:
    start = tokens.number()
    end = start if tier.instants else tokens.number()
    if end < start:
        raise tokens.error("the interval ends before it starts")
    # An interval without text is the gap between two labels.
    if (name := tokens.text().strip()) or tier.instants:
        tier.labels.append(Label(start, end, "" if name == cells.BLANK else name))


def _write(labels: Sequence[Label], recording: Recording | None) -> str:
    first = min([0.0, *(label.start for label in labels)])
    last = max([recording.duration if recording else 0.0, *(label.end for label in labels)])
    last = last if last > first else first + 1
    bounds = [f"xmin = {cells.number_text(first)}", f"xmax = {cells.number_text(last)}"]
    tiers = into_tiers(labels)
    lines = ['File type = "ooTextFile"', 'Object class = "TextGrid"', "", *bounds]
    lines += ["tiers? <exists>", f"size = {len(tiers)}", "item []:"]
    for number, tier in enumerate(tiers, 1):
        kind, noun = (_POINTS, "points") if tier.instants else (_INTERVALS, "intervals")
        entries = list(_entries(tier, first, last))
        head = [f'class = "{kind}"', f"name = {_quoted(tier.name)}", *bounds]
        lines.append(f"    item [{number}]:")
        lines += [f"        {line}" for line in (*head, f"{noun}: size = {len(entries)}")]
        for index, entry in enumerate(entries, 1):
            lines += [f"        {noun} [{index}]:", *(f"            {line}" for line in entry)]
    return "\n".join(lines) + "\n"


def _entries(tier: Tier, first: float, last: float) -> Iterator[tuple[str, ...]]:
    """Intervals must fill their tier, so empty ones stand between the labels."""

    def interval(start: float, end: float, text: str = "") -> tuple[str, ...]:
        times = map(cells.number_text, (start, end))
        return *map("{} = {}".format, ("xmin", "xmax"), times), f"text = {_quoted(text)}"

    for label in tier.labels:
        if tier.instants:
            yield f"number = {cells.number_text(label.start)}", f"mark = {_quoted(label.name)}"
            continue
        if first < label.start:
            yield interval(first, label.start)
        yield interval(label.start, first := label.end, label.name or cells.BLANK)
    if first < last and not tier.instants:
        yield interval(first, last)


def _quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'


FORMAT = LabelFormat(
    "textgrid",
    "Praat TextGrid",
    ".TextGrid",
    read=_read,
    write=_write,
    recognises=_recognises,
    own_suffix=True,
)
