"""Sound and motion playback."""
