"""One colour per motif, the same in every view and export."""

from lama.exports.style import MOTIF_COLOURS, PICKED_COLOUR, motif_colour

__all__ = ["MOTIF_COLOURS", "PICKED_COLOUR", "motif_colour"]
