"""Plain CSV, with the unit in the header."""

from collections.abc import Sequence

from lama.labels.formats.columns import cells
from lama.labels.formats.columns.reader import read_table
from lama.labels.formats.columns.writing import any_band, comma_text, further_columns
from lama.labels.formats.format import LabelFormat
from lama.labels.label import Label, RecordingLabels, date_text, in_frames
from lama.recording import Recording


def _write(labels: Sequence[Label], recording: Recording | None) -> str:
    return _write_table([RecordingLabels("", labels, recording)])


def _write_table(files: Sequence[RecordingLabels]) -> str:
    rows = [(file, label) for file in files for label in file.labels]
    labels = [label for _, label in rows]
    unit = "frame" if in_frames(files) else "s"
    columns: dict[str, list[str]] = {}
    if any(file.file for file in files):
        columns["file"] = [cells.for_spreadsheet(file.file) for file, _ in rows]
    columns[f"onset_{unit}"] = [cells.number_text(it.start) for it in labels]
    columns[f"offset_{unit}"] = [cells.number_text(it.end) for it in labels]
    columns["label"] = [cells.for_spreadsheet(it.name) for it in labels]
    if any_band(labels):
        columns["low_hz"] = [cells.number_text(it.low_hz) for it in labels]
        columns["high_hz"] = [cells.number_text(it.high_hz) for it in labels]
    if any(file.recording and file.recording.origin for file in files):
        columns["start_date"] = [date_text(file.recording, it.start) for file, it in rows]
        columns["end_date"] = [date_text(file.recording, it.end) for file, it in rows]
    columns |= further_columns(labels, cells.for_spreadsheet, "confidence", "notes")
    return comma_text([list(columns), *zip(*columns.values(), strict=True)])


FORMAT = LabelFormat("csv", "CSV", ".csv", read=read_table, write=_write, write_table=_write_table)
