"""Rows of text cells, as a text file or a sheet gives them, and what each cell holds."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import zip_longest
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from lama.text.numbers import MISSING_WORDS, any_number
from lama.text.spellings import is_date

CellKind = Literal["empty", "missing", "number", "date", "text"]

_COMMENT_MARKS = ("#", "%", "//", "@", "!", "```")


@dataclass(frozen=True, eq=False)
class Grid:
    """`split` turns a record into its cells. `places` numbers the records as the file does."""

    records: Sequence[Any]
    split: Callable[[Any], list[str]]
    places: NDArray[np.intp]
    place_word: str
    separator: str = ""

    def __len__(self) -> int:
        return len(self.records)

    def row(self, index: int) -> list[str]:
        """The cells of one row, without blanks around them."""
        return [cell.strip() for cell in self.split(self.records[index])]

    def part(self, first: int, stop: int | None = None) -> "Grid":
        """Some of the rows."""
        return replace(self, records=self.records[first:stop], places=self.places[first:stop])

    def sample(self, count: int) -> list[list[str]]:
        """Rows from all over the grid."""
        return [self.row(index) for index in spread(len(self), count)]

    def columns(self, first: int, stop: int, width: int) -> tuple[list[Sequence[str]], list[int]]:
        """The first `width` columns of some rows, and each row's number of cells."""
        records = list(self.records[first:stop])
        if self.separator.strip(" "):
            # Nearly always, rows are unquoted and alike; one split of them all is then far faster.
            counts = {record.count(self.separator) + 1 for record in records}
            if len(counts) == 1 and '"' not in (joined := self.separator.join(records)):
                cells, count = joined.split(self.separator), counts.pop()
                empty = [""] * len(records)
                return [cells[i::count] if i < count else empty for i in range(width)], [
                    count
                ] * len(records)
        rows = [self.split(record) for record in records]
        lengths = [len(row) for row in rows]
        columns: list[Sequence[str]] = list(
            zip_longest(*(row[:width] for row in rows), fillvalue="")
        )
        return columns + [[""] * len(rows)] * (width - len(columns)), lengths

    def transposed(self, first: int) -> "Grid":
        """The columns of the rows from `first`, as rows. Comments and empty rows are left out."""
        rows = [
            row
            for row in map(self.split, self.records[first:])
            if filled(row[:200]) and not is_comment(row)
        ]
        records = list(zip_longest(*rows, fillvalue=""))
        return Grid(records, list, np.arange(1, len(records) + 1), "column")


def spread(length: int, count: int) -> list[int]:
    """Up to `count` indices, at uneven steps so that no rhythm in a file can hide between them."""
    if length <= count:
        return list(range(length))
    return sorted({int(length * (i * 0.6180339887498949 % 1)) for i in range(count)})


def kind_of(cell: str) -> CellKind:
    """What a cell without blanks around it holds."""
    if not cell:
        return "empty"
    if cell.lower() in MISSING_WORDS:
        return "missing"
    if any_number(cell) is not None:
        return "number"
    return "date" if is_date(cell) else "text"


def usual_kind(cells: Sequence[str]) -> CellKind:
    """What most of the cells that hold anything hold."""
    counts = Counter(map(kind_of, cells))
    kinds: tuple[CellKind, ...] = ("number", "date", "text")
    best = max(kinds, key=counts.__getitem__)
    return best if counts[best] else "empty"


def filled(row: Sequence[str]) -> int:
    """The number of cells that are not empty."""
    return sum(bool(cell.strip()) for cell in row)


def is_comment(row: Sequence[str]) -> bool:
    """Whether a row starts with a comment mark."""
    first = row[0].strip() if row else ""
    return first.startswith(_COMMENT_MARKS) and first.lower() not in MISSING_WORDS
