"""What the timeline shows, at the resolution of a screen."""
