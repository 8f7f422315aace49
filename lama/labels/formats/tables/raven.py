"""Raven's selection tables."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from lama.labels.formats.columns import cells
from lama.labels.formats.columns.reader import read_table
from lama.labels.formats.columns.writing import band_cells, further_columns, tab_text
from lama.labels.formats.format import LabelFormat
from lama.labels.label import Label, RecordingLabels, date_text
from lama.labels.matching import base_name
from lama.recording import Recording

_CHANNEL = "Channel"


def _write(labels: Sequence[Label], recording: Recording | None) -> str:
    return _write_table([RecordingLabels("", labels, recording)])


def _write_table(files: Sequence[RecordingLabels]) -> str:
    rows = [(file, label) for file in files for label in file.labels]
    labels = [label for _, label in rows]
    spans = list(_in_sequence(files))
    bands = [band_cells(label, file.recording) for file, label in rows]
    columns = {
        "Selection": [str(number + 1) for number in range(len(rows))],
        "View": ["Spectrogram 1"] * len(rows),
        _CHANNEL: [_channel(label) or "1" for label in labels],
        "Begin Time (s)": [cells.number_text(start) for start, _ in spans],
        "End Time (s)": [cells.number_text(end) for _, end in spans],
        "Low Freq (Hz)": [low for low, _ in bands],
        "High Freq (Hz)": [high for _, high in bands],
    }
    if any(file.file for file in files):
        columns["Begin File"] = [cells.on_one_line(base_name(file.file)) for file, _ in rows]
        if any(base_name(file.file) != file.file for file in files):
            columns["Begin Path"] = [cells.on_one_line(file.file) for file, _ in rows]
        columns["File Offset (s)"] = [cells.number_text(label.start) for label in labels]
    if any(file.recording and file.recording.origin for file in files):
        columns["Begin Date Time"] = [date_text(file.recording, it.start) for file, it in rows]
        columns["End Date Time"] = [date_text(file.recording, it.end) for file, it in rows]
    columns["Annotation"] = [cells.on_one_line(label.name) for label in labels]
    others = [
        replace(it, columns={**it.columns, _CHANNEL: ""}) if _channel(it) else it for it in labels
    ]
    further = further_columns(others, cells.on_one_line, "Confidence", "Notes")
    columns |= {title + " (2)" * (title in columns): column for title, column in further.items()}
    return tab_text([list(columns), *zip(*columns.values(), strict=True)])


def _in_sequence(files: Sequence[RecordingLabels]) -> Iterator[tuple[float, float]]:
    """Raven opens several files as one sound, and counts from the start of the first."""
    before = 0.0
    for file in files:
        for label in file.labels:
            yield cells.exact_sum(before, label.start), cells.exact_sum(before, label.end)
        last = max((label.end for label in file.labels), default=0.0)
        before = round(before + (file.recording.duration if file.recording else last), 9)


def _channel(label: Label) -> str:
    channel = label.columns.get(_CHANNEL, "")
    return channel if channel.isdecimal() else ""


FORMAT = LabelFormat(
    "raven",
    "Raven selection table",
    ".selections.txt",
    read=read_table,
    write=_write,
    write_table=_write_table,
    own_suffix=True,
)
