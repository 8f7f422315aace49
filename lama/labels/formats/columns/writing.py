"""What the writers of tables share."""

from __future__ import annotations

import csv
import io
from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING

from lama.labels.formats.columns import cells
from lama.labels.formats.columns.headers import is_reserved
from lama.labels.label import Label

if TYPE_CHECKING:
    from lama.recording import Recording


def comma_text(rows: Iterable[Sequence[str]]) -> str:
    """Rows as RFC 4180 has them."""
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return text.getvalue()


def tab_text(rows: Iterable[Sequence[str]]) -> str:
    """Rows of cells that hold no tab and no line break."""
    return "".join("\t".join(row) + "\n" for row in rows)


def time_cells(label: Label) -> tuple[str, str]:
    """The start and the end."""
    return cells.number_text(label.start), cells.number_text(label.end)


def any_band(labels: Iterable[Label]) -> bool:
    """Whether a label is bounded in frequency."""
    return any(label.low_hz is not None or label.high_hz is not None for label in labels)


def band_cells(label: Label, recording: Recording | None) -> tuple[str, str]:
    """The frequencies, for a format that needs them on every label."""
    low, high = whole_band(recording)
    return (
        cells.number_text(low if label.low_hz is None else label.low_hz),
        cells.number_text(high if label.high_hz is None else label.high_hz),
    )


def whole_band(recording: Recording | None) -> tuple[float, float]:
    """What stands for a label without frequencies, in a format that needs them."""
    return 0.0, (recording.sound.sample_rate if recording and recording.sound else 44100) / 2


def further_columns(
    labels: Sequence[Label], escaped: Callable[[str], str], confidence: str, note: str
) -> dict[str, list[str]]:
    """The cells of each other column that a label has, of the confidences and of the notes."""
    own = {
        confidence: [cells.number_text(it.confidence) for it in labels],
        note: [escaped(it.note) for it in labels],
    }
    own = {title: column for title, column in own.items() if any(column)}
    columns: dict[str, list[str]] = {}
    for title in dict.fromkeys(title for label in labels for title in label.columns):
        # Under a title such as "Start", the column would be read back as something else.
        free = title
        while is_reserved(free, own) or escaped(free) in columns:
            free += " (2)"
        columns[escaped(free)] = [escaped(it.columns.get(title, "")) for it in labels]
    return columns | own
