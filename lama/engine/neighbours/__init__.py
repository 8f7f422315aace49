"""Each window's nearest windows in each channel."""
