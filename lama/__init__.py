"""Find what repeats in a recording.

>>> import lama
>>> result = lama.find(lama.load("song.mp3"))  # doctest: +SKIP

The names in `__all__` are the public interface, with those of `lama.labels` and `lama.exports`.
Every other module is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from lama.errors import Cancelled, LamaError, ParameterError, ReadError, StoreError
from lama.progress import Progress
from lama.results import (
    ChannelCurve,
    Estimate,
    ExtentCurve,
    LengthCurve,
    Motif,
    Occurrence,
    Result,
    Scale,
)

if TYPE_CHECKING:
    from lama.curves import channel_curve, extent_curve, length_curve
    from lama.examples.corrections import drop_occurrences, merge_motifs, recut_motif, split_motif
    from lama.examples.labelled import Labelled, Proposal, Proposals
    from lama.examples.proposals import propose
    from lama.exports.figures import Figures, figures
    from lama.readers import load
    from lama.recording import Recording
    from lama.search import estimate, find
    from lama.similar import Match, Matches, find_similar, likeness
    from lama.summary import Segment, Summary, summarize

__version__ = "0.1.0"

__all__ = [
    "Cancelled",
    "ChannelCurve",
    "Estimate",
    "ExtentCurve",
    "Figures",
    "Labelled",
    "LamaError",
    "LengthCurve",
    "Match",
    "Matches",
    "Motif",
    "Occurrence",
    "ParameterError",
    "Progress",
    "Proposal",
    "Proposals",
    "ReadError",
    "Recording",
    "Result",
    "Scale",
    "Segment",
    "StoreError",
    "Summary",
    "channel_curve",
    "drop_occurrences",
    "estimate",
    "extent_curve",
    "figures",
    "find",
    "find_similar",
    "length_curve",
    "likeness",
    "load",
    "merge_motifs",
    "propose",
    "recut_motif",
    "split_motif",
    "summarize",
]

# Imported on first use, so that `lama --help` waits for neither numpy nor numba.
_LAZY = {
    "curves": ("channel_curve", "extent_curve", "length_curve"),
    "exports.figures": ("Figures", "figures"),
    "examples.corrections": ("drop_occurrences", "merge_motifs", "recut_motif", "split_motif"),
    "examples.labelled": ("Labelled", "Proposal", "Proposals"),
    "examples.proposals": ("propose",),
    "similar": ("Match", "Matches", "find_similar", "likeness"),
    "readers": ("load",),
    "recording": ("Recording",),
    "search": ("estimate", "find"),
    "summary": ("Segment", "Summary", "summarize"),
}


def __getattr__(name: str) -> Any:
    if name in ("labels", "exports"):
        return import_module(f"lama.{name}")
    for module, names in _LAZY.items():
        if name in names:
            return getattr(import_module(f"lama.{module}"), name)
    raise AttributeError(f"module 'lama' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted(__all__)
