"""Labels, their edits and reviews, and the corrections to motifs that share their history."""
