"""RecordingLabels intervals: their formats, their store and their scores.

>>> from lama.labels import read_labels, write_labels
>>> write_labels(read_labels("calls.txt"), "calls.jams")  # doctest: +SKIP
"""

from lama.labels.files import (
    READ_SUFFIXES,
    format_labels,
    is_label_file,
    labels_beside,
    read_label_file,
    read_label_table,
    read_labels,
    write_labels,
)
from lama.labels.formats.format import LabelFormat
from lama.labels.formats.registry import FORMATS
from lama.labels.formats.tables.truth import truth_beside
from lama.labels.label import Label, LabelFile, RecordingLabels
from lama.labels.scores import Scores, score
from lama.labels.several import (
    LabelCount,
    count_labels,
    counts_csv,
    format_label_table,
    write_label_files,
    write_label_table,
)
from lama.labels.store.saved import saved_labels

__all__ = [
    "FORMATS",
    "READ_SUFFIXES",
    "Label",
    "LabelCount",
    "LabelFile",
    "LabelFormat",
    "RecordingLabels",
    "Scores",
    "count_labels",
    "counts_csv",
    "format_label_table",
    "format_labels",
    "is_label_file",
    "labels_beside",
    "read_label_file",
    "read_label_table",
    "read_labels",
    "saved_labels",
    "score",
    "truth_beside",
    "write_label_files",
    "write_label_table",
    "write_labels",
]
