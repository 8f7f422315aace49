"""The most striking motifs whose occurrences have one length, from LAMA's neighbour tables."""
