"""Lines as small devices print them: "12:00:01.250 -> x:1.5, y:2"."""

import re
from collections.abc import Sequence

from lama.readers.tables.layout.grid import spread

_STAMP = re.compile(r"(\d\d:\d\d:\d\d\.\d+) -> ")
_PAIR = re.compile(
    r"([^\W\d][\w .()/°%-]{0,40}?) ?[:=] ?([-+]?\d[\d.]*(?:e[-+]?\d+)?|nan)(?![:\d])", re.I
)


def as_table(lines: Sequence[str]) -> list[str] | None:
    """Comma-separated lines, with one more line on top for the names; None if it is no such log."""
    sample = [line for index in spread(len(lines), 40) if (line := lines[index][:2000].strip())]
    stamped = 4 * sum(bool(_STAMP.match(line)) for line in sample) > 3 * len(sample)
    bodies = [_STAMP.sub("", line) for line in sample]
    paired = [body for body in bodies if not _PAIR.sub("", body).strip(" ,;|\t")]
    names = list(dict.fromkeys(name for body in paired for name, _ in _PAIR.findall(body)))
    # Settings above a table look the same, but each of them comes only once.
    if 4 * len(paired) <= 3 * len(sample) or 3 * len(names) > sum(
        len(_PAIR.findall(b)) for b in paired
    ):
        names = []
    if not stamped and not names:
        return None

    def row(line: str) -> str:
        stamp = _STAMP.match(line)
        body = line[stamp.end() :] if stamp else line
        values = dict(_PAIR.findall(body[:10_000])) if names else {}
        cells = [values.get(name, "") for name in names] or re.split(r"[,;\s]+", body.strip())
        return ",".join([stamp[1] if stamp else ""] * stamped + cells) if any(cells) else ""

    return [",".join(["time"] * stamped + names) if names else "", *map(row, lines)]
