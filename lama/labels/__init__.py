"""Labelled intervals: their formats, their store and their scores."""

from lama.labels.home import content_key, data_folder, recording_key
from lama.labels.label import Label
from lama.labels.scores import Scores, score
from lama.labels.store import Recent, Store

__all__ = [
    "Label",
    "Recent",
    "Scores",
    "Store",
    "content_key",
    "data_folder",
    "recording_key",
    "score",
]
