"""Audacity's label tracks."""

from collections.abc import Sequence

from lama.labels.formats.columns import cells
from lama.labels.formats.columns.reader import read_table
from lama.labels.formats.columns.writing import any_band, band_cells, tab_text, time_cells
from lama.labels.formats.format import LabelFormat
from lama.labels.label import Label
from lama.recording import Recording


def _write(labels: Sequence[Label], recording: Recording | None) -> str:
    # Other readers want a frequency line after every label or after none.
    spectral = any_band(labels)
    rows = []
    for label in labels:
        rows.append([*time_cells(label), cells.on_one_line(label.name)])
        if spectral:
            rows.append(["\\", *band_cells(label, recording)])
    return tab_text(rows)


FORMAT = LabelFormat("audacity", "Audacity labels", ".txt", read=read_table, write=_write)
