"""Which rows of a grid are data, as against titles, headers, remarks, totals and other tables."""

import re
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from lama.readers.reading import Reading, counted, quoted
from lama.readers.tables.layout.grid import Grid, filled, is_comment, kind_of, spread
from lama.readers.tables.layout.scan import BAD, GOOD, MISSING, Scan

_SUMMARY = re.compile(
    r"(grand |sub)?totals?|sum(me|a)?|gesamt|mean|average|avg|median|mittelwert|moyenne|count"
    r"|min(imum)?|max(imum)?|std|stdev|sd|合计|合計",
    re.I,
)
_NEAR_TOP = 400
_FEW_ROWS = 8


@dataclass(frozen=True, eq=False)
class Body:
    """The rows of data, and the rows at which further tables begin."""

    rows: NDArray[np.intp]
    later_tables: list[int]


class _Rows:
    """A grid's rows by how they fit the columns."""

    def __init__(self, grid: Grid, scan: Scan) -> None:
        self.grid, self.scan = grid, scan
        self.good, self.bad = scan.count(GOOD), scan.count(BAD)
        self.data = (self.good > 0) | ((scan.count(MISSING) > 0) & (self.bad == 0))
        self.empty = ~self.data & (self.bad == 0)
        self.usual_good = float(np.median(self.good[self.good > 0])) if self.good.any() else 1.0
        # The first column of mostly dates, or else values. A word in it marks a row as no data.
        usual = self.data & (scan.lengths == scan.usual_width)
        held = np.count_nonzero((scan.states == GOOD) & usual, axis=1)
        dates = np.array(scan.kinds) == "date"
        self.key = int(np.argmax((held > usual.sum() / 2) * (1 + dates)))
        self.worded = np.zeros(len(grid), dtype=bool)
        suspects = set(np.flatnonzero(self.data & (scan.states[self.key] != GOOD)).tolist())
        suspects |= set(np.flatnonzero(self.data & (scan.states[0] == BAD)).tolist())
        if scan.kinds[0] == "text":
            suspects |= {i for i, cell in enumerate(scan.cells[0]) if is_comment([cell])}
            suspects = suspects if 2 * len(suspects) < len(grid) else set()
        for index in suspects:
            row = grid.row(index)
            label = row[self.key] if self.key < len(row) else ""
            ruled = not self.good[index] and not "".join(row).strip("-–—")
            if ruled or is_comment(row) or (row and _SUMMARY.fullmatch(row[0].rstrip(":."))):
                self.data[index] = False
            elif scan.states[self.key, index] == BAD:
                digits = sum(map(str.isdigit, label))
                self.worded[index] = 3 * digits < len(label) or not label[0].isdigit()

    def is_header(self, index: int) -> bool:
        """Whether a row holds different names for most of the columns."""
        if self.good[index] > self.bad[index] or not self.bad[index]:
            return False
        row = self.grid.row(index)
        timed = self.scan.kinds[self.key] == "date" and self.scan.states[self.key, index] == GOOD
        if timed and self.bad[index] == 1:
            return False
        names = {cell for cell in row if kind_of(cell) == "text"}
        return len(names) >= min(2, self.scan.usual_width) and filled(row) >= self.usual_good / 2


def find_body(grid: Grid, scan: Scan, reading: Reading, first: int | None) -> Body:
    """The data from row `first` on, or from where it is found to begin."""
    rows = _Rows(grid, scan)
    start = _first_row(rows) if first is None else first
    rows.data[:start] = False
    if not rows.data.any():
        raise reading.error("it holds no rows of numbers below its header.")
    later = _later_tables(rows, start)
    _drop_repeated_headers(rows, start)
    _drop_footer(rows)
    _keep_failed_readings(rows, start)
    return Body(np.flatnonzero(rows.data), later)


def filled_width(grid: Grid, rows: NDArray[np.intp], width: int) -> int:
    """A number of cells, less those after a trailing separator, which hold nothing in any row."""
    sample = [grid.row(rows[at]) for at in spread(len(rows), max(2000 // max(width, 1), 3))]
    return min(width, max(len("\n".join(row).rstrip("\n").split("\n")) for row in sample))


def report_skipped(grid: Grid, scan: Scan, rows: NDArray[np.intp], reading: Reading) -> None:
    """Say what was left out among and below the data."""
    left_out = np.ones(len(grid), dtype=bool)
    left_out[: rows[0]] = left_out[rows] = False
    others = np.flatnonzero(left_out)
    word = grid.place_word
    wordy = (scan.states[:, others] != 0).any(axis=0)
    for cells in scan.cells.values():
        wordy |= np.array([bool(cells[index].strip()) for index in others], dtype=bool)
    for where, chosen in (("among", others < rows[-1]), ("below", others > rows[-1])):
        if len(skipped := others[chosen & wordy]):
            example = quoted(" ".join(grid.row(skipped[0])))
            reading.note(
                f"Left out {counted(len(skipped), word)} {where} the data, "
                f"from {word} {grid.places[skipped[0]]}: {example}."
            )
    if empty := np.count_nonzero(~wordy & (scan.lengths[others] > 1)):
        reading.note(f"Left out {counted(int(empty), 'empty row')}.")


def _first_row(rows: _Rows) -> int:
    candidates = np.flatnonzero(rows.data & ~rows.worded)
    if not len(candidates):
        return len(rows.grid)
    start = int(candidates[0])
    # Numbers also stand above a header: a rate on a line of its own, or a row of serial numbers.
    for index in np.flatnonzero(rows.bad[:_NEAR_TOP] > 0).tolist():
        above = candidates[(candidates >= start) & (candidates < index)]
        if index < start or index >= candidates[-1] or not rows.is_header(index):
            continue
        sparse = len(above) <= 2 or rows.good[above].mean() < 0.6 * rows.usual_good
        few = len(above) < min(5 * _FEW_ROWS, len(candidates) / 2)
        if len(above) and not (sparse and few):
            break
        if rows.grid.row(index) in map(rows.grid.row, range(max(start - 4, 0), start)):
            break
        if index == start and any(map(rows.is_header, range(max(start - 2, 0), start))):
            break
        start = int(candidates[candidates > index][0])
    # A spoilt first cell does not make a header of the first row of data.
    if (
        start > 1
        and rows.worded[start - 1]
        and rows.bad[start - 1] == 1
        and rows.bad[start - 2] > 1
    ):
        start -= any(map(str.isdigit, rows.grid.row(start - 1)[rows.key]))
    # A line that gives the table's size, and the like, above data without a header.
    following = candidates[candidates > start]
    if len(following) and 2 * rows.scan.lengths[start] <= rows.scan.usual_width:
        headed = any(map(rows.is_header, range(max(start - 4, 0), start)))
        start = start if headed else int(following[0])
    return start


def _later_tables(rows: _Rows, start: int) -> list[int]:
    """Where, after an empty row or a change of width, a header with other names begins a table."""
    grid = rows.grid
    known = [grid.row(index) for index in range(max(start - 8, 0), start)]
    solid = np.flatnonzero(rows.data & ~rows.worded)
    starts: list[int] = []
    breaks = np.flatnonzero(np.diff(solid) > 1)
    wordy = np.cumsum(rows.bad > 0)
    breaks = breaks[wordy[solid[breaks + 1] - 1] > wordy[solid[breaks]]]
    previous = 0
    for at in breaks[:1000].tolist():
        last, following = int(solid[at]), int(solid[at + 1])
        near = range(max(following - 8, last + 1), following)
        headers = [grid.row(index) for index in near if rows.is_header(index)]
        if not headers or all(row in known for row in headers) or len(solid) - at <= _FEW_ROWS:
            continue
        # A lone number, such as the rate of the next table, belongs to what follows it.
        while at > previous and solid[at] - solid[at - 1] > 1 and rows.good[solid[at]] == 1:
            at -= 1
        last = int(solid[at])
        changes = rows.scan.lengths[last] != rows.scan.lengths[following]
        if changes or rows.empty[last:following].any():
            starts.append(last + 1)
            known, previous = headers, at + 1
    return starts


def _drop_repeated_headers(rows: _Rows, start: int) -> None:
    """Where files were joined, the lines above each one's data come again."""
    if not rows.worded[start:].any():
        return
    above = {tuple(rows.grid.row(index)[:1]) for index in range(max(start - 50, 0), start)}
    for index in np.flatnonzero(rows.worded & rows.data).tolist():
        short = 2 * rows.good[index] < rows.usual_good - 1 and rows.bad[index] >= rows.good[index]
        if short or tuple(rows.grid.row(index)[:1]) in above:
            rows.data[index] = False


def _keep_failed_readings(rows: _Rows, start: int) -> None:
    """A row such as "ERR,ERR" stands for a frame. Without it, all later ones would shift."""
    scan, kept = rows.scan, np.flatnonzero(rows.data)
    if "date" in scan.kinds or not len(kept):
        return
    above = [rows.grid.row(index) for index in range(max(start - 50, 0), start)]
    failed = ~rows.data & (rows.good == 0) & (rows.bad > 0) & (scan.lengths == scan.usual_width)
    for index in (kept[0] + np.flatnonzero(failed[kept[0] : kept[-1]])).tolist():
        row = rows.grid.row(index)
        alike = all(row) and len(set(row)) == 1 and any(map(str.isalnum, row[0]))
        remark = is_comment(row) or row in above or _SUMMARY.fullmatch(row[0].rstrip(":."))
        rows.data[index] = alike and not remark


def _drop_footer(rows: _Rows) -> None:
    kept = np.flatnonzero(rows.data)
    lengths = rows.scan.lengths
    for before, index in reversed(list(pairwise(kept[-30:].tolist()))):
        row = rows.grid.row(index)
        summary = any(_SUMMARY.fullmatch(cell.rstrip(":.")) for cell in row[:3])
        summary = summary and not any(_SUMMARY.fullmatch(c) for c in rows.grid.row(kept[0])[:3])
        cut = index == kept[-1] and lengths[index] < filled_width(
            rows.grid, kept[:-1], lengths[kept[:-1]].min()
        )
        apart = index - before > 1 and rows.good[index] < rows.usual_good / 2
        if not (summary or cut or apart or rows.worded[index]):
            return
        rows.data[index] = False
