"""Labelled intervals: their formats, their store and their scores.

>>> from lama.labels import read_labels, write_labels
>>> write_labels(read_labels("calls.txt"), "calls.jams")  # doctest: +SKIP
"""

from lama.labels.formats.registry import (
    FORMATS,
    LabelFormat,
    format_labels,
    is_label_file,
    read_label_file,
    read_labels,
    write_labels,
)
from lama.labels.formats.truth import truth_beside
from lama.labels.label import Label, LabelFile
from lama.labels.scores import Scores, score
from lama.labels.store.saved import saved_labels

__all__ = [
    "FORMATS",
    "Label",
    "LabelFile",
    "LabelFormat",
    "Scores",
    "format_labels",
    "is_label_file",
    "read_label_file",
    "read_labels",
    "saved_labels",
    "score",
    "truth_beside",
    "write_labels",
]
