"""The benchmark's `_gt.csv`: a column for each name, and in its cell a list of frame intervals."""

from __future__ import annotations

import math
import os
import re
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from lama.errors import ParameterError, ReadError
from lama.labels.formats.columns import cells
from lama.labels.formats.columns.rows import Row, split_rows
from lama.labels.formats.columns.writing import comma_text
from lama.labels.formats.format import LabelFormat, Source
from lama.labels.label import Label, LabelFile

if TYPE_CHECKING:
    from lama.recording import Recording

SUFFIX = "_gt.csv"

# The file does not say what a frame is. For sound it is therefore always the benchmark's frame,
# librosa's default hop, so that the same file is right under any choice of features.
_SOUND_FRAMES_PER_SECOND = 22050 / 512

_NUMBER = r"\s*([+-]?\d{1,15}(?:\.\d*)?(?:[eE][+-]?\d)?)\s*"
_PAIR = re.compile(rf"[\[(]{_NUMBER}[,;]{_NUMBER}(?:,\s*)?[\])]")
_LIST_ROW = re.compile(
    r'\n(?:[^,;\t|\r\n]{0,40}[,;\t|]{1,40})? *"?[\[(] *(?:[\[(]\s*[+-]?\d|[\])])'
)


def truth_beside(path: str | os.PathLike[str]) -> Path | None:
    """The ground truth that lies beside a recording: `song_gt.csv` for `song.mp3`."""
    file = Path(path)
    for stem in dict.fromkeys((file.stem, Path(file.name.removesuffix(".gz")).stem)):
        if os.path.isfile(truth := file.parent / f"{stem}{SUFFIX}"):  # noqa: PTH113
            return truth
    return None


def _recognises(text: str) -> bool:
    """Whether a header is followed by lists of intervals, or by none because there are none."""
    head = text[:100_000]
    listed = _LIST_ROW.search(head)
    if listed is None:
        return head.split() == ["id", "0"]
    return not re.match(r"\s*([\d.]+[\t,;]|[{<]|\[\s*[{\[])", head)


def _read(source: Source) -> LabelFile:
    """Read the labels: in own time if there is a recording, else in frames."""
    (header, rows), recording = _table(source.text), source.recording
    labels = []
    for row in rows:
        for column, cell in enumerate(row.cells):
            # The id, or a remark.
            if not re.search(r"[\[\]]|\(\s*\d", cell):
                continue
            if column >= len(header.cells):
                raise row.error("there are more cells than names; put each list in quotes")
            name = cells.from_spreadsheet(header.cell(column)).replace(cells.BLANK, "")
            labels += [Label(*_span(*pair, recording), name) for pair in _pairs(row, cell)]
    notes = () if recording else ("Times are in frames, as in the file.",)
    return LabelFile(tuple(labels), "gt", notes, unit="seconds" if recording else "frames")


def _write(labels: Sequence[Label], recording: Recording | None) -> str:
    """The labels on their nearest frames."""
    lists: dict[str, list[list[int]]] = {}
    for label in labels:
        lists.setdefault(label.name, []).append(list(truth_frames(label, recording)))
    names = [cells.for_spreadsheet(name) or cells.BLANK for name in lists]
    return comma_text([["id", *names], ["0", *map(str, lists.values())]])


def truth_frames(label: Label, recording: Recording | None) -> tuple[int, int]:
    """The frames that stand for a label. Only an instant becomes empty."""
    start, end = label.start, label.end
    if recording is None:
        if not (start.is_integer() and end.is_integer()):
            raise ParameterError(f"A {SUFFIX} counts frames, so it needs the recording.")
    elif recording.sound:
        start, end = start * _SOUND_FRAMES_PER_SECOND, end * _SOUND_FRAMES_PER_SECOND
    else:
        start, end = recording.to_frames([start, end]).tolist()
        # A label that reaches into a pause holds the last frame before it.
        end = math.ceil(end) if math.ceil(end) in recording.pauses else end
    return round(start), max(round(end), round(start) + (label.end > label.start))


def _table(text: str) -> tuple[Row, list[Row]]:
    """The header and the rows of lists, under the separator that leaves the lists whole."""
    tables = []
    for separator in ",;\t|":
        try:
            rows = split_rows(text, separator)
        except ReadError:
            if separator == ",":
                raise
            continue
        rows = [row for row in rows if not row.cells[0].startswith("#")]
        listed = [i for i, row in enumerate(rows) if i and any(map(_is_list, row.cells))]
        if listed:
            tables.append((rows[listed[0] - 1], rows[listed[0] :]))
    if tables:
        return max(tables, key=lambda table: sum(map(_is_list, table[1][0].cells)))
    rows = split_rows(text, ",")
    return (rows[0], rows[1:]) if rows else (Row(1, (), ""), [])


def _is_list(cell: str) -> bool:
    closed = cell.count("[") == cell.count("]") and cell.count("(") == cell.count(")")
    return closed and cell.startswith(("[", "(")) and cell.endswith(("]", ")"))


def _pairs(row: Row, cell: str) -> list[tuple[float, float]]:
    left = _PAIR.sub("", cell)
    if not (_is_list(cell) and re.fullmatch(r"[\[\](),;\s]*", left)):
        raise row.error("a cell must list [start, end] pairs in quotes")
    pairs = [(float(start), float(end)) for start, end in _PAIR.findall(cell)]
    for start, end in pairs:
        if end < start:
            raise row.error(f"[{start:g}, {end:g}] ends before it starts")
    return pairs


def _span(first: float, stop: float, recording: Recording | None) -> tuple[float, float]:
    if recording is None:
        return first, stop
    if recording.sound:
        start, end = first / _SOUND_FRAMES_PER_SECOND, stop / _SOUND_FRAMES_PER_SECOND
    elif stop in recording.pauses and first.is_integer() and first < stop:
        start, end = recording.time_span(int(first), int(stop - first))
    else:
        start, end = recording.to_time([first, stop]).tolist()
    return round(start, 9), round(end, 9)


FORMAT = LabelFormat(
    "gt",
    "Benchmark ground truth",
    SUFFIX,
    read=_read,
    write=_write,
    recognises=_recognises,
    own_suffix=True,
)
