"""One colour per motif, the same in every view and export."""

__all__ = ["MOTIF_COLOURS", "PICKED_COLOUR", "motif_colour"]

# After Okabe and Ito's palette for colour-blind readers, keeping to the hues that show on both a
# light and a dark page.
MOTIF_COLOURS = ("#1c86d1", "#e69500", "#009e73", "#cc79a7", "#d55e00", "#56b4e9", "#a3a02b")
PICKED_COLOUR = "#8f6bdc"


def motif_colour(rank: int | None) -> str:
    """The colour of the motif at this place in the list; None is a motif from elsewhere."""
    return PICKED_COLOUR if rank is None else MOTIF_COLOURS[rank % len(MOTIF_COLOURS)]
