"""The occurrences of a motif or a label, side by side."""
