"""What a set of occurrences is worth."""
