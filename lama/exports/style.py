"""One colour for each motif, the same on the page, in the report and in figures."""

# After Okabe and Ito's palette for colour-blind readers, keeping to the hues that show on both a
# light and a dark page. Each of the last five is the farthest in CIELAB from all before it, under
# the worst of three kinds of colour blindness.
MOTIF_COLOURS = (
    *("#1c86d1", "#e69500", "#009e73", "#cc79a7", "#d55e00", "#56b4e9", "#a3a02b"),
    *("#784b1e", "#a50096", "#f02d5a", "#f0b478", "#a51e5a"),
)
PICKED_COLOUR = "#8f6bdc"
LABEL_COLOUR = "#7d8896"


def motif_colour(rank: int | None) -> str:
    """The colour of the motif at this place in the list; None is a motif from elsewhere."""
    return PICKED_COLOUR if rank is None else MOTIF_COLOURS[rank % len(MOTIF_COLOURS)]
