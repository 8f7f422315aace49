"""One colour per motif, the same in every view and export."""

from lama.exports.style import MOTIF_COLOURS, PICKED_COLOUR

__all__ = ["MOTIF_COLOURS", "PICKED_COLOUR", "motif_colour"]


def motif_colour(rank: int | None) -> str:
    """The colour of the motif at this place in the list; None is a motif from elsewhere."""
    return PICKED_COLOUR if rank is None else MOTIF_COLOURS[rank % len(MOTIF_COLOURS)]
