"""`.lab` files: a start, an end and a name on each line."""

from collections.abc import Sequence

from lama.labels.formats.columns import cells
from lama.labels.formats.columns.reader import read_table
from lama.labels.formats.columns.writing import tab_text, time_cells
from lama.labels.formats.format import LabelFormat
from lama.labels.label import Label
from lama.recording import Recording


def _write(labels: Sequence[Label], recording: Recording | None) -> str:
    """Its readers need a name on every line."""
    return tab_text([*time_cells(it), cells.on_one_line(it.name) or cells.BLANK] for it in labels)


FORMAT = LabelFormat("lab", "Lab file", ".lab", read=read_table, write=_write, own_suffix=True)
