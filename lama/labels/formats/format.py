"""What a label format consists of, and what its reader is given."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from lama.labels.label import Label, LabelFile, RecordingLabels
from lama.labels.matching import match_files
from lama.recording import Recording


@dataclass(frozen=True)
class Source:
    """The text of a label file, and what the user said about it.

    `targets` are the recordings that the labels are wanted for. `format` is the key that the user
    chose, if any, and `column` the column, tier or namespace that holds the names.
    """

    text: str
    name: str
    targets: Sequence[Recording | Path] = ()
    format: str | None = None
    column: str | None = None

    @property
    def recording(self) -> Recording | None:
        """The recording that a file about just one describes."""
        return next((target for target in self.targets if isinstance(target, Recording)), None)

    def recordings_of(self, files: Iterable[str]) -> dict[str, Recording | None]:
        """For each file that a table names, the recording whose time axis its rows are on."""
        names = list(dict.fromkeys(files))
        found = {file: self.targets[i] for file, i in match_files(names, self.targets).items()}
        return {
            file: target if isinstance(target := found.get(file), Recording) else self.recording
            for file in names
        }


@dataclass(frozen=True)
class LabelFormat:
    """A kind of label file, whose name ends in `suffix`.

    `recognises` tells from the text, or from its start, that a file clearly is of this kind; a file
    that no format recognises is read as a table. With `own_suffix`, the name alone tells that it
    holds labels. `write` is given the labels in order of time, and `write_table` those of several
    recordings.
    """

    key: str
    title: str
    suffix: str
    writable: bool = False
    read: Callable[[Source], LabelFile] | None = field(default=None, repr=False)
    write: Callable[[Sequence[Label], Recording | None], str] | None = field(
        default=None, repr=False
    )
    write_table: Callable[[Sequence[RecordingLabels]], str] | None = field(default=None, repr=False)
    recognises: Callable[[str], bool] | None = field(default=None, repr=False)
    own_suffix: bool = False

    def __post_init__(self) -> None:
        object.__setattr__(self, "writable", self.writable or self.write is not None)

    @property
    def ending(self) -> str:
        """What follows the recording's stem in an export's name, which keeps `x.csv` safe."""
        return self.suffix if self.suffix.startswith("_") else f"_labels{self.suffix}"
