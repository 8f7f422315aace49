"""Labels, their edits and reviews."""
