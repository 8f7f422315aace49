"""What every table format is read into, before time and channels are told apart."""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from lama.errors import ParameterError
from lama.readers.reading import listed
from lama.text.dates import Stamps

Floats = NDArray[np.float64]
Kind = Literal["number", "date", "text"]


@dataclass(eq=False)
class Column:
    """Numbers, or the cells of a date or text column. `name` is empty if the file gives none.

    `unreadable` holds, by row, the cells of a number column that are no numbers. `stamps` is set
    where the format has a type for dates.
    """

    name: str
    kind: Kind
    numbers: Floats = field(default_factory=lambda: np.empty(0))
    cells: list[str] = field(default_factory=list)
    stamps: Stamps | None = None
    unit: str = ""
    unreadable: dict[int, str] = field(default_factory=dict)
    position: int = 0
    noun: str = "column"

    @property
    def title(self) -> str:
        """What the user calls it."""
        return self.name or f"{self.noun} {self.position + 1}"


@dataclass(eq=False)
class Table:
    """Columns of equal length. `places` numbers each row as the file does, in `place_word`s.

    `rate` is one that the file states. `spatial` says that its x, y, z columns are positions.
    `start` holds the one moment at which the file says that it begins.
    """

    columns: list[Column]
    places: NDArray[np.intp]
    place_word: str = "row"
    rate: float | None = None
    spatial: bool = False
    start: Stamps | None = None

    def __post_init__(self) -> None:
        for position, column in enumerate(self.columns):
            column.position = position
            column.noun = "row" if self.place_word == "column" else "column"

    def place(self, row: int) -> str:
        """Where a row stands in the file, such as "line 12"."""
        return f"{self.place_word} {self.places[row]}"

    def named(self, words: tuple[str, ...], option: str) -> list[Column]:
        """The columns that an option lists, by name or by number from 1."""
        by_name = {str(column.position + 1): column for column in self.columns}
        by_name |= {column.title.casefold(): column for column in reversed(self.columns)}
        by_name |= {column.title: column for column in reversed(self.columns)}
        # A flag's list is cut at commas, also at those inside a name.
        for column in self.columns:
            by_name.setdefault(",".join(p.strip() for p in column.title.split(",")), column)
        found = []
        while words:
            for count in range(min(len(words), 4), 0, -1):
                name = ",".join(words[:count])
                if match := by_name.get(name) or by_name.get(name.casefold()):
                    break
            else:
                titles = listed((column.title for column in self.columns), 12)
                raise ParameterError(
                    f"{option}: there is no column {words[0]!r}; there are {titles}."
                )
            found.append(match)
            words = words[count:]
        return found
