"""Whether rows that can be read as labels are plausibly labels, and not a recording's frames."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from itertools import pairwise
from statistics import median

from lama.labels.formats.columns import cells
from lama.labels.formats.columns.headers import Columns
from lama.labels.formats.columns.rows import Row
from lama.text.dates import parse_dates

_JUDGED = 200
_MANY = 20
_MOST = 0.6
# Not "12.3", which may be a bar and its beat.
_MEASURED = re.compile(r"-\d|\d+[.,]\d\d|[\d.,]+ ?[^\d.,]")


def are_plausible(rows: Sequence[Row], columns: Columns, titles: int) -> bool:
    """`titles` is the number of rows above these that had to be skipped."""
    rows = [row for row in rows if row.cells[0] != "\\"][:_JUDGED]
    bounds = [row.cell(column) for row in rows for column in (columns.start, columns.end)]
    mark = cells.decimal_mark(bounds)
    dated = list(filter(cells.is_date, bounds))
    dates = dict(
        zip(dated, parse_dates(dated).stamps.seconds.tolist() if dated else (), strict=True)
    )
    spans = [span for row in rows if (span := _span(row, columns, mark, dates))]
    if rows and len(spans) < _MOST * (len(rows) + max(titles - 4, 0)):
        return False
    if len(spans) < _MANY:
        return True
    steps = [after[0] - before[0] for before, after in pairwise(spans)]
    step = median(steps)
    if sum(abs(other - step) <= abs(step) / 20 for other in steps) < _MOST * len(steps):
        return True
    # At even steps, labels are beats or a detector's windows, and their names are no measurements.
    if columns.end is not None:
        return median(end - start for start, end in spans) <= 10 * step
    return 2 * sum(bool(_MEASURED.match(row.cell(columns.name))) for row in rows) < len(rows)


def _span(
    row: Row, columns: Columns, mark: str, dates: Mapping[str, float]
) -> tuple[float, float] | None:
    """A row's start and end, if they are times of one sort and in order."""
    texts = row.cell(columns.start), row.cell(columns.end) or row.cell(columns.start)
    dated = all(text in dates for text in texts)
    early, late = (dates[text] if dated else cells.to_number(text, mark) for text in texts)
    return (early, late) if early is not None and late is not None and early <= late else None
